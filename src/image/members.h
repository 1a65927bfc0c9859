/* The names of an archive's files, which are as untrusted as any other byte. */
#ifndef FLOP_IMAGE_MEMBERS_H
#define FLOP_IMAGE_MEMBERS_H

#include "base/buf.h"

struct member {
    char *name;
    uint64_t index; /* in the archive's own order */
};

struct members {
    struct member *items;
    size_t count;
};

/* Adds a member under a safe form of its UTF-8 path. */
void members_add(struct members *members, const char *path, uint64_t index);

/* Gives "~2", "~3" to each file whose name another file or a folder has, and sorts by name. */
void members_settle(struct members *members);
void members_free(struct members *members);

#endif
