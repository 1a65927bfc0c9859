/* The locks on an image file. They belong to the open file, so they survive fork(), conflict within one
 * process and across hard links, and end when its last descriptor closes. */
#ifndef FLOP_IMAGE_LOCK_H
#define FLOP_IMAGE_LOCK_H

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"

/* Becomes the one writer, known to others as `writer`. EBUSY names the present one; if `patient`, only after
 * waiting a second for it to end. EROFS if the host has no locks. */
int lock_writer(int fd, const char *writer, bool patient, struct error *error);

bool lock_has_other_writer(int fd);

/* A reader asks the writer to hold off while it takes a snapshot. */
void lock_start_snapshot(int fd);
void lock_end_snapshot(int fd);

/* Waits until the writer must have heard that. It can then finish one commit at the most. */
void lock_await_writer(void);

/* The writer's side, before each commit: waits for snapshots to end, but for a second at the most, since a
 * reader may have been stopped. To save the system call, it looks only once in a millisecond. */
void lock_await_readers(int fd, int64_t *looked_at);

#endif
