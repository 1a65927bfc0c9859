#include "mount/numbers.h"

#include <stdlib.h>

#include "base/mem.h"

enum {
    FIRST_CAPACITY = 64
};

struct run {
    uint64_t long_run;
    uint64_t short_run; /* 0 in a free slot */
};

/* A hash table with open addressing. */
struct numbers {
    struct run *runs;
    size_t capacity;
    size_t count;
};

struct numbers *numbers_new(void)
{
    struct numbers *numbers = mem_alloc(1, sizeof *numbers);

    *numbers = (struct numbers){mem_alloc(FIRST_CAPACITY, sizeof(struct run)), FIRST_CAPACITY, 0};
    return numbers;
}

void numbers_free(struct numbers *numbers)
{
    free(numbers->runs);
    free(numbers);
}

static struct run *slot_for(const struct numbers *numbers, uint64_t long_run)
{
    size_t at = (size_t)(long_run * 0x9E3779B97F4A7C15U >> 32) % numbers->capacity;

    while (numbers->runs[at].short_run && numbers->runs[at].long_run != long_run) {
        at = (at + 1) % numbers->capacity;
    }
    return &numbers->runs[at];
}

static void grow(struct numbers *numbers)
{
    struct numbers old = *numbers;

    numbers->capacity *= 2;
    numbers->runs = mem_alloc(numbers->capacity, sizeof(struct run));
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.runs[i].short_run) {
            *slot_for(numbers, old.runs[i].long_run) = old.runs[i];
        }
    }
    free(old.runs);
}

uint64_t numbers_shorten(struct numbers *numbers, uint64_t number)
{
    if (numbers->count >= numbers->capacity / 4 * 3) {
        grow(numbers);
    }
    struct run *run = slot_for(numbers, number / NUMBERS_PER_RUN);
    if (!run->short_run) {
        *run = (struct run){number / NUMBERS_PER_RUN, ++numbers->count};
    }
    return run->short_run * NUMBERS_PER_RUN + number % NUMBERS_PER_RUN;
}
