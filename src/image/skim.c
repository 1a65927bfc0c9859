#include "image/skim.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"

bool skim_start(struct skim *skim, size_t offset, size_t width, size_t stride, const struct content *content)
{
    if (skim->taken || CHUNK_SIZE % stride != 0 || offset % stride + width > stride) {
        return false;
    }
    *skim = (struct skim){.stride = stride,
                          .phase = offset % stride,
                          .width = width,
                          .shift = (unsigned)__builtin_ctzll(stride),
                          .bytes = mem_alloc(pieces(content->size, stride), width),
                          .taken = mem_alloc(content->chunk_count, sizeof *skim->taken)};
    return true;
}

void skim_free(struct skim *skim)
{
    free(skim->bytes);
    free(skim->taken);
    *skim = (struct skim){0};
}

void skim_take(struct skim *skim, struct range range, const uint8_t *found)
{
    size_t width = skim->width;
    uint8_t *kept = skim->bytes + (range.start >> skim->shift) * skim->width;

    for (size_t at = skim->phase; at + skim->width <= range.end - range.start; at += skim->stride) {
        for (size_t i = 0; i < width; i++) {
            *kept++ = found[at + i];
        }
    }
    skim->taken[range.start / CHUNK_SIZE] = true;
    skim->taken_count++;
}

bool skim_agrees(const struct skim *skim, struct range range, const uint8_t *found)
{
    for (size_t at = skim->phase; at + skim->width <= range.end - range.start; at += skim->stride) {
        if (memcmp(skim_at(skim, range.start + at), found + at, skim->width) != 0) {
            return false;
        }
    }
    return true;
}
