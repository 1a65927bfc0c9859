/* The checks that every kind of disk shares, for the repair to build on. */
#ifndef FLOP_FS_CHECK_H
#define FLOP_FS_CHECK_H

#include "fs/fs.h"

/* Reports everything, the backend's findings included, and changes nothing. */
void check_all(struct fs *fs, struct report *report);

/* Looks for sectors that the entry (or with NULL, the DOS) owns and the bitmap calls free. */
int check_marked(struct fs *fs, const struct entry *entry, bool repair, struct report *report);

/* Looks for sectors that the bitmap calls used and nothing owns. */
int check_leaks(struct fs *fs, bool repair, struct report *report);

/* Whether the entry is one that can be given its own copy of sectors that it shares. */
bool check_can_copy(struct fs *fs, const struct entry *entry);

#endif
