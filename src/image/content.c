#include "image/content.h"

#include <stdlib.h>

#include "base/bytes.h"

enum {
    /* Carrying this many unchanged bytes along costs less than the system calls of another run. */
    LONGEST_GAP = 4 * BLOCK_SIZE,
    WORD = sizeof(uint64_t),
};

static void start(struct content *content, uint8_t *bytes, size_t size)
{
    *content = (struct content){.size = size, .chunk_count = pieces(size, CHUNK_SIZE)};
    content->bytes = bytes;
    content->copied = mem_alloc(content->chunk_count, sizeof *content->copied);
    content->loaded = mem_alloc(content->chunk_count, sizeof *content->loaded);
    content->written = mem_alloc(content->chunk_count, sizeof *content->written);
}

void content_reserve(struct content *content, size_t size)
{
    start(content, mem_resize(NULL, size), size);
}

void content_adopt(struct content *content, struct buf *bytes)
{
    start(content, mem_resize(bytes->data, bytes->size), bytes->size);
    *bytes = (struct buf){0};
    for (size_t chunk = 0; chunk < content->chunk_count; chunk++) {
        content_loaded(content, chunk);
    }
}

void content_free(struct content *content)
{
    free(content->committed);
    free(content->copied);
    free(content->bytes);
    free(content->loaded);
    free(content->written);
    *content = (struct content){0};
}

static void copy(uint8_t *to, const uint8_t *from, struct range range)
{
    memcpy(to + range.start, from + range.start, range.end - range.start);
}

void content_loaded(struct content *content, size_t chunk)
{
    content->loaded[chunk] = true;
    content->loaded_count++;
}

struct range content_chunk(const struct content *content, size_t chunk)
{
    return (struct range){chunk * CHUNK_SIZE, MIN((chunk + 1) * CHUNK_SIZE, content->size)};
}

struct span content_committed(const struct content *content)
{
    return (struct span){content->bytes, content->size};
}

const uint8_t *content_committed_for(const struct content *content, size_t chunk)
{
    return content->copied[chunk] ? content->committed : content->bytes;
}

void content_write(struct content *content, size_t offset, const void *data, size_t size)
{
    if (size == 0) {
        return;
    }
    if (!content->committed) {
        content->committed = mem_resize(NULL, content->size);
    }
    for (size_t chunk = offset / CHUNK_SIZE; chunk * CHUNK_SIZE < offset + size; chunk++) {
        if (!content->copied[chunk]) {
            copy(content->committed, content->bytes, content_chunk(content, chunk));
            content->copied[chunk] = true;
        }
    }
    memmove(content->bytes + offset, data, size);
    struct range *chunks = &content->written_chunks;
    chunks->start = chunks->end ? MIN(chunks->start, offset / CHUNK_SIZE) : offset / CHUNK_SIZE;
    chunks->end = MAX(chunks->end, pieces(offset + size, CHUNK_SIZE));
    for (size_t block = offset / BLOCK_SIZE; block * BLOCK_SIZE < offset + size; block++) {
        content->written[block / BLOCKS_PER_CHUNK] |= (uint64_t)1 << block % BLOCKS_PER_CHUNK;
    }
}

/* The offset of the first written block at or after `offset`, or the size if there is none. */
static size_t next_written(const struct content *content, size_t offset)
{
    size_t block = MAX(pieces(offset, BLOCK_SIZE), content->written_chunks.start * BLOCKS_PER_CHUNK);

    for (size_t chunk = block / BLOCKS_PER_CHUNK; chunk < content->written_chunks.end; chunk++) {
        uint64_t bits = content->written[chunk] >> block % BLOCKS_PER_CHUNK;
        if (bits) {
            return (block + (size_t)__builtin_ctzll(bits)) * BLOCK_SIZE;
        }
        block = (chunk + 1) * BLOCKS_PER_CHUNK;
    }
    return content->size;
}

bool content_next_run(const struct content *content, struct range *run)
{
    size_t next = next_written(content, run->end);

    *run = (struct range){next, next};
    while (next < content->size && next - run->end <= LONGEST_GAP) {
        run->end = MIN(next + BLOCK_SIZE, content->size);
        next = next_written(content, run->end);
    }
    return run->start < run->end;
}

bool content_differs(const struct content *content)
{
    for (struct range run = {0}; content_next_run(content, &run);) {
        if (memcmp(content->bytes + run.start, content->committed + run.start, run.end - run.start) != 0) {
            return true;
        }
    }
    return false;
}

static void settle(struct content *content, uint8_t *to, const uint8_t *from)
{
    struct range chunks = content->written_chunks;

    for (struct range run = {0}; content_next_run(content, &run);) {
        copy(to, from, run);
    }
    for (size_t chunk = chunks.start; chunk < chunks.end; chunk++) {
        content->written[chunk] = 0;
    }
    content->written_chunks = (struct range){0};
}

void content_commit(struct content *content)
{
    settle(content, content->committed, content->bytes);
}

void content_rollback(struct content *content)
{
    settle(content, content->bytes, content->committed);
}

struct range range_of_difference(const uint8_t *a, const uint8_t *b, struct range range)
{
    while (range.end - range.start >= WORD && memcmp(a + range.start, b + range.start, WORD) == 0) {
        range.start += WORD;
    }
    while (range.start < range.end && a[range.start] == b[range.start]) {
        range.start++;
    }
    while (range.end - range.start >= WORD && memcmp(a + range.end - WORD, b + range.end - WORD, WORD) == 0) {
        range.end -= WORD;
    }
    while (range.start < range.end && a[range.end - 1] == b[range.end - 1]) {
        range.end--;
    }
    return range;
}
