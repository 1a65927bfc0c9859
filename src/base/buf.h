/* A growing run of bytes. Start one as {0} and end it with buf_free(). */
#ifndef FLOP_BASE_BUF_H
#define FLOP_BASE_BUF_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/mem.h"

struct buf {
    uint8_t *data; /* NULL until something is added */
    size_t size;
    size_t capacity;
};

/* Bytes that belong to someone else. `data` is never NULL. */
struct span {
    const uint8_t *data;
    size_t size;
};

void buf_free(struct buf *buf);

/* Cuts the buffer, or lengthens it with zeros. */
void buf_resize(struct buf *buf, size_t size);

/* Appends `size` zeros and returns the first of them. */
uint8_t *buf_extend(struct buf *buf, size_t size) NEVER_NULL;

/* Makes room for `more` bytes and a terminator, and returns where they go. The caller adds to `size`. */
uint8_t *buf_reserve(struct buf *buf, size_t more) NEVER_NULL;

/* Doubles the capacity, to at least `least` and at most `most`, for a caller that fills the room itself. */
void buf_grow_within(struct buf *buf, size_t least, size_t most);

void buf_add(struct buf *buf, const void *data, size_t size);

static inline void buf_add_byte(struct buf *buf, uint8_t byte)
{
    uint8_t *next = buf->data && buf->size + 1 < buf->capacity ? buf->data + buf->size : buf_reserve(buf, 1);

    buf->size++;
    *next = byte;
}

void buf_add_text(struct buf *buf, const char *text);
void buf_printf(struct buf *buf, const char *format, ...) PRINTF_LIKE(2, 3);
void buf_vprintf(struct buf *buf, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* The content as a C string, owned by the buffer. The terminator is not counted in `size`. */
char *buf_text(struct buf *buf) NEVER_NULL;

struct span buf_span(const struct buf *buf);
struct span span_of_text(const char *text);
bool span_equal(struct span a, struct span b);

#endif
