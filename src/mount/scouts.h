/* Threads that open images before they are asked for, on the cores that the client leaves idle.
 *
 * They never take the mount's lock, and share nothing with it but their errands. All these calls are made
 * under that lock. An errand is only ever a short cut: without one, the caller does the work itself. */
#ifndef FLOP_MOUNT_SCOUTS_H
#define FLOP_MOUNT_SCOUTS_H

#include "mount/place.h"

enum {
    /* The names that may be asked about in a folder that has yet to be listed. */
    SCOUTS_MOST_FORESEEN = 1024
};

struct scouts *scouts_new(void);
void scouts_free(struct scouts *scouts);

/* Has them find out whether a folder of the host has an image under this name. */
void scouts_ask(struct mount *mount, const struct place *folder, const char *name);

/* What volume_open() would give for a new place. False if they have not looked at the file as it now is. */
bool scouts_answer(struct mount *mount, const struct place *place, int *result, struct error *error);

/* Has them open a closed image, and read its files too if `reading`. Until it is fetched or recalled, what
 * the options point to is theirs. */
void scouts_send(struct mount *mount, struct place *place, const struct volume_options *options,
                 bool reading);

/* The volume that they have opened, or NULL. */
struct volume *scouts_fetch(struct mount *mount, struct place *place);
void scouts_recall(struct mount *mount, struct place *place);

/* Closes a volume that has never been written, or has them do it soon. */
void scouts_dispose(struct mount *mount, struct volume *volume);

/* For each of the housekeeper's rounds: drops what nobody has come for. */
void scouts_tend(struct mount *mount);

#endif
