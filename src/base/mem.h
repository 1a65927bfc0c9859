/* Allocation that cannot fail. Every size is bounded by the image limit, so running out of memory is the
 * host's trouble: the process says so and exits, which is as safe for an image as kill -9. */
#ifndef FLOP_BASE_MEM_H
#define FLOP_BASE_MEM_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define NEVER_NULL __attribute__((returns_nonnull))

/* Zeroed memory for `count` items; release it with free(). */
void *mem_alloc(size_t count, size_t size) NEVER_NULL;
void *mem_resize(void *memory, size_t size) NEVER_NULL;
char *mem_string(const char *text) NEVER_NULL;

/* Says that all of a block is about to be filled. Faulting a hard disk in by small pages takes longer than
 * reading or unpacking it. */
void mem_expect_full(void *memory, size_t size);

/* Makes room for one more item in an array of `count` items that has only ever been grown by this function.
 */
void *mem_grow(void *array, size_t count, size_t size) NEVER_NULL;

#endif
