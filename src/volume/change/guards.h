/* On a damaged disk a readable file can lie over the bitmap or the directory, where any change might alter
 * it. Such files are watched, so that a change which does is refused. */
#ifndef FLOP_VOLUME_CHANGE_GUARDS_H
#define FLOP_VOLUME_CHANGE_GUARDS_H

#include "volume/tree/file.h"

/* Looks the disk over before a change, unless that has been done since guards_forget(). */
void guards_set(struct volume *volume);

/* EIO if the change in hand has altered a watched file other than the two (or NULL) that it is meant for. */
int guards_check(struct volume *volume, const struct file *file, const struct file *other);

/* Whether the change in hand could alter what the disk is taken for. */
bool guards_doubt_disk(const struct volume *volume);

/* Lets the change in hand alter any file. */
void guards_release_files(struct volume *volume);

/* Drops all of it. This has to follow whenever the tree is synchronised. */
void guards_forget(struct volume *volume);

#endif
