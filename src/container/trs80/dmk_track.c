#include "container/trs80/dmk_track.h"

#include "base/bytes.h"

enum {
    POINTER_DOUBLE_DENSITY = 0x8000,
    POINTER_OFFSET = 0x3FFF,

    ID_MARK = 0xFE,
    ID_TRACK = 1,
    ID_SIDE = 2,
    ID_SECTOR = 3,
    ID_SIZE_CODE = 4,
    ID_CRC = 5,
    ID_SIZE = 7,

    SYNC = 0xA1,
    CRC_SIZE = 2,
    MAX_FIELD_SIZE = 1 + 1024 + CRC_SIZE,
};

/* How a density is recorded. The lengths are in bytes. */
static const struct recording {
    uint16_t crc_preset; /* in double density the three sync bytes are part of it */
    uint8_t filler;
    unsigned lead_in, zeros, syncs, id_gap, data_gap;
    unsigned mark_window; /* how far after an ID field the controller looks for the data */
} recordings[] = {
    {0xFFFF, 0xFF, 14, 6, 0, 11, 13, 30},
    {0xCDB4, 0x4E, 32, 12, 3, 22, 24, 43},
};

/* CRC-CCITT of a field, from its mark on. With the stored CRC at its end, a sound field gives 0. */
static uint16_t field_crc(const uint8_t *field, size_t size, bool double_density)
{
    unsigned crc = recordings[double_density].crc_preset;

    for (size_t i = 0; i < size; i++) {
        unsigned top = (crc >> 8 ^ field[i]) & 0xFF;

        top ^= top >> 4;
        crc = crc << 8 ^ top << 12 ^ top << 5 ^ top;
    }
    return (uint16_t)crc;
}

static void undouble(uint8_t *to, const uint8_t *from, size_t size, size_t stride)
{
    for (size_t i = 0; i < size; i++) {
        to[i] = from[i * stride];
    }
}

/* Reads the ID field at `at` with the record's stride, and says whether it fits in the track. */
static bool read_id(struct span track, size_t at, struct record *record)
{
    uint8_t id[ID_SIZE];

    if (at + (size_t)ID_SIZE * record->stride > track.size) {
        return false;
    }
    undouble(id, track.data + at, ID_SIZE, record->stride);
    record->id_track = id[ID_TRACK];
    record->id_side = id[ID_SIDE];
    record->number = id[ID_SECTOR];
    record->size_code = id[ID_SIZE_CODE];
    record->bad_id = field_crc(id, ID_SIZE, record->double_density) != 0;
    return true;
}

/* Where the data of the ID field at `at` starts, or 0 if no whole data field follows it before `end`. */
static size_t find_data(struct span track, size_t at, size_t end, struct record *record)
{
    size_t stride = record->stride;
    size_t field_size = (1 + record_size(record) + CRC_SIZE) * stride;

    at += ID_SIZE * stride;
    for (unsigned i = 0; i <= recordings[record->double_density].mark_window && at + field_size <= end; i++) {
        uint8_t byte = track.data[at];

        if (byte >= MARK_DELETED && byte <= MARK_DATA &&
            (!record->double_density || track.data[at - 1] == SYNC)) {
            record->mark = byte;
            return at + stride;
        }
        at += stride;
    }
    return 0;
}

/* Where the table's pointer leads, or 0 if that is not to an ID field. */
static size_t id_offset(struct span track, size_t slot)
{
    size_t at = get_le16(track.data + 2 * slot) & POINTER_OFFSET;

    return at >= DMK_TABLE_SIZE && at < track.size && track.data[at] == ID_MARK ? at : 0;
}

void dmk_track_scan(struct image *image, size_t start, size_t size, bool doubled, struct records *out)
{
    struct span track = {size > DMK_TABLE_SIZE ? image_at(image, start, size) : NULL, size};

    for (size_t slot = 0; track.data && slot < MAX_TRACK_RECORDS && get_le16(track.data + 2 * slot); slot++) {
        struct record record = {.double_density = get_le16(track.data + 2 * slot) & POINTER_DOUBLE_DENSITY};
        size_t at = id_offset(track, slot);

        record.stride = doubled && !record.double_density ? 2 : 1;
        if (at == 0 || !read_id(track, at, &record)) {
            continue;
        }
        if (record.bad_id && !record.double_density) {
            /* Some headers are wrong about doubling; the CRC is not. */
            struct record other = {.stride = doubled ? 1 : 2};

            record = read_id(track, at, &other) && !other.bad_id ? other : record;
        }
        /* Data that runs into the next ID field could not be written without ruining that sector. */
        size_t next = slot + 1 < MAX_TRACK_RECORDS ? id_offset(track, slot + 1) : 0;
        size_t data = find_data(track, at, next > at ? next : size, &record);

        record.id_at = start + at;
        record.data_at = data ? start + data : 0;
        records_add(out, &record);
    }
}

void dmk_track_load(struct disk *disk, struct record *record)
{
    size_t size = 1 + record_size(record) + CRC_SIZE;
    const uint8_t *field = image_at(disk->image, record->data_at - record->stride, size * record->stride);

    if (field && record->stride > 1) {
        record->copy = record->copy ? record->copy : mem_alloc(1, size);
        undouble(record->copy, field, size, record->stride);
        field = record->copy;
    }
    if (field) {
        record->bad_data = field_crc(field, size, record->double_density) != 0;
        record->data = field + 1;
    }
}

/* These two append a field and its CRC as the image stores them. A `bad` one gets a CRC that is wrong. */
static void add_field(struct buf *out, const struct record *record, uint8_t *field, size_t size, bool bad)
{
    put_be16(field + size, field_crc(field, size, record->double_density) ^ (bad ? 0xFFFFU : 0));
    size += CRC_SIZE;

    uint8_t *to = buf_extend(out, size * record->stride);
    for (size_t i = 0; i < size * record->stride; i++) {
        to[i] = field[i / record->stride];
    }
}

static void add_id(struct buf *out, const struct record *record)
{
    uint8_t id[ID_SIZE] = {ID_MARK, record->id_track, record->id_side, record->number, record->size_code};

    add_field(out, record, id, ID_CRC, record->bad_id);
}

static void add_data(struct buf *out, const struct record *record)
{
    uint8_t field[MAX_FIELD_SIZE] = {record->mark};

    memcpy(field + 1, record->data, record_size(record));
    add_field(out, record, field, 1 + record_size(record), record->bad_data);
}

int dmk_track_store(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark)
{
    struct record written = *record;
    struct buf bytes = {0};

    written.data = data;
    written.mark = mark;
    written.bad_id = written.bad_data = false;
    add_data(&bytes, &written);
    int result = image_write(disk->image, record->data_at - record->stride, bytes.data, bytes.size);
    if (result == 0 && record->bad_id) {
        buf_resize(&bytes, 0);
        add_id(&bytes, &written);
        result = image_write(disk->image, record->id_at, bytes.data, bytes.size);
    }
    buf_free(&bytes);
    return result;
}

static void add_run(struct buf *out, uint8_t byte, size_t count)
{
    memset(buf_extend(out, count), byte, count);
}

/* Appends a gap, and the bytes that let the controller fall into step for the field after it. */
static void add_gap(struct buf *out, const struct record *record, size_t gap)
{
    const struct recording *recording = &recordings[record->double_density];

    add_run(out, recording->filler, gap * record->stride);
    add_run(out, 0, (size_t)recording->zeros * record->stride);
    add_run(out, SYNC, recording->syncs);
}

void dmk_track_build(const struct record *records, size_t count, bool doubled, size_t size, struct buf *out)
{
    const struct recording *recording = &recordings[doubled];
    size_t start = out->size;

    buf_extend(out, DMK_TABLE_SIZE);
    for (size_t i = 0; i < count; i++) {
        struct record record = records[i];

        recording = &recordings[record.double_density];
        record.stride = doubled && !record.double_density ? 2 : 1;
        add_gap(out, &record, i == 0 ? recording->lead_in : recording->data_gap);
        put_le16(out->data + start + 2 * i,
                 (out->size - start) | (record.double_density ? POINTER_DOUBLE_DENSITY : 0));
        add_id(out, &record);
        add_gap(out, &record, recording->id_gap);
        add_data(out, &record);
    }
    if (out->size < start + size) {
        add_run(out, recording->filler, start + size - out->size);
    }
}
