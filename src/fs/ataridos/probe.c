/* Telling what is on a disk. Boot sectors prove little, since menus and loaders replace them. */
#include "fs/ataridos/probe.h"

#include "fs/ataridos/evidence.h"
#include "fs/ataridos/hazard.h"
#include "fs/ataridos/vtoc.h"
#include "fs/foreign/atari.h"

/* Enough to show the disk, though not to write to it. */
static bool has_likely_vtoc(const struct dos *dos, const struct census *census)
{
    if (!ataridos_has_vtoc(dos->disk)) {
        return false;
    }
    if (census->formed > 0 || ataridos_vtoc_agrees(dos)) {
        return true;
    }
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    return ataridos_total_fits(dos->disk) && vtoc[VTOC_CODE] == dos->layout.code &&
           all_bytes(vtoc + VTOC_SPARE, VTOC_BITMAP - VTOC_SPARE, 0) &&
           get_le16(vtoc + VTOC_FREE) <= get_le16(vtoc + VTOC_TOTAL) + 1 &&
           !ataridos_is_marked_free(dos, VTOC_SECTOR);
}

static bool has_other_boot(struct disk *disk)
{
    return foreign_atari_boot(disk) || atari_has_sparta_boot(sector_or_zeros(disk, 0));
}

static unsigned score(struct dos *dos, bool lenient)
{
    struct census census = ataridos_take_census(dos);
    bool vtoc = has_likely_vtoc(dos, &census);
    unsigned points = 1 + census.started + vtoc;
    if (lenient) {
        return points;
    }

    /* A VTOC outlives its file system where another DOS, or a game, is written over a formatted disk. */
    if (foreign_is_litedos(dos->disk) || (census.started == 0 && has_other_boot(dos->disk))) {
        return 0;
    }

    /* Whole files show that a directory with much garbage in it is only damaged. */
    bool garbage = 2 * census.sane < census.listed;
    return (!garbage && (vtoc || census.begun > 0)) || ataridos_has_whole_file(dos) ? points : 0;
}

static bool may_hold(struct disk *disk, const struct fs_type *type)
{
    unsigned sector_size = disk->geometry.sector_size;
    unsigned wanted_size = type ? ataridos_variant(type->name)->sector_size : 0;
    return sector_size <= ATARI_DOUBLE_SIZE && (wanted_size == 0 || wanted_size == sector_size) &&
           disk_read(disk, ROOT_SECTOR - 1);
}

unsigned ataridos_probe(struct disk *disk, const struct fs_type *type)
{
    if (!may_hold(disk, type)) {
        return 0;
    }
    struct dos *dos = ataridos_dos_open(disk, type);
    unsigned points = score(dos, type != NULL);
    ataridos_dos_close(dos);
    return points;
}

bool ataridos_is_evident(struct disk *disk)
{
    if (!may_hold(disk, NULL) || foreign_is_litedos(disk) || has_other_boot(disk)) {
        return false;
    }
    struct dos *dos = ataridos_dos_open(disk, NULL);
    bool evident = ataridos_has_short_whole_file(dos);
    ataridos_dos_close(dos);
    return evident;
}

/* MyDOS makes subdirectories on the disks of the other DOSes too. */
static bool has_folder(const struct dos *dos)
{
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (ataridos_is_listed(slots.slot.flags) && (slots.slot.flags & FLAG_FOLDER)) {
            return true;
        }
    }
    return false;
}

int ataridos_open(struct fs *fs, struct error *error)
{
    (void)error;
    struct dos *dos = ataridos_dos_open(fs->disk, fs->type);
    const struct variant *variant = dos->layout.variant;
    dos->fs = fs;
    fs->state = dos;
    fs->type = variant->type;
    fs->names = variant->names;
    fs->boot_sectors = variant->boot_sectors;
    fs->has_folders = variant->any_size || has_folder(dos);
    ataridos_judge_hazard(dos);
    return 0;
}

void ataridos_close(struct fs *fs)
{
    ataridos_dos_close(fs->state);
}
