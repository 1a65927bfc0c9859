/* The directory's slots, each named by its Directory Entry Code (DEC), and their Hash Index Table. */
#include "fs/trsdos/directory.h"

#include <stdio.h>

#include "base/bytes.h"

enum {
    DEC_ROW = 32, /* a DEC is the place in the sector times this, plus the sector */
    SYSTEM_COLUMNS = MIN_DIRECTORY_SECTORS - FIRST_ENTRY_SECTOR,
    TRSDOS23_DIRECTORY_HASH = 0x2C,
};

static bool counts_straight(const struct layout *layout)
{
    return layout->dos->scheme == SCHEME_MODEL3;
}

unsigned trsdos_slots(const struct layout *layout)
{
    return (layout->directory_sectors - FIRST_ENTRY_SECTOR) * layout->dos->design->sector_entries;
}

unsigned trsdos_slot_dec(const struct layout *layout, unsigned slot)
{
    unsigned entries = layout->dos->design->sector_entries;

    return counts_straight(layout) ? slot : slot % entries * DEC_ROW + slot / entries;
}

unsigned trsdos_dec_slot(const struct layout *layout, unsigned dec)
{
    return counts_straight(layout) ? dec
                                   : dec % DEC_ROW * layout->dos->design->sector_entries + dec / DEC_ROW;
}

bool trsdos_dec_exists(const struct layout *layout, unsigned dec)
{
    return dec < DEC_COUNT && trsdos_dec_slot(layout, dec) < trsdos_slots(layout);
}

unsigned trsdos_dec_sector(const struct layout *layout, unsigned dec)
{
    return FIRST_ENTRY_SECTOR + trsdos_dec_slot(layout, dec) / layout->dos->design->sector_entries;
}

uint32_t trsdos_dec_index(const struct layout *layout, unsigned dec)
{
    return trsdos_directory_index(layout, trsdos_dec_sector(layout, dec));
}

static size_t slot_offset(const struct layout *layout, unsigned slot)
{
    const struct design *design = layout->dos->design;

    return (size_t)(slot % design->sector_entries) * design->entry_size;
}

const uint8_t *trsdos_entry(const struct layout *layout, unsigned dec)
{
    static const uint8_t zeros[SECTOR_SIZE];

    if (!trsdos_dec_exists(layout, dec)) {
        return zeros;
    }
    return trsdos_table(layout, trsdos_dec_sector(layout, dec)) +
           slot_offset(layout, trsdos_dec_slot(layout, dec));
}

uint8_t *trsdos_edit_entry(const struct layout *layout, unsigned dec, struct error *error)
{
    uint8_t *sector = disk_edit(layout->disk, trsdos_dec_index(layout, dec));

    if (!sector) {
        trsdos_fail_directory(layout, trsdos_dec_sector(layout, dec), error);
        return NULL;
    }
    return sector + slot_offset(layout, trsdos_dec_slot(layout, dec));
}

bool trsdos_is_fpde(const uint8_t *entry)
{
    return (entry[ENTRY_FLAGS] & (FLAG_FXDE | FLAG_ACTIVE)) == FLAG_ACTIVE;
}

bool trsdos_is_fxde(const uint8_t *entry)
{
    return (entry[ENTRY_FLAGS] & (FLAG_FXDE | FLAG_ACTIVE)) == (FLAG_FXDE | FLAG_ACTIVE);
}

uint32_t trsdos_stated_size(const struct layout *layout, const uint8_t *fpde)
{
    uint32_t sectors = get_le16(fpde + FPDE_ERN);
    uint32_t rest = fpde[FPDE_EOF];

    if (!layout->dos->design->ern_rounds_up || rest == 0) {
        return sectors * SECTOR_SIZE + rest;
    }
    return sectors > 0 ? (sectors - 1) * SECTOR_SIZE + rest : 0;
}

void trsdos_put_size(const struct layout *layout, uint8_t *fpde, size_t size)
{
    put_le16(fpde + FPDE_ERN,
             layout->dos->design->ern_rounds_up ? pieces(size, SECTOR_SIZE) : size / SECTOR_SIZE);
    fpde[FPDE_EOF] = (uint8_t)size;
}

/* Letters and digits, then blanks. */
static bool is_padded_word(const uint8_t *field, size_t size)
{
    size_t length = 0;

    while (length < size && ((field[length] >= 'A' && field[length] <= 'Z') ||
                             (field[length] >= '0' && field[length] <= '9'))) {
        length++;
    }
    return all_bytes(field + length, size - length, ' ');
}

bool trsdos_name_is_valid(const uint8_t *name)
{
    return name[0] != ' ' && is_padded_word(name, STEM_SIZE) &&
           is_padded_word(name + STEM_SIZE, EXTENSION_SIZE);
}

uint8_t trsdos_name_hash(const uint8_t *name)
{
    uint8_t hash = 0;

    for (size_t i = 0; i < NAME_SIZE; i++) {
        hash ^= name[i];
        hash = (uint8_t)(hash << 1 | hash >> 7);
    }
    return hash ? hash : 1;
}

bool trsdos_hash_fits(unsigned dec, const uint8_t *fpde, uint8_t hash)
{
    /* TRSDOS 2.3's FORMAT writes a wrong hash for DIR/SYS. */
    return hash == trsdos_name_hash(fpde + FPDE_NAME) ||
           (dec == DEC_DIRECTORY && hash == TRSDOS23_DIRECTORY_HASH && fpde[ENTRY_FLAGS] & FLAG_SYSTEM);
}

int trsdos_set_hash(const struct layout *layout, unsigned dec, uint8_t hash, struct error *error)
{
    uint8_t *hit = trsdos_edit_table(layout, HIT_SECTOR);

    if (!hit) {
        return trsdos_fail_directory(layout, HIT_SECTOR, error);
    }
    hit[dec] = hash;
    return 0;
}

int trsdos_free_slot(const struct layout *layout, unsigned dec, enum kill kill, struct error *error)
{
    uint8_t *entry = trsdos_edit_entry(layout, dec, error);

    if (!entry) {
        return -EIO;
    }
    if (kill == KILL_WIPES) {
        memset(entry, 0, layout->dos->design->entry_size);
    }
    entry[ENTRY_FLAGS] &= kill == KILL_CLEARS_ACTIVE ? (uint8_t)~FLAG_ACTIVE : 0;
    return trsdos_set_hash(layout, dec, 0, error);
}

/* The DOS goes by the HIT alone. A slot is taken only if the entry agrees, and its sector can be written. */
bool trsdos_slot_is_free(const struct layout *layout, unsigned dec)
{
    return trsdos_dec_exists(layout, dec) && trsdos_table(layout, HIT_SECTOR)[dec] == 0 &&
           !(trsdos_entry(layout, dec)[ENTRY_FLAGS] & FLAG_ACTIVE) &&
           disk_read(layout->disk, trsdos_dec_index(layout, dec));
}

/* Where a slot comes in the order BOOT/SYS, DIR/SYS, SYS0/SYS and so on; far back if it is none of them. */
static unsigned system_rank(unsigned dec)
{
    return dec % DEC_ROW < SYSTEM_COLUMNS ? dec / DEC_ROW * SYSTEM_COLUMNS + dec % DEC_ROW : DEC_COUNT;
}

bool trsdos_slot_is_reserved(const struct layout *layout, unsigned dec)
{
    return system_rank(dec) < layout->dos->reserved_slots;
}

static bool is_overlay_slot(const struct layout *layout, unsigned dec)
{
    return system_rank(dec) >= DEC_SYS0 && system_rank(dec) < DEC_SYS0 + layout->dos->overlays;
}

/* The same test as trsdos_slot_is_free(), but a sector at a time, since this runs at every write. */
unsigned trsdos_free_slots(const struct layout *layout)
{
    const uint8_t *hit = trsdos_table(layout, HIT_SECTOR);
    const uint8_t *sector = NULL;
    unsigned count = 0;

    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);
        size_t offset = slot_offset(layout, slot);

        if (offset == 0) {
            sector = disk_read(layout->disk, trsdos_dec_index(layout, dec));
        }
        count += sector && hit[dec] == 0 && !(sector[offset + ENTRY_FLAGS] & FLAG_ACTIVE) &&
                 !trsdos_slot_is_reserved(layout, dec);
    }
    return count;
}

/* NEWDOS/80 hands out the overlays' slots too. They go last, so that the disk can still become a system's. */
unsigned trsdos_next_free_slot(const struct layout *layout, const bool *shunned)
{
    unsigned last_resort = NO_DEC;

    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);

        if (!trsdos_slot_is_reserved(layout, dec) && trsdos_slot_is_free(layout, dec) &&
            !(shunned && shunned[dec])) {
            if (!is_overlay_slot(layout, dec)) {
                return dec;
            }
            last_resort = dec;
        }
    }
    return last_resort;
}

unsigned trsdos_overlay_dec(unsigned number)
{
    unsigned rank = DEC_SYS0 + number;

    return rank / SYSTEM_COLUMNS * DEC_ROW + rank % SYSTEM_COLUMNS;
}

unsigned trsdos_overlay_dec_for(const struct layout *layout, const uint8_t *name)
{
    for (unsigned number = 0; number < layout->dos->overlays && memcmp(name, "SYS", 3) == 0; number++) {
        char overlay[2 * NAME_SIZE];

        snprintf(overlay, sizeof overlay, "SYS%-5uSYS", number);
        if (memcmp(name, overlay, NAME_SIZE) == 0) {
            return trsdos_overlay_dec(number);
        }
    }
    return NO_DEC;
}

bool trsdos_is_overlay(const struct layout *layout, unsigned dec)
{
    const uint8_t *fpde = trsdos_entry(layout, dec);

    return is_overlay_slot(layout, dec) && trsdos_is_fpde(fpde) &&
           (fpde[ENTRY_FLAGS] & FLAG_SYSTEM || trsdos_overlay_dec_for(layout, fpde + FPDE_NAME) == dec);
}
