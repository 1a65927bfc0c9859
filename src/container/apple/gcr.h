/* The group codes that turn a sector into disk nibbles: 6&2 on 16-sector disks, 5&3 on 13-sector ones. */
#ifndef FLOP_CONTAINER_APPLE_GCR_H
#define FLOP_CONTAINER_APPLE_GCR_H

#include "base/buf.h"

enum {
    GCR_MAX_NIBBLES = 411,
    GCR_NO_VALUE = 0x80,

    /* A sector of a 3.5-inch disk: a tag, then the block. */
    GCR_TAG_SIZE = 12,
    GCR_TAGGED_SIZE = GCR_TAG_SIZE + 512,
    GCR_TAGGED_NIBBLES = 703, /* the checksum included */
};

struct gcr {
    unsigned nibbles;     /* in a data field, the checksum included */
    const uint8_t *table; /* the nibble for each value */
    unsigned table_size;
    void (*split)(const uint8_t *sector, uint8_t *values);
    void (*join)(const uint8_t *values, uint8_t *sector);
};

extern const struct gcr gcr_6and2, gcr_5and3;

/* Fills `nibbles` with the body of the sector's data field. */
void gcr_encode(const struct gcr *gcr, const uint8_t *sector, uint8_t *nibbles);

/* Fills `sector` as well as it can. False if a nibble is not of the code, or the checksum is wrong. */
bool gcr_decode(const struct gcr *gcr, const uint8_t *nibbles, uint8_t *sector);

/* The 13-sector boot ROM undoes 5&3 in another order than DOS, and some sector images hold the boot sector as
 * the ROM leaves it in memory. If `sector` is DOS's in that form, fills in the form to encode and is true. */
bool gcr_reorder_boot_sector(const uint8_t *sector, uint8_t *reordered);

/* Fills in the value of each nibble, or GCR_NO_VALUE. */
void gcr_invert(const struct gcr *gcr, uint8_t value_of[UINT8_MAX + 1]);

/* As gcr_encode() and gcr_decode(), for a 3.5-inch disk, which has the nibbles of 6&2 but its own sums. */
void gcr_encode_tagged(const uint8_t sector[GCR_TAGGED_SIZE], uint8_t nibbles[GCR_TAGGED_NIBBLES]);
bool gcr_decode_tagged(const uint8_t nibbles[GCR_TAGGED_NIBBLES], uint8_t sector[GCR_TAGGED_SIZE]);

#endif
