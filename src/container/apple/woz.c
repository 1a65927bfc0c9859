/* WOZ 1 and 2: the bits of each track, in chunks under one CRC. */
#include <stdio.h>
#include <zlib.h>

#include "base/bytes.h"
#include "container/apple/nibbles.h"

enum {
    HEADER_VERSION = 3, /* '1' or '2' */
    HEADER_CRC = 8,
    HEADER_SIZE = 12,

    CHUNK_ID_SIZE = 4,
    CHUNK_SIZE = 4,
    CHUNK_HEADER_SIZE = 8,
    MAX_CHUNKS = 64,

    INFO_VERSION = 0,
    INFO_DISK_TYPE = 1,
    INFO_WRITE_PROTECTED = 2,
    INFO_CLEANED = 4,
    INFO_CREATOR = 5,
    INFO_SIDES = 37,
    INFO_BOOT_FORMAT = 38,
    INFO_BIT_TIMING = 39,
    INFO_LARGEST_TRACK = 44,
    INFO_SIZE = 60,
    CREATOR_SIZE = 32,
    DISK_TYPE_5_25 = 1,
    DISK_TYPE_3_5 = 2,
    BOOT_16_SECTOR = 1,
    BOOT_13_SECTOR = 2,
    FOUR_MICROSECONDS = 32,

    MAP_SIZE = 160, /* TMAP and FLUX: an index into TRKS for each quarter track */
    QUARTERS = 4,
    NO_TRACK = 0xFF,

    TRK1_BITS_SIZE = 6646,
    TRK1_BIT_COUNT = 6648,
    TRK1_SIZE = 6656,

    TRK2_FIRST_BLOCK = 0,
    TRK2_BLOCKS = 2,
    TRK2_BIT_COUNT = 4,
    TRK2_SIZE = 8,
    BLOCK_SIZE = 512,
    FIRST_BITS_BLOCK = 3,
    NEW_TRACK_BLOCKS = TRACK_NEW_SIZE / BLOCK_SIZE,
};

static const uint8_t signature[HEADER_CRC] = {'W', 'O', 'Z', '2', 0xFF, '\n', '\r', '\n'};

/* Where the data of the first chunk with this id starts, or 0. */
static size_t find_chunk(struct image *image, const char *id)
{
    size_t offset = HEADER_SIZE;
    for (unsigned i = 0; i < MAX_CHUNKS; i++) {
        const uint8_t *chunk = image_at(image, offset, CHUNK_HEADER_SIZE);
        if (!chunk) {
            break;
        }
        offset += CHUNK_HEADER_SIZE;
        if (memcmp(chunk, id, CHUNK_ID_SIZE) == 0) {
            return offset;
        }
        offset += MIN(get_le32(chunk + CHUNK_SIZE), image_size(image));
    }
    return 0;
}

static const uint8_t *chunk_data(struct image *image, const char *id, size_t size)
{
    size_t offset = find_chunk(image, id);
    return offset ? image_at(image, offset, size) : NULL;
}

/* The place of track `index` of the TRKS chunk at `trks`. False if the image ends before the track does. */
static bool locate(struct image *image, bool woz1, size_t trks, size_t index, struct track_place *place)
{
    if (woz1) {
        size_t offset = trks + index * TRK1_SIZE;
        const uint8_t *count = image_at(image, offset + TRK1_BIT_COUNT, sizeof(uint16_t));
        if (count && get_le16(count) <= 8 * TRK1_BITS_SIZE) {
            *place = (struct track_place){offset, get_le16(count)};
        }
        return count != NULL;
    }
    const uint8_t *record = image_at(image, trks + index * TRK2_SIZE, TRK2_SIZE);
    if (!record) {
        return false;
    }
    size_t block = get_le16(record + TRK2_FIRST_BLOCK);
    uint32_t bit_count = get_le32(record + TRK2_BIT_COUNT);
    if (block < FIRST_BITS_BLOCK || bit_count > 8U * BLOCK_SIZE * get_le16(record + TRK2_BLOCKS)) {
        return true;
    }
    *place = (struct track_place){block * BLOCK_SIZE, bit_count};
    return place->offset + pieces(bit_count, 8) <= image_size(image);
}

static bool is_flux(struct image *image, unsigned track)
{
    const uint8_t *tmap = chunk_data(image, "TMAP", MAP_SIZE);
    const uint8_t *flux = chunk_data(image, "FLUX", MAP_SIZE);
    size_t quarter = (size_t)track * QUARTERS;
    return tmap && flux && flux[quarter] != NO_TRACK &&
           (tmap[quarter] == NO_TRACK || tmap[quarter] == flux[quarter]);
}

/* Fills in the places, and names the first track that is lost as the disk's flaw. */
static void locate_tracks(struct disk *disk, bool woz1, const uint8_t *tmap, size_t trks,
                          struct track_place *places)
{
    for (unsigned track = NIBBLE_MAX_TRACKS; track-- > 0;) {
        uint8_t index = tmap[(size_t)track * QUARTERS];
        if (is_flux(disk->image, track)) {
            snprintf(
                disk->flaw, sizeof disk->flaw,
                "track %u is stored as flux timings, which flopfs does not read; export the disk as bits",
                track);
        } else if (index < MAP_SIZE && !locate(disk->image, woz1, trks, index, &places[track])) {
            snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short at track %u", track);
        }
    }
}

static uint32_t checksum(const uint8_t *file, size_t size)
{
    return (uint32_t)crc32(0, file + HEADER_SIZE, (uInt)(size - HEADER_SIZE));
}

static int woz_open(struct disk *disk, struct error *error)
{
    const uint8_t *header = image_at(disk->image, 0, HEADER_VERSION + 1);
    if (!header || memcmp(header, signature, HEADER_VERSION) != 0 ||
        (header[HEADER_VERSION] != '1' && header[HEADER_VERSION] != '2')) {
        return -ENODEV;
    }
    const uint8_t *info = chunk_data(disk->image, "INFO", INFO_SIZE);
    const uint8_t *tmap = chunk_data(disk->image, "TMAP", MAP_SIZE);
    size_t trks = find_chunk(disk->image, "TRKS");
    if (!info || !tmap || !trks) {
        return fail(error, EINVAL, "this WOZ image is cut short or damaged: it has no %s chunk",
                    !info ? "INFO" : (!tmap ? "TMAP" : "TRKS"));
    }
    if (info[INFO_DISK_TYPE] == DISK_TYPE_3_5) {
        return fail(error, ENOTSUP,
                    "this is a WOZ image of a 3.5-inch disk; flopfs reads only 5.25-inch ones");
    }

    bool woz1 = header[HEADER_VERSION] == '1';
    struct track_place places[NIBBLE_MAX_TRACKS] = {{0}};
    locate_tracks(disk, woz1, tmap, trks, places);
    nibbles_open(disk, places, false);
    disk->format = woz1 ? "woz1" : "woz2";
    disk->write_protected = info[INFO_WRITE_PROTECTED] != 0;
    return 0;
}

static int woz_finish(struct disk *disk, struct error *error)
{
    size_t size = image_size(disk->image);
    const uint8_t *file = image_at(disk->image, 0, size);
    if (!file) {
        return fail(error, EIO, "the image cannot be read to bring its CRC up to date");
    }
    uint8_t crc[sizeof(uint32_t)];
    put_le32(crc, checksum(file, size));
    int status = image_write(disk->image, HEADER_CRC, crc, sizeof crc);
    return status < 0 ? fail(error, -status, "the image's CRC cannot be written") : 0;
}

/* Appends a chunk of zeros, and returns its data. */
static uint8_t *add_chunk(struct buf *out, const char *id, size_t size)
{
    buf_add(out, id, CHUNK_ID_SIZE);
    put_le32(buf_extend(out, sizeof(uint32_t)), size);
    return buf_extend(out, size);
}

static void add_info(struct buf *out, const struct geometry *geometry)
{
    static const char creator[] = "flopfs";
    uint8_t *info = add_chunk(out, "INFO", INFO_SIZE);
    info[INFO_VERSION] = 2;
    info[INFO_DISK_TYPE] = DISK_TYPE_5_25;
    info[INFO_CLEANED] = 1;
    memset(info + INFO_CREATOR, ' ', CREATOR_SIZE);
    memcpy(info + INFO_CREATOR, creator, sizeof creator - 1);
    info[INFO_SIDES] = 1;
    info[INFO_BOOT_FORMAT] = geometry->track_sectors == DOS32_SECTORS ? BOOT_13_SECTOR : BOOT_16_SECTOR;
    info[INFO_BIT_TIMING] = FOUR_MICROSECONDS;
    put_le16(info + INFO_LARGEST_TRACK, NEW_TRACK_BLOCKS);
}

/* A head also reads a track from a quarter track to either side. */
static void add_tmap(struct buf *out, unsigned tracks)
{
    uint8_t *tmap = add_chunk(out, "TMAP", MAP_SIZE);
    for (unsigned quarter = 0; quarter < MAP_SIZE; quarter++) {
        unsigned nearest = (quarter + 1) / QUARTERS;
        bool between = quarter % QUARTERS == QUARTERS / 2;
        tmap[quarter] = between || nearest >= tracks ? NO_TRACK : (uint8_t)nearest;
    }
}

static void add_trks(struct buf *out, struct disk *from)
{
    const size_t records_size = (size_t)MAP_SIZE * TRK2_SIZE;
    size_t tracks = from->geometry.tracks;
    uint8_t *trks = add_chunk(out, "TRKS", records_size + tracks * TRACK_NEW_SIZE);
    for (size_t track = 0; track < tracks; track++) {
        uint8_t *record = trks + track * TRK2_SIZE;
        uint8_t *bits = trks + records_size + track * TRACK_NEW_SIZE;
        put_le16(record + TRK2_FIRST_BLOCK, FIRST_BITS_BLOCK + track * NEW_TRACK_BLOCKS);
        put_le16(record + TRK2_BLOCKS, NEW_TRACK_BLOCKS);
        put_le32(record + TRK2_BIT_COUNT, track_build(from, (unsigned)track, false, bits));
    }
}

static int woz_create(struct disk *from, struct buf *out, struct error *error)
{
    int status = nibbles_check_fit(from, error);
    if (status < 0) {
        return status;
    }
    size_t start = out->size;
    memcpy(buf_extend(out, HEADER_SIZE), signature, sizeof signature);
    add_info(out, &from->geometry);
    add_tmap(out, from->geometry.tracks);
    add_trks(out, from);
    put_le32(out->data + start + HEADER_CRC, checksum(out->data + start, out->size - start));
    return 0;
}

const struct container apple_woz_container = {
    .name = "woz",
    .family = FAMILY_APPLE,
    .extensions = "woz",
    .has_magic = true,
    .open = woz_open,
    .close = nibbles_close,
    .inspect = nibbles_inspect,
    .read = nibbles_read,
    .write = nibbles_write,
    .finish = woz_finish,
    .create = woz_create,
    .obstacle = nibbles_obstacle,
};
