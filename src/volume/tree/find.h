/* Which file a typed name reaches, and which name a new file gets. */
#ifndef FLOP_VOLUME_TREE_FIND_H
#define FLOP_VOLUME_TREE_FIND_H

#include "volume/tree/file.h"

/* The one among a folder's `files` that a bare name reaches, or NULL: an exact match first, then a name as it
 * was typed at creation, then one that differs in case. */
struct file *folder_find(const struct file *folder, const struct files *files, const char *bare);

/* The stored name for a new file that was typed as `bare`. */
int folder_choose_name(struct file *folder, const char *bare, struct stored_name *stored);

/* Makes the name as it was typed go on reaching the file. */
void file_remember_name(struct file *file, const struct typed_name *typed);

#endif
