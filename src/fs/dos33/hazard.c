/* The reasons not to write to a disk whose files can be read. */
#include "fs/dos33/hazard.h"

#include "container/container.h"
#include "fs/common/fields.h"
#include "fs/dos33/evidence.h"
#include "fs/dos33/read.h"
#include "fs/dos33/vtoc.h"
#include "fs/foreign/apple.h"

enum {
    PROGRAM_SECTORS = 16, /* this many free sectors with something in them are no accident */
    TOKEN_SECTORS = 32,   /* files that own no more than this are not what a full disk is for */
};

/* With no file to prove it and too few links, a catalog must have names, or be as bare as INIT leaves it. */
static bool is_catalog_borne_out(const struct dos *dos, const struct evidence *evidence)
{
    if (evidence->files > 0 || evidence->links >= CONVINCING_LINKS) {
        return true;
    }
    if (dos_track(dos, dos->catalog.sectors[0]) != dos_track(dos, dos->vtoc) ||
        !dos33_evidence_states_geometry(dos) || dos33_evidence_constants(dos33_vtoc_read(dos)) == 0) {
        return false;
    }
    if (dos->catalog.end == 0) {
        return all_bytes(dos33_catalog_slot(dos, 0), (size_t)SLOTS_PER_SECTOR * SLOT_SIZE, 0);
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
        dos33_follow(dos, dos33_vtoc_read(dos) + NEXT_POINTER) != dos->catalog.sectors[0]) {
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
    if (cpm != NO_SECTOR && dos33_vtoc_is_free(dos, cpm)) {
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

/* What the entries, live and deleted, say of the data that may lie in free sectors. */
struct history {
    bool titled;               /* a live entry is only decoration */
    bool had_files;            /* some entry is, or was, more than that */
    bool explained[MAX_INDEX]; /* by a file that is, or was, there */
};

static void read_history(const struct dos *dos, struct history *history)
{
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        struct file file;
        dos33_file_load(dos, slot, &file);
        bool live = slot_is_live(file.record);
        /* An empty file with an odd name is art only if DOS did not make it. */
        bool made_by_dos =
            file.chain.breakage == INTACT && get_le16(file.record + SLOT_COUNT) == file.chain.owned;
        bool is_file = made_by_dos || (live && !dos33_file_is_decoration(&file));
        history->had_files |= is_file;
        history->titled |= live && !is_file;
        for (size_t i = 0; is_file && i < file.chain.count; i++) {
            history->explained[file.chain.pieces[i].sector] = true;
        }
    }
}

/* Counts free sectors that hold data of no known file. */
static unsigned unexplained_sectors(const struct dos *dos, const struct history *history)
{
    unsigned count = 0;
    for (uint32_t sector = 0; sector < dos_index(dos, dos->mapped_tracks, 0); sector++) {
        bool open = dos33_vtoc_is_free(dos, sector) && !history->explained[sector];
        count += open && holds_data(disk_read(dos->disk, sector), APPLE_SECTOR_SIZE);
    }
    return count;
}

/* Programs that load themselves by track often leave INIT's catalog, or keep one just to show a name, at
 * times with a token file beside it. */
static const char *program_hazard(const struct dos *dos, const struct evidence *evidence)
{
    bool could_be_title = evidence->entries > evidence->files && evidence->sectors <= TOKEN_SECTORS;
    if ((dos->catalog.end > 0 && !could_be_title) || dos->side > 0 || !foreign_has_boot_code(dos->disk)) {
        return NULL;
    }
    struct history history = {0};
    read_history(dos, &history);
    unsigned needed =
        history.had_files ? dos->mapped_tracks * dos->disk->geometry.track_sectors / 4 : PROGRAM_SECTORS;
    if ((dos->catalog.end > 0 && !history.titled) || unexplained_sectors(dos, &history) < needed) {
        return NULL;
    }
    return history.titled ? "its catalog is only a title card, and the free sectors hold the program"
                          : "its catalog was never used, yet the free sectors hold data, perhaps a program";
}

/* A few wrong bits are damage, but it is no bitmap if it knows neither itself nor the files. Where the rest
 * of its sector is no VTOC either, only files that it knows without fault can vouch for it. */
static bool is_bitmap_borne_out(const struct dos *dos, const struct evidence *evidence)
{
    bool calls_itself_free = dos33_vtoc_is_free(dos, dos->vtoc);
    if (!dos33_evidence_states_geometry(dos) && dos33_evidence_constants(dos33_vtoc_read(dos)) == 0) {
        return evidence->files > 0 && !calls_itself_free && evidence->marked_free == 0;
    }
    return !calls_itself_free || 2 * evidence->marked_free <= evidence->sectors;
}

static void judge_volume(struct dos *dos)
{
    struct evidence evidence = dos33_evidence_weigh(dos);
    dos->hazard = layout_hazard(dos, &evidence);
    if (!dos->hazard) {
        dos->hazard = program_hazard(dos, &evidence);
    }
    if (!dos->hazard && !is_bitmap_borne_out(dos, &evidence)) {
        dos->hazard = "its bitmap does not match its files, so the free space is not known";
        dos->hazard_mendable = evidence.files > 0 && evidence.broken == 0 && dos->catalog.breakage == INTACT;
    }
}

void dos33_judge_hazard(struct fs *fs)
{
    /* Nothing keeps track of blocks that are another system's, so not even force may write among them. */
    bool lodges = halves_made(fs->disk) && fs->neighbour;
    bool everywhere = true;
    EACH_VOLUME (dos, fs) {
        if (lodges) {
            dos->hazard = "it lies inside another file system";
        } else if (dos->presence == PRESENT) {
            judge_volume(dos);
        } else {
            dos->hazard = "it has no catalog";
        }
        everywhere &= dos->hazard != NULL;
    }
    EACH_VOLUME (dos, fs) {
        if (everywhere && dos->presence == PRESENT) {
            fs->hazard_mendable = dos->hazard_mendable && (fs->hazard_mendable || !fs->write_hazard);
            fs->write_hazard = dos->hazard;
            dos->hazard = lodges ? dos->hazard : NULL;
        }
    }
}
