/* Weighing the directory and the VTOC. */
#include "fs/ataridos/evidence.h"

#include "fs/ataridos/chain.h"
#include "fs/ataridos/vtoc.h"

/* An image without a header does not show that it is truncated. */
static bool is_sane(const struct dos *dos, struct slot slot)
{
    uint32_t last = MAX(MAX(dos->layout.last, dos->layout.counted), ATARI_USUAL_SECTORS);
    return slot.start <= last && slot.count <= last && !(slot.flags & FLAG_UNUSED);
}

static bool has_usual_flags(struct slot slot)
{
    uint8_t flags = slot.flags & (uint8_t)~FLAG_LOCKED;
    return flags == FLAGS_DOS1_FILE || flags == FLAGS_DOS2_FILE || flags == FLAGS_LONG_FILE ||
           flags == FLAGS_HIGH_FILE || (flags == FLAG_FOLDER && slot.count == DIRECTORY_SECTORS);
}

bool ataridos_is_well_formed(const struct dos *dos, const struct slots *slots)
{
    struct slot slot = slots->slot;
    bool other_state = slot.flags == FLAG_DELETED || slot.flags == (FLAGS_DOS2_FILE | FLAG_OPEN);
    return (has_usual_flags(slot) || other_state) && is_sane(dos, slot) &&
           !ataridos_is_system(&dos->layout, slot.start) && ataridos_can_be_typed(slots->raw + ENTRY_NAME);
}

static void count_start(struct dos *dos, struct slot slot, bool formed, struct census *census)
{
    if (slot.flags & FLAG_FOLDER) {
        census->started += slot.count == DIRECTORY_SECTORS && ataridos_can_hold_folder(dos, slot.start);
        return;
    }
    struct chain chain = ataridos_chain(dos, slot, MIN(slot.count, 1));
    ataridos_step(&chain);
    census->started += chain.size > 0;
    census->begun += formed && chain.size == dos->layout.data_size && (slot.flags & FLAG_DOS2) &&
                     !(slot.flags & FLAG_LONG_LINKS) && chain.next <= dos->layout.last;
}

struct census ataridos_take_census(struct dos *dos)
{
    struct census census = {0};
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        bool formed = ataridos_is_well_formed(dos, &slots);
        census.formed += formed;
        if (slots.slot.flags & FLAG_DELETED) {
            continue;
        }
        census.listed++;
        if (is_sane(dos, slots.slot)) {
            census.sane++;
            count_start(dos, slots.slot, formed, &census);
        }
    }
    return census;
}

/* Any sector that ends in zeros and a small number passes for a short file, so that needs a proper name too.
 */
static bool is_whole(struct dos *dos, const struct slots *slots)
{
    struct slot slot = slots->slot;
    if (!has_usual_flags(slot) || !is_sane(dos, slot)) {
        return false;
    }
    bool formed = ataridos_is_well_formed(dos, slots);
    if (slot.flags & FLAG_FOLDER) {
        return formed && ataridos_can_hold_folder(dos, slot.start);
    }
    struct chain chain = ataridos_chain(dos, slot, slot.count);
    ataridos_finish(&chain);
    bool long_enough =
        formed ? chain.size > 0 : (slot.flags & FLAG_DOS2) && chain.size > 2 * dos->layout.data_size;
    return chain.fault == CHAIN_SOUND && chain.length == slot.count && long_enough;
}

static bool has_whole_file(struct dos *dos, unsigned most_sectors)
{
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (slots.slot.count <= most_sectors && is_whole(dos, &slots)) {
            return true;
        }
    }
    return false;
}

bool ataridos_has_whole_file(struct dos *dos)
{
    return has_whole_file(dos, UINT16_MAX);
}

bool ataridos_has_short_whole_file(struct dos *dos)
{
    return has_whole_file(dos, DIRECTORY_SLOTS);
}

static bool starts_listed_file(const struct dos *dos, uint32_t sector)
{
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (ataridos_is_listed(slots.slot.flags) && slots.slot.start == sector) {
            return true;
        }
    }
    return false;
}

/* A program reaches such files by moving the DOS's directory, so they are numbered from some other sector on.
 */
static bool is_unlisted_file(struct dos *dos, struct slots slots)
{
    uint32_t first = ROOT_SECTOR * DIRECTORY_SLOTS;
    for (; slots.slot.id >= first; slots.slot.id -= SECTOR_SLOTS) {
        if (is_whole(dos, &slots)) {
            return !starts_listed_file(dos, slots.slot.start);
        }
    }
    return false;
}

bool ataridos_has_unlisted_file(struct dos *dos)
{
    struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR);
    while (ataridos_next_slot(&slots)) {
    }
    while (ataridos_pass_end(&slots)) {
        while (ataridos_next_slot(&slots)) {
            if (is_unlisted_file(dos, slots)) {
                return true;
            }
        }
    }
    return false;
}

static bool reserves_directory(const struct dos *dos)
{
    for (uint32_t sector = VTOC_SECTOR; sector < AFTER_ROOT; sector++) {
        if (ataridos_is_marked_free(dos, sector)) {
            return false;
        }
    }
    return true;
}

bool ataridos_bitmap_fits_count(const struct dos *dos)
{
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    uint32_t count = vtoc ? get_le16(vtoc + VTOC_FREE) : 0;
    return count > 0 && reserves_directory(dos) && count == ataridos_count_marked(dos, 1);
}

bool ataridos_vtoc_agrees(const struct dos *dos)
{
    if (!ataridos_has_vtoc(dos->disk) || !reserves_directory(dos)) {
        return false;
    }
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    uint32_t total = get_le16(vtoc + VTOC_TOTAL);
    uint32_t count = get_le16(vtoc + VTOC_FREE);
    uint32_t marked = ataridos_count_marked(dos, 1);
    if (!ataridos_total_fits(dos->disk)) {
        return marked == total && count == total;
    }

    /* Nothing free agrees with any run of zeros, so then the code has to be right as well. */
    return marked == MIN(total, dos->layout.has_vtoc2 ? TOTAL_DOS2 : total) ||
           (count == marked && (count > 0 || vtoc[VTOC_CODE] == CODE_DOS2));
}
