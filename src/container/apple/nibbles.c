#include "container/apple/nibbles.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "container/apple/flux.h"

enum {
    /* Track 0 may be of both codings so as to boot anywhere, so the middle track speaks for the disk. */
    MIDDLE_TRACK = APPLE_USUAL_TRACKS / 2
};

struct nibbles {
    bool whole_bytes;
    struct track_place places[NIBBLE_MAX_TRACKS];
    struct track_content *decoded[NIBBLE_MAX_TRACKS];
};

struct track_place *nibbles_place(struct disk *disk, unsigned track)
{
    struct nibbles *nibbles = disk->state;
    return &nibbles->places[track];
}

/* Its bits are still to be found. */
static struct track track_of(struct disk *disk, unsigned number, unsigned sectors)
{
    const struct nibbles *nibbles = disk->state;
    return (struct track){.whole_bytes = nibbles->whole_bytes, .number = number, .sectors = sectors};
}

static struct track_content *decode(struct disk *disk, unsigned number, unsigned sectors)
{
    struct track_content *content = mem_alloc(1, sizeof *content);
    struct track track = track_of(disk, number, sectors);
    struct buf bits = {0};
    place_load(disk->image, nibbles_place(disk, number), FLUX_FLOPPY_CELLS, &track, &bits);
    track_decode(&track, content);
    buf_free(&bits);
    return content;
}

static struct track_content *content_of(struct disk *disk, unsigned number)
{
    struct nibbles *nibbles = disk->state;
    if (!nibbles->decoded[number]) {
        nibbles->decoded[number] = decode(disk, number, disk->geometry.track_sectors);
    }
    return nibbles->decoded[number];
}

/* Takes the disk's coding and volume number from this track, unless it has no sectors. */
static bool adopt_coding(struct disk *disk, unsigned number)
{
    static const unsigned codings[] = {DOS33_SECTORS, DOS32_SECTORS};
    struct nibbles *nibbles = disk->state;
    unsigned most = 0;
    for (size_t i = 0; i < COUNT_OF(codings) && most < codings[i]; i++) {
        struct track_content *content = decode(disk, number, codings[i]);
        if (content->found <= most) {
            free(content);
            continue;
        }
        most = content->found;
        free(nibbles->decoded[number]);
        nibbles->decoded[number] = content;
        disk->geometry = apple_geometry(APPLE_USUAL_TRACKS, codings[i]);
        disk->geometry.volume = content->volume;
        disk->volume_recorded = true;
    }
    return most > 0;
}

bool nibbles_open(struct disk *disk, const struct track_place *places, bool whole_bytes)
{
    struct nibbles *nibbles = mem_alloc(1, sizeof *nibbles);
    nibbles->whole_bytes = whole_bytes;
    memcpy(nibbles->places, places, sizeof nibbles->places);
    disk->state = nibbles;
    disk->geometry = apple_geometry(APPLE_USUAL_TRACKS, DOS33_SECTORS);

    bool formatted = false;
    for (unsigned i = 0; i < APPLE_USUAL_TRACKS && !formatted; i++) {
        formatted = adopt_coding(disk, (MIDDLE_TRACK + i) % APPLE_USUAL_TRACKS);
    }

    /* Captures often go on past the last formatted track. */
    unsigned tracks = NIBBLE_MAX_TRACKS;
    while (tracks > APPLE_USUAL_TRACKS && content_of(disk, tracks - 1)->found == 0) {
        tracks--;
    }
    disk->geometry.tracks = tracks;
    disk->geometry.sectors = tracks * disk->geometry.track_sectors;
    return formatted;
}

void nibbles_close(struct disk *disk)
{
    struct nibbles *nibbles = disk->state;
    for (unsigned number = 0; nibbles && number < NIBBLE_MAX_TRACKS; number++) {
        free(nibbles->decoded[number]);
    }
    free(nibbles);
}

struct sector nibbles_inspect(struct disk *disk, uint32_t index)
{
    unsigned sectors = disk->geometry.track_sectors;
    return (struct sector){.state = content_of(disk, index / sectors)->states[index % sectors]};
}

const uint8_t *nibbles_read(struct disk *disk, uint32_t index)
{
    unsigned sectors = disk->geometry.track_sectors;
    const struct track_content *content = content_of(disk, index / sectors);
    enum sector_state state = content->states[index % sectors];
    return state == SECTOR_GOOD || state == SECTOR_BAD_CRC ? content->data[index % sectors] : NULL;
}

int nibbles_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error)
{
    (void)mark;
    unsigned sectors = disk->geometry.track_sectors;
    unsigned sector = index % sectors;
    struct track track = track_of(disk, index / sectors, sectors);
    struct track_content *content = content_of(disk, track.number);
    const struct track_place *place = nibbles_place(disk, track.number);
    place_find(disk->image, place, &track);
    if (!track.bits || content->states[sector] == SECTOR_MISSING) {
        return fail(error, EIO, "%s cannot be found on its track", disk_sector_name(disk, index).text);
    }

    struct buf copy = {0};
    buf_add(&copy, track.bits, pieces(track.bit_count, 8));
    track_rewrite(&track, sector, content->states[sector], data, copy.data);
    int status = place_store(disk->image, place, &track, copy.data);
    buf_free(&copy);
    if (status < 0) {
        return fail(error, -status, "%s cannot be written", disk_sector_name(disk, index).text);
    }
    content->states[sector] = SECTOR_GOOD;
    memmove(content->data[sector], data, APPLE_SECTOR_SIZE);
    return 0;
}

const char *nibbles_obstacle(struct disk *disk)
{
    if (content_of(disk, MIDDLE_TRACK)->found > 0) {
        return NULL;
    }
    return disk->flaw[0]
               ? disk->flaw
               : "track 17 has no standard sectors, so there is no file system to read: the disk is "
                 "copy-protected or unformatted; an emulator such as MAME may run it";
}

int nibbles_check_fit(const struct disk *from, struct error *error)
{
    if (apple_has_blocks(&from->geometry)) {
        return apple_refuse_blocks(&from->geometry, error);
    }
    if (from->geometry.tracks > NIBBLE_MAX_TRACKS) {
        return fail(error, EINVAL, "a nibble image holds at most %d tracks, and this disk has %u",
                    NIBBLE_MAX_TRACKS, from->geometry.tracks);
    }
    return 0;
}
