/* IMD: a comment, then track after track with no index. A sector of one repeated byte is stored as that byte,
 * so writing to it moves the rest of the file. A record's `id_at` is where its type lies. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "container/ibm/images.h"

enum {
    COMMENT_END = 0x1A,

    TRACK_MODE = 0,
    TRACK_CYLINDER = 1,
    TRACK_SIDE = 2,
    TRACK_SECTORS = 3,
    TRACK_SIZE_CODE = 4,
    TRACK_HEADER_SIZE = 5,

    MODE_500_KBITS = 0,
    MODE_250_KBITS = 2,
    MODE_MFM = 3, /* added to the rate */
    MODES = 6,
    HAS_TRACK_MAP = 0x80,
    HAS_SIDE_MAP = 0x40,
    LARGEST_SIZE_CODE = 6,
    HAS_SIZE_MAP = 0xFF,

    /* A sector's type is TYPE_DATA plus flags. */
    TYPE_UNREADABLE = 0,
    TYPE_DATA = 1,
    FLAG_FILLED = 1,
    FLAG_DELETED = 2,
    FLAG_BAD_CRC = 4,
    LAST_TYPE = 8,

    DIRECTORY_CYLINDERS = 4, /* as many as the largest directory of single density touches */
};

/* A filled sector that has been given other bytes. */
struct growth {
    size_t at; /* of the one byte */
    struct buf data;
};

struct imd {
    struct tracks tracks;
    struct growth *growths; /* since the last imd_finish() */
    size_t growth_count;
};

/* Takes `size` bytes off the front of `rest`; NULL if there are not so many. */
static const uint8_t *take(struct span *rest, size_t size)
{
    const uint8_t *bytes = rest->data;

    if (size > rest->size) {
        return NULL;
    }
    *rest = (struct span){bytes + size, rest->size - size};
    return bytes;
}

/* Reads the next sector into `record`, whose ID is set. EIO if the file ends, EINVAL if it is damaged. */
static int read_sector(struct disk *disk, struct span *rest, size_t size, struct record *record)
{
    struct tracks *tracks = disk->state;

    record->id_at = image_size(disk->image) - rest->size;
    const uint8_t *type = take(rest, 1);
    if (!type || *type > LAST_TYPE) {
        return type ? -EINVAL : -EIO;
    }
    record->size_code = record_size_code(size);
    if (*type == TYPE_UNREADABLE) {
        return 0;
    }
    unsigned flags = *type - (unsigned)TYPE_DATA;
    if (!take(rest, flags & FLAG_FILLED ? 1 : size)) {
        return -EIO;
    }
    record->mark = flags & FLAG_DELETED ? MARK_DELETED : MARK_DATA;
    record->bad_data = flags & FLAG_BAD_CRC;
    record->data_at = size == record_size(record) ? record->id_at + 1 : 0;
    tracks->has_odd_sizes |= !record->data_at;
    return 0;
}

/* Adds the records of the next track, and fails as read_sector() does. */
static int read_track(struct disk *disk, struct span *rest)
{
    const uint8_t *header = take(rest, TRACK_HEADER_SIZE);

    if (!header) {
        return -EIO;
    }
    size_t count = header[TRACK_SECTORS];
    uint8_t code = header[TRACK_SIZE_CODE];
    uint8_t side = header[TRACK_SIDE] & (uint8_t) ~(HAS_TRACK_MAP | HAS_SIDE_MAP);
    struct records *track = tracks_at(disk, header[TRACK_CYLINDER], side);
    if (!track || track->count + count > MAX_TRACK_RECORDS || header[TRACK_MODE] >= MODES ||
        (code > LARGEST_SIZE_CODE && code != HAS_SIZE_MAP)) {
        return -EINVAL;
    }
    size_t track_map = header[TRACK_SIDE] & HAS_TRACK_MAP ? count : 0;
    size_t side_map = header[TRACK_SIDE] & HAS_SIDE_MAP ? count : 0;
    const uint8_t *maps = take(rest, count + track_map + side_map + (code == HAS_SIZE_MAP ? 2 * count : 0));
    int result = maps ? 0 : -EIO;

    for (size_t i = 0; result == 0 && i < count; i++) {
        const uint8_t *sizes = maps + count + track_map + side_map;
        struct record record = {.cylinder = header[TRACK_CYLINDER],
                                .side = side,
                                .id_track = track_map ? maps[count + i] : header[TRACK_CYLINDER],
                                .id_side = side_map ? maps[count + track_map + i] : side,
                                .number = maps[i],
                                .double_density = header[TRACK_MODE] >= MODE_MFM};

        result =
            read_sector(disk, rest, code == HAS_SIZE_MAP ? get_le16(sizes + 2 * i) : 128U << code, &record);
        records_add(track, &record);
    }
    return result;
}

/* Reads as far as the file is sound, and says whether a whole track with sectors came first. */
static bool read_tracks(struct disk *disk, struct span rest)
{
    bool sound = false;

    /* File transfers pad with one byte. */
    while (rest.size > 0 && !(rest.size < 1024 && all_bytes(rest.data, rest.size, rest.data[0]))) {
        size_t before = rest.size;
        int result = read_track(disk, &rest);

        if (result < 0) {
            snprintf(disk->flaw, sizeof disk->flaw, "the image is %s in the track at byte %zu",
                     result == -EIO ? "cut short" : "damaged", image_size(disk->image) - before);
            break;
        }
        sound |= before - rest.size > TRACK_HEADER_SIZE;
    }
    return sound;
}

/* The data is always copied, since the image's bytes move when it grows. */
static void load(struct disk *disk, struct record *record)
{
    size_t size = record_size(record);
    const uint8_t *type = image_at(disk->image, record->id_at, 2);
    bool filled = type && ((*type - TYPE_DATA) & FLAG_FILLED);
    const uint8_t *data = type && !filled ? image_at(disk->image, record->data_at, size) : NULL;

    if (filled || data) {
        record->copy = record->copy ? record->copy : mem_alloc(1, size);
        record->data = filled ? memset(record->copy, type[1], size) : memcpy(record->copy, data, size);
    }
}

static int store(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark)
{
    struct imd *imd = disk->state;
    const uint8_t *old = image_at(disk->image, record->id_at, 1);
    size_t size = record_size(record);

    if (!old) {
        return -EIO;
    }
    unsigned flags = (*old - (unsigned)TYPE_DATA) & ~(unsigned)FLAG_BAD_CRC;
    if (mark != record->mark) {
        flags = (flags & FLAG_FILLED) | (mark == MARK_DATA ? 0 : FLAG_DELETED);
    }
    bool filled = flags & FLAG_FILLED;
    if (filled && !all_bytes(data, size, data[0])) {
        imd->growths = mem_grow(imd->growths, imd->growth_count, sizeof *imd->growths);
        imd->growths[imd->growth_count] = (struct growth){.at = record->data_at};
        buf_add(&imd->growths[imd->growth_count++].data, data, size);
    }
    /* One that grows stays filled until imd_finish(), so that the file can be read in between. */
    uint8_t type = (uint8_t)(TYPE_DATA + flags);
    int result = image_write(disk->image, record->id_at, &type, 1);
    return result < 0 ? result : image_write(disk->image, record->data_at, data, filled ? 1 : size);
}

static int compare_growths(const void *a, const void *b)
{
    size_t first = ((const struct growth *)a)->at;
    size_t second = ((const struct growth *)b)->at;

    return (first > second) - (first < second);
}

/* `moves[i]` is how far the bytes move that have `i` growths before them. */
static void move_record(const struct imd *imd, const size_t *moves, struct record *record)
{
    size_t low = 0;

    for (size_t high = imd->growth_count; low < high;) {
        size_t middle = (low + high) / 2;

        if (imd->growths[middle].at < record->id_at) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    record->id_at += moves[low];
    record->data_at += record->data_at ? moves[low] : 0;
}

static void move_records(struct disk *disk, const size_t *moves)
{
    const struct imd *imd = disk->state;

    for (unsigned track = 0; track < imd->tracks.cylinders * MAX_SIDES; track++) {
        struct records *records = tracks_at(disk, track / MAX_SIDES, track % MAX_SIDES);

        for (size_t i = 0; i < records->count; i++) {
            move_record(imd, moves, &records->items[i]);
        }
    }
}

static void forget_growths(struct imd *imd)
{
    for (size_t i = 0; i < imd->growth_count; i++) {
        buf_free(&imd->growths[i].data);
    }
    free(imd->growths);
    imd->growths = NULL;
    imd->growth_count = 0;
}

int imd_finish(struct disk *disk, struct error *error)
{
    struct imd *imd = disk->state;
    size_t size = image_size(disk->image);
    const uint8_t *old = image_at(disk->image, 0, size);
    struct buf grown = {0};
    size_t done = 0;

    if (!old || imd->growth_count == 0) {
        return old ? 0 : fail(error, EIO, "the image cannot be read");
    }
    size_t *moves = mem_alloc(imd->growth_count + 1, sizeof *moves);
    qsort(imd->growths, imd->growth_count, sizeof *imd->growths, compare_growths);
    for (size_t i = 0; i < imd->growth_count; i++) {
        const struct growth *growth = &imd->growths[i];

        buf_add(&grown, old + done, growth->at - done);
        grown.data[grown.size - 1] -= FLAG_FILLED;
        buf_add(&grown, growth->data.data, growth->data.size);
        done = growth->at + 1;
        moves[i + 1] = grown.size - done;
    }
    buf_add(&grown, old + done, size - done);
    move_records(disk, moves);
    free(moves);
    forget_growths(imd);
    return image_replace(disk->image, &grown, error);
}

int imd_open(struct disk *disk, struct error *error)
{
    const uint8_t *start = image_at(disk->image, 0, 8);
    bool converted = start && memcmp(start, "ATR2IMD ", 8) == 0;

    if (!start || (!converted && memcmp(start, "IMD ", 4) != 0)) {
        return -ENODEV;
    }
    bool certain = converted || (isdigit(start[4]) && start[5] == '.');
    struct span rest = {image_at(disk->image, 0, image_size(disk->image)), image_size(disk->image)};
    const uint8_t *end = rest.data ? memchr(rest.data, COMMENT_END, rest.size) : NULL;
    struct imd *imd = disk->state = mem_alloc(1, sizeof *imd);

    imd->tracks = (struct tracks){
        .cylinders = MAX_CYLINDERS, .sides = MAX_SIDES, .two_marks = true, .load = load, .store = store};
    disk->format = "imd";
    bool sound = end && take(&rest, (size_t)(end - rest.data) + 1) && read_tracks(disk, rest);
    if (!sound && !certain) {
        return -ENODEV; /* a bare disk may start with four such letters */
    }
    return end ? tracks_open_capture(disk, error)
               : fail(error, EINVAL, "the IMD image is truncated: it ends inside its comment");
}

void imd_close(struct disk *disk)
{
    if (disk->state) {
        forget_growths(disk->state);
    }
    tracks_close(disk);
}

/* What of a disk IMD has no way to say, or NULL. A directory's mark FA is stored as F8, and the file system
 * knows where to put it back. */
static const char *loss(const struct records *records)
{
    const struct record *first_user = NULL;

    for (const struct record *record = records->items; record < records->items + records->count; record++) {
        if (record->non_ibm) {
            return "a sector of non-IBM length";
        }
        if (record->mark == MARK_DATA || record->mark == MARK_DELETED) {
            continue;
        }
        first_user = first_user ? first_user : record;
        if (record->mark != MARK_USER || record->double_density || record->cylinder == 0 ||
            record->cylinder >= first_user->cylinder + DIRECTORY_CYLINDERS) {
            return "the data address marks F9 and FA outside a directory";
        }
    }
    return NULL;
}

static void add_sector(const struct record *record, struct buf *out)
{
    bool filled = all_bytes(record->data, record_size(record), record->data[0]);

    buf_add_byte(out, (uint8_t)(TYPE_DATA + (filled ? FLAG_FILLED : 0) +
                                (record->mark == MARK_DATA ? 0 : FLAG_DELETED) +
                                (record->bad_id || record->bad_data ? FLAG_BAD_CRC : 0)));
    buf_add(out, record->data, filled ? 1 : record_size(record));
}

/* Appends records that have one place, density and size. */
static void add_track(const struct record *records, size_t count, unsigned rate, struct buf *out)
{
    uint8_t maps = 0;

    for (size_t i = 0; i < count; i++) {
        maps |= records[i].id_track != records->cylinder ? HAS_TRACK_MAP : 0;
        maps |= records[i].id_side != records->side ? HAS_SIDE_MAP : 0;
    }
    uint8_t *header = buf_extend(out, TRACK_HEADER_SIZE);
    header[TRACK_MODE] = (uint8_t)(rate + (records->double_density ? MODE_MFM : 0));
    header[TRACK_CYLINDER] = records->cylinder;
    header[TRACK_SIDE] = records->side | maps;
    header[TRACK_SECTORS] = (uint8_t)count;
    header[TRACK_SIZE_CODE] = records->size_code % SIZE_CODES;
    for (size_t i = 0; i < count; i++) {
        buf_add_byte(out, records[i].number);
    }
    for (size_t i = 0; i < count && (maps & HAS_TRACK_MAP); i++) {
        buf_add_byte(out, records[i].id_track);
    }
    for (size_t i = 0; i < count && (maps & HAS_SIDE_MAP); i++) {
        buf_add_byte(out, records[i].id_side);
    }
    for (size_t i = 0; i < count; i++) {
        add_sector(&records[i], out);
    }
}

int imd_build(const struct disk *from, const struct records *records, struct buf *out, struct error *error)
{
    unsigned rate = records_need_8_inch(records) ? MODE_500_KBITS : MODE_250_KBITS;
    const char *lost = loss(records);

    (void)from;
    /* A fixed date, so that the same disk always gives the same file. */
    buf_printf(out, "IMD 1.18: 01/01/1980 00:00:00\r\nMade by flopfs\r\n%c", COMMENT_END);
    for (size_t next = 0; !lost && next < records->count;) {
        const struct record *first = &records->items[next];
        struct records track = records_of_track(records, first->cylinder, first->side, &next);

        for (size_t i = 0; i < track.count; i++) {
            if (first[i].double_density != first->double_density ||
                record_size(&first[i]) != record_size(first)) {
                lost = "a track with sectors of two densities or sizes";
            }
        }
        add_track(first, track.count, rate, out);
    }
    return lost ? fail(error, EINVAL, "IMD cannot hold %s; use .hfe", lost) : 0;
}
