/* WOZ 1 and 2: the bits or the flux timings of each track, in chunks under one CRC. */
#include <stdio.h>

#include "base/bytes.h"
#include "container/apple/flux.h"
#include "container/apple/micro.h"
#include "container/apple/nibbles.h"
#include "image/deflate.h"

enum {
    HEADER_VERSION = 3, /* '1' or '2' */
    HEADER_CRC = 8,
    HEADER_SIZE = 12,
    NO_CRC = 0,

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
    INFO_FLUX_BLOCK = 46,
    INFO_LARGEST_FLUX_TRACK = 48,
    INFO_SIZE = 60,
    FIRST_FLUX_VERSION = 3,
    CREATOR_SIZE = 32,
    DISK_TYPE_5_25 = 1,
    DISK_TYPE_3_5 = 2,
    BOOT_16_SECTOR = 1,
    BOOT_13_SECTOR = 2,
    TWO_MICROSECONDS = 16,
    FOUR_MICROSECONDS = 32,

    MAP_SIZE = 160, /* TMAP and FLUX: an index into TRKS for each quarter track, or side of a track */
    QUARTERS = 4,
    NO_TRACK = 0xFF,

    TRK1_BITS_SIZE = 6646,
    TRK1_BIT_COUNT = 6648,
    TRK1_SIZE = 6656,

    TRK2_FIRST_BLOCK = 0,
    TRK2_BLOCKS = 2,
    TRK2_BIT_COUNT = 4, /* of a flux track, its bytes */
    TRK2_SIZE = 8,
    BLOCK_SIZE = 512,
    FIRST_BITS_BLOCK = 3,
};

static const char wrong_crc[] = "the image's CRC is wrong, so it was damaged or altered";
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

/* Where the data of each chunk starts; 0 if the image lacks it. */
struct chunks {
    bool woz1;
    bool has_flux; /* says INFO */
    bool micro;    /* a 3.5-inch disk, whose tracks go by their places in the maps */
    size_t info, tmap, trks, flux;
};

static const uint8_t *info_of(struct image *image, const struct chunks *chunks)
{
    return image_at(image, chunks->info, INFO_SIZE);
}

static size_t find_whole_chunk(struct image *image, const char *id, size_t size)
{
    size_t offset = find_chunk(image, id);
    return offset && image_at(image, offset, size) ? offset : 0;
}

static struct chunks find_chunks(struct image *image)
{
    const uint8_t *version = image_at(image, HEADER_VERSION, 1);
    struct chunks chunks = {
        .woz1 = version && *version == '1',
        .info = find_whole_chunk(image, "INFO", INFO_SIZE),
        .tmap = find_whole_chunk(image, "TMAP", MAP_SIZE),
        .trks = find_chunk(image, "TRKS"),
    };
    const uint8_t *info = chunks.info ? info_of(image, &chunks) : NULL;
    chunks.has_flux = info && !chunks.woz1 && info[INFO_VERSION] >= FIRST_FLUX_VERSION &&
                      get_le16(info + INFO_FLUX_BLOCK) != 0 && get_le16(info + INFO_LARGEST_FLUX_TRACK) != 0;
    chunks.micro = info && info[INFO_DISK_TYPE] == DISK_TYPE_3_5;
    if (chunks.has_flux) {
        size_t start = (size_t)get_le16(info + INFO_FLUX_BLOCK) * BLOCK_SIZE;
        const uint8_t *chunk = image_at(image, start, CHUNK_HEADER_SIZE + MAP_SIZE);
        chunks.flux = chunk && memcmp(chunk, "FLUX", CHUNK_ID_SIZE) == 0
                          ? start + CHUNK_HEADER_SIZE
                          : find_whole_chunk(image, "FLUX", MAP_SIZE);
    }
    return chunks;
}

/* The index into TRKS that the map at this offset has for a whole track. */
static size_t map_entry(struct image *image, const struct chunks *chunks, size_t map, unsigned track)
{
    const uint8_t *entry =
        map ? image_at(image, map + (size_t)track * (chunks->micro ? 1 : QUARTERS), 1) : NULL;
    return entry ? *entry : NO_TRACK;
}

/* These two fill in the place of a record of TRKS. False if the image ends before the track does. */
static bool locate_woz1(struct image *image, size_t offset, struct track_place *place)
{
    const uint8_t *count = image_at(image, offset + TRK1_BIT_COUNT, sizeof(uint16_t));
    if (count && get_le16(count) <= 8 * TRK1_BITS_SIZE) {
        *place = (struct track_place){.offset = offset, .bit_count = get_le16(count)};
    }
    return count != NULL;
}

static bool locate_woz2(struct image *image, size_t offset, bool flux, struct track_place *place)
{
    const uint8_t *record = image_at(image, offset, TRK2_SIZE);
    if (!record) {
        return false;
    }
    size_t block = get_le16(record + TRK2_FIRST_BLOCK);
    uint32_t count = get_le32(record + TRK2_BIT_COUNT);
    if (block < FIRST_BITS_BLOCK || count > (flux ? 1U : 8U) * BLOCK_SIZE * get_le16(record + TRK2_BLOCKS)) {
        return true;
    }
    *place = (struct track_place){block * BLOCK_SIZE, flux ? 0 : count, flux ? count : 0};
    return place->offset + (flux ? count : pieces(count, 8)) <= image_size(image);
}

/* FLUX wins over TMAP. The quarter tracks to either side are never a fallback: MAME leaves in them what the
 * track held before it was written. */
static bool locate(struct image *image, const struct chunks *chunks, unsigned track,
                   struct track_place *place)
{
    size_t index = map_entry(image, chunks, chunks->flux, track);
    bool flux = index != NO_TRACK;
    index = flux ? index : map_entry(image, chunks, chunks->tmap, track);
    if (index >= MAP_SIZE) {
        return true;
    }
    return chunks->woz1 ? locate_woz1(image, chunks->trks + index * TRK1_SIZE, place)
                        : locate_woz2(image, chunks->trks + index * TRK2_SIZE, flux, place);
}

static uint32_t checksum(const uint8_t *file, size_t size)
{
    return deflate_crc((struct span){file + HEADER_SIZE, size - HEADER_SIZE});
}

static bool fails_checksum(struct image *image)
{
    const uint8_t *file = image_at(image, 0, image_size(image));
    uint32_t stated = file ? get_le32(file + HEADER_CRC) : NO_CRC;
    return stated != NO_CRC && stated != checksum(file, image_size(image));
}

/* Fills in the places. The most telling of what is wrong becomes the disk's flaw. */
static void locate_tracks(struct disk *disk, const struct chunks *chunks, struct track_place *places)
{
    disk->checksum_wrong = fails_checksum(disk->image);
    if (disk->checksum_wrong) {
        snprintf(disk->flaw, sizeof disk->flaw, "%s", wrong_crc);
    }
    if (chunks->has_flux && !chunks->flux) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short or damaged: it has no FLUX chunk");
    }
    for (unsigned track = chunks->micro ? MICRO_PLACES : NIBBLE_MAX_TRACKS; track-- > 0;) {
        if (!locate(disk->image, chunks, track, &places[track])) {
            snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short at track %u",
                     chunks->micro ? track / 2 : track);
        }
    }
}

static int woz_open(struct disk *disk, struct error *error)
{
    const uint8_t *header = image_at(disk->image, 0, HEADER_VERSION + 1);
    if (!header || memcmp(header, signature, HEADER_VERSION) != 0 ||
        (header[HEADER_VERSION] != '1' && header[HEADER_VERSION] != '2')) {
        return -ENODEV;
    }
    struct chunks chunks = find_chunks(disk->image);
    if (!chunks.info || !chunks.tmap || !chunks.trks) {
        return fail(error, EINVAL, "this WOZ image is cut short or damaged: it has no %s chunk",
                    !chunks.info ? "INFO" : (!chunks.tmap ? "TMAP" : "TRKS"));
    }
    const uint8_t *info = info_of(disk->image, &chunks);
    struct track_place places[MAP_SIZE] = {{0}};
    locate_tracks(disk, &chunks, places);
    if (chunks.micro) {
        micro_open(disk, places);
    } else {
        nibbles_open(disk, places, false);
    }
    disk->format = chunks.woz1 ? "woz1" : "woz2";
    disk->write_protected = info[INFO_WRITE_PROTECTED] != 0;
    return 0;
}

static bool is_micro(const struct disk *disk)
{
    return apple_has_blocks(&disk->geometry);
}

static void woz_close(struct disk *disk)
{
    (is_micro(disk) ? micro_close : nibbles_close)(disk);
}

static struct sector woz_inspect(struct disk *disk, uint32_t index)
{
    return (is_micro(disk) ? micro_inspect : nibbles_inspect)(disk, index);
}

static const uint8_t *woz_read(struct disk *disk, uint32_t index)
{
    return (is_micro(disk) ? micro_read : nibbles_read)(disk, index);
}

static const char *woz_obstacle(struct disk *disk)
{
    return (is_micro(disk) ? micro_obstacle : nibbles_obstacle)(disk);
}

/* Writing */

/* Moves a track from FLUX to TMAP, and with it the quarter tracks that a drive's head would write too. */
static int map_as_bits(struct image *image, const struct chunks *chunks, unsigned track, size_t index)
{
    const uint8_t *old_tmap = image_at(image, chunks->tmap, MAP_SIZE);
    const uint8_t *old_flux = image_at(image, chunks->flux, MAP_SIZE);
    if (!old_tmap || !old_flux) {
        return -EIO;
    }
    uint8_t tmap[MAP_SIZE];
    uint8_t flux[MAP_SIZE];
    for (unsigned quarter = 0; quarter < MAP_SIZE; quarter++) {
        bool under_head =
            !chunks->micro && quarter + 1 >= track * QUARTERS && quarter <= track * QUARTERS + 1;
        bool moves = under_head || old_flux[quarter] == index;
        tmap[quarter] = moves ? (uint8_t)index : old_tmap[quarter];
        flux[quarter] = moves ? NO_TRACK : old_flux[quarter];
    }
    int status = image_write(image, chunks->tmap, tmap, MAP_SIZE);
    return status < 0 ? status : image_write(image, chunks->flux, flux, MAP_SIZE);
}

/* Gives a record of TRKS its new length, and keeps true what INFO says of the largest. */
static int resize_record(struct image *image, const struct chunks *chunks, size_t index, uint32_t bit_count)
{
    size_t blocks = pieces(bit_count, 8 * (size_t)BLOCK_SIZE);
    uint8_t record[TRK2_SIZE];
    put_le16(record + TRK2_BLOCKS, blocks);
    put_le32(record + TRK2_BIT_COUNT, bit_count);
    int status = image_write(image, chunks->trks + index * TRK2_SIZE + TRK2_BLOCKS, record + TRK2_BLOCKS,
                             TRK2_SIZE - TRK2_BLOCKS);
    if (status == 0 && blocks > get_le16(info_of(image, chunks) + INFO_LARGEST_TRACK)) {
        status =
            image_write(image, chunks->info + INFO_LARGEST_TRACK, record + TRK2_BLOCKS, sizeof(uint16_t));
    }
    return status;
}

/* New data would take other room as timings, so a flux track becomes bits, in its own blocks. */
static int turn_into_bits(struct image *image, unsigned track, struct track_place *place)
{
    struct chunks chunks = find_chunks(image);
    size_t index = map_entry(image, &chunks, chunks.flux, track);
    const uint8_t *timings = image_at(image, place->offset, place->flux_size);
    struct buf bits = {0};
    uint32_t cells = chunks.micro ? micro_track_bits(track) : FLUX_FLOPPY_CELLS;
    uint32_t count = timings ? flux_to_bits((struct span){timings, place->flux_size}, cells, &bits) : 0;
    int status = count > 0 && bits.size <= place->flux_size && index < MAP_SIZE ? 0 : -EIO;
    if (status == 0) {
        buf_extend(&bits, place->flux_size - bits.size);
        status = image_write(image, place->offset, bits.data, bits.size);
    }
    buf_free(&bits);
    status = status < 0 ? status : resize_record(image, &chunks, index, count);
    status = status < 0 ? status : map_as_bits(image, &chunks, track, index);
    if (status == 0) {
        *place = (struct track_place){.offset = place->offset, .bit_count = count};
    }
    return status;
}

static int woz_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                     struct error *error)
{
    unsigned track = is_micro(disk) ? micro_place_of(disk, index) : index / disk->geometry.track_sectors;
    struct track_place *places = (is_micro(disk) ? micro_place : nibbles_place)(disk, 0);
    struct track_place *place = &places[track];
    if (place_overlaps(place, places, is_micro(disk) ? MICRO_PLACES : NIBBLE_MAX_TRACKS)) {
        return fail(error, EIO, "the image keeps the track of %s in bytes that another track has too",
                    disk_sector_name(disk, index).text);
    }
    if (place->flux_size && turn_into_bits(disk->image, track, place) < 0) {
        return fail(error, EIO, "the flux timings of the track of %s cannot be stored as bits",
                    disk_sector_name(disk, index).text);
    }
    return is_micro(disk) ? micro_write(disk, index, data, error)
                          : nibbles_write(disk, index, data, mark, error);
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
    if (status < 0) {
        return fail(error, -status, "the image's CRC cannot be written");
    }
    disk->checksum_wrong = false;
    if (strcmp(disk->flaw, wrong_crc) == 0) {
        disk->flaw[0] = '\0';
    }
    return 0;
}

/* Making images */

/* Appends a chunk of zeros, and returns its data. */
static uint8_t *add_chunk(struct buf *out, const char *id, size_t size)
{
    buf_add(out, id, CHUNK_ID_SIZE);
    put_le32(buf_extend(out, sizeof(uint32_t)), size);
    return buf_extend(out, size);
}

/* The records of TRKS in a new image. */
struct records {
    unsigned count;
    unsigned blocks; /* of each */
    unsigned stride; /* from one track to the next: the places of a missing second side are passed over */
};

static struct records records_for(const struct disk *from)
{
    if (!is_micro(from)) {
        return (struct records){from->geometry.tracks, TRACK_NEW_SIZE / BLOCK_SIZE, 1};
    }
    unsigned sides = micro_sides(from);
    return (struct records){MICRO_TRACKS * sides, MICRO_NEW_SIZE / BLOCK_SIZE, sides == 1 ? 2 : 1};
}

static void add_info(struct buf *out, const struct disk *from)
{
    static const char creator[] = "flopfs";
    uint8_t *info = add_chunk(out, "INFO", INFO_SIZE);
    info[INFO_VERSION] = 2;
    info[INFO_CLEANED] = 1;
    memset(info + INFO_CREATOR, ' ', CREATOR_SIZE);
    memcpy(info + INFO_CREATOR, creator, sizeof creator - 1);
    put_le16(info + INFO_LARGEST_TRACK, records_for(from).blocks);
    if (is_micro(from)) {
        info[INFO_DISK_TYPE] = DISK_TYPE_3_5;
        info[INFO_SIDES] = (uint8_t)micro_sides(from);
        info[INFO_BIT_TIMING] = TWO_MICROSECONDS;
        return;
    }
    info[INFO_DISK_TYPE] = DISK_TYPE_5_25;
    info[INFO_SIDES] = 1;
    info[INFO_BOOT_FORMAT] = from->geometry.track_sectors == DOS32_SECTORS ? BOOT_13_SECTOR : BOOT_16_SECTOR;
    info[INFO_BIT_TIMING] = FOUR_MICROSECONDS;
}

/* On a 5.25-inch disk a head also reads a track from a quarter track to either side. */
static void add_tmap(struct buf *out, const struct disk *from)
{
    struct records records = records_for(from);
    uint8_t *tmap = add_chunk(out, "TMAP", MAP_SIZE);
    for (unsigned place = 0; place < MAP_SIZE; place++) {
        unsigned nearest = is_micro(from) ? place / records.stride : (place + 1) / QUARTERS;
        bool between = is_micro(from) ? place % records.stride != 0 : place % QUARTERS == QUARTERS / 2;
        tmap[place] = between || nearest >= records.count ? NO_TRACK : (uint8_t)nearest;
    }
}

static void add_trks(struct buf *out, struct disk *from)
{
    const size_t records_size = (size_t)MAP_SIZE * TRK2_SIZE;
    struct records records = records_for(from);
    size_t track_size = (size_t)records.blocks * BLOCK_SIZE;
    uint8_t *trks = add_chunk(out, "TRKS", records_size + records.count * track_size);
    for (unsigned track = 0; track < records.count; track++) {
        uint8_t *record = trks + (size_t)track * TRK2_SIZE;
        uint8_t *bits = trks + records_size + track * track_size;
        put_le16(record + TRK2_FIRST_BLOCK, FIRST_BITS_BLOCK + track * records.blocks);
        put_le16(record + TRK2_BLOCKS, records.blocks);
        put_le32(record + TRK2_BIT_COUNT, is_micro(from) ? micro_build(from, track * records.stride, bits)
                                                         : track_build(from, track, false, bits));
    }
}

static int create_from(struct disk *from, struct buf *out, struct error *error)
{
    int status = (is_micro(from) ? micro_check_fit : nibbles_check_fit)(from, error);
    if (status < 0) {
        return status;
    }
    size_t start = out->size;
    memcpy(buf_extend(out, HEADER_SIZE), signature, sizeof signature);
    add_info(out, from);
    add_tmap(out, from);
    add_trks(out, from);
    put_le32(out->data + start + HEADER_CRC, checksum(out->data + start, out->size - start));
    return 0;
}

/* A 3.5-inch disk on which no file system was found may have been opened as the tracks of a small one. */
static int woz_create(struct disk *from, struct buf *out, struct error *error)
{
    if (is_micro(from) || from->geometry.tracks <= APPLE_MAX_TRACKS) {
        return create_from(from, out, error);
    }
    struct buf bytes = {0};
    int status = apple_blocks_container.create(from, &bytes, error);
    if (status == 0) {
        struct geometry geometry = apple_block_geometry((uint32_t)(bytes.size / APPLE_BLOCK_SIZE));
        struct disk *blocks = disk_blank(&geometry);
        for (uint32_t block = 0; block < geometry.sectors; block++) {
            memcpy(disk_replace(blocks, block), bytes.data + (size_t)block * APPLE_BLOCK_SIZE,
                   APPLE_BLOCK_SIZE);
        }
        status = create_from(blocks, out, error);
        disk_close(blocks);
    }
    buf_free(&bytes);
    return status;
}

const struct container apple_woz_container = {
    .name = "woz",
    .family = FAMILY_APPLE,
    .extensions = "woz",
    .has_magic = true,
    .open = woz_open,
    .close = woz_close,
    .inspect = woz_inspect,
    .read = woz_read,
    .write = woz_write,
    .finish = woz_finish,
    .create = woz_create,
    .obstacle = woz_obstacle,
};
