#include "container/apple/micro.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "container/apple/zoned.h"

enum {
    ZONE_TRACKS = 16,
    SIDE_BLOCKS = 800,
};

struct micro {
    struct track_place places[MICRO_PLACES];
    struct zoned_content *decoded[MICRO_PLACES];
};

struct spot {
    unsigned place, sector;
};

static unsigned zone_of(unsigned place)
{
    return place / 2 / ZONE_TRACKS;
}

uint32_t micro_track_bits(unsigned place)
{
    static const uint32_t bits[] = {75128, 68894, 62660, 56426, 50192};
    return bits[zone_of(place)];
}

unsigned micro_sides(const struct disk *from)
{
    return from->geometry.sectors / SIDE_BLOCKS;
}

static struct spot spot_of(const struct disk *disk, uint32_t block)
{
    unsigned sides = micro_sides(disk);
    unsigned sectors = ZONED_MOST_SECTORS;
    unsigned track = 0;
    for (; block >= ZONE_TRACKS * sides * sectors; sectors--, track += ZONE_TRACKS) {
        block -= ZONE_TRACKS * sides * sectors;
    }
    track += block / (sides * sectors);
    return (struct spot){2 * track + block / sectors % sides, block % sectors};
}

unsigned micro_place_of(const struct disk *disk, uint32_t block)
{
    return spot_of(disk, block).place;
}

struct track_place *micro_place(struct disk *disk, unsigned place)
{
    struct micro *micro = disk->state;
    return &micro->places[place];
}

/* Its bits are still to be found. */
static struct track track_at(unsigned place)
{
    return (struct track){.number = place, .sectors = ZONED_MOST_SECTORS - zone_of(place)};
}

static struct zoned_content *content_at(struct disk *disk, unsigned place)
{
    struct micro *micro = disk->state;
    if (!micro->decoded[place]) {
        struct track track = track_at(place);
        struct buf bits = {0};
        place_load(disk->image, &micro->places[place], micro_track_bits(place), &track, &bits);
        micro->decoded[place] = mem_alloc(1, sizeof(struct zoned_content));
        zoned_decode(&track, micro->decoded[place]);
        buf_free(&bits);
    }
    return micro->decoded[place];
}

/* The address fields say how many sides the disk was formatted with, whatever was captured. */
void micro_open(struct disk *disk, const struct track_place *places)
{
    struct micro *micro = mem_alloc(1, sizeof *micro);
    memcpy(micro->places, places, sizeof micro->places);
    disk->state = micro;

    const struct zoned_content *first = content_at(disk, 0);
    bool one_side = first->found > 0 && !(first->format & ZONED_TWO_SIDES);
    disk->geometry = apple_block_geometry(one_side ? SIDE_BLOCKS : 2 * SIDE_BLOCKS);
}

void micro_close(struct disk *disk)
{
    struct micro *micro = disk->state;
    for (unsigned place = 0; place < MICRO_PLACES; place++) {
        free(micro->decoded[place]);
    }
    free(micro);
}

struct sector micro_inspect(struct disk *disk, uint32_t block)
{
    struct spot spot = spot_of(disk, block);
    return (struct sector){.state = content_at(disk, spot.place)->states[spot.sector]};
}

const uint8_t *micro_read(struct disk *disk, uint32_t block)
{
    struct spot spot = spot_of(disk, block);
    const struct zoned_content *content = content_at(disk, spot.place);
    return content->states[spot.sector] == SECTOR_MISSING ? NULL : content->data[spot.sector];
}

int micro_write(struct disk *disk, uint32_t block, const uint8_t *data, struct error *error)
{
    struct spot spot = spot_of(disk, block);
    struct zoned_content *content = content_at(disk, spot.place);
    const struct track_place *place = micro_place(disk, spot.place);
    struct track track = track_at(spot.place);
    place_find(disk->image, place, &track);
    if (!track.bits || content->states[spot.sector] == SECTOR_MISSING) {
        return fail(error, EIO, "block %u cannot be found on its track", block);
    }

    uint8_t *copy = memcpy(mem_alloc(pieces(track.bit_count, 8), 1), track.bits, pieces(track.bit_count, 8));
    zoned_rewrite(&track, spot.sector, data, copy);
    int status = place_store(disk->image, place, &track, copy);
    free(copy);
    if (status < 0) {
        return fail(error, -status, "block %u cannot be written", block);
    }
    content->states[spot.sector] = SECTOR_GOOD;
    memmove(content->data[spot.sector], data, APPLE_BLOCK_SIZE);
    return 0;
}

const char *micro_obstacle(struct disk *disk)
{
    if (content_at(disk, 0)->found > 0) {
        return NULL;
    }
    return disk->flaw[0]
               ? disk->flaw
               : "track 0 of this 3.5-inch disk has no standard sectors, so there is no file system to "
                 "read: it is copy-protected, unformatted or of high density; an emulator such as MAME "
                 "may run it";
}

int micro_check_fit(const struct disk *from, struct error *error)
{
    uint32_t blocks = from->geometry.sectors;
    if (blocks != SIDE_BLOCKS && blocks != 2 * SIDE_BLOCKS) {
        return fail(error, EINVAL,
                    "a 3.5-inch WOZ image holds %d or %d blocks, and this disk has %u; use .po", SIDE_BLOCKS,
                    2 * SIDE_BLOCKS, blocks);
    }
    return 0;
}

uint32_t micro_build(struct disk *from, unsigned place, uint8_t *bits)
{
    bool two_sides = micro_sides(from) == 2;
    uint32_t first = 0;
    for (unsigned before = 0; before < place; before += two_sides ? 1 : 2) {
        first += track_at(before).sectors;
    }
    struct track track = track_at(place);
    track.bit_count = micro_track_bits(place);
    zoned_build(&track, from, first, two_sides, bits);
    return track.bit_count;
}
