#include "base/buf.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 256,
    FRESH_SIZE = 1 << 20,
};

uint8_t *buf_reserve(struct buf *buf, size_t more)
{
    size_t needed = buf->size + more + 1;

    if (!buf->data || needed > buf->capacity) {
        buf->capacity = MAX(needed, MAX(buf->capacity * 2, FIRST_CAPACITY));
        buf->data = mem_resize(buf->data, buf->capacity);
    }
    return buf->data + buf->size;
}

void buf_free(struct buf *buf)
{
    free(buf->data);
    *buf = (struct buf){0};
}

void buf_resize(struct buf *buf, size_t size)
{
    if (size > buf->size) {
        buf_extend(buf, size - buf->size);
    }
    buf->size = size;
}

uint8_t *buf_extend(struct buf *buf, size_t size)
{
    /* Fresh pages are zeros already, and take no memory until they are written. */
    if (buf->size == 0 && size >= MAX(buf->capacity, FRESH_SIZE)) {
        free(buf->data);
        *buf = (struct buf){mem_alloc(size + 1, 1), size, size + 1};
        return buf->data;
    }
    uint8_t *start = memset(buf_reserve(buf, size), 0, size);

    buf->size += size;
    return start;
}

void buf_grow_within(struct buf *buf, size_t least, size_t most)
{
    buf->capacity = MIN(MAX(buf->capacity * 2, least), most);
    buf->data = mem_resize(buf->data, buf->capacity);
}

void buf_add(struct buf *buf, const void *data, size_t size)
{
    if (size > 0) {
        memcpy(buf_reserve(buf, size), data, size);
        buf->size += size;
    }
}

void buf_add_text(struct buf *buf, const char *text)
{
    buf_add(buf, text, strlen(text));
}

void buf_vprintf(struct buf *buf, const char *format, va_list arguments)
{
    char *end = (char *)buf_reserve(buf, 0);
    size_t room = buf->capacity - buf->size;
    va_list again;

    va_copy(again, arguments);
    int length = vsnprintf(end, room, format, arguments);
    if (length > 0 && (size_t)length >= room) {
        vsnprintf((char *)buf_reserve(buf, (size_t)length), (size_t)length + 1, format, again);
    }
    va_end(again);
    buf->size += (size_t)MAX(length, 0);
}

void buf_printf(struct buf *buf, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    buf_vprintf(buf, format, arguments);
    va_end(arguments);
}

char *buf_text(struct buf *buf)
{
    *buf_reserve(buf, 0) = 0;
    return (char *)buf->data;
}

struct span buf_span(const struct buf *buf)
{
    return buf->data ? (struct span){buf->data, buf->size} : span_of_text("");
}

struct span span_of_text(const char *text)
{
    return (struct span){(const uint8_t *)text, strlen(text)};
}

bool span_equal(struct span a, struct span b)
{
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}
