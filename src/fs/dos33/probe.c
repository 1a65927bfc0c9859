/* Finding DOS on a disk. */
#include "fs/dos33/probe.h"

#include "fs/common/fields.h"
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
    if (halves_made(disk)) {
        return dos33_variant_cut(halves_cut(disk), vtoc[NEXT_POINTER + POINTER_SECTOR]);
    }
    bool thirteen =
        vtoc[VTOC_SECTORS] == DOS32_SECTORS && vtoc[NEXT_POINTER + POINTER_SECTOR] < DOS32_SECTORS;
    return dos33_variant_with(thirteen ? DOS32_SECTORS : disk->geometry.track_sectors);
}

/* Takes this sector for the VTOC and reads the catalog, but none of the files' lists. */
static void follow_vtoc(struct dos *dos, uint32_t sector)
{
    dos->vtoc = sector;
    const uint8_t *vtoc = dos33_vtoc_read(dos);
    dos->variant = variant_of(dos->disk, vtoc);
    dos->tracks = MIN(dos->disk->geometry.tracks, APPLE_MAX_TRACKS);
    dos->mapped_tracks =
        MIN(dos->tracks, dos33_vtoc_tracks_plausible(vtoc) ? vtoc[VTOC_TRACKS] : APPLE_USUAL_TRACKS);
    dos33_catalog_load(dos, vtoc + NEXT_POINTER);
}

/* Reads the disk on the assumption that its VTOC is this sector. False if that leads to no catalog. */
static bool assume_vtoc(struct dos *dos, uint32_t sector)
{
    follow_vtoc(dos, sector);
    dos33_chain_set_limit(dos);
    return dos->catalog.count > 0;
}

/* Whether the VTOC and the catalog prove the DOS without the help of any file. */
static bool is_convincing(const struct dos *dos)
{
    bool geometry = dos33_evidence_states_geometry(dos);
    /* The image of a floppy among a larger disk's files has as many links as a floppy can. */
    unsigned links = variant_is_wide(dos->variant) && !geometry ? DOS33_SECTORS : CONVINCING_LINKS;
    return dos33_evidence_links(dos) >= links ||
           (geometry && dos33_vtoc_read(dos)[VTOC_LIST_PAIRS] == LIST_PAIRS);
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
    return is_convincing(dos) ||
           dos33_evidence_weigh(dos).files >= (dos33_evidence_states_geometry(dos) ? 1 : CONVINCING_FILES);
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
    uint8_t first[POINTER_SIZE] = {CATALOG_TRACK, dos->variant->first_catalog};
    load_catalog(dos, first);

    /* AmDOS's catalog starts halfway, and comes round to where the others' start. */
    if (variant_is_wide(dos->variant) && dos->catalog.count == DOS33_SECTORS) {
        first[POINTER_SECTOR] = DOS33_SECTORS - 1;
        load_catalog(dos, first);
        dos->variant = dos33_variant_cut(dos->variant->cut, first[POINTER_SECTOR]);
    }
    return dos33_evidence_links(dos) >= CONVINCING_LINKS;
}

static bool find_floppy(struct dos *dos, const struct fs_type *type)
{
    bool found = find_usual_vtoc(dos) || find_moved_vtoc(dos);
    if (!found && type) {
        found = find_usual_catalog(dos) || assume_vtoc(dos, dos->vtoc);
    }
    return found && (!type || type == dos->variant->type);
}

static void give_up_volume(struct dos *dos)
{
    dos->presence = ABSENT;
    for (unsigned sector = 0; sector < WIDE_SECTORS; sector++) {
        const uint8_t *bytes = disk_read(dos->disk, dos->vtoc + sector);
        dos->presence = !bytes || holds_data(bytes, APPLE_SECTOR_SIZE) ? RUINED : dos->presence;
    }
    dos->tracks = dos->mapped_tracks = 0;
    dos->catalog = (struct catalog){0};
}

/* One volume that is sure vouches for the layout, so that the other may be known by its catalog alone. */
static bool find_wide_volumes(struct dos *volumes, const struct fs_type *type)
{
    unsigned count = volumes->disk->geometry.sides;
    bool found[MAX_VOLUMES] = {false};
    for (unsigned i = 0; i < count; i++) {
        found[i] = find_usual_vtoc(&volumes[i]);
    }
    bool lenient = type || found[0] || found[1];
    for (unsigned i = 0; i < count && lenient; i++) {
        found[i] = found[i] || find_usual_catalog(&volumes[i]);
        if (!found[i]) {
            give_up_volume(&volumes[i]);
        }
    }
    return found[0] || found[1];
}

/* Fills in a volume for each side. */
static bool find_dos(struct disk *disk, const struct fs_type *type, struct dos *volumes)
{
    for (unsigned side = 0; side < disk->geometry.sides; side++) {
        volumes[side] = (struct dos){.disk = disk, .side = side};
    }
    if (halves_made(disk)) {
        return find_wide_volumes(volumes, type);
    }
    return !apple_has_blocks(&disk->geometry) && find_floppy(volumes, type);
}

static unsigned score_sectors(struct disk *disk, const struct fs_type *type)
{
    struct dos volumes[MAX_VOLUMES];
    unsigned score = 0;
    bool found = find_dos(disk, type, volumes);
    for (unsigned side = 0; found && side < disk->geometry.sides; side++) {
        score += volumes[side].presence == PRESENT ? dos33_evidence_weigh(&volumes[side]).score : 0;
    }
    return score;
}

/* The score of the best way to cut a disk of blocks. The type dos33 stands for any of them. */
static unsigned score_blocks(struct disk *disk, const struct fs_type *type, enum cut *best)
{
    const struct variant *wanted = type && type != dos33_types ? dos33_variant_named(type->name) : NULL;
    unsigned most = 0;
    for (enum cut cut = CUT_IN_TURN; cut <= CUT_SIDE_BY_SIDE; cut++) {
        bool allowed = !wanted || (variant_is_wide(wanted) && wanted->cut == cut);
        struct disk *halves = allowed ? halves_open(disk, cut, false) : NULL;
        unsigned score = halves ? score_sectors(halves, type) : 0;
        if (score > most) {
            most = score;
            *best = cut;
        }
        disk_close(halves);
    }
    return most;
}

unsigned dos33_probe(struct disk *disk, const struct fs_type *type)
{
    enum cut cut = CUT_IN_TURN;
    if (!apple_has_blocks(&disk->geometry)) {
        return score_sectors(disk, type);
    }
    /* A ProDOS disk may keep a volume of DOS in some of its blocks, or the remains of one. */
    return type || !foreign_system(disk) ? score_blocks(disk, type, &cut) : 0;
}

bool dos33_is_evident(struct disk *disk)
{
    struct dos dos = {.disk = disk};
    if (apple_has_blocks(&disk->geometry) || disk->geometry.tracks > APPLE_MAX_TRACKS) {
        return false;
    }
    follow_vtoc(&dos, dos_index(&dos, CATALOG_TRACK, 0));
    return dos.catalog.count > 0 && is_convincing(&dos);
}

struct disk *dos33_recut(struct disk *disk, const struct fs_type *type)
{
    enum cut cut = CUT_IN_TURN;
    if (score_blocks(disk, type, &cut) == 0) {
        return disk;
    }
    struct disk *other = halves_open(disk, cut == CUT_IN_TURN ? CUT_SIDE_BY_SIDE : CUT_IN_TURN, false);
    struct disk *halves = halves_open(disk, cut, true);
    halves->contested = disk->contested || (other && score_sectors(other, NULL) > 0);
    disk_close(other);
    return halves;
}

const char *dos33_identify(struct disk *disk)
{
    struct dos dos = {.disk = disk};
    enum cut cut = CUT_IN_TURN;
    if (apple_has_blocks(&disk->geometry)) {
        return score_blocks(disk, dos33_types, &cut) > 0 ? "a 3.5-inch Apple DOS disk with a ruined VTOC "
                                                           "(give its type, dos33, to rescue the files)"
                                                         : NULL;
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
    struct disk *disk = fs->disk;
    struct dos *volumes = mem_alloc(disk->geometry.sides, sizeof *volumes);
    fs->state = volumes;
    if (!find_dos(disk, fs->type, volumes)) {
        return fail(error, EIO, "the disk has no Apple DOS catalog");
    }
    fs->has_folders = fs->has_volumes = disk->geometry.sides > 1;
    EACH_VOLUME (each, fs) {
        each->fs = fs;
        each->folder = fs->has_volumes ? FIRST_FOLDER_ID + each->side : ROOT_ID;
    }
    const struct foreign *other = foreign_system(halves_made(disk) ? disk->container->whole(disk) : disk);
    fs->neighbour = other ? other->name : NULL;

    const struct dos *dos = dos33_first_present(fs);
    fs->type = dos->variant->type;
    fs->names = &name_rules;
    fs->boot_sectors = dos_index(volumes, BOOT_TRACKS, 0);
    dos33_judge_hazard(fs);

    uint8_t volume = dos33_vtoc_read(dos)[VTOC_VOLUME];
    if (!fs->disk->volume_recorded && volume != UINT8_MAX) {
        fs->disk->geometry.volume = volume;
    }
    return 0;
}
