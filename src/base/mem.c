/* For madvise(). */
#define _GNU_SOURCE
#include "base/mem.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    FIRST_CAPACITY = 8,
    HUGE_PAGE = 2 << 20,
};

static void *checked(void *memory)
{
    if (!memory) {
        fputs("flopfs: out of memory\n", stderr);
        _Exit(EXIT_FAILURE);
    }
    return memory;
}

void *mem_alloc(size_t count, size_t size)
{
    return checked(calloc(MAX(count, 1), MAX(size, 1)));
}

void *mem_resize(void *memory, size_t size)
{
    return checked(realloc(memory, MAX(size, 1)));
}

void mem_expect_full(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    size_t skip = -(uintptr_t)memory % HUGE_PAGE;

    if (size >= skip + HUGE_PAGE) {
        madvise((uint8_t *)memory + skip, (size - skip) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#else
    (void)memory, (void)size;
#endif
}

char *mem_string(const char *text)
{
    return checked(strdup(text));
}

void *mem_grow(void *array, size_t count, size_t size)
{
    /* The capacity is not stored: it is the next power of two. */
    if (!array || (count >= FIRST_CAPACITY && (count & (count - 1)) == 0)) {
        return mem_resize(array, MAX(count * 2, FIRST_CAPACITY) * size);
    }
    return array;
}
