/* Finding DOS on a disk. The VTOC and the first catalog sector lie in the same place in both sector orders,
 * so it is the rest of the catalog and the files that tell the right container from the wrong one. */
#include "fs/apple/probe.h"

#include "base/bytes.h"
#include "fs/apple/file.h"
#include "fs/apple/foreign.h"
#include "fs/apple/vtoc.h"

enum {
    CONVINCING_LINKS = 5,
    CONVINCING_FILES = 2,
    PROGRAM_SECTORS = 16, /* this many free sectors with something in them are no accident */
};

static const struct name_rules name_rules = {
    .stem_size = NAME_SIZE,
    .high_bit = HIGH_BIT,
    .mixed_case = true,
    .punctuation = " !\"#$%&'()*+-./:;<=>?@[\\]^_`{|}~",
};

struct evidence {
    unsigned links; /* of the catalog, that step down one sector as INIT lays them */
    unsigned files; /* whose lists are sound, and name as many sectors as their entries say */
    unsigned score;
};

static void load_catalog(struct dos *dos, const uint8_t *first)
{
    catalog_load(dos, first);
    chain_set_limit(dos);
}

static bool length_fits(const struct file *file)
{
    return file->stated_length > 0 && file->stated_length <= file->room &&
           file->room - file->stated_length <= APPLE_SECTOR_SIZE;
}

static unsigned stepping_links(const struct catalog *catalog)
{
    unsigned links = 0;
    for (unsigned i = 1; i < catalog->count; i++) {
        links += catalog->sectors[i] + 1 == catalog->sectors[i - 1];
    }
    return links;
}

static struct evidence weigh(const struct dos *dos)
{
    struct evidence evidence = {.links = stepping_links(&dos->catalog)};
    evidence.score = 1 + evidence.links;
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        if (!slot_is_live(catalog_slot(dos, slot))) {
            continue;
        }
        struct file file;
        file_load(dos, slot, &file);
        /* Any sector of zeros passes for the list of an empty file, so those prove nothing. */
        if (file.chain.breakage == INTACT && file.chain.span > 0) {
            bool counted = (uint8_t)file.chain.count == file.record[SLOT_COUNT];
            evidence.files += counted;
            evidence.score += 1U + counted + length_fits(&file);
        }
    }
    return evidence;
}

/* A 13-sector disk is sometimes kept in a 16-sector image, with three sectors of each track unused. */
static const struct variant *variant_of(const struct disk *disk, const uint8_t *vtoc)
{
    bool thirteen =
        vtoc[VTOC_SECTORS] == DOS32_SECTORS && vtoc[NEXT_POINTER + POINTER_SECTOR] < DOS32_SECTORS;
    return dos_variant_with(thirteen ? DOS32_SECTORS : disk->geometry.track_sectors);
}

/* Reads the disk on the assumption that its VTOC is this sector. False if that leads to no catalog. */
static bool assume_vtoc(struct dos *dos, uint32_t sector)
{
    dos->vtoc = sector;
    const uint8_t *vtoc = vtoc_read(dos);
    dos->variant = variant_of(dos->disk, vtoc);
    dos->tracks = MIN(dos->disk->geometry.tracks, APPLE_MAX_TRACKS);
    dos->mapped_tracks =
        MIN(dos->tracks, vtoc_tracks_plausible(vtoc) ? vtoc[VTOC_TRACKS] : APPLE_USUAL_TRACKS);
    load_catalog(dos, vtoc + NEXT_POINTER);
    return dos->catalog.count > 0;
}

static bool states_geometry(const struct dos *dos)
{
    const uint8_t *vtoc = vtoc_read(dos);
    return vtoc_tracks_plausible(vtoc) && vtoc[VTOC_SECTORS] == dos->variant->sectors;
}

static bool find_usual_vtoc(struct dos *dos)
{
    return assume_vtoc(dos, dos_index(dos, CATALOG_TRACK, 0)) &&
           (states_geometry(dos) || stepping_links(&dos->catalog) >= CONVINCING_LINKS ||
            weigh(dos).files >= CONVINCING_FILES);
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
        if (vtoc && vtoc[VTOC_LIST_PAIRS] == LIST_PAIRS &&
            get_le16(vtoc + VTOC_SECTOR_SIZE) == APPLE_SECTOR_SIZE && assume_vtoc(dos, sector) &&
            states_geometry(dos) && weigh(dos).files > 0) {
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
    return stepping_links(&dos->catalog) >= CONVINCING_LINKS;
}

static bool find_dos(struct dos *dos, const struct fs_type *type)
{
    bool found = find_usual_vtoc(dos) || find_moved_vtoc(dos);
    if (!found && type) {
        found = find_usual_catalog(dos) || assume_vtoc(dos, dos->vtoc);
    }
    return found && (!type || type == dos->variant->type);
}

unsigned apple_probe(struct disk *disk, const struct fs_type *type)
{
    struct dos dos = {.disk = disk};
    return find_dos(&dos, type) ? weigh(&dos).score : 0;
}

const char *apple_identify(struct disk *disk, bool *sure)
{
    *sure = true;
    const char *system = foreign_system(disk);
    if (system) {
        return system;
    }
    struct dos dos = {.disk = disk};
    if (find_usual_catalog(&dos)) {
        return "an Apple DOS disk with a ruined VTOC (give its type, dos33 or dos32, to rescue the files)";
    }
    if (states_geometry(&dos) && vtoc_read(&dos)[VTOC_LIST_PAIRS] == LIST_PAIRS) {
        return "an Apple DOS disk with a ruined catalog";
    }
    return foreign_bare_disk(disk, sure);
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

/* Programs that load themselves by track often keep a catalog just to show a name. */
static bool is_title_card(const struct dos *dos)
{
    bool titled = false;
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        struct file file;
        file_load(dos, slot, &file);
        bool live = slot_is_live(file.record);
        /* An empty file with an odd name is art only if DOS did not make it. */
        bool made_by_dos =
            file.chain.breakage == INTACT && get_le16(file.record + SLOT_COUNT) == file.chain.owned;
        if (made_by_dos || (live && !file_is_decoration(&file))) {
            return false;
        }
        titled |= live;
    }
    return titled && foreign_has_boot_code(dos->disk) && free_sectors_with_data(dos) >= PROGRAM_SECTORS;
}

static const char *write_hazard(const struct dos *dos)
{
    if (!disk_read(dos->disk, dos->vtoc) ||
        dos_follow(dos, vtoc_read(dos) + NEXT_POINTER) != dos->catalog.sectors[0]) {
        return "its VTOC is damaged";
    }
    return is_title_card(dos) ? "its catalog is only a title card, and the free sectors hold the program"
                              : NULL;
}

int apple_open(struct fs *fs, struct error *error)
{
    struct dos *dos = mem_alloc(1, sizeof *dos);
    dos->disk = fs->disk;
    fs->state = dos;
    if (!find_dos(dos, fs->type)) {
        return fail(error, EIO, "the disk has no Apple DOS catalog");
    }
    fs->type = dos->variant->type;
    fs->names = &name_rules;
    fs->unit_name = "sector";
    fs->unit_sectors = 1;
    fs->boot_sectors = dos_index(dos, BOOT_TRACKS, 0);
    fs->write_hazard = write_hazard(dos);

    uint8_t volume = vtoc_read(dos)[VTOC_VOLUME];
    if (!fs->disk->volume_recorded && volume != UINT8_MAX) {
        fs->disk->geometry.volume = volume;
    }
    return 0;
}
