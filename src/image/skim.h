/* A few bytes out of every sector of a large file, kept without the rest. A DOS that links its sectors has to
 * see all the links before it allocates, and finding memory for a whole hard disk takes six times as long as
 * reading it. */
#ifndef FLOP_IMAGE_SKIM_H
#define FLOP_IMAGE_SKIM_H

#include "image/content.h"

/* The `width` bytes at `phase` in every `stride` bytes of a file. Start one as {0}. */
struct skim {
    size_t stride, phase, width;
    unsigned shift; /* that divides by the stride */
    uint8_t *bytes;
    bool *taken; /* for each chunk */
    size_t taken_count;
};

/* Whether it keeps the bytes at this offset, once their chunk is taken. */
static inline bool skim_suits(const struct skim *skim, size_t offset, size_t width)
{
    return width == skim->width && (offset & (skim->stride - 1)) == skim->phase;
}

/* Makes an empty skim suit those bytes, unless some like them would lie across two chunks. */
bool skim_start(struct skim *skim, size_t offset, size_t width, size_t stride, const struct content *content);
void skim_free(struct skim *skim);

static inline bool skim_has(const struct skim *skim, size_t chunk)
{
    return skim->taken && skim->taken[chunk];
}

/* Where the bytes at this offset of the file are kept. */
static inline const uint8_t *skim_at(const struct skim *skim, size_t offset)
{
    return skim->bytes + (offset >> skim->shift) * skim->width;
}

/* For both, `found` is all of one chunk, which is `range` of the file. */
void skim_take(struct skim *skim, struct range range, const uint8_t *found);
bool skim_agrees(const struct skim *skim, struct range range, const uint8_t *found);

#endif
