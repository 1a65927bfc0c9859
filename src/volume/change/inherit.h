/* A file that takes the place of another takes after it. Editors save by renaming a file to a backup and
 * giving its name to a new one, so that counts as taking its place too. */
#ifndef FLOP_VOLUME_CHANGE_INHERIT_H
#define FLOP_VOLUME_CHANGE_INHERIT_H

#include "volume/tree/file.h"

/* Whether renaming the file to `typed` plainly makes a backup of it. */
bool rename_sets_aside(const struct file *file, const char *typed);

/* Notes that a file, which is still in its old place, has been renamed to `typed`. */
void predecessor_note(const struct file *file, const char *typed);

/* The file that a new one takes after, which was typed as `bare` and will be stored as `name`; or NULL. */
struct file *predecessor_find(struct file *folder, const char *bare, const struct stored_name *name);
void predecessor_forget(struct volume *volume);

/* Gives `attrs` what a file inherits from the one whose place it takes. */
void attrs_inherit(struct attrs *attrs, const struct file *model);

#endif
