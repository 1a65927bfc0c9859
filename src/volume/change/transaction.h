/* Every change is committed whole or dropped whole. */
#ifndef FLOP_VOLUME_CHANGE_TRANSACTION_H
#define FLOP_VOLUME_CHANGE_TRANSACTION_H

#include "volume/tree/options.h"

/* The changes between these two calls are one commit. After any failure between them, call volume_end() with
 * `keep` false; the volume is then as it was, and all its nodes must be looked up again. */
int volume_begin(struct volume *volume);
int volume_end(struct volume *volume, bool keep);

/* Makes every commit so far durable. */
int volume_sync(struct volume *volume);

/* Checks the volume and makes the `repairs` (see enum repair) in one commit. */
int survey_check(struct volume *volume, unsigned repairs, struct report *report);

/* Starts a change to the file system. */
int change_begin(struct volume *volume);

/* Commits the change if `result` is 0, and else undoes it. `file` and `other` (or NULL) are what it was meant
 * to alter. Returns the outcome; the tree is to be updated only after a success. */
int change_end(struct volume *volume, int result, bool durable, const struct file *file,
               const struct file *other);

#endif
