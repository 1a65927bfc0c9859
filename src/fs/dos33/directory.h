/* The catalog: its chain of sectors and the slots in them, which are numbered from 0 in DOS's order. */
#ifndef FLOP_FS_DOS33_DIRECTORY_H
#define FLOP_FS_DOS33_DIRECTORY_H

#include "fs/dos33/layout.h"

enum {
    SLOTS_PER_SECTOR = 7,

    SLOT_LIST = 0x00, /* a pointer to the first T/S list, whose track byte also gives the slot's state */
    SLOT_TYPE = 0x02,
    SLOT_NAME = 0x03,
    SLOT_DELETED_TRACK = 0x20, /* the last byte of the name */
    SLOT_COUNT = 0x21,
    SLOT_SIZE = 0x23,
    NAME_SIZE = 30,

    TRACK_NEVER_USED = 0x00,
    TRACK_DELETED = 0xFF,
    TYPE_LOCKED = 0x80,
    NAME_PADDING = ' ' | HIGH_BIT,
};

/* DOS takes every track from $80 up for a deleted entry. */
static inline bool slot_is_live(const uint8_t *slot)
{
    return slot[SLOT_LIST] != TRACK_NEVER_USED && slot[SLOT_LIST] < 0x80;
}

static inline uint32_t id_of_slot(const struct dos *dos, unsigned slot)
{
    return ROOT_ID + 1 + dos->side * VOLUME_IDS + slot;
}

static inline unsigned slot_of_id(uint32_t id)
{
    return (id - ROOT_ID - 1) % VOLUME_IDS;
}

/* Fills in dos->catalog with as much of the chain from `first`, a pointer, as can be followed. */
void dos33_catalog_load(struct dos *dos, const uint8_t *first);

/* The sector that holds the link at which the chain ends or breaks. */
uint32_t dos33_catalog_last_link(const struct dos *dos);

uint32_t dos33_catalog_sector_of(const struct dos *dos, unsigned slot);
const uint8_t *dos33_catalog_slot(const struct dos *dos, unsigned slot);

/* NULL if the slot's sector has a bad checksum. */
uint8_t *dos33_catalog_edit(struct dos *dos, unsigned slot);

/* Whether the sector is the VTOC or in the catalog's chain; and whether DOS reads it to find a file. */
bool dos33_catalog_holds(const struct dos *dos, uint32_t sector);
bool dos33_catalog_depends_on(const struct dos *dos, uint32_t sector);

/* Sets the slot counts of `space`. Needs fs->claims, as the next does. */
void dos33_catalog_count_slots(struct dos *dos, struct space *space);

/* Finds the slot that DOS would give a new file, which the caller must fill. */
int dos33_catalog_take_slot(struct dos *dos, unsigned *slot, struct error *error);

/* Marks an entry deleted, as DOS does. */
void dos33_slot_delete(uint8_t *slot);

/* Whether a name is there to be looked at: it has control characters, or does not start with a letter. */
bool dos33_slot_is_decorated(const uint8_t *slot);

#endif
