/* A run of bytes in memory that is filled a chunk at a time, with the writes since the last commit. */
#ifndef FLOP_IMAGE_CONTENT_H
#define FLOP_IMAGE_CONTENT_H

#include "base/buf.h"

/* The journal's format is built on both sizes. */
enum {
    BLOCK_SIZE = 256,
    BLOCKS_PER_CHUNK = 64,
    CHUNK_SIZE = BLOCK_SIZE * BLOCKS_PER_CHUNK,
};

struct range {
    size_t start;
    size_t end;
};

struct content {
    uint8_t *bytes;     /* never moves */
    uint8_t *committed; /* the same without the pending writes, but only in the chunks that are `copied` */
    size_t size;
    size_t chunk_count;
    size_t loaded_count;
    bool *loaded;                /* for each chunk */
    bool *copied;                /* for each chunk, whether it has ever been written */
    uint64_t *written;           /* for each chunk, a bit for each block with pending writes */
    struct range written_chunks; /* no chunk outside has any */
};

/* Starts with `size` bytes, none of them loaded. */
void content_reserve(struct content *content, size_t size);

/* Starts with the bytes of the buffer, and takes them from it. */
void content_adopt(struct content *content, struct buf *bytes);
void content_free(struct content *content);

/* Records that the caller has filled in `bytes` for a chunk. */
void content_loaded(struct content *content, size_t chunk);
static inline bool content_is_whole(const struct content *content)
{
    return content->loaded_count == content->chunk_count;
}

/* Whether a range, which must not be empty, lies in one chunk that has been loaded. */
static inline bool content_has(const struct content *content, struct range range)
{
    size_t chunk = range.start / CHUNK_SIZE;

    return chunk == (range.end - 1) / CHUNK_SIZE && content->loaded[chunk];
}
struct range content_chunk(const struct content *content, size_t chunk);

/* The bytes without the pending writes: all, if none is pending; or else those that hold for one chunk. */
struct span content_committed(const struct content *content);
const uint8_t *content_committed_for(const struct content *content, size_t chunk);

/* The bytes must have been loaded. */
void content_write(struct content *content, size_t offset, const void *data, size_t size);

/* Moves `run`, which starts as {0}, to the next run of written blocks. Close neighbours make one run. */
bool content_next_run(const struct content *content, struct range *run);

/* Whether the pending writes change any byte. */
bool content_differs(const struct content *content);
void content_commit(struct content *content);
void content_rollback(struct content *content);

/* The part of `range` from the first byte in which `a` and `b` differ to the last; empty if there is none. */
struct range range_of_difference(const uint8_t *a, const uint8_t *b, struct range range);

#endif
