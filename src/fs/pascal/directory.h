/* The directory of an Apple Pascal volume, which is all the structure that it has: a header, then an entry
 * for each file, packed and sorted by first block. A file is one run of blocks, and free space is the gaps.
 *
 * It is held in memory, changed there, and saved as a whole. */
#ifndef FLOP_FS_PASCAL_DIRECTORY_H
#define FLOP_FS_PASCAL_DIRECTORY_H

#include "base/bytes.h"
#include "fs/common/blocks.h"

enum {
    DIRECTORY_BLOCK = 2,
    DIRECTORY_BLOCKS = 4,
    DIRECTORY_END = DIRECTORY_BLOCK + DIRECTORY_BLOCKS,
    DOUBLE_DIRECTORY_END = DIRECTORY_END + DIRECTORY_BLOCKS, /* where a copy follows it */
    MAX_FILES = 77,
    MAX_BLOCKS = 32767, /* Pascal's integers have a sign */

    RECORD_FIRST = 0x00,
    RECORD_END = 0x02, /* the block after the last */
    RECORD_KIND = 0x04,
    RECORD_NAME_LENGTH = 0x06,
    RECORD_NAME = 0x07,
    RECORD_LAST_BYTES = 0x16,
    RECORD_DATE = 0x18,
    RECORD_SIZE = 0x1A,
    NAME_SIZE = 15,
    KIND_MASK = 0x0F,

    /* The header starts as a file's record does. */
    HEADER_BLOCKS = 0x0E,
    HEADER_FILES = 0x10,
    HEADER_DATE = 0x14,
    LABEL_SIZE = 7,

    YEAR_SHIFT = 9,
    UNFINISHED_YEAR = 100, /* from here on, the year marks a file that was never closed */
};

enum kind {
    KIND_UNTYPED,
    KIND_BAD_BLOCKS,
    KIND_CODE,
    KIND_TEXT,
    KIND_DATA = 5,
    KIND_SECURE_DIRECTORY = 8,
};

struct record {
    uint8_t bytes[RECORD_SIZE];
};

struct directory {
    struct record header;
    struct record files[MAX_FILES];
    uint8_t spare[DIRECTORY_BLOCKS * BLOCK_SIZE - (MAX_FILES + 1) * RECORD_SIZE];
};

/* The blocks from `first` up to, but not including, `end`. */
struct run {
    uint32_t first, end;
};

struct pascal {
    struct fs *fs; /* NULL while probing or formatting */
    struct disk *disk;
    struct directory directory;
    unsigned count;    /* of files */
    unsigned readable; /* how many of the directory's blocks can be read, from its start */
    struct run room;   /* where files may lie, as far as the image goes */

    /* The blocks that cannot be trusted with data, in order; found when first needed. */
    struct sector_list flawed;
    bool flaws_known;

    bool was_plain; /* see pascal_is_plain(); false until the first change */
};

static inline struct pascal *pascal_of(const struct fs *fs)
{
    return fs->state;
}

static inline uint32_t run_length(struct run run)
{
    return run.end > run.first ? run.end - run.first : 0;
}

static inline struct run record_run(const struct record *record)
{
    return (struct run){get_le16(record->bytes + RECORD_FIRST), get_le16(record->bytes + RECORD_END)};
}

static inline void record_set_run(struct record *record, struct run run)
{
    put_le16(record->bytes + RECORD_FIRST, run.first);
    put_le16(record->bytes + RECORD_END, run.end);
}

static inline unsigned record_kind(const struct record *record)
{
    return record->bytes[RECORD_KIND] & KIND_MASK;
}

static inline bool record_is_unfinished(const struct record *record)
{
    return get_le16(record->bytes + RECORD_DATE) >> YEAR_SHIFT >= UNFINISHED_YEAR;
}

static inline uint32_t pascal_total(const struct pascal *pascal)
{
    return get_le16(pascal->directory.header.bytes + HEADER_BLOCKS);
}

/* Fills in a zeroed `pascal`, whatever the blocks hold. False if the header cannot be read. */
bool pascal_load(struct disk *disk, struct pascal *pascal);

/* Writes the directory, and its copy if it has one. */
int pascal_save(struct pascal *pascal, struct error *error);

/* These change the directory in memory as Pascal would. Sorting keeps the order of equals. */
void pascal_delete(struct pascal *pascal, unsigned slot);
void pascal_sort(struct pascal *pascal);

/* Whether the record's run makes sense and ends within the volume. */
bool pascal_is_in_range(const struct pascal *pascal, const struct record *record);

/* As much of the run as the image has. One whose end makes no sense is taken to reach the next file. */
struct run pascal_owned(const struct pascal *pascal, const struct record *record);

/* Whether the block lies in the room for files, and in none. */
bool pascal_is_free(const struct pascal *pascal, uint32_t block);

/* A name, padded with blanks. One whose length is impossible goes as far as it is printable. */
struct stored_name pascal_name(const struct record *record, unsigned most);
void pascal_set_name(struct record *record, const struct stored_name *name, unsigned most);

/* Whether the length is from 1 to `most`, and the characters are printable. */
bool pascal_name_is_sound(const struct record *record, unsigned most);

bool pascal_header_is_sound(const struct pascal *pascal);

/* Years run from 1940 to 2039. Any other date, and a word that is none, give zeros. */
struct date pascal_date(uint16_t word);
uint16_t pascal_date_word(struct date date);

#endif
