/* Fault injection under the real commit code. */
#ifndef FLOP_TESTS_IMAGE_ORDEAL_H
#define FLOP_TESTS_IMAGE_ORDEAL_H

#include "image/image.h"

/* Makes one commit, the same each time, and closes the image. Returns 0 or the failure. */
typedef int change_maker(struct image *image, bool durable, const void *context);

/* Kills the change at every step, cuts the power at every step of the durable one, does the same to the
 * recoveries, and fails every call. Asserts that the image always opens, for reading and for writing, as
 * before or as after. Leaves the file as it was. FLOPFS_CRASH_ROUNDS sets the number of outcomes tried at
 * each step. */
void ordeal(const char *path, change_maker *change, const void *context, uint64_t seed);

#endif
