/* libzip, loaded when it is first needed: linking it, and the cryptography behind it, would double the time
 * that every `flop` takes to start. */
#ifndef FLOP_IMAGE_UNZIP_H
#define FLOP_IMAGE_UNZIP_H

#include <time.h>

#include "base/error.h"
#include "image/members.h"

struct unzip;

/* Opens a zip file and adds its regular files, litter apart, to `members`. ENOTSUP, saying what to install,
 * without libzip. Close the result after a failure too. */
int unzip_open(const char *path, struct unzip **unzip, struct members *members, struct error *error);

/* Accepts NULL. */
void unzip_close(struct unzip *unzip);

/* Unpacks a member into an empty buffer. EFBIG past the size limit of an image. */
int unzip_read(struct unzip *unzip, uint64_t index, struct buf *bytes, time_t *mtime, struct error *error);

#endif
