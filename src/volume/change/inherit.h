/* A file that takes the place of another takes after it. Editors save by renaming a file to a backup and
 * making a new one of its name, so that counts as taking its place too. */
#ifndef FLOP_VOLUME_CHANGE_INHERIT_H
#define FLOP_VOLUME_CHANGE_INHERIT_H

#include "volume/tree/file.h"

/* Notes that `backup` has just been renamed from `name` in `folder`. */
void predecessor_note(const struct file *backup, const struct file *folder, const struct stored_name *name);

/* The file that a new one of this name takes after, or NULL. Asking forgets it. */
struct file *predecessor_take(struct file *folder, const struct stored_name *name);
void predecessor_forget(struct volume *volume);

/* Gives `attrs` what a file inherits from the one whose place it takes. */
void attrs_inherit(struct attrs *attrs, const struct file *model);

#endif
