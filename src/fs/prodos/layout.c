/* The volume's header, and the fields of a directory's slots. */
#include "fs/prodos/layout.h"

enum {
    CASE_FLAGS_VALID = 0x8000,
    CASE_FIRST_FLAG = 0x4000,
    LOWER_CASE = 'a' - 'A',

    FIRST_YEAR = 1940,
    CENTURY = 100,
    YEAR_SHIFT = 9,
    MONTH_SHIFT = 5,
    DATE_MINUTE = 2,
    DATE_HOUR = 3,
};

const struct fs_type prodos_types[] = {
    {"prodos", "ProDOS"},
    {NULL, NULL},
};

bool prodos_read_layout(struct prodos *prodos)
{
    uint32_t present = block_count(prodos->disk);
    struct record header =
        present > ROOT_BLOCK ? prodos_record(prodos, ROOT_BLOCK * BLOCK_SLOTS) : (struct record){0};

    prodos->total = get_le16(header.bytes + HEADER_TOTAL);
    prodos->bitmap = get_le16(header.bytes + HEADER_BITMAP);
    prodos->blocks = MIN(present, prodos->total > ROOT_BLOCK ? prodos->total : MAX_BLOCKS);
    return record_storage(&header) == STORAGE_VOLUME_HEADER;
}

static size_t slot_offset(uint32_t place)
{
    return FIRST_SLOT + (size_t)(place % BLOCK_SLOTS) * SLOT_SIZE;
}

struct record prodos_record_in(const uint8_t *bytes, uint32_t block, unsigned slot)
{
    struct record record = {.place = block * BLOCK_SLOTS + slot};
    if (bytes) {
        memcpy(record.bytes, bytes + slot_offset(slot), SLOT_SIZE);
    }
    return record;
}

struct record prodos_record(const struct prodos *prodos, uint32_t place)
{
    uint8_t scratch[BLOCK_SIZE];
    uint32_t block = place / BLOCK_SLOTS;
    return prodos_record_in(block_view(prodos->disk, block, scratch), block, place % BLOCK_SLOTS);
}

int prodos_write_record(struct prodos *prodos, const struct record *record, struct error *error)
{
    uint8_t bytes[BLOCK_SIZE];
    if (!block_read(prodos->disk, record_block(record), bytes)) {
        return fail(error, EIO, "block %u of the directory cannot be read", record_block(record));
    }
    memcpy(bytes + slot_offset(record->place), record->bytes, SLOT_SIZE);
    return block_write(prodos->disk, record_block(record), bytes, error);
}

struct date prodos_get_date(const uint8_t *at)
{
    static const uint8_t days[] = {0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0, 0, 0};
    unsigned word = get_le16(at);
    unsigned year = 1900 + (word >> YEAR_SHIFT);
    struct date date = {(uint16_t)(year < FIRST_YEAR ? year + CENTURY : year),
                        word >> MONTH_SHIFT & 0xF,
                        word & 0x1F,
                        at[DATE_HOUR],
                        at[DATE_MINUTE],
                        0};
    bool possible = date.day > 0 && date.day <= days[date.month] && date.hour < 24 && date.minute < 60;
    return possible ? date : (struct date){0};
}

void prodos_put_date(uint8_t *at, struct date date)
{
    memset(at, 0, DATE_SIZE);
    if (date.year >= FIRST_YEAR && date.year < FIRST_YEAR + CENTURY) {
        put_le16(at, (unsigned)(date.year % CENTURY << YEAR_SHIFT | date.month << MONTH_SHIFT | date.day));
        at[DATE_MINUTE] = date.minute;
        at[DATE_HOUR] = date.hour;
    }
}

static bool is_upper(uint8_t c)
{
    return c >= 'A' && c <= 'Z';
}

size_t prodos_name_span(const uint8_t *name, size_t size)
{
    size_t i = 0;
    while (i < size &&
           (is_upper(name[i]) || (i > 0 && (name[i] == '.' || (name[i] >= '0' && name[i] <= '9'))))) {
        i++;
    }
    return i;
}

static size_t case_offset(const struct record *record)
{
    return record_storage(record) == STORAGE_VOLUME_HEADER ? HEADER_VOLUME_CASE : SLOT_CASE;
}

struct stored_name prodos_get_name(const struct record *record)
{
    unsigned flags = get_le16(record->bytes + case_offset(record));
    size_t length = record->bytes[SLOT_KIND] & 0xFU;
    struct stored_name name = {{0}};

    memset(name.bytes, ' ', NAME_SIZE);
    for (size_t i = 0; i < length; i++) {
        uint8_t c = record->bytes[SLOT_NAME + i];
        bool lower = (flags & CASE_FLAGS_VALID) && (flags & (unsigned)CASE_FIRST_FLAG >> i) && is_upper(c);
        name.bytes[i] = lower ? (uint8_t)(c + LOWER_CASE) : c;
    }
    return name;
}

void prodos_put_name(struct record *record, const struct stored_name *name)
{
    size_t length = MAX(field_length(name->bytes, NAME_SIZE, ' '), 1);
    uint8_t *field = record->bytes + case_offset(record);
    unsigned flags = 0;

    /* No stale characters stay, so that the name can be told once the entry is deleted. */
    memset(record->bytes + SLOT_NAME, 0, NAME_SIZE);
    record->bytes[SLOT_KIND] = (uint8_t)((record->bytes[SLOT_KIND] & 0xF0U) | length);
    for (size_t i = 0; i < length; i++) {
        uint8_t c = name->bytes[i];
        bool lower = c >= 'a' && c <= 'z';
        record->bytes[SLOT_NAME + i] = lower ? (uint8_t)(c - LOWER_CASE) : c;
        flags |= lower ? CASE_FLAGS_VALID | (unsigned)CASE_FIRST_FLAG >> i : 0;
    }
    /* A subdirectory's flags are in its entry alone. Without the top bit the field holds versions. */
    if (record_storage(record) != STORAGE_FOLDER_HEADER && (flags || (get_le16(field) & CASE_FLAGS_VALID))) {
        put_le16(field, flags);
    }
}
