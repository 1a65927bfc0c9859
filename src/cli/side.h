/* One side of a comparison: a folder on a disk or on the host, read the same way. */
#ifndef FLOP_CLI_SIDE_H
#define FLOP_CLI_SIDE_H

#include "cli/job.h"

struct item {
    char *name;               /* as it is listed */
    char *bare;               /* the same without a type suffix */
    char suffix[SUFFIX_SIZE]; /* its type and address, if they are known */
    bool suffixed;            /* they are not what its bytes imply */
    bool is_folder;
    bool structural;
    bool paired;

    struct job *job;   /* for the messages about it */
    struct node *node; /* on a disk */
    char *path;        /* on the host */
};

struct items {
    struct item *items;
    size_t count;
};

/* Opens job->image, which may be a folder, and gives its top. Each failure here fails the job. */
bool side_open(struct job *job, struct item *top);

/* Lists a folder: in catalog order, or on the host by name. `path` is what messages call an item. */
bool side_list(const struct item *folder, const char *path, struct items *items);

bool side_read(const struct item *file, const char *path, struct buf *bytes, bool *locked);

void items_free(struct items *items);

#endif
