/* JV3: one or two blocks, each a table of sector headers followed by their data in the same order. */
#include "base/bytes.h"
#include "container/trs80/trs80.h"

#include <stdio.h>

enum {
    MAX_BLOCKS = 2,
    BLOCK_HEADERS = 2901,
    HEADER_SIZE = 3,
    BLOCK_WRITABLE = BLOCK_HEADERS * HEADER_SIZE, /* $FF, or 0 if write-protected; in the first block only */
    BLOCK_DATA = BLOCK_WRITABLE + 1,

    HEADER_TRACK = 0,
    HEADER_SECTOR = 1,
    HEADER_FLAGS = 2,
    HEADER_FREE = 0xFF,

    FLAG_DOUBLE_DENSITY = 0x80,
    FLAG_MARK = 0x60,
    FLAG_MARK_STEP = 0x20,
    FLAG_SIDE = 0x10,
    FLAG_BAD_CRC = 0x08,
    FLAG_NON_IBM = 0x04,
    FLAG_SIZE = 0x03,

    /* The size bits are the ID field's code with these flipped, so that $00 and $FF both mean 256 bytes. */
    SIZE_FLIP_USED = 1,
    SIZE_FLIP_FREE = 2,
    UNUSED_SIZE = 256,

    /* Drives have at most 96 tracks; only made-up disks go further. */
    LIKELY_CYLINDERS = 128,
    LOOKED_AT = 32,
};

/* What the headers have shown so far. */
struct census {
    size_t used;
    size_t unlikely;
    size_t cut_off;
    size_t in_sequence; /* headers that follow another sector of their track */
    size_t end;         /* of the last sector's data */
};

static uint8_t mark_of(uint8_t flags)
{
    if (flags & FLAG_DOUBLE_DENSITY) {
        return flags & FLAG_MARK ? MARK_DELETED : MARK_DATA;
    }
    return (uint8_t)(MARK_DATA - (flags & FLAG_MARK) / FLAG_MARK_STEP);
}

static uint8_t mark_flags(uint8_t mark, bool double_density)
{
    if (double_density) {
        return mark == MARK_DATA ? 0 : FLAG_MARK_STEP;
    }
    return (uint8_t)((MARK_DATA - mark) * FLAG_MARK_STEP & FLAG_MARK);
}

static struct record parse_header(const uint8_t *header)
{
    uint8_t flags = header[HEADER_FLAGS];
    unsigned flip = header[HEADER_TRACK] == HEADER_FREE ? SIZE_FLIP_FREE : SIZE_FLIP_USED;

    return (struct record){
        .cylinder = header[HEADER_TRACK],
        .side = (flags & FLAG_SIDE) != 0,
        .id_track = header[HEADER_TRACK],
        .id_side = (flags & FLAG_SIDE) != 0,
        .number = header[HEADER_SECTOR],
        .size_code = (uint8_t)((flags & FLAG_SIZE) ^ flip),
        .mark = mark_of(flags),
        .double_density = flags & FLAG_DOUBLE_DENSITY,
        .non_ibm = flags & FLAG_NON_IBM,
        .bad_data = flags & FLAG_BAD_CRC,
    };
}

/* Some programs fill the rest of the table with zeros, where it should have free headers. */
static bool is_padding(const uint8_t *header, bool past_end, const struct census *census)
{
    return past_end && census->used > MAX_TRACK_RECORDS && all_bytes(header, HEADER_SIZE, 0);
}

static bool follows(const struct records *track, const struct record *record)
{
    const struct record *last = track->count > 0 ? &track->items[track->count - 1] : NULL;

    return last && last->id_at + HEADER_SIZE == record->id_at && last->number != record->number;
}

/* Any bytes parse as headers. Real ones come track by track, or else account for the size of the file. */
static bool is_borne_out(const struct census *census, size_t size)
{
    return 2 * census->in_sequence >= census->used || census->end == size;
}

/* Adds the block at `start` to the tracks. Returns where the next would begin, or 0 if this cannot be one. */
static size_t index_block(struct disk *disk, size_t start, struct census *census)
{
    const uint8_t *headers = image_at(disk->image, start, BLOCK_DATA);
    size_t end = image_size(disk->image);
    size_t at = start + BLOCK_DATA;

    for (size_t i = 0; headers && i < BLOCK_HEADERS; i++) {
        const uint8_t *header = headers + i * HEADER_SIZE;

        /* Most of the table. */
        if ((header[HEADER_TRACK] & header[HEADER_SECTOR] & header[HEADER_FLAGS]) == HEADER_FREE) {
            at += UNUSED_SIZE;
            continue;
        }
        struct record record = parse_header(header);
        if (record.cylinder == HEADER_FREE) {
            census->unlikely += record.number != HEADER_FREE;
        } else if (!is_padding(header, at >= end, census)) {
            struct records *track = tracks_at(disk, record.cylinder, record.side);

            if (track->count == MAX_TRACK_RECORDS) {
                return 0;
            }
            record.id_at = start + i * HEADER_SIZE;
            record.data_at = at + record_size(&record) <= end ? at : 0;
            census->in_sequence += follows(track, &record);
            census->end = at + record_size(&record);
            records_add(track, &record);
            census->used++;
            census->unlikely += record.cylinder >= LIKELY_CYLINDERS && record.number >= MAX_TRACK_RECORDS;
            census->cut_off += !record.data_at;
        }
        at += record_size(&record);
    }
    return headers ? at : 0;
}

/* A cheap look at the first headers, which turns away nearly every other kind of file. */
static bool starts_like_headers(struct image *image)
{
    const uint8_t *header = image_at(image, 0, (size_t)LOOKED_AT * HEADER_SIZE);
    unsigned likely = 0;

    for (unsigned i = 0; header && i < LOOKED_AT; i++, header += HEADER_SIZE) {
        likely += header[HEADER_TRACK] == HEADER_FREE ? header[HEADER_SECTOR] == HEADER_FREE
                                                      : header[HEADER_TRACK] < LIKELY_CYLINDERS;
    }
    return likely == LOOKED_AT;
}

static void load(struct disk *disk, struct record *record)
{
    record->data = image_at(disk->image, record->data_at, record_size(record));
}

static int store(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark)
{
    const uint8_t *old = image_at(disk->image, record->id_at + HEADER_FLAGS, 1);
    int result = old ? image_write(disk->image, record->data_at, data, record_size(record)) : -EIO;

    if (result == 0 && (record->bad_data || mark != record->mark)) {
        uint8_t flags =
            (uint8_t)(*old & ~(FLAG_MARK | FLAG_BAD_CRC)) | mark_flags(mark, record->double_density);

        result = image_write(disk->image, record->id_at + HEADER_FLAGS, &flags, 1);
    }
    return result;
}

static int jv3_open(struct disk *disk, struct error *error)
{
    struct census census = {0};

    (void)error;
    if (image_size(disk->image) < BLOCK_DATA || !starts_like_headers(disk->image)) {
        return -ENODEV;
    }
    struct tracks *tracks = disk->state = mem_alloc(1, sizeof *tracks);
    *tracks = (struct tracks){.cylinders = MAX_CYLINDERS, .sides = MAX_SIDES, .load = load, .store = store};

    size_t next = index_block(disk, 0, &census);
    if (next == 0 || census.unlikely > census.used / MAX_TRACK_RECORDS ||
        tracks_at(disk, 0, 0)->count + tracks_at(disk, 1, 0)->count == 0) {
        return -ENODEV;
    }
    index_block(disk, next, &census);
    if (!is_borne_out(&census, image_size(disk->image)) || !tracks_find_geometry(disk)) {
        return -ENODEV;
    }
    const uint8_t *writable = image_at(disk->image, BLOCK_WRITABLE, 1);
    disk->write_protected = writable && *writable == 0;
    if (census.cut_off > 0) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short: it lacks the data of %zu sector%s",
                 census.cut_off, census.cut_off == 1 ? "" : "s");
    }
    return 0;
}

static void put_header(uint8_t *header, const struct record *record)
{
    header[HEADER_TRACK] = record->cylinder;
    header[HEADER_SECTOR] = record->number;
    header[HEADER_FLAGS] =
        (uint8_t)((record->double_density ? FLAG_DOUBLE_DENSITY : 0) | (record->side ? FLAG_SIDE : 0) |
                  (record->bad_id || record->bad_data ? FLAG_BAD_CRC : 0) |
                  (record->non_ibm ? FLAG_NON_IBM : 0) | mark_flags(record->mark, record->double_density) |
                  (record->size_code % SIZE_CODES ^ SIZE_FLIP_USED));
}

/* What of a record JV3 has no way to say, or NULL. */
static const char *loss(const struct record *record)
{
    if (record->id_track != record->cylinder && !record->bad_id) {
        return "sectors that carry the number of another track";
    }
    if (record->double_density && record->mark != MARK_DATA && record->mark != MARK_DELETED) {
        return "the data address marks F9 and FA in double density";
    }
    return NULL;
}

static int build(const struct disk *from, const struct records *records, struct buf *out, struct error *error)
{
    size_t block = out->size;

    if (records->count > (size_t)MAX_BLOCKS * BLOCK_HEADERS) {
        return fail(error, EINVAL, "JV3 cannot hold more than %d sectors; use .dmk",
                    MAX_BLOCKS * BLOCK_HEADERS);
    }
    for (size_t i = 0; i < records->count; i++) {
        const struct record *record = &records->items[i];

        if (loss(record)) {
            return fail(error, EINVAL, "JV3 cannot hold %s; use .dmk", loss(record));
        }
        if (i % BLOCK_HEADERS == 0) {
            block = out->size;
            memset(buf_extend(out, BLOCK_DATA), HEADER_FREE, BLOCK_DATA);
            if (i == 0 && from->write_protected) {
                out->data[block + BLOCK_WRITABLE] = 0;
            }
        }
        put_header(out->data + block + i % BLOCK_HEADERS * HEADER_SIZE, record);
        buf_add(out, record->data, record_size(record));
    }
    return 0;
}

static int jv3_create(struct disk *from, struct buf *out, struct error *error)
{
    return trs80_create(from, build, out, error);
}

const struct container jv3_container = {
    .name = "jv3",
    .family = FAMILY_TRS80,
    .extensions = "jv3 dsk",
    .open = jv3_open,
    .close = tracks_close,
    .inspect = tracks_inspect,
    .read = tracks_read,
    .write = tracks_write,
    .create = jv3_create,
};
