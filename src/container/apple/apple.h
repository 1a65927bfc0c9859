/* The containers of Apple II disks, and what they all share. */
#ifndef FLOP_CONTAINER_APPLE_APPLE_H
#define FLOP_CONTAINER_APPLE_APPLE_H

#include "container/container.h"

enum {
    APPLE_SECTOR_SIZE = 256,
    APPLE_BLOCK_SIZE = 512,
    APPLE_TRACK_BLOCKS = 8,
    APPLE_USUAL_TRACKS = 35,
    APPLE_MAX_TRACKS = 50,
    APPLE_DEFAULT_VOLUME = 254,
    DOS32_SECTORS = 13,
    DOS33_SECTORS = 16,
};

extern const struct container apple_do_container, apple_po_container, apple_d13_container;
extern const struct container apple_2mg_container, apple_nib_container, apple_woz_container;
extern const struct container apple_blocks_container, apple_diskcopy_container;

static inline struct geometry apple_geometry(unsigned tracks, unsigned track_sectors)
{
    return (struct geometry){
        .family = FAMILY_APPLE,
        .tracks = tracks,
        .sides = 1,
        .track_sectors = track_sectors,
        .sectors = tracks * track_sectors,
        .sector_size = APPLE_SECTOR_SIZE,
    };
}

/* Any disk but a 5.25-inch one: its sectors are blocks, which people name by one number. */
static inline struct geometry apple_block_geometry(uint32_t blocks)
{
    return (struct geometry){
        .family = FAMILY_APPLE,
        .tracks = (blocks + APPLE_TRACK_BLOCKS - 1) / APPLE_TRACK_BLOCKS,
        .sides = 1,
        .track_sectors = APPLE_TRACK_BLOCKS,
        .numbered_through = true,
        .sectors = blocks,
        .sector_size = APPLE_BLOCK_SIZE,
    };
}

static inline bool apple_has_blocks(const struct geometry *geometry)
{
    return geometry->sector_size == APPLE_BLOCK_SIZE;
}

#define apple_refuse_blocks(geometry, error)                                                                 \
    fail((error), EINVAL,                                                                                    \
         "this kind of image holds a 5.25-inch disk, and not %u blocks; use .po, .hdv or .2mg",              \
         (geometry)->sectors)

/* The volume number for the address fields of a new image. */
static inline uint8_t apple_volume(const struct geometry *geometry)
{
    return geometry->volume ? geometry->volume : APPLE_DEFAULT_VOLUME;
}

#endif
