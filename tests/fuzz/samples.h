/* Small disks with files on them, made by the library itself, for the fuzzers to start from. */
#ifndef FLOP_TESTS_FUZZ_SAMPLES_H
#define FLOP_TESTS_FUZZ_SAMPLES_H

#include "container/container.h"

/* Appends an image of this type, in a container without checksums, so that a changed byte tells. */
void sample_of_type(const char *type, struct buf *out);

/* Appends the disk as this container holds it. False if it cannot. */
bool sample_in_container(struct span image, const struct container *container, struct buf *out);

/* Appends the container's name as a word for a file name. */
void sample_container_word(const struct container *container, struct buf *out);

#endif
