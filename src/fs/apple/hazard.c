/* The reasons not to write to a disk whose files can be read. */
#include "fs/apple/hazard.h"

#include "base/bytes.h"
#include "container/container.h"
#include "fs/apple/evidence.h"
#include "fs/apple/file.h"
#include "fs/apple/foreign.h"
#include "fs/apple/vtoc.h"

enum {
    PROGRAM_SECTORS = 16, /* this many free sectors with something in them are no accident */
};

/* With no file to prove it and too few links, a catalog must have names, or be as bare as INIT leaves it. */
static bool is_catalog_borne_out(const struct dos *dos, const struct evidence *evidence)
{
    if (evidence->files > 0 || evidence->links >= CONVINCING_LINKS) {
        return true;
    }
    if (dos_track(dos, dos->catalog.sectors[0]) != dos_track(dos, dos->vtoc) ||
        !evidence_states_geometry(dos) || evidence_constants(vtoc_read(dos)) == 0) {
        return false;
    }
    if (dos->catalog.end == 0) {
        return all_bytes(catalog_slot(dos, 0), (size_t)SLOTS_PER_SECTOR * SLOT_SIZE, 0);
    }
    return 2 * evidence->named >= evidence->entries &&
           (evidence->named > 0 || dos->catalog.breakage == INTACT);
}

static bool is_order_guessed(struct disk *disk, const struct evidence *evidence)
{
    bool either = disk->container == &apple_do_container || disk->container == &apple_po_container;
    return either && !evidence->order_proved &&
           !container_suits_path(disk->container, image_name(disk->image));
}

static const char *layout_hazard(const struct dos *dos, const struct evidence *evidence)
{
    if (!disk_read(dos->disk, dos->vtoc) || dos->catalog.count == 0 ||
        dos_follow(dos, vtoc_read(dos) + NEXT_POINTER) != dos->catalog.sectors[0]) {
        return "its VTOC is damaged";
    }
    if (dos->disk->geometry.tracks > APPLE_MAX_TRACKS) {
        return "the image is larger than any DOS disk, so this one may lie inside something else";
    }
    if (!is_catalog_borne_out(dos, evidence)) {
        return "its VTOC leads to nothing that proves to be a catalog";
    }
    if (foreign_ignores(dos->disk, dos->vtoc)) {
        return "it holds another file system that keeps no room for DOS's, so one of the two is left over";
    }
    uint32_t cpm = foreign_cpm_directory(dos->disk);
    if (cpm != NO_SECTOR && vtoc_is_free(dos, cpm)) {
        return "it holds a CP/M directory in sectors that DOS calls free";
    }
    if (dos->vtoc != dos_index(dos, CATALOG_TRACK, 0) && evidence->marked_free > 0) {
        return "its VTOC is out of place and disagrees with the files, so it may be an old copy";
    }
    if (is_order_guessed(dos->disk, evidence)) {
        return "nothing shows the order of its sectors (name the image .do or .po to tell)";
    }
    return NULL;
}

static unsigned free_sectors_with_data(const struct dos *dos)
{
    unsigned count = 0;
    for (uint32_t sector = 0; sector < dos_index(dos, dos->mapped_tracks, 0); sector++) {
        const uint8_t *bytes = vtoc_is_free(dos, sector) ? disk_read(dos->disk, sector) : NULL;
        count += bytes && !all_bytes(bytes, APPLE_SECTOR_SIZE, bytes[0]);
    }
    return count;
}

/* Whether any entry, live or deleted, stands for a file that could explain data in free sectors. */
static bool has_had_files(const struct dos *dos)
{
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        struct file file;
        file_load(dos, slot, &file);
        /* An empty file with an odd name is art only if DOS did not make it. */
        bool made_by_dos =
            file.chain.breakage == INTACT && get_le16(file.record + SLOT_COUNT) == file.chain.owned;
        if (made_by_dos || (slot_is_live(file.record) && !file_is_decoration(&file))) {
            return true;
        }
    }
    return false;
}

/* Programs that load themselves by track often keep a catalog just to show a name, or leave INIT's. */
static const char *program_hazard(const struct dos *dos, const struct evidence *evidence)
{
    if ((evidence->entries == 0 && dos->catalog.end > 0) || has_had_files(dos) ||
        !foreign_has_boot_code(dos->disk) || free_sectors_with_data(dos) < PROGRAM_SECTORS) {
        return NULL;
    }
    return evidence->entries > 0
               ? "its catalog is only a title card, and the free sectors hold the program"
               : "its catalog was never used, yet the free sectors hold data, perhaps a program";
}

/* A few wrong bits are damage. It is no bitmap if it knows neither itself nor the files, or if it has any
 * wrong bit and the rest of its sector is no VTOC either. */
static bool is_bitmap_borne_out(const struct dos *dos, const struct evidence *evidence)
{
    bool calls_itself_free = vtoc_is_free(dos, dos->vtoc);
    if (!evidence_states_geometry(dos) && evidence_constants(vtoc_read(dos)) == 0) {
        return !calls_itself_free && evidence->marked_free == 0;
    }
    return !calls_itself_free || 2 * evidence->marked_free <= evidence->sectors;
}

void apple_judge_hazard(struct fs *fs)
{
    const struct dos *dos = dos_of(fs);
    struct evidence evidence = evidence_weigh(dos);
    fs->write_hazard = layout_hazard(dos, &evidence);
    if (!fs->write_hazard) {
        fs->write_hazard = program_hazard(dos, &evidence);
    }
    if (!fs->write_hazard && !is_bitmap_borne_out(dos, &evidence)) {
        fs->write_hazard = "its bitmap does not match its files, so the free space is not known";
        fs->hazard_mendable = evidence.files > 0 && evidence.broken == 0 && dos->catalog.breakage == INTACT;
    }
}
