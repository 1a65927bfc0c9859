/* Which files are pictures. That goes by the machine, so it holds for each of its DOSes. */
#ifndef FLOP_FS_COMMON_PICTURES_H
#define FLOP_FS_COMMON_PICTURES_H

#include "fs/common/backend.h"
#include "picture/picture.h"

/* Whether the entry's size and type leave it worth reading. */
bool fs_may_be_picture(const struct fs *fs, const struct entry *entry);

/* The format of a picture, or NULL for any other file. `name` is the listed one, without a type. For a
 * picture in two files, `content` is both, and the entry is the second's. */
const struct picture_format *fs_picture_format(const struct fs *fs, const struct entry *entry,
                                               const char *name, struct span content);

/* A picture may lie in two files, whose names differ in their endings. */
struct picture_halves {
    const char *first;
    const char *second;
    size_t least; /* of each file */
    size_t size;  /* the most, and what the first is padded to */
};

/* The ways in which the machine's programs do that, ended by a NULL `first`. */
const struct picture_halves *fs_picture_halves(const struct fs *fs);

#endif
