/* All that can be done to an untrusted image, with the promises checked. A broken one aborts the program. */
#ifndef FLOP_TESTS_FUZZ_EXERCISE_H
#define FLOP_TESTS_FUZZ_EXERCISE_H

#include "container/container.h"

/* Reads, writes and converts sectors. Returns whether the container took the image. */
bool exercise_container(const struct container *container, struct span bytes);

/* Probes, lists, reads, checks, repairs and writes. Returns whether a file system was found. */
bool exercise_volume(struct span bytes);

#endif
