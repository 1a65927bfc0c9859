/* Finding DOS on a disk. */
#include "fs/dos33/probe.h"

#include "fs/dos33/chain.h"
#include "fs/dos33/directory.h"
#include "fs/dos33/evidence.h"
#include "fs/dos33/hazard.h"
#include "fs/dos33/vtoc.h"
#include "fs/foreign/apple.h"

static const struct name_rules name_rules = {
    .stem_size = NAME_SIZE,
    .high_bit = HIGH_BIT,
    .mixed_case = true,
    .punctuation = " !\"#$%&'()*+-./:;<=>?@[\\]^_`{|}~",
};

static void load_catalog(struct dos *dos, const uint8_t *first)
{
    dos33_catalog_load(dos, first);
    dos33_chain_set_limit(dos);
}

/* A 13-sector disk is sometimes kept in a 16-sector image, with three sectors of each track unused. */
static const struct variant *variant_of(const struct disk *disk, const uint8_t *vtoc)
{
    bool thirteen =
        vtoc[VTOC_SECTORS] == DOS32_SECTORS && vtoc[NEXT_POINTER + POINTER_SECTOR] < DOS32_SECTORS;
    return dos33_variant_with(thirteen ? DOS32_SECTORS : disk->geometry.track_sectors);
}

/* Reads the disk on the assumption that its VTOC is this sector. False if that leads to no catalog. */
static bool assume_vtoc(struct dos *dos, uint32_t sector)
{
    dos->vtoc = sector;
    const uint8_t *vtoc = dos33_vtoc_read(dos);
    dos->variant = variant_of(dos->disk, vtoc);
    dos->tracks = MIN(dos->disk->geometry.tracks, APPLE_MAX_TRACKS);
    dos->mapped_tracks =
        MIN(dos->tracks, dos33_vtoc_tracks_plausible(vtoc) ? vtoc[VTOC_TRACKS] : APPLE_USUAL_TRACKS);
    load_catalog(dos, vtoc + NEXT_POINTER);
    return dos->catalog.count > 0;
}

static bool find_usual_vtoc(struct dos *dos)
{
    if (!assume_vtoc(dos, dos_index(dos, CATALOG_TRACK, 0))) {
        return false;
    }
    /* A hard disk may hold the image of a floppy just there. */
    if (dos->disk->geometry.tracks > APPLE_MAX_TRACKS && foreign_system(dos->disk)) {
        return false;
    }
    bool geometry = dos33_evidence_states_geometry(dos);
    return dos33_evidence_links(dos) >= CONVINCING_LINKS ||
           (geometry && dos33_vtoc_read(dos)[VTOC_LIST_PAIRS] == LIST_PAIRS) ||
           dos33_evidence_weigh(dos).files >= (geometry ? 1 : CONVINCING_FILES);
}

/* A patched DOS may keep its VTOC on another track, or in another sector of track 17. Since DOS itself and
 * disk utilities hold copies of one, it has to be flawless and to lead to files. */
static bool find_moved_vtoc(struct dos *dos)
{
    if (dos->disk->flaw[0] || dos->disk->geometry.tracks > APPLE_MAX_TRACKS || foreign_system(dos->disk)) {
        return false;
    }
    for (uint32_t sector = dos_index(dos, 1, 0); sector < dos->disk->geometry.sectors; sector++) {
        bool likely = dos_sector(dos, sector) == 0 || dos_track(dos, sector) == CATALOG_TRACK;
        const uint8_t *vtoc = likely ? disk_read(dos->disk, sector) : NULL;
        if (vtoc && dos33_evidence_constants(vtoc) == 2 && assume_vtoc(dos, sector) &&
            dos33_evidence_states_geometry(dos) && dos33_evidence_weigh(dos).files > 0) {
            return true;
        }
    }
    return false;
}

/* Looks for the catalog where INIT puts it, whatever the VTOC says. */
static bool find_usual_catalog(struct dos *dos)
{
    assume_vtoc(dos, dos_index(dos, CATALOG_TRACK, 0));
    const uint8_t first[POINTER_SIZE] = {CATALOG_TRACK, (uint8_t)(dos->variant->sectors - 1)};
    load_catalog(dos, first);
    return dos33_evidence_links(dos) >= CONVINCING_LINKS;
}

static bool find_dos(struct dos *dos, const struct fs_type *type)
{
    if (apple_has_blocks(&dos->disk->geometry)) {
        return false;
    }
    bool found = find_usual_vtoc(dos) || find_moved_vtoc(dos);
    if (!found && type) {
        found = find_usual_catalog(dos) || assume_vtoc(dos, dos->vtoc);
    }
    return found && (!type || type == dos->variant->type);
}

unsigned dos33_probe(struct disk *disk, const struct fs_type *type)
{
    struct dos dos = {.disk = disk};
    return find_dos(&dos, type) ? dos33_evidence_weigh(&dos).score : 0;
}

const char *dos33_identify(struct disk *disk)
{
    struct dos dos = {.disk = disk};
    if (apple_has_blocks(&disk->geometry)) {
        return NULL;
    }
    if (find_usual_catalog(&dos)) {
        return "an Apple DOS disk with a ruined VTOC (give its type, dos33 or dos32, to rescue the files)";
    }
    bool has_vtoc =
        dos33_evidence_states_geometry(&dos) && dos33_vtoc_read(&dos)[VTOC_LIST_PAIRS] == LIST_PAIRS;
    return has_vtoc ? "an Apple DOS disk with a ruined catalog" : NULL;
}

int dos33_open(struct fs *fs, struct error *error)
{
    struct dos *dos = mem_alloc(1, sizeof *dos);
    dos->disk = fs->disk;
    fs->state = dos;
    if (!find_dos(dos, fs->type)) {
        return fail(error, EIO, "the disk has no Apple DOS catalog");
    }
    fs->type = dos->variant->type;
    fs->names = &name_rules;
    fs->boot_sectors = dos_index(dos, BOOT_TRACKS, 0);
    dos33_judge_hazard(fs);

    uint8_t volume = dos33_vtoc_read(dos)[VTOC_VOLUME];
    if (!fs->disk->volume_recorded && volume != UINT8_MAX) {
        fs->disk->geometry.volume = volume;
    }
    return 0;
}
