/* Directories: files of 23-byte records, the first of which is a header. An entry's id is its directory's
 * first map and its record's number. */
#ifndef FLOP_FS_SPARTA_DIRECTORY_H
#define FLOP_FS_SPARTA_DIRECTORY_H

#include "fs/sparta/chain.h"

enum {
    RECORD_FLAGS = 0,
    RECORD_MAP = 1,    /* in a header, the parent's */
    RECORD_LENGTH = 3, /* in a header, the directory's; a folder's own entry need not have it */
    RECORD_NAME = 6,
    RECORD_DAY = 17,
    RECORD_MONTH = 18,
    RECORD_YEAR = 19,
    RECORD_HOUR = 20,
    RECORD_MINUTE = 21,
    RECORD_SECOND = 22,
    RECORD_SIZE = 23,

    STEM_SIZE = 8,
    EXTENSION_SIZE = 3,
    NAME_SIZE = STEM_SIZE + EXTENSION_SIZE,
    MAX_LENGTH = 0xFFFFFF,

    FLAG_LOCKED = 0x01,
    FLAG_HIDDEN = 0x02,
    FLAG_ARCHIVED = 0x04,
    FLAG_IN_USE = 0x08,
    FLAG_DELETED = 0x10,
    FLAG_FOLDER = 0x20,
    FLAG_OPEN = 0x80,

    ID_SHIFT = 16,
    MAX_NUMBER = UINT16_MAX,
};

struct record {
    uint8_t bytes[RECORD_SIZE];
};

struct directory {
    uint32_t first; /* map */
    struct chain chain;
    struct buf bytes;
    uint32_t count; /* of the records that can be read before the end, with the header; 0 if that cannot */
    bool whole;     /* all of its stated length can be read */
};

struct directory sparta_directory(struct sdfs *sdfs, uint32_t first);
void sparta_directory_free(struct directory *directory);

/* The first map of an entry, or of the root. */
uint32_t sparta_first_map(struct sdfs *sdfs, uint32_t id);

/* The record of an entry that has been listed, or with number 0, the header of a directory that has. */
struct record sparta_record(struct sdfs *sdfs, uint32_t id);
int sparta_write_record(struct sdfs *sdfs, uint32_t id, const struct record *record, struct error *error);

/* Counts a folder's room, unless sdfs->vacancy has it. */
const struct vacancy *sparta_vacancy(struct sdfs *sdfs, uint32_t folder);

/* Finds the record that the DOS would use next, growing the directory if need be. The caller must write it.
 */
int sparta_take_record(struct sdfs *sdfs, uint32_t folder, uint32_t *id, struct error *error);

static inline uint32_t id_of(uint32_t directory, uint32_t number)
{
    return directory << ID_SHIFT | number;
}

static inline const uint8_t *directory_record(const struct directory *directory, uint32_t number)
{
    return directory->bytes.data + (size_t)number * RECORD_SIZE;
}

static inline uint32_t record_map(const uint8_t *record)
{
    return get_le16(record + RECORD_MAP);
}

static inline uint32_t record_length(const uint8_t *record)
{
    return get_le32(record + RECORD_LENGTH) & MAX_LENGTH;
}

static inline void record_set_length(uint8_t *record, size_t length)
{
    put_le16(record + RECORD_LENGTH, length);
    record[RECORD_LENGTH + 2] = (uint8_t)(length >> 16);
}

/* Neither deleted nor left open. */
static inline bool record_is_live(const uint8_t *record)
{
    return (record[RECORD_FLAGS] & (FLAG_IN_USE | FLAG_OPEN)) == FLAG_IN_USE;
}

#endif
