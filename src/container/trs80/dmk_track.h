/* One raw track of a DMK image: a table of pointers to its ID fields, then the bytes that pass the head. */
#ifndef FLOP_CONTAINER_TRS80_DMK_TRACK_H
#define FLOP_CONTAINER_TRS80_DMK_TRACK_H

#include "container/trs80/trs80.h"

enum {
    DMK_TABLE_SIZE = 2 * MAX_TRACK_RECORDS,
    DMK_MAX_TRACK_SIZE = 0x4000, /* as far as a pointer reaches */
};

/* Adds the records of the `size` bytes at `start`. `doubled` is what the header says of single density. */
void dmk_track_scan(struct image *image, size_t start, size_t size, bool doubled, struct records *out);

/* The `load` and `store` of struct tracks. */
void dmk_track_load(struct disk *disk, struct record *record);
int dmk_track_store(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark);

/* Appends a newly formatted track of at least `size` bytes: more if the records need it. */
void dmk_track_build(const struct record *records, size_t count, bool doubled, size_t size, struct buf *out);

#endif
