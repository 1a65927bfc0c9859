/* What the host's file system may do that a plain local one does not: answer from a cache of its own, and
 * take several spellings of a name for one file. */
#ifndef FLOP_IMAGE_HABITS_H
#define FLOP_IMAGE_HABITS_H

#include <stdbool.h>

struct habits {
    bool caches; /* its bytes, sizes and times may be out of date, and an open file may be a replaced one */
    bool folds;  /* it may ignore case */
    bool
        stacks; /* a mapping holds a file in the layer below, and so does not count as having this one open */
};

/* Those of the file system that holds an open file. One that is not known may have both. */
struct habits habits_of(int fd);

/* Has the kernel ask the file system again for a file's size and times, or for its bytes as well. */
void habits_forget_times(int fd);
void habits_forget(int fd);

/* Hands over the writes that the host is holding back, without waiting for a disk. 0 or a negative errno. */
int habits_flush(int fd);

/* A real path with each part spelt as its folder lists it, where that can be told. The caller frees it. */
char *habits_listed_path(const char *real_path);

#endif
