/* Reading the image again: after a failed commit, an edit by sectors, or another program's change. */
#ifndef FLOP_VOLUME_CHANGE_RELOAD_H
#define FLOP_VOLUME_CHANGE_RELOAD_H

#include "volume/tree/options.h"

/* Follows what another program has done to the image; true if there was anything. For calling a few times a
 * second. Handles that were open for writing then fail with ESTALE. */
bool volume_poll(struct volume *volume);

/* image_company() and image_vouch(), for its image. */
enum company volume_company(const struct volume *volume);
void volume_vouch(struct volume *volume);

/* Takes in what another program has done to the image. Gives ESTALE, for the call that noticed. */
int volume_follow(struct volume *volume);

/* Opens the file system afresh from the image as it is in memory. */
int volume_rebuild(struct volume *volume);

/* Makes the tree, and all that rests on it, agree with the file system. */
void volume_resync(struct volume *volume);

/* Tells the watcher that anything may have changed. */
void volume_announce(struct volume *volume);

/* Stores now what volume_poll() or volume_close() would store of the memory. */
void volume_flush(struct volume *volume);

#endif
