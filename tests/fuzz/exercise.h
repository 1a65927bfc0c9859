/* All that can be done to an untrusted image, with the promises checked. A broken one aborts the program. */
#ifndef FLOP_TESTS_FUZZ_EXERCISE_H
#define FLOP_TESTS_FUZZ_EXERCISE_H

#include "container/container.h"
#include "fuzz/script.h"

/* Reads, writes and converts the sectors that `choice` picks. */
void exercise_container(const struct container *container, struct image *image, uint64_t choice);

/* Probes the image, and takes the script's actions on the volume. */
void exercise_volume(struct image *image, const struct script *script);

#endif
