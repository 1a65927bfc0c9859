/* Mutation for whole disk images. Nearly all of an image is filler, and an insertion only shifts every
 * sector, so this aims libFuzzer's own mutations at a few bytes around a place where the bytes vary. */
#include <string.h>

#include "fuzz/target.h"

enum {
    HEADER_SIZE = 1024,
    WIDEST_WINDOW = 16,
    LONGEST_COPY = 256,
    TRIES = 4000,
};

static size_t below(unsigned *seed, size_t limit)
{
    return (size_t)rand_r(seed) % limit;
}

static size_t find_edge(const uint8_t *data, size_t size, unsigned *seed)
{
    size_t at = 0;

    for (int tries = 0; tries < TRIES; tries++) {
        at = 1 + below(seed, size - 1);
        if (data[at] != data[at - 1]) {
            break;
        }
    }
    return at - below(seed, 2);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    size_t way = below(&seed, 32);

    if (size < HEADER_SIZE || way == 0) {
        return LLVMFuzzerMutate(data, size, max_size);
    }
    if (way == 1) {
        return 1 + below(&seed, size);
    }
    size_t at = way < 6 ? below(&seed, 1 + below(&seed, HEADER_SIZE)) : find_edge(data, size, &seed);
    if (way >= 24) {
        /* One structure's bytes in another make loops and cross-links. */
        size_t from = find_edge(data, size, &seed);
        size_t length = way == 24 ? 1 + below(&seed, LONGEST_COPY) : 1 + below(&seed, 3);
        memmove(data + at, data + from, MIN(length, size - MAX(at, from)));
    } else {
        size_t width = 1 + below(&seed, 1 + below(&seed, WIDEST_WINDOW));
        width = MIN(width, size - at);
        LLVMFuzzerMutate(data + at, width, width);
    }
    return size;
}
