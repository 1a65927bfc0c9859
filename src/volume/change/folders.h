/* Making folders, and deleting files and folders. */
#ifndef FLOP_VOLUME_CHANGE_FOLDERS_H
#define FLOP_VOLUME_CHANGE_FOLDERS_H

#include "volume/tree/options.h"

int node_make_folder(struct node *folder, const char *name, struct node **node);

/* Deletes a file or an empty folder. */
int node_remove(struct node *node);

/* Deletes a file together with its resource fork, which node_remove() leaves. */
int node_remove_with_fork(struct node *node);

/* The same as node_remove() for a caller who has reached it as `name`, and may be about to create that again:
 * see legacy.h. */
int node_unlink(struct node *node, const char *name);

/* Whether the caller has just deleted a file by this bare name. */
bool folder_awaits(struct node *folder, const char *name);

/* EPERM if the file is locked against being renamed, replaced or deleted. */
int file_removable(struct file *file);

/* The same for a file that is about to go, which also keeps its bytes for the handles that have it open. */
int file_deletable(struct file *file);

#define refuse_folder_for_fork(error) fail((error), EEXIST, "a resource fork keeps this name for its file")

#define refuse_too_deep(error) fail((error), ENAMETOOLONG, "folders go no deeper than %d", FOLDER_MAX_DEPTH)

#endif
