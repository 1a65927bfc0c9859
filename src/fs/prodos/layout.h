/* Where ProDOS keeps things, and the state of an open volume. docs/formats/prodos.md has the tables. */
#ifndef FLOP_FS_PRODOS_LAYOUT_H
#define FLOP_FS_PRODOS_LAYOUT_H

#include "fs/common/blocks.h"
#include "fs/common/fields.h"

enum {
    ROOT_BLOCK = 2,
    MAX_BLOCKS = 0xFFFF,
    MAX_LENGTH = 0xFFFFFF,
    BITMAP_SPAN = 8 * BLOCK_SIZE, /* the blocks that one block of the bitmap covers */
    NAME_SIZE = 15,

    /* A directory block. */
    LINK_PREVIOUS = 0x00,
    LINK_NEXT = 0x02,
    FIRST_SLOT = 0x04,
    SLOT_SIZE = 0x27,
    BLOCK_SLOTS = 13,

    /* An entry. */
    SLOT_KIND = 0x00, /* the storage type, and the length of the name */
    SLOT_NAME = 0x01,
    SLOT_TYPE = 0x10,
    SLOT_KEY = 0x11,
    SLOT_USED = 0x13,
    SLOT_LENGTH = 0x15,
    SLOT_CREATED = 0x18,
    SLOT_CASE = 0x1C,
    SLOT_ACCESS = 0x1E,
    SLOT_AUX = 0x1F,
    SLOT_MODIFIED = 0x21,
    SLOT_HEADER = 0x25,

    /* Where a directory's header differs from that. */
    HEADER_MARK = 0x10,
    HEADER_VOLUME_CASE = 0x16,
    HEADER_SLOT_SIZE = 0x1F,
    HEADER_BLOCK_SLOTS = 0x20,
    HEADER_COUNT = 0x21,
    HEADER_BITMAP = 0x23,
    HEADER_TOTAL = 0x25,
    HEADER_PARENT_BLOCK = 0x23,
    HEADER_PARENT_SLOT = 0x25, /* counts from 1 */
    HEADER_PARENT_SLOT_SIZE = 0x26,
    FOLDER_MARK = 0x75,

    ACCESS_WRITE = 0x02,
    ACCESS_CHANGED = 0x20, /* since the last backup */
    ACCESS_UNLOCKED = 0xC2,
    ACCESS_OF_HEADER = 0xC3,
    ACCESS_USUAL = 0xE3,

    TYPE_FOLDER = 0x0F,
    TYPE_SYSTEM = 0xFF,
    DATE_SIZE = 4,
};

enum storage {
    STORAGE_NONE,
    STORAGE_SEEDLING,
    STORAGE_SAPLING,
    STORAGE_TREE,
    STORAGE_PASCAL_AREA,
    STORAGE_FORKED,
    STORAGE_FOLDER = 0xD,
    STORAGE_FOLDER_HEADER,
    STORAGE_VOLUME_HEADER,
};

/* A copy of a directory's slot. */
struct record {
    uint32_t place; /* BLOCK_SLOTS * its block + its number there */
    uint8_t bytes[SLOT_SIZE];
};

struct prodos {
    struct fs *fs; /* NULL while probing */
    struct disk *disk;
    uint32_t total;  /* the blocks that the header counts */
    uint32_t blocks; /* those of them that the image has */
    uint32_t bitmap;

    struct folder **folders; /* directory.h: for each block, the directory that it is part of */
    struct pool *pool;       /* bitmap.c */
    uint32_t *visits;        /* chain.c: for each block, the last walk that met it */
    uint32_t walk;
};

extern const struct fs_type prodos_types[];

static inline enum storage record_storage(const struct record *record)
{
    return (enum storage)(record->bytes[SLOT_KIND] >> 4);
}

static inline void record_set_storage(struct record *record, enum storage storage)
{
    record->bytes[SLOT_KIND] = (uint8_t)((unsigned)storage << 4 | (record->bytes[SLOT_KIND] & 0xFU));
}

static inline uint32_t record_block(const struct record *record)
{
    return record->place / BLOCK_SLOTS;
}

/* A slot gives two ids: the second is for a resource fork. */
static inline uint32_t id_of_place(uint32_t place, bool resource)
{
    return 2 * place + resource;
}

static inline uint32_t place_of_id(uint32_t id)
{
    return id / 2;
}

static inline bool id_is_resource(uint32_t id)
{
    return id % 2;
}

static inline uint32_t get_length(const uint8_t *at)
{
    return get_le16(at) | (uint32_t)at[2] << 16;
}

static inline void put_length(uint8_t *at, uint32_t length)
{
    put_le16(at, length);
    at[2] = (uint8_t)(length >> 16);
}

/* Reads the volume's header. False if block 2 has none. */
bool prodos_read_layout(struct prodos *prodos);

/* A slot of a block that cannot be read is all zeros. */
struct record prodos_record(const struct prodos *prodos, uint32_t place);
struct record prodos_record_in(const uint8_t *bytes, uint32_t block, unsigned slot);
int prodos_write_record(struct prodos *prodos, const struct record *record, struct error *error);

/* An impossible date reads as none, and one outside 1940 to 2039 is written as none. */
struct date prodos_get_date(const uint8_t *at);
void prodos_put_date(uint8_t *at, struct date date);

/* A letter, then letters, digits and dots, in upper case. Gives how many bytes at the start are so. */
size_t prodos_name_span(const uint8_t *name, size_t size);

/* The name of an entry or a header, in the case that GS/OS's flags give it, and back. */
struct stored_name prodos_get_name(const struct record *record);
void prodos_put_name(struct record *record, const struct stored_name *name);

#endif
