/* What the fuzz targets share. scripts/fuzz builds and runs them. */
#ifndef FLOP_TESTS_FUZZ_TARGET_H
#define FLOP_TESTS_FUZZ_TARGET_H

#include <stdio.h>
#include <stdlib.h>

#include "base/buf.h"

/* Stops the program, which is how a fuzzer learns of a finding. */
#define REQUIRE(condition)                                                                                   \
    ((condition) ? (void)0                                                                                   \
                 : (fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition), abort()))

/* libFuzzer's interface. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

#endif
