#include "volume/tree/records.h"

#include "base/bytes.h"
#include "image/checksum.h"

enum {
    LAYOUT_VERSION = 1,

    HEADER_VERSION = 0,
    HEADER_CHECKSUM = 1, /* of all that follows it */
    HEADER_FLAGS = 5,

    RECORD_FLAGS = 0,
    RECORD_KEY = 1,
    RECORD_PRINT = 5,
    RECORD_FIXED_SIZE = 9,

    FLAG_SOURCE = 3,
    FLAG_NEW_TIME = 4, /* a time follows; else it is that of the record before */
    FLAG_LOWER_CASE = 8,
    FLAG_NAME = 16, /* a length and a name follow */
    KNOWN_FLAGS = 31,

    NANOSECONDS_SIZE = 4,
    NS_PER_SECOND = 1000 * 1000 * 1000,

    DIGIT_BITS = 7,
    MORE_DIGITS = 1 << DIGIT_BITS,
    DELETE = 0x7F,
};

static uint32_t checksum_of(struct span bytes)
{
    return (uint32_t)checksum((struct span){bytes.data + HEADER_FLAGS, bytes.size - HEADER_FLAGS},
                              LAYOUT_VERSION);
}

bool record_takes_name(struct span name)
{
    for (size_t i = 0; i < name.size; i++) {
        if (name.data[i] < ' ' || name.data[i] == DELETE || name.data[i] == '/') {
            return false;
        }
    }
    return name.size > 0 && name.size <= UINT8_MAX &&
           !(name.size <= 2 && all_bytes(name.data, name.size, '.'));
}

struct record_writer records_begin(struct buf *bytes, size_t limit)
{
    buf_resize(bytes, 0);
    buf_extend(bytes, RECORDS_HEADER_SIZE);
    return (struct record_writer){.bytes = bytes, .limit = limit};
}

/* The sign goes into the lowest bit, so that a small step either way is a small number. */
static void add_step(struct buf *bytes, uint64_t step)
{
    uint64_t number = step > INT64_MAX ? ~step << 1 | 1 : step << 1;

    for (; number >= MORE_DIGITS; number >>= DIGIT_BITS) {
        buf_add_byte(bytes, (uint8_t)(number | MORE_DIGITS));
    }
    buf_add_byte(bytes, (uint8_t)number);
}

bool records_append(struct record_writer *writer, const struct file_record *record)
{
    struct buf *bytes = writer->bytes;
    size_t start = bytes->size;
    bool new_time =
        record->time.tv_sec != writer->time.tv_sec || record->time.tv_nsec != writer->time.tv_nsec;
    bool named = record->name.size > 0;
    uint8_t *fixed = buf_extend(bytes, RECORD_FIXED_SIZE);

    fixed[RECORD_FLAGS] = (uint8_t)((int)record->source | (new_time ? FLAG_NEW_TIME : 0) |
                                    (record->lower_case ? FLAG_LOWER_CASE : 0) | (named ? FLAG_NAME : 0));
    put_le32(fixed + RECORD_KEY, record->key);
    put_le32(fixed + RECORD_PRINT, record->print);
    if (new_time) {
        add_step(bytes, (uint64_t)record->time.tv_sec - (uint64_t)writer->time.tv_sec);
        put_le32(buf_extend(bytes, NANOSECONDS_SIZE), (size_t)record->time.tv_nsec);
    }
    if (named) {
        buf_add_byte(bytes, (uint8_t)record->name.size);
        buf_add(bytes, record->name.data, record->name.size);
    }
    if (bytes->size > writer->limit || (named && !record_takes_name(record->name))) {
        buf_resize(bytes, start);
        return false;
    }
    writer->time = record->time;
    return true;
}

void records_seal(struct buf *bytes, unsigned flags)
{
    bytes->data[HEADER_VERSION] = LAYOUT_VERSION;
    bytes->data[HEADER_FLAGS] = (uint8_t)flags;
    put_le32(bytes->data + HEADER_CHECKSUM, checksum_of(buf_span(bytes)));
}

struct record_reader records_open(struct span bytes)
{
    if (bytes.size < RECORDS_HEADER_SIZE || bytes.data[HEADER_VERSION] != LAYOUT_VERSION ||
        get_le32(bytes.data + HEADER_CHECKSUM) != checksum_of(bytes)) {
        return (struct record_reader){.rest = {bytes.data, 0}};
    }
    return (struct record_reader){
        .rest = {bytes.data + RECORDS_HEADER_SIZE, bytes.size - RECORDS_HEADER_SIZE},
        .flags = bytes.data[HEADER_FLAGS]};
}

/* The next `size` bytes, or NULL. */
static const uint8_t *take(struct record_reader *reader, size_t size)
{
    const uint8_t *start = reader->rest.data;

    if (size > reader->rest.size) {
        return NULL;
    }
    reader->rest = (struct span){start + size, reader->rest.size - size};
    return start;
}

static bool take_step(struct record_reader *reader, uint64_t *step)
{
    uint64_t number = 0;
    const uint8_t *digit;

    for (unsigned shift = 0; shift < 64 && (digit = take(reader, 1)); shift += DIGIT_BITS) {
        number |= (uint64_t)(*digit % MORE_DIGITS) << shift;
        if (*digit < MORE_DIGITS) {
            *step = number & 1 ? ~(number >> 1) : number >> 1;
            return true;
        }
    }
    return false;
}

static bool take_time(struct record_reader *reader)
{
    uint64_t step;
    const uint8_t *nanoseconds = take_step(reader, &step) ? take(reader, NANOSECONDS_SIZE) : NULL;

    if (!nanoseconds || get_le32(nanoseconds) >= NS_PER_SECOND) {
        return false;
    }
    int64_t seconds = (int64_t)((uint64_t)reader->time.tv_sec + step);
    reader->time = (struct timespec){.tv_sec = (time_t)seconds, .tv_nsec = (long)get_le32(nanoseconds)};
    return reader->time.tv_sec == seconds;
}

static bool take_name(struct record_reader *reader, struct span *name)
{
    const uint8_t *size = take(reader, 1);
    const uint8_t *text = size ? take(reader, *size) : NULL;

    if (text) {
        *name = (struct span){text, *size};
    }
    return text && record_takes_name(*name);
}

bool records_next(struct record_reader *reader, struct file_record *record)
{
    const uint8_t *fixed = take(reader, RECORD_FIXED_SIZE);
    unsigned flags = fixed ? fixed[RECORD_FLAGS] : 0;
    struct span name = span_of_text("");

    if ((flags & FLAG_SOURCE) == TIME_UNKNOWN || flags > KNOWN_FLAGS ||
        (flags & FLAG_NEW_TIME && !take_time(reader)) || (flags & FLAG_NAME && !take_name(reader, &name))) {
        reader->rest.size = 0;
        return false;
    }
    *record = (struct file_record){.key = get_le32(fixed + RECORD_KEY),
                                   .print = get_le32(fixed + RECORD_PRINT),
                                   .source = (enum time_source)(flags & FLAG_SOURCE),
                                   .time = reader->time,
                                   .lower_case = flags & FLAG_LOWER_CASE,
                                   .name = name};
    return true;
}
