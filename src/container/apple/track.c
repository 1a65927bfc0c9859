/* The fields on a track of a 5.25-inch disk. */
#include "container/apple/track.h"

#include <string.h>

#include "container/apple/gcr.h"
#include "container/apple/head.h"

enum {
    EPILOGUE = 0xDEAAEB,
    MARK_NIBBLES = 3,     /* in a prologue or an epilogue */
    EPILOGUE_CHECKED = 2, /* DOS does not look at the last nibble, and often cuts it short */
    ODD_BITS = 0xAA,

    LEADING_SYNCS = 40,
    LAID_SYNCS = 14, /* before a data field that is added to a sector */
    SPARE_SYNCS = 5, /* that must be left after it */
};

/* How DOS formats a track. */
struct recording {
    const struct gcr *gcr;
    uint32_t address_prologue;
    unsigned sync_zeros;
    unsigned syncs_before_data, syncs_after_data;
    uint8_t numbers[DOS33_SECTORS];     /* in the address fields, in their order round the track */
    uint8_t dos_sectors[DOS33_SECTORS]; /* what DOS calls each of those numbers */
};

static const struct recording thirteen = {
    .gcr = &gcr_5and3,
    .address_prologue = 0xD5AAB5,
    .sync_zeros = 1,
    .syncs_before_data = 14,
    .syncs_after_data = 28,
    .numbers = {0, 10, 7, 4, 1, 11, 8, 5, 2, 12, 9, 6, 3},
    .dos_sectors = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12},
};

static const struct recording sixteen = {
    .gcr = &gcr_6and2,
    .address_prologue = 0xD5AA96,
    .sync_zeros = 2,
    .syncs_before_data = 6,
    .syncs_after_data = 18,
    .numbers = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
    .dos_sectors = {0, 7, 14, 6, 13, 5, 12, 4, 11, 3, 10, 2, 9, 1, 8, 15},
};

static const struct recording *recording_of(const struct track *track)
{
    return track->sectors == DOS32_SECTORS ? &thirteen : &sixteen;
}

static unsigned sync_bits(const struct track *track)
{
    return 8 + (track->whole_bytes ? 0 : recording_of(track)->sync_zeros);
}

/* Reading */

static uint8_t read_address_value(struct head *head)
{
    unsigned odd = read_nibble(head);
    return (uint8_t)((odd << 1 | 1) & read_nibble(head));
}

/* A sector as it passes under the head. */
struct field {
    unsigned sector; /* DOS's number */
    uint8_t volume;
    enum sector_state state;
    struct head start; /* before the data nibbles, or if there are none, after the address field */
    uint8_t data[APPLE_SECTOR_SIZE];
};

/* Whether a data field can be laid from here on without reaching the next field. A gap that is mostly not
 * syncs holds data under a prologue of its own, which is how many disks are protected. */
static bool has_room(struct head head)
{
    unsigned nibbles = recording_of(head.track)->gcr->nibbles;
    uint32_t end =
        head.position + (LAID_SYNCS + SPARE_SYNCS) * sync_bits(head.track) + 8 * (nibbles + 2 * MARK_NIBBLES);
    unsigned others = 0;
    while (head.position < end) {
        uint8_t nibble = read_nibble(&head);
        if (at_field_start(&head)) {
            return false;
        }
        others += nibble >= 0x80 && nibble != SYNC;
    }
    return others <= nibbles / 2;
}

/* Reads what follows an address field. The head moves only past a whole data field. Epilogues are not
 * checked: changing them is the mildest copy protection, and the checksum vouches for the data. */
static void read_data_field(struct head *head, struct field *field)
{
    struct head ahead = *head;
    field->start = *head;
    if (!find_data_prologue(&ahead)) {
        field->state = has_room(*head) ? SECTOR_UNWRITTEN : SECTOR_MISSING;
        return;
    }
    field->start = ahead;

    const struct gcr *gcr = recording_of(head->track)->gcr;
    uint8_t nibbles[GCR_MAX_NIBBLES + EPILOGUE_CHECKED];
    if (!read_field(&ahead, nibbles, gcr->nibbles + EPILOGUE_CHECKED)) {
        field->state = SECTOR_MISSING;
        return;
    }
    field->state = gcr_decode(gcr, nibbles, field->data) ? SECTOR_GOOD : SECTOR_BAD_CRC;
    *head = ahead;
}

static bool read_address_field(struct head *head, struct field *field)
{
    const struct track *track = head->track;
    struct head ahead = *head;
    field->volume = read_address_value(&ahead);
    uint8_t number = read_address_value(&ahead);
    uint8_t sector = read_address_value(&ahead);
    uint8_t check = read_address_value(&ahead);
    if (check != (field->volume ^ number ^ sector) || number != track->number || sector >= track->sectors) {
        return false;
    }
    for (unsigned i = 0; i < MARK_NIBBLES; i++) {
        read_nibble(&ahead);
    }
    field->sector = recording_of(track)->dos_sectors[sector];
    *head = ahead;
    return true;
}

/* Finds the next sector of this track. False after a whole turn. */
static bool next_field(struct head *head, struct field *field)
{
    while (find_prologue(head, recording_of(head->track)->address_prologue)) {
        if (read_address_field(head, field)) {
            read_data_field(head, field);
            return true;
        }
    }
    return false;
}

void track_decode(const struct track *track, struct track_content *content)
{
    bool seen[DOS33_SECTORS] = {false};
    content->found = 0;
    for (unsigned sector = 0; sector < DOS33_SECTORS; sector++) {
        content->states[sector] = SECTOR_MISSING;
    }

    struct head head = {.track = track};
    struct field field = {0};
    while (track->bits && next_field(&head, &field)) {
        content->found += !seen[field.sector];
        seen[field.sector] = true;
        content->volume = field.volume;
        if (field.state < content->states[field.sector]) { /* the best copy wins */
            content->states[field.sector] = field.state;
            memcpy(content->data[field.sector], field.data, APPLE_SECTOR_SIZE);
        }
    }
}

/* Writing */

static void write_syncs(struct pen *pen, unsigned count)
{
    write_syncs_of(pen, sync_bits(pen->track), count);
}

static void write_address_field(struct pen *pen, unsigned volume, unsigned sector)
{
    const unsigned values[] = {volume, pen->track->number, sector, volume ^ pen->track->number ^ sector};
    write_bits(pen, recording_of(pen->track)->address_prologue, 8 * MARK_NIBBLES);
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        write_bits(pen, values[i] >> 1 | ODD_BITS, 8);
        write_bits(pen, values[i] | ODD_BITS, 8);
    }
    write_bits(pen, EPILOGUE, 8 * MARK_NIBBLES);
}

static void write_data_field(struct pen *pen, const uint8_t *nibbles)
{
    write_bits(pen, DATA_PROLOGUE, 8 * MARK_NIBBLES);
    for (unsigned i = 0; i < recording_of(pen->track)->gcr->nibbles; i++) {
        write_bits(pen, nibbles[i], 8);
    }
    write_bits(pen, EPILOGUE, 8 * MARK_NIBBLES);
}

static void replace_data_field(struct pen *pen, const struct field *field, const uint8_t *nibbles)
{
    struct head head = field->start;
    for (unsigned i = 0; i < recording_of(pen->track)->gcr->nibbles; i++) {
        replace_nibble(pen, &head, nibbles[i]);
    }
    /* Damage may have put the field out of step with its epilogue. */
    for (unsigned i = 1; field->state == SECTOR_BAD_CRC && i <= EPILOGUE_CHECKED; i++) {
        replace_nibble(pen, &head, (uint8_t)(EPILOGUE >> 8 * (MARK_NIBBLES - i)));
    }
}

static void lay_data_field(struct pen *pen, const struct field *field, const uint8_t *nibbles)
{
    struct head head = field->start;
    pen->position = head.position;
    write_syncs(pen, LAID_SYNCS);
    write_data_field(pen, nibbles);

    /* Clear what is left of the nibble that was cut, so that a reader stays in step with the rest. */
    while (head.position < pen->position) {
        read_nibble(&head);
    }
    write_bits(pen, 0, head.position - pen->position);
}

/* A capture of more than one turn has some sectors twice, and DOS may meet either copy. */
void track_rewrite(const struct track *track, unsigned sector, enum sector_state state, const uint8_t *data,
                   uint8_t *copy)
{
    uint8_t nibbles[GCR_MAX_NIBBLES];
    gcr_encode(recording_of(track)->gcr, data, nibbles);

    struct pen pen = {.track = track, .bits = copy};
    struct head head = {.track = track};
    struct field field;
    while (next_field(&head, &field)) {
        if (field.sector != sector || field.state != state) {
            continue;
        }
        if (state == SECTOR_UNWRITTEN) {
            lay_data_field(&pen, &field, nibbles);
        } else {
            replace_data_field(&pen, &field, nibbles);
        }
    }
}

static void build_sector(struct pen *pen, struct disk *from, unsigned number)
{
    const struct recording *recording = recording_of(pen->track);
    const struct gcr *gcr = recording->gcr;
    uint32_t index = pen->track->number * pen->track->sectors + recording->dos_sectors[number];
    enum sector_state state = disk_inspect(from, index).state;
    const uint8_t *data = disk_salvage(from, index);
    uint8_t boot[APPLE_SECTOR_SIZE];
    if (data && index == 0 && recording == &thirteen && gcr_reorder_boot_sector(data, boot)) {
        data = boot;
    }

    if (data || state == SECTOR_UNWRITTEN) {
        write_address_field(pen, apple_volume(&from->geometry), number);
    }
    write_syncs(pen, recording->syncs_before_data);
    if (data) {
        uint8_t nibbles[GCR_MAX_NIBBLES];
        gcr_encode(gcr, data, nibbles);
        if (state == SECTOR_BAD_CRC) {
            uint8_t *checksum = &nibbles[gcr->nibbles - 1];
            *checksum = gcr->table[*checksum == gcr->table[0]];
        }
        write_data_field(pen, nibbles);
    } else {
        write_syncs(pen, 8 * (gcr->nibbles + 2 * MARK_NIBBLES) / sync_bits(pen->track));
    }
    write_syncs(pen, recording->syncs_after_data);
}

uint32_t track_build(struct disk *from, unsigned number, bool whole_bytes, uint8_t *bits)
{
    const struct track track = {
        .bit_count = 8 * TRACK_NEW_SIZE,
        .whole_bytes = whole_bytes,
        .number = number,
        .sectors = from->geometry.track_sectors,
    };
    memset(bits, whole_bytes ? SYNC : 0, TRACK_NEW_SIZE);
    struct pen pen = {.track = &track, .bits = bits};
    write_syncs(&pen, LEADING_SYNCS);
    for (unsigned i = 0; i < track.sectors; i++) {
        build_sector(&pen, from, recording_of(&track)->numbers[i]);
    }
    return pen.position;
}
