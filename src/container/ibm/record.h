/* One sector in the format of IBM's drives, which the TRS-80 and the Atari share with most other machines:
 * an ID field and a data field, each a mark, some bytes and a CRC, in FM (single density) or MFM (double). */
#ifndef FLOP_CONTAINER_IBM_RECORD_H
#define FLOP_CONTAINER_IBM_RECORD_H

#include "base/buf.h"

enum {
    MARK_ID = 0xFE,
    MARK_DATA = 0xFB,
    MARK_USER = 0xFA,    /* the directory of TRSDOS 2; Models III and 4 take it for MARK_DATA */
    MARK_DELETED = 0xF8, /* the directory of the later DOSes */
    MFM_SYNC = 0xA1,

    MAX_TRACK_RECORDS = 64,
    SIZE_CODES = 4,

    /* A field is counted from its mark to the end of its CRC. */
    ID_FIELD_SIZE = 7,
    FIELD_CRC_SIZE = 2,
    MAX_FIELD_SIZE = 1 + 1024 + FIELD_CRC_SIZE,

    /* How many bytes of double density pass the head in one turn. */
    TURN_5_INCH = 6250,
    TURN_8_INCH = 10416,
};

struct record {
    uint8_t cylinder, side;                       /* where it lies */
    uint8_t id_track, id_side, number, size_code; /* what its ID field says */
    uint8_t mark;
    uint8_t stride; /* 2 where the image stores every byte or cell twice, else 1 */
    bool double_density;
    bool non_ibm; /* its length is coded in the way of the WD1771 alone */
    bool bad_id, bad_data;
    size_t id_at;
    size_t data_at;      /* 0 if the image does not have the data */
    const uint8_t *data; /* NULL until it is loaded */
    uint8_t *copy;       /* holds the data where the image does not have it in one piece */
};

struct records {
    struct record *items;
    size_t count;
};

/* How a density is recorded. The lengths are in bytes. */
struct recording {
    uint16_t crc_preset; /* in double density the three sync bytes are part of it */
    uint8_t filler;
    unsigned lead_in, zeros, syncs, id_gap, data_gap;
    unsigned mark_window; /* how far after an ID field the controller looks for the data */
};

/* Single density, then double. */
extern const struct recording recordings[2];

static inline size_t record_size(const struct record *record)
{
    return (size_t)128 << record->size_code % SIZE_CODES;
}

static inline size_t record_field_size(const struct record *record)
{
    return 1 + record_size(record) + FIELD_CRC_SIZE;
}

/* The code of the least size that holds so many bytes, or else of the largest. */
uint8_t record_size_code(size_t size);

/* These two take in a field of the record's density, and judge its CRC. The data is not copied. */
void record_read_id(struct record *record, const uint8_t field[ID_FIELD_SIZE]);
void record_read_data(struct record *record, const uint8_t *field);

/* These two make a field and give its size. One that the record calls bad gets a CRC that is wrong. */
size_t record_make_id(const struct record *record, uint8_t field[ID_FIELD_SIZE]);
size_t record_make_data(const struct record *record, uint8_t field[MAX_FIELD_SIZE]);

void records_add(struct records *records, const struct record *record);

/* Frees the records with their copies. */
void records_free(struct records *records);

/* The run of records, from `*next` on, that lie on one track; it may be empty. Moves `*next` past it. */
struct records records_of_track(const struct records *records, unsigned cylinder, unsigned side,
                                size_t *next);

/* How much of a turn a track takes when the gaps after the data have `eighths` of their usual length. */
size_t records_length(const struct records *track, unsigned eighths);

/* Whether some track of a disk is too long by far for a 5-inch drive. */
bool records_need_8_inch(const struct records *records);

#endif
