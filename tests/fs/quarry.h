/* Data to cut strangers from: the host's programs, libraries and text, made-up patterns, new disks of every
 * kind, and the real disks of the shared corpus if it is there. */
#ifndef FLOP_TESTS_FS_QUARRY_H
#define FLOP_TESTS_FS_QUARRY_H

#include "fs/fs.h"

struct sample {
    char *name;
    struct buf bytes;
    const struct backend *backend; /* the one that reads it, if it is a disk */
};

struct samples {
    struct sample *items;
    size_t count;
};

struct quarry {
    struct samples host, patterns, corpus;
    struct samples blanks;     /* each type in each container that takes it */
    struct samples extensions; /* names only: those of every container, and one of none */
};

/* The seed chooses among the host's files. */
struct quarry quarry_open(uint64_t *seed);
void quarry_close(struct quarry *quarry);

/* Fills the empty `out` with `size` bytes from inside one sample, and returns that. */
const struct sample *quarry_cut(const struct quarry *quarry, size_t size, uint64_t *seed, struct buf *out);

#endif
