/* Keeping the files of a volume in step with the disk. */
#ifndef FLOP_VOLUME_TREE_SYNC_H
#define FLOP_VOLUME_TREE_SYNC_H

#include "volume/tree/file.h"

/* Takes on the entry that the disk now has for the file. `content` is its content if known, or NULL. */
void file_update(struct file *file, const struct entry *entry, const struct span *content);

/* Makes a folder's live or deleted `files` those of the entries. A file that stays keeps its listed name, so
 * that `A~2` never turns into another file. New ones get their own names first, and only then numbers. */
void folder_sync(struct file *folder, struct files *files, const struct entry *entries, size_t count);

/* Does that for the live files of every folder. */
void tree_sync(struct volume *volume);

/* Frees the files that are gone and that nobody uses any more. */
void tree_sweep(struct volume *volume);

/* After a change: gives the files that it has moved aside their new places, and leaves all else of them
 * alone. */
void tree_follow_moves(struct volume *volume);

#endif
