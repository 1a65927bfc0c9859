/* ATX, read-only: each track as the drive found it, copy protection included. */
#include <stdio.h>

#include "base/bytes.h"
#include "container/atari/atari.h"

enum {
    HEADER_DENSITY = 18,
    HEADER_FIRST_RECORD = 28,
    HEADER_SIZE = 48,
    DENSITY_CODE_ENHANCED = 1,
    DENSITY_CODE_DOUBLE = 2,

    RECORD_LENGTH = 0,
    RECORD_TYPE = 4,
    RECORD_HEADER_SIZE = 8,
    RECORD_TYPE_TRACK = 0,
    TRACK_NUMBER = 8,
    TRACK_SECTOR_COUNT = 10,
    TRACK_FIRST_CHUNK = 20,
    TRACK_HEADER_SIZE = 24,

    CHUNK_LENGTH = 0,
    CHUNK_TYPE = 4,
    CHUNK_HEADER_SIZE = 8,
    CHUNK_TYPE_SECTOR_LIST = 1,

    LISTED_NUMBER = 0,
    LISTED_STATUS = 1,
    LISTED_DATA = 4,
    LISTED_SIZE = 8,
    STATUS_CRC_ERROR = 0x08,
    STATUS_NO_DATA = 0x10,
    STATUS_DELETED = 0x20,

    DELETED_DATA_MARK = 0xF8,
};

/* The best copy of a sector. */
struct copy {
    const uint8_t *data; /* NULL if there is none */
    uint8_t status;
};

/* Protected disks hold some sectors twice. The first sound copy counts, or failing that the first. */
static void add_copy(struct disk *disk, struct span track, const uint8_t *listed)
{
    const struct geometry *geometry = &disk->geometry;
    unsigned number = listed[LISTED_NUMBER];
    uint8_t status = listed[LISTED_STATUS];
    size_t offset = get_le32(listed + LISTED_DATA);
    if (number < 1 || number > geometry->track_sectors || (status & STATUS_NO_DATA) || offset > track.size ||
        track.size - offset < geometry->sector_size) {
        return;
    }
    struct copy *copies = disk->state;
    struct copy *copy = &copies[track.data[TRACK_NUMBER] * geometry->track_sectors + number - 1];
    if (!copy->data || ((copy->status & STATUS_CRC_ERROR) && !(status & STATUS_CRC_ERROR))) {
        *copy = (struct copy){track.data + offset, status};
    }
}

static void add_track(struct disk *disk, struct span track)
{
    if (track.size < TRACK_HEADER_SIZE || track.data[TRACK_NUMBER] >= ATARI_TRACKS) {
        return;
    }
    size_t at = get_le32(track.data + TRACK_FIRST_CHUNK);
    while (at <= track.size - CHUNK_HEADER_SIZE) {
        const uint8_t *chunk = track.data + at;
        size_t length = MIN(get_le32(chunk + CHUNK_LENGTH), track.size - at);
        if (length < CHUNK_HEADER_SIZE) {
            return;
        }
        if (chunk[CHUNK_TYPE] == CHUNK_TYPE_SECTOR_LIST) {
            size_t count = get_le16(track.data + TRACK_SECTOR_COUNT);
            for (size_t i = 0; i < MIN(count, (length - CHUNK_HEADER_SIZE) / LISTED_SIZE); i++) {
                add_copy(disk, track, chunk + CHUNK_HEADER_SIZE + i * LISTED_SIZE);
            }
        }
        at += length;
    }
}

static void add_records(struct disk *disk, struct span file)
{
    size_t at = get_le32(file.data + HEADER_FIRST_RECORD);
    while (at <= file.size - RECORD_HEADER_SIZE) {
        size_t length = get_le32(file.data + at + RECORD_LENGTH);
        if (length < RECORD_HEADER_SIZE) {
            return;
        }
        if (length > file.size - at) {
            snprintf(disk->flaw, sizeof disk->flaw, "the image is truncated: it ends inside a track");
            length = file.size - at;
        }
        if (get_le16(file.data + at + RECORD_TYPE) == RECORD_TYPE_TRACK) {
            add_track(disk, (struct span){file.data + at, length});
        }
        at += length;
    }
}

static int atx_open(struct disk *disk, struct error *error)
{
    const uint8_t *magic = image_at(disk->image, 0, 4);
    if (!magic || memcmp(magic, "AT8X", 4) != 0) {
        return -ENODEV;
    }
    size_t size = image_size(disk->image);
    const uint8_t *file = image_at(disk->image, 0, size);
    if (!file || size < HEADER_SIZE) {
        return fail(error, EINVAL, "the ATX image is truncated: it ends inside its header");
    }
    uint8_t density = file[HEADER_DENSITY];
    disk->geometry =
        atari_geometry(density == DENSITY_CODE_ENHANCED ? ATARI_ENHANCED_SECTORS : ATARI_USUAL_SECTORS,
                       density == DENSITY_CODE_DOUBLE ? ATARI_DOUBLE_SIZE : ATARI_SINGLE_SIZE);
    disk->state = mem_alloc(disk->geometry.sectors, sizeof(struct copy));
    add_records(disk, (struct span){file, size});
    return 0;
}

static struct sector atx_inspect(struct disk *disk, uint32_t index)
{
    const struct copy *copy = (const struct copy *)disk->state + index;
    struct sector sector = {.state = SECTOR_MISSING, .double_density = disk->geometry.double_density};
    if (copy->data) {
        sector.state = copy->status & STATUS_CRC_ERROR ? SECTOR_BAD_CRC : SECTOR_GOOD;
        sector.mark = copy->status & STATUS_DELETED ? DELETED_DATA_MARK : 0;
    }
    return sector;
}

static const uint8_t *atx_read(struct disk *disk, uint32_t index)
{
    return ((const struct copy *)disk->state)[index].data;
}

const struct container atx_container = {
    .name = "ATX",
    .family = FAMILY_ATARI,
    .extensions = "atx",
    .has_magic = true,
    .open = atx_open,
    .inspect = atx_inspect,
    .read = atx_read,
};
