/* What a deleted file leaves to its heir: the file that the same process at once creates under its name.
 * That is how install, tar, unzip and git replace a file.
 *
 * The deletion is committed like any other. The legacy is in memory, and has what the heir takes after and
 * what it takes to bring the old file back. It lasts until the heir's bytes are stored. */
#ifndef FLOP_VOLUME_CHANGE_LEGACY_H
#define FLOP_VOLUME_CHANGE_LEGACY_H

#include "volume/change/caller.h"
#include "volume/tree/file.h"

struct legacy {
    struct legacy *next;
    struct caller caller;
    uint32_t heir; /* its serial number, or 0 until it is created */
    bool waits;    /* for the heir to be created, or to be opened */

    /* How the file was named when it was deleted. */
    uint32_t folder; /* its serial number */
    unsigned view;
    char *typed;
    bool typed_with_suffix;

    struct file *file; /* gone, but with its `remains` */
    struct entry entry;
    bool readable;
    struct buf content;
    struct buf raw;      /* only if that has more than the content */
    struct buf sectors;  /* those that the deletion changed, as they were; empty if they cannot be put back */
    uint64_t generation; /* of the volume, just after the deletion */
};

/* Starts the legacy of a stored file that is about to be deleted as `name`. NULL if nobody could claim it. */
struct legacy *legacy_new(struct node *node, const char *name);

/* Keeps it, now that the deletion is committed. */
void legacy_leave(struct legacy *legacy);

/* What the caller would inherit by creating this name, or NULL. */
struct legacy *legacy_find(struct node *folder, const char *bare);

/* Whether no file in the folder has taken the stored name since. */
bool legacy_name_is_free(const struct legacy *legacy, const struct file *folder);

/* Gives it to a new file, which has a draft and was created with this suffix. */
void legacy_bestow(struct legacy *legacy, struct node *heir, const char *suffix);

/* The one that a file has inherited, or NULL. */
struct legacy *legacy_of(const struct file *heir);

/* That of the entry with this id, if deleting it was the last change and can be taken back; or NULL. */
struct legacy *legacy_of_last_change(const struct volume *volume, uint32_t id);

/* Accepts NULL. */
void legacy_free(struct legacy *legacy);

void legacies_free(struct volume *volume);

#endif
