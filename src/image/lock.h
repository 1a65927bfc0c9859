/* The locks on an image file. They belong to the open file, so they survive fork(), conflict within one
 * process and across hard links, and end when its last descriptor closes. */
#ifndef FLOP_IMAGE_LOCK_H
#define FLOP_IMAGE_LOCK_H

#include <stdbool.h>

#include "base/error.h"

/* Becomes the one writer, known to others as `writer`. EBUSY names the present one; if `patient`, only after
 * waiting a second for it to end. EROFS if the host has no locks. */
int lock_writer(int fd, const char *writer, bool patient, struct error *error);

bool lock_has_other_writer(int fd);

/* Keeps a commit (`exclusive`) and the readers' snapshots apart. A process that has been stopped must not
 * stop the others, so after a second this returns without the lock; the journal and the file's times then
 * tell a reader what happened. */
void lock_content(int fd, bool exclusive);
void unlock_content(int fd);

#endif
