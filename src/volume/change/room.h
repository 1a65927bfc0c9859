/* The free space, and what drafts reserve of it. */
#ifndef FLOP_VOLUME_CHANGE_ROOM_H
#define FLOP_VOLUME_CHANGE_ROOM_H

#include "volume/tree/options.h"

struct file;

struct usage {
    struct space space; /* less what open files are about to take */
    uint32_t unit_size;
    const char *unit_name;
};

/* The room on the disk, and in a folder's directory. */
void volume_usage(struct node *folder, struct usage *usage);

/* Reserves room for `bytes` as what the node's draft would store. */
int room_reserve(struct node *node, const struct attrs *attrs, struct span bytes);

/* ENOSPC if a stored file is to go to another of the disk's volumes, and drafts have reserved the room for it
 * there. `replaced` may be NULL. */
int room_check_move(struct file *file, const struct file *folder, const struct file *replaced);

#define refuse_full_directory(error) fail((error), ENOSPC, "the directory is full; delete a file first")

/* Notes which bytes of a draft have changed, so that only those need be costed again. */
void room_note_write(struct node *node, size_t offset, size_t size);

#endif
