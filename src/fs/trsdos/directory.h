/* The directory's slots, each named by its Directory Entry Code (DEC), and their Hash Index Table. */
#ifndef FLOP_FS_TRSDOS_DIRECTORY_H
#define FLOP_FS_TRSDOS_DIRECTORY_H

#include "fs/trsdos/layout.h"

/* A file's primary entry (FPDE), and the extension entries (FXDE) that hold more extents. */
enum {
    ENTRY_FLAGS = 0x00,
    FPDE_STATUS = 0x01, /* and the month */
    FXDE_PREVIOUS = 0x01,
    FPDE_DATE = 0x02,
    FPDE_EOF = 0x03,
    FPDE_LRL = 0x04,
    FPDE_NAME = 0x05,
    FPDE_UPDATE_PASSWORD = 0x10,
    FPDE_ACCESS_PASSWORD = 0x12,
    FPDE_TIME = 0x12, /* on a disk with extended dates */
    FPDE_ERN = 0x14,
    ENTRY_EXTENTS = 0x16,

    STEM_SIZE = 8,
    EXTENSION_SIZE = 3,
    NAME_SIZE = STEM_SIZE + EXTENSION_SIZE,

    FLAG_FXDE = 0x80,
    FLAG_SYSTEM = 0x40,
    FLAG_ACTIVE = 0x10,
    FLAG_INVISIBLE = 0x08,
    FLAG_PROTECTION = 0x07,
};

enum {
    DEC_BOOT = 0x00,
    DEC_DIRECTORY = 0x01,
    DEC_SYS0 = 0x02,
    DEC_COUNT = 256,
    NO_DEC = DEC_COUNT,

    HIT_EXTRA_SECTORS = 0x1F, /* NEWDOS/80: how many the directory has beyond ten */
    HIT_OVERLAYS = 0xE0,      /* TRSDOS 1.3: their extents, to the end of the sector */

    MODEL3_SIGNATURE = 0xF0, /* where TRSDOS 1.3 signs each sector of entries */
};

#define MODEL3_SIGNATURE_TEXT "(c) 1980 Tandy"

/* An entry's id is its DEC plus one, since 0 is the root's. */
static inline unsigned trsdos_dec_of(const struct entry *entry)
{
    return entry->id - 1;
}

static inline uint32_t trsdos_id_of(unsigned dec)
{
    return dec + 1;
}

/* Slots are counted in catalog order. */
unsigned trsdos_slots(const struct layout *layout);
unsigned trsdos_slot_dec(const struct layout *layout, unsigned slot);
unsigned trsdos_dec_slot(const struct layout *layout, unsigned dec);
bool trsdos_dec_exists(const struct layout *layout, unsigned dec);

/* The sector of the directory that holds a slot, and its index on the disk. */
unsigned trsdos_dec_sector(const struct layout *layout, unsigned dec);
uint32_t trsdos_dec_index(const struct layout *layout, unsigned dec);

/* A slot's bytes, also if their CRC is bad. Zeros if there is no such slot, or its sector is missing. */
const uint8_t *trsdos_entry(const struct layout *layout, unsigned dec) NEVER_NULL;

/* A slot's bytes to change, or NULL if its sector is not sound. */
uint8_t *trsdos_edit_entry(const struct layout *layout, unsigned dec, struct error *error);

/* Whether the bytes are an active entry of that kind. */
bool trsdos_is_fpde(const uint8_t *entry);
bool trsdos_is_fxde(const uint8_t *entry);

/* The size of the file as its FPDE states it, by the rule of the DOS. */
uint32_t trsdos_stated_size(const struct layout *layout, const uint8_t *fpde);
void trsdos_put_size(const struct layout *layout, uint8_t *fpde, size_t size);

/* Whether the NAME_SIZE bytes are a name that the DOS could have been given. */
bool trsdos_name_is_valid(const uint8_t *name);
uint8_t trsdos_name_hash(const uint8_t *name);

/* Whether a HIT byte is right for the FPDE in that slot. */
bool trsdos_hash_fits(unsigned dec, const uint8_t *fpde, uint8_t hash);

int trsdos_set_hash(const struct layout *layout, unsigned dec, uint8_t hash, struct error *error);

/* Frees a slot and its HIT byte, and leaves of the entry what `kill` does. */
int trsdos_free_slot(const struct layout *layout, unsigned dec, enum kill kill, struct error *error);

bool trsdos_slot_is_free(const struct layout *layout, unsigned dec);
bool trsdos_slot_is_reserved(const struct layout *layout, unsigned dec);

/* How many slots user files can still have, and the next of them (NO_DEC if there is none). */
unsigned trsdos_free_slots(const struct layout *layout);
unsigned trsdos_next_free_slot(const struct layout *layout, const bool *shunned); /* by DEC, or NULL */

/* The slot from which the DOS loads overlay `number`, or one of this name (NO_DEC if it is no overlay's). */
unsigned trsdos_overlay_dec(unsigned number);
unsigned trsdos_overlay_dec_for(const struct layout *layout, const uint8_t *name);

/* Whether the slot holds a system overlay. */
bool trsdos_is_overlay(const struct layout *layout, unsigned dec);

#endif
