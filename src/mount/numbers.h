/* The inode numbers that a collection shows. Its own are 64-bit hashes of paths, which a 32-bit stat()
 * refuses with EOVERFLOW, and shorter hashes would collide, so that diff and cp took two files for one. So
 * each run of long numbers is given the next run of short ones when it is first shown, and keeps it while the
 * mount lasts. */
#ifndef FLOP_MOUNT_NUMBERS_H
#define FLOP_MOUNT_NUMBERS_H

#include <stdint.h>

enum {
    /* Enough for most images, and 32 bits hold 16 million runs. */
    NUMBERS_PER_RUN = 256
};

struct numbers *numbers_new(void);
void numbers_free(struct numbers *numbers);

/* Never 0, and never the same for two long numbers. */
uint64_t numbers_shorten(struct numbers *numbers, uint64_t number);

#endif
