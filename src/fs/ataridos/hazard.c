/* Disks on which the layout or the free space is a guess. */
#include "fs/ataridos/hazard.h"

#include "fs/ataridos/boot.h"
#include "fs/ataridos/chain.h"
#include "fs/ataridos/evidence.h"
#include "fs/ataridos/vtoc.h"

/* Copy protection compares sectors with each other. */
static bool has_twin(const struct dos *dos, const uint8_t *vtoc)
{
    for (uint32_t sector = 1; sector <= dos->layout.last; sector++) {
        const uint8_t *data = sector == VTOC_SECTOR ? NULL : ataridos_sector(dos, sector);
        if (data && memcmp(data, vtoc, ATARI_SINGLE_SIZE) == 0) {
            return true;
        }
    }
    return false;
}

/* Whether the VTOC was lost by accident, as against a disk that was built with something else in its place.
 */
static bool can_rebuild_vtoc(struct dos *dos)
{
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    if (!vtoc || !ataridos_has_whole_file(dos)) {
        return false;
    }
    if (!dos->bitmap_lost) {
        return true;
    }
    return !ataridos_has_unlisted_file(dos) &&
           (ataridos_is_blank(dos, VTOC_SECTOR) ||
            (ataridos_boot_code(dos) != BOOT_FOREIGN && !has_twin(dos, vtoc)));
}

/* A type that the user gives, or a DOS that flopfs does not know, may keep its bitmap in another way. */
static const char *layout_hazard(const struct dos *dos)
{
    const struct layout *layout = &dos->layout;
    struct layout found = ataridos_find_layout(dos->disk, NULL);
    if (!(layout->file_flags & FLAG_LONG_LINKS) && (found.file_flags & FLAG_LONG_LINKS)) {
        return "its VTOC is that of a large MyDOS disk";
    }
    if (found.has_vtoc2 && layout->variant->any_size) {
        return "its VTOC is that of DOS 2.5";
    }
    if (layout->has_vtoc2 && !found.has_vtoc2) {
        return "its VTOC is not that of DOS 2.5, so sector 1024 may hold data";
    }
    uint32_t total = get_le16(ataridos_sector(dos, VTOC_SECTOR) + VTOC_TOTAL);
    if (found.variant->any_size && total > found.counted) {
        return "its VTOC counts more sectors than its bitmap has, so it is of a DOS that flopfs does not "
               "know";
    }
    return NULL;
}

/* A file whose sectors are missing from the image is a real one too. */
static bool is_real(struct dos *dos, const struct slots *slots)
{
    struct slot slot = slots->slot;
    bool formed = ataridos_is_well_formed(dos, slots);
    if (slot.flags & FLAG_FOLDER) {
        return ataridos_can_hold_folder(dos, slot.start) &&
               (formed || !ataridos_is_marked_free(dos, slot.start));
    }
    struct chain chain = ataridos_chain(dos, slot, 1);
    if (!ataridos_step(&chain)) {
        bool trimmed = slot.start > dos->layout.last && formed;
        return (chain.fault == CHAIN_UNREADABLE || trimmed) && slot.count != 0;
    }
    return !ataridos_is_marked_free(dos, slot.start) ||
           (slot.count != 0 && (formed ? chain.used > 0 : chain.used == dos->layout.data_size));
}

static bool has_data_in_free_sectors(const struct dos *dos, uint32_t last)
{
    for (uint32_t sector = ATARI_BOOT_SECTORS + 1; sector <= last; sector++) {
        if (ataridos_is_marked_free(dos, sector) && !ataridos_is_blank(dos, sector)) {
            return true;
        }
    }
    return false;
}

static const char *program_hazard(struct dos *dos)
{
    static const char in_free_sectors[] = "it is a boot disk, and its free sectors hold the program";
    bool labels = false;
    bool deleted = false;
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        bool listed = ataridos_is_listed(slots.slot.flags);
        if (listed && is_real(dos, &slots)) {
            return has_data_in_free_sectors(dos, ataridos_boot_length(dos)) ? in_free_sectors : NULL;
        }
        labels |= listed;
        deleted |= !listed && ataridos_is_well_formed(dos, &slots);
    }

    /* Deleted files show an ordinary disk that has been emptied of all but its labels. */
    bool boots_program = ataridos_boot_code(dos) == BOOT_FOREIGN;
    dos->title_card = labels && (boots_program || !deleted);
    if (dos->title_card) {
        return "its directory is only a title card, and its free sectors may hold the program";
    }
    uint32_t last = MAX(ataridos_boot_length(dos), boots_program && !deleted ? ATARI_BOOT_SECTORS + 1 : 0);
    return has_data_in_free_sectors(dos, last) ? in_free_sectors : NULL;
}

void ataridos_judge_hazard(struct dos *dos)
{
    struct fs *fs = dos->fs;
    const char *program = program_hazard(dos);
    if (!ataridos_has_vtoc(dos->disk)) {
        dos->bitmap_lost = !ataridos_bitmap_fits_count(dos);
        fs->write_hazard = "sector 360 is not a VTOC, so the free space is unknown";
        fs->hazard_mendable = can_rebuild_vtoc(dos);
        return;
    }
    const char *layout = layout_hazard(dos);
    fs->write_hazard = layout ? layout : program;
    if (!fs->write_hazard && !ataridos_vtoc_agrees(dos) && ataridos_take_census(dos).formed == 0 &&
        !ataridos_has_whole_file(dos)) {
        fs->write_hazard = "its VTOC contradicts itself, and no file bears it out";
    }
}
