#include "container/ibm/record.h"

#include <stdlib.h>

#include "base/bytes.h"

enum {
    ID_TRACK = 1,
    ID_SIDE = 2,
    ID_SECTOR = 3,
    ID_SIZE_CODE = 4,

    WORD = sizeof(uint64_t),
    FOLD_SPAN = 4 * WORD,
};

const struct recording recordings[2] = {
    {0xFFFF, 0xFF, 14, 6, 0, 11, 13, 30},
    {0xCDB4, 0x4E, 32, 12, 3, 22, 24, 43},
};

/* The CRC after eight more bytes. The polynomial has the terms 16, 12, 5 and 0, so the quotient is the
 * bytes plus itself shifted by 4, 11 and 16, which repeated squaring solves in four steps. */
static unsigned crc_add_word(unsigned crc, const uint8_t *bytes)
{
    uint64_t quotient = ((uint64_t)crc << 48) ^ get_be64(bytes);

    quotient ^= quotient >> 4 ^ quotient >> 11 ^ quotient >> 16;
    quotient ^= quotient >> 8 ^ quotient >> 22 ^ quotient >> 32;
    quotient ^= quotient >> 16 ^ quotient >> 44;
    quotient ^= quotient >> 32;
    return (uint16_t)(quotient << 12 ^ quotient << 5 ^ quotient);
}

/* Leaves in `rest` 32 to 39 bytes that have the CRC of the field, with no preset, and returns how many. That
 * is the remainder by the polynomial's 16th power, whose terms lie 8, 22 and 32 bytes from its first. */
static size_t fold(unsigned preset, const uint8_t *field, size_t size, uint8_t rest[FOLD_SPAN + WORD])
{
    size_t folded = (size - FOLD_SPAN) / WORD * WORD;
    uint64_t carry = (preset >> 8 | preset << 8) & 0xFFFF;
    uint64_t one = 0, two = 0, three = 0, four = 0; /* the last words of the quotient */

    memcpy(rest, field + folded, size - folded);
    for (size_t at = 0; at < folded + FOLD_SPAN; at += WORD) {
        uint64_t word = get_le64(field + at) ^ carry;

        if (at >= folded) {
            put_le64(rest + (at - folded), word);
            word = 0;
        }
        four = three;
        three = two;
        two = one;
        one = word;
        carry = one ^ (three >> 16 | two << 48) ^ four;
    }
    return size - folded;
}

/* CRC-CCITT. With the stored CRC at its end, a sound field gives 0. */
static uint16_t crc_of(const struct record *record, const uint8_t *field, size_t size)
{
    unsigned crc = recordings[record->double_density].crc_preset;
    uint8_t rest[FOLD_SPAN + WORD];
    size_t i = 0;

    if (size >= sizeof rest) {
        size = fold(crc, field, size, rest);
        field = rest;
        crc = 0;
    }
    for (; size - i >= WORD; i += WORD) {
        crc = crc_add_word(crc, field + i);
    }
    for (; i < size; i++) {
        unsigned top = (crc >> 8 ^ field[i]) & 0xFF;

        top ^= top >> 4;
        crc = crc << 8 ^ top << 12 ^ top << 5 ^ top;
    }
    return (uint16_t)crc;
}

uint8_t record_size_code(size_t size)
{
    struct record record = {0};

    while (record_size(&record) < size && record.size_code < SIZE_CODES - 1) {
        record.size_code++;
    }
    return record.size_code;
}

void record_read_id(struct record *record, const uint8_t field[ID_FIELD_SIZE])
{
    record->id_track = field[ID_TRACK];
    record->id_side = field[ID_SIDE];
    record->number = field[ID_SECTOR];
    record->size_code = field[ID_SIZE_CODE];
    record->bad_id = crc_of(record, field, ID_FIELD_SIZE) != 0;
}

void record_read_data(struct record *record, const uint8_t *field)
{
    record->bad_data = crc_of(record, field, record_field_size(record)) != 0;
    record->data = field + 1;
}

static size_t seal(const struct record *record, uint8_t *field, size_t size, bool bad)
{
    size_t end = size - FIELD_CRC_SIZE;

    put_be16(field + end, crc_of(record, field, end) ^ (bad ? 0xFFFFU : 0));
    return size;
}

size_t record_make_id(const struct record *record, uint8_t field[ID_FIELD_SIZE])
{
    field[0] = MARK_ID;
    field[ID_TRACK] = record->id_track;
    field[ID_SIDE] = record->id_side;
    field[ID_SECTOR] = record->number;
    field[ID_SIZE_CODE] = record->size_code;
    return seal(record, field, ID_FIELD_SIZE, record->bad_id);
}

size_t record_make_data(const struct record *record, uint8_t field[MAX_FIELD_SIZE])
{
    field[0] = record->mark;
    memcpy(field + 1, record->data, record_size(record));
    return seal(record, field, record_field_size(record), record->bad_data);
}

void records_add(struct records *records, const struct record *record)
{
    records->items = mem_grow(records->items, records->count, sizeof *records->items);
    records->items[records->count++] = *record;
}

void records_free(struct records *records)
{
    for (size_t i = 0; i < records->count; i++) {
        free(records->items[i].copy);
    }
    free(records->items);
    *records = (struct records){0};
}

struct records records_of_track(const struct records *records, unsigned cylinder, unsigned side, size_t *next)
{
    struct records track = {records->items + *next, 0};

    while (*next < records->count && records->items[*next].cylinder == cylinder &&
           records->items[*next].side == side) {
        ++*next;
        track.count++;
    }
    return track;
}

size_t records_length(const struct records *track, unsigned eighths)
{
    size_t length = 0;

    for (size_t i = 0; i < track->count; i++) {
        const struct record *record = &track->items[i];
        const struct recording *recording = &recordings[record->double_density];
        size_t bytes = (i == 0 ? recording->lead_in : 0) + 2 * (recording->zeros + recording->syncs) +
                       ID_FIELD_SIZE + recording->id_gap + record_field_size(record) +
                       recording->data_gap * eighths / 8;

        length += record->double_density ? bytes : 2 * bytes;
    }
    return length;
}

bool records_need_8_inch(const struct records *records)
{
    for (size_t next = 0; next < records->count;) {
        const struct record *first = &records->items[next];
        struct records track = records_of_track(records, first->cylinder, first->side, &next);

        /* An imager that reads on past the index hole adds a sector or two. */
        if (records_length(&track, 0) > TURN_5_INCH + TURN_5_INCH / 5) {
            return true;
        }
    }
    return false;
}
