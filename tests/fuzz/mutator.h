/* Mutation of scripts, which libFuzzer calls in place of its own. */
#ifndef FLOP_TESTS_FUZZ_MUTATOR_H
#define FLOP_TESTS_FUZZ_MUTATOR_H

#include <stdbool.h>

/* Each program says whether it wants actions and damage to the file system, or damage to the container. */
extern const bool mutator_aims_at_files;

#endif
