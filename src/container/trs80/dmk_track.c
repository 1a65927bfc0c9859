#include "container/trs80/dmk_track.h"

#include "base/bytes.h"

enum {
    POINTER_DOUBLE_DENSITY = 0x8000,
    POINTER_OFFSET = 0x3FFF,
};

static void undouble(uint8_t *to, const uint8_t *from, size_t size, size_t stride)
{
    for (size_t i = 0; i < size; i++) {
        to[i] = from[i * stride];
    }
}

/* Reads the ID field at `at` with the record's stride, and says whether it fits in the track. */
static bool read_id(struct span track, size_t at, struct record *record)
{
    uint8_t id[ID_FIELD_SIZE];

    if (at + (size_t)ID_FIELD_SIZE * record->stride > track.size) {
        return false;
    }
    undouble(id, track.data + at, ID_FIELD_SIZE, record->stride);
    record_read_id(record, id);
    return true;
}

/* Where the data of the ID field at `at` starts, or 0 if no whole data field follows it before `end`. */
static size_t find_data(struct span track, size_t at, size_t end, struct record *record)
{
    size_t stride = record->stride;
    size_t field_size = record_field_size(record) * stride;

    at += ID_FIELD_SIZE * stride;
    for (unsigned i = 0; i <= recordings[record->double_density].mark_window && at + field_size <= end; i++) {
        uint8_t byte = track.data[at];

        if (byte >= MARK_DELETED && byte <= MARK_DATA &&
            (!record->double_density || track.data[at - 1] == MFM_SYNC)) {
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

    return at >= DMK_TABLE_SIZE && at < track.size && track.data[at] == MARK_ID ? at : 0;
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
    size_t size = record_field_size(record);
    const uint8_t *field = image_at(disk->image, record->data_at - record->stride, size * record->stride);

    if (field && record->stride > 1) {
        record->copy = record->copy ? record->copy : mem_alloc(1, size);
        undouble(record->copy, field, size, record->stride);
        field = record->copy;
    }
    if (field) {
        record_read_data(record, field);
    }
}

/* Appends a field as the image stores it. */
static void add_field(struct buf *out, const struct record *record, const uint8_t *field, size_t size)
{
    uint8_t *to = buf_extend(out, size * record->stride);
    for (size_t i = 0; i < size * record->stride; i++) {
        to[i] = field[i / record->stride];
    }
}

static void add_id(struct buf *out, const struct record *record)
{
    uint8_t field[ID_FIELD_SIZE];

    add_field(out, record, field, record_make_id(record, field));
}

static void add_data(struct buf *out, const struct record *record)
{
    uint8_t field[MAX_FIELD_SIZE];

    add_field(out, record, field, record_make_data(record, field));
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
    add_run(out, MFM_SYNC, recording->syncs);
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
