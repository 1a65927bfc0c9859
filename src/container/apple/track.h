/* One circular track of nibbles: finding its sectors, rewriting one, and laying out a new track. */
#ifndef FLOP_CONTAINER_APPLE_TRACK_H
#define FLOP_CONTAINER_APPLE_TRACK_H

#include "container/apple/apple.h"

enum {
    TRACK_MIN_BITS = 8 * 512,   /* a shorter track cannot hold a sector */
    TRACK_MAX_BITS = 8 * 32768, /* five times what a drive writes */
    TRACK_NEW_SIZE = 6656,      /* bytes that hold any track that track_build() makes */
};

struct track {
    const uint8_t *bits; /* the first bit is the top one of the first byte */
    uint32_t bit_count;  /* from TRACK_MIN_BITS to TRACK_MAX_BITS */
    bool whole_bytes;    /* as in a NIB: a nibble is a byte, and a sync has no zero bits after it */
    unsigned number;
    unsigned sectors; /* 13 or 16, which decides the coding */
};

/* What a track holds, by DOS's sector numbers. */
struct track_content {
    unsigned found; /* how many sectors have an address field */
    uint8_t volume;
    enum sector_state states[DOS33_SECTORS];
    uint8_t data[DOS33_SECTORS][APPLE_SECTOR_SIZE];
};

/* Finds and decodes the sectors. All are missing if the track's bits are NULL. */
void track_decode(const struct track *track, struct track_content *content);

/* Puts new data into `copy`, a copy of the track's bits, for a sector that was decoded as `state`. */
void track_rewrite(const struct track *track, unsigned sector, enum sector_state state, const uint8_t *data,
                   uint8_t *copy);

/* Lays a track of the disk, flaws included, into TRACK_NEW_SIZE bytes, and returns how many bits it takes. */
uint32_t track_build(struct disk *from, unsigned number, bool whole_bytes, uint8_t *bits);

#endif
