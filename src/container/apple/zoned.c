#include "container/apple/zoned.h"

#include <string.h>

#include "container/apple/gcr.h"
#include "container/apple/head.h"

enum {
    ADDRESS_PROLOGUE = 0xD5AA96,
    EPILOGUE = 0xDEAAFF, /* the last nibble only lets the write current die away */
    MARK_BITS = 24,
    EPILOGUE_CHECKED = 2,

    /* The values of an address field. */
    ADDRESS_TRACK = 0,
    ADDRESS_SECTOR = 1,
    ADDRESS_SIDE = 2, /* and the top of the track's number */
    ADDRESS_FORMAT = 3,
    ADDRESS_CHECK = 4,
    ADDRESS_VALUES = 5,

    INTERLEAVE = 2,
    SYNC_BITS = 10,
    SYNCS_BEFORE_ADDRESS = 40,
    SYNCS_BEFORE_DATA = 5,
};

static uint8_t track_value(const struct track *track)
{
    return track->number / 2 & 0x3F;
}

static uint8_t side_value(const struct track *track)
{
    return (uint8_t)(track->number % 2 << 5 | track->number / 2 >> 6);
}

static uint8_t check_value(const uint8_t *values)
{
    return values[ADDRESS_TRACK] ^ values[ADDRESS_SECTOR] ^ values[ADDRESS_SIDE] ^ values[ADDRESS_FORMAT];
}

/* Reading */

/* A sector as it passes under the head. */
struct field {
    unsigned sector;
    uint8_t format;
    bool has_data;
    struct head start; /* before the data nibbles */
    uint8_t nibbles[GCR_TAGGED_NIBBLES + EPILOGUE_CHECKED];
};

static bool read_address_field(struct head *head, const uint8_t *value_of, struct field *field)
{
    const struct track *track = head->track;
    struct head ahead = *head;
    uint8_t values[ADDRESS_VALUES];
    for (unsigned i = 0; i < ADDRESS_VALUES; i++) {
        values[i] = value_of[read_nibble(&ahead)];
        if (values[i] == GCR_NO_VALUE) {
            return false;
        }
    }
    if (values[ADDRESS_CHECK] != check_value(values) || values[ADDRESS_TRACK] != track_value(track) ||
        values[ADDRESS_SIDE] != side_value(track) || values[ADDRESS_SECTOR] >= track->sectors) {
        return false;
    }
    field->sector = values[ADDRESS_SECTOR];
    field->format = values[ADDRESS_FORMAT];
    *head = ahead;
    return true;
}

/* The head moves only past a whole data field, which starts by repeating the sector's number. */
static bool read_data_field(struct head *head, const uint8_t *value_of, struct field *field)
{
    struct head ahead = *head;
    if (!find_data_prologue(&ahead) || value_of[read_nibble(&ahead)] != field->sector) {
        return false;
    }
    field->start = ahead;
    if (!read_field(&ahead, field->nibbles, sizeof field->nibbles)) {
        return false;
    }
    *head = ahead;
    return true;
}

/* Finds the next sector of this track. False after a whole turn. */
static bool next_field(struct head *head, struct field *field)
{
    uint8_t value_of[UINT8_MAX + 1];
    gcr_invert(&gcr_6and2, value_of);
    while (find_prologue(head, ADDRESS_PROLOGUE)) {
        if (read_address_field(head, value_of, field)) {
            field->has_data = read_data_field(head, value_of, field);
            return true;
        }
    }
    return false;
}

void zoned_decode(const struct track *track, struct zoned_content *content)
{
    content->found = 0;
    for (unsigned sector = 0; sector < ZONED_MOST_SECTORS; sector++) {
        content->states[sector] = SECTOR_MISSING;
    }

    struct head head = {.track = track};
    struct field field;
    while (track->bits && next_field(&head, &field)) {
        content->found++;
        content->format = field.format;
        if (field.has_data && content->states[field.sector] != SECTOR_GOOD) { /* the best copy wins */
            uint8_t tagged[GCR_TAGGED_SIZE];
            bool good = gcr_decode_tagged(field.nibbles, tagged);
            content->states[field.sector] = good ? SECTOR_GOOD : SECTOR_BAD_CRC;
            memcpy(content->data[field.sector], tagged + GCR_TAG_SIZE, APPLE_BLOCK_SIZE);
        }
    }
}

/* Writing */

/* A capture of more than one turn has some sectors twice, and a drive may meet either copy. */
void zoned_rewrite(const struct track *track, unsigned sector, const uint8_t *data, uint8_t *copy)
{
    struct pen pen = {.track = track, .bits = copy};
    struct head head = {.track = track};
    struct field field;
    while (next_field(&head, &field)) {
        if (field.sector != sector || !field.has_data) {
            continue;
        }
        uint8_t tagged[GCR_TAGGED_SIZE];
        bool good = gcr_decode_tagged(field.nibbles, tagged);
        memcpy(tagged + GCR_TAG_SIZE, data, APPLE_BLOCK_SIZE);
        gcr_encode_tagged(tagged, field.nibbles);

        /* Damage may have put the field out of step with its epilogue. */
        field.nibbles[GCR_TAGGED_NIBBLES] = EPILOGUE >> 16;
        field.nibbles[GCR_TAGGED_NIBBLES + 1] = EPILOGUE >> 8 & 0xFF;
        for (size_t i = 0; i < (good ? GCR_TAGGED_NIBBLES : sizeof field.nibbles); i++) {
            replace_nibble(&pen, &field.start, field.nibbles[i]);
        }
    }
}

static void write_address_field(struct pen *pen, unsigned sector, uint8_t format)
{
    uint8_t values[ADDRESS_VALUES] = {track_value(pen->track), (uint8_t)sector, side_value(pen->track),
                                      format};
    values[ADDRESS_CHECK] = check_value(values);
    write_bits(pen, ADDRESS_PROLOGUE, MARK_BITS);
    for (unsigned i = 0; i < ADDRESS_VALUES; i++) {
        write_bits(pen, gcr_6and2.table[values[i]], 8);
    }
    write_bits(pen, EPILOGUE, MARK_BITS);
}

static void write_data_field(struct pen *pen, unsigned sector, const uint8_t *data, bool good)
{
    uint8_t tagged[GCR_TAGGED_SIZE] = {0};
    uint8_t nibbles[GCR_TAGGED_NIBBLES];
    memcpy(tagged + GCR_TAG_SIZE, data, APPLE_BLOCK_SIZE);
    gcr_encode_tagged(tagged, nibbles);
    if (!good) {
        uint8_t *checksum = &nibbles[GCR_TAGGED_NIBBLES - 1];
        *checksum = gcr_6and2.table[*checksum == gcr_6and2.table[0]];
    }
    write_bits(pen, DATA_PROLOGUE, MARK_BITS);
    write_bits(pen, gcr_6and2.table[sector], 8);
    for (unsigned i = 0; i < GCR_TAGGED_NIBBLES; i++) {
        write_bits(pen, nibbles[i], 8);
    }
    write_bits(pen, EPILOGUE, MARK_BITS);
}

/* The sector at a place round the track: the first half of the numbers take every other place. */
static unsigned sector_at(const struct track *track, unsigned place)
{
    return place / INTERLEAVE + place % INTERLEAVE * ((track->sectors + 1) / INTERLEAVE);
}

void zoned_build(const struct track *track, struct disk *from, uint32_t first, bool two_sides, uint8_t *bits)
{
    struct pen pen = {.track = track, .bits = bits};
    for (unsigned place = 0; place < track->sectors; place++) {
        unsigned sector = sector_at(track, place);
        const uint8_t *data = disk_salvage(from, first + sector);
        if (data) {
            write_syncs_of(&pen, SYNC_BITS, SYNCS_BEFORE_ADDRESS);
            write_address_field(&pen, sector, two_sides ? ZONED_TWO_SIDES | INTERLEAVE : INTERLEAVE);
            write_syncs_of(&pen, SYNC_BITS, SYNCS_BEFORE_DATA);
            write_data_field(&pen, sector, data, disk_inspect(from, first + sector).state == SECTOR_GOOD);
        }
    }
    write_syncs_of(&pen, SYNC_BITS, (track->bit_count - pen.position) / SYNC_BITS);

    /* What is left is too short for a sync, and a long run of zeros would be read as noise. */
    write_bits(&pen, UINT32_MAX, track->bit_count - pen.position);
}
