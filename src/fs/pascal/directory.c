#include "fs/pascal/directory.h"

#include "fs/common/fields.h"

enum {
    DAY_SHIFT = 4,
    DAY_MASK = 0x1F,
    MONTH_MASK = 0x0F,
    FIRST_YEAR = 1940,
    CENTURY = 100,
};

_Static_assert(sizeof(struct directory) == (size_t)DIRECTORY_BLOCKS * BLOCK_SIZE, "it is read as bytes");

static uint8_t *directory_block(struct pascal *pascal, unsigned index)
{
    return (uint8_t *)&pascal->directory + (size_t)index * BLOCK_SIZE;
}

bool pascal_load(struct disk *disk, struct pascal *pascal)
{
    pascal->disk = disk;
    while (pascal->readable < DIRECTORY_BLOCKS && DIRECTORY_BLOCK + pascal->readable < block_count(disk) &&
           block_read(disk, DIRECTORY_BLOCK + pascal->readable, directory_block(pascal, pascal->readable))) {
        pascal->readable++;
    }
    if (pascal->readable == 0) {
        return false;
    }
    const struct record *header = &pascal->directory.header;
    unsigned records = pascal->readable * BLOCK_SIZE / RECORD_SIZE;
    pascal->count = MIN(get_le16(header->bytes + HEADER_FILES), records - 1);
    pascal->room.first =
        record_run(header).end == DOUBLE_DIRECTORY_END ? DOUBLE_DIRECTORY_END : DIRECTORY_END;
    pascal->room.end = MAX(pascal->room.first, MIN(pascal_total(pascal), block_count(disk)));
    return true;
}

int pascal_save(struct pascal *pascal, struct error *error)
{
    if (pascal->readable < DIRECTORY_BLOCKS) {
        return fail(error, EIO, "block %u, in the directory, cannot be read",
                    DIRECTORY_BLOCK + pascal->readable);
    }
    int status = 0;
    put_le16(pascal->directory.header.bytes + HEADER_FILES, pascal->count);
    for (uint32_t block = DIRECTORY_BLOCK; block < pascal->room.first && status == 0; block++) {
        status = block_write(pascal->disk, block,
                             directory_block(pascal, (block - DIRECTORY_BLOCK) % DIRECTORY_BLOCKS), error);
    }
    return status;
}

/* An empty file comes before the file that starts in the same place, or Pascal would find a gap in that. */
static bool comes_before(const struct record *a, const struct record *b)
{
    struct run first = record_run(a);
    struct run second = record_run(b);
    return first.first != second.first ? first.first < second.first : first.end < second.end;
}

void pascal_sort(struct pascal *pascal)
{
    struct record *files = pascal->directory.files;
    for (unsigned next = 1; next < pascal->count; next++) {
        struct record record = files[next];
        unsigned slot = next;
        for (; slot > 0 && comes_before(&record, &files[slot - 1]); slot--) {
            files[slot] = files[slot - 1];
        }
        files[slot] = record;
    }
}

void pascal_delete(struct pascal *pascal, unsigned slot)
{
    struct record *files = pascal->directory.files;
    memmove(&files[slot], &files[slot + 1], (--pascal->count - slot) * sizeof *files);
    files[pascal->count].bytes[RECORD_NAME_LENGTH] = 0;
}

bool pascal_is_in_range(const struct pascal *pascal, const struct record *record)
{
    struct run run = record_run(record);
    return run.first <= run.end && run.end <= pascal_total(pascal);
}

struct run pascal_owned(const struct pascal *pascal, const struct record *record)
{
    struct run run = record_run(record);
    if (!pascal_is_in_range(pascal, record)) {
        run.end = pascal->room.end;
        for (unsigned slot = 0; slot < pascal->count; slot++) {
            uint32_t first = record_run(&pascal->directory.files[slot]).first;
            run.end = first > run.first ? MIN(run.end, first) : run.end;
        }
    }
    run.end = MAX(run.first, MIN(run.end, pascal->room.end));
    return run;
}

bool pascal_is_free(const struct pascal *pascal, uint32_t block)
{
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        struct run run = pascal_owned(pascal, &pascal->directory.files[slot]);
        if (block >= run.first && block < run.end) {
            return false;
        }
    }
    return block >= pascal->room.first && block < pascal->room.end;
}

bool pascal_name_is_sound(const struct record *record, unsigned most)
{
    unsigned length = record->bytes[RECORD_NAME_LENGTH];
    bool sound = length >= 1 && length <= most;
    for (unsigned i = 0; i < length && sound; i++) {
        sound = is_printable(record->bytes[RECORD_NAME + i]);
    }
    return sound;
}

bool pascal_header_is_sound(const struct pascal *pascal)
{
    const struct record *header = &pascal->directory.header;
    unsigned kind = record_kind(header);
    return record_run(header).first == 0 && record_run(header).end == pascal->room.first &&
           (kind == KIND_UNTYPED || kind == KIND_SECURE_DIRECTORY) &&
           pascal_name_is_sound(header, LABEL_SIZE) && pascal_total(pascal) >= pascal->room.first &&
           get_le16(header->bytes + HEADER_FILES) <= MAX_FILES;
}

struct stored_name pascal_name(const struct record *record, unsigned most)
{
    struct stored_name name = {{0}};
    unsigned length = record->bytes[RECORD_NAME_LENGTH];
    if (length < 1 || length > most) {
        for (length = 0; length < most && is_printable(record->bytes[RECORD_NAME + length]);) {
            length++;
        }
    }
    memcpy(memset(name.bytes, ' ', most), record->bytes + RECORD_NAME, length);
    return name;
}

void pascal_set_name(struct record *record, const struct stored_name *name, unsigned most)
{
    size_t length = MAX(field_length(name->bytes, most, ' '), 1);
    record->bytes[RECORD_NAME_LENGTH] = (uint8_t)length;
    memcpy(memset(record->bytes + RECORD_NAME, 0, most), name->bytes, length);
}

struct date pascal_date(uint16_t word)
{
    static const uint8_t days[MONTH_MASK + 1] = {0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    unsigned year = word >> YEAR_SHIFT;
    uint8_t month = word & MONTH_MASK;
    uint8_t day = word >> DAY_SHIFT & DAY_MASK;
    if (year >= UNFINISHED_YEAR || day == 0 || day > days[month] ||
        (month == 2 && day == 29 && year % 4 != 0)) {
        return (struct date){0};
    }
    year = FIRST_YEAR + (year + CENTURY - FIRST_YEAR % CENTURY) % CENTURY;
    return (struct date){.year = (uint16_t)year, .month = month, .day = day};
}

uint16_t pascal_date_word(struct date date)
{
    if (date.year < FIRST_YEAR || date.year >= FIRST_YEAR + CENTURY) {
        return 0;
    }
    return (uint16_t)(date.year % CENTURY << YEAR_SHIFT | (date.day & DAY_MASK) << DAY_SHIFT |
                      (date.month & MONTH_MASK));
}
