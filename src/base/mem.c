#include "base/mem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 8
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
