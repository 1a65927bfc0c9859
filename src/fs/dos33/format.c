/* Making disks. */
#include "fs/dos33/format.h"

#include <ctype.h>

#include "fs/common/claims.h"
#include "fs/common/fields.h"
#include "fs/dos33/chain.h"
#include "fs/dos33/directory.h"
#include "fs/dos33/vtoc.h"
#include "fs/foreign/apple.h"

enum {
    GREETING_TRACK = 1,
    KEYWORD_V_BEFORE_NAME = 15, /* the volume on which DOS looks for the greeting */

    /* The parameter block with which DOS's loader reads the rest of DOS. */
    IOB_SECTOR = 1,
    IOB_TYPE = 0xE8,
    IOB_VOLUME = 0xEB,
    IOB_DEVICE_TABLE = 0xEE,
    DEVICE_TABLE = 0xFB,
    ANY_VOLUME = 0,
};

static int plan_blocks(const struct format_request *request, const struct variant *variant,
                       struct geometry *geometry, struct error *error)
{
    unsigned sectors =
        request->sectors ? request->sectors : (request->sides ? request->sides : MAX_VOLUMES) * MAX_SECTORS;
    bool alone = sectors == MAX_SECTORS && variant->cut == CUT_IN_TURN;
    if ((sectors != MAX_INDEX && !alone) || (request->sides && request->sides * MAX_SECTORS != sectors) ||
        (request->tracks && request->tracks != APPLE_MAX_TRACKS) || request->density != DENSITY_USUAL) {
        return fail(error, EINVAL, "this kind of disk has two volumes of %d tracks, %d sectors in all%s",
                    APPLE_MAX_TRACKS, MAX_INDEX,
                    variant->cut == CUT_IN_TURN ? ", or one of half as many" : "");
    }
    if (request->greeting) {
        return fail(error, EINVAL, "on this kind of disk the greeting keeps the system disk's name for it");
    }
    *geometry = apple_block_geometry(sectors / 2);
    return request->label ? dos33_vtoc_parse_volume(request->label, &geometry->volume, error) : 0;
}

int dos33_plan(const struct format_request *request, struct geometry *geometry, struct error *error)
{
    const struct variant *variant = dos33_variant_named(request->type);
    if (variant_is_wide(variant)) {
        return plan_blocks(request, variant, geometry, error);
    }
    if (request->sides > 1 || request->density > DENSITY_SINGLE) {
        return fail(error, EINVAL, "an Apple DOS disk has one side and no choice of density");
    }
    if (request->greeting && !request->system) {
        return fail(error, EINVAL, "only a disk that boots can run a greeting; give a system disk too");
    }
    unsigned tracks = request->sectors ? request->sectors / variant->sectors : APPLE_USUAL_TRACKS;
    tracks = request->tracks ? request->tracks : tracks;
    if (tracks < APPLE_USUAL_TRACKS || tracks > APPLE_MAX_TRACKS ||
        (request->sectors && request->sectors != tracks * variant->sectors)) {
        return fail(error, EINVAL,
                    "an %s disk has %d to %d tracks of %u sectors; for 400K or 800K use the type unidos",
                    variant->type->title, APPLE_USUAL_TRACKS, APPLE_MAX_TRACKS, variant->sectors);
    }
    *geometry = apple_geometry(tracks, variant->sectors);
    geometry->volume = APPLE_DEFAULT_VOLUME;
    return request->label ? dos33_vtoc_parse_volume(request->label, &geometry->volume, error) : 0;
}

static void describe_disk(const struct dos *dos, uint8_t *vtoc)
{
    vtoc[VTOC_MARK] = dos->variant->vtoc_mark;
    vtoc[VTOC_RELEASE] = dos->variant->release;
    vtoc[VTOC_VOLUME] = apple_volume(&dos->disk->geometry);
    vtoc[VTOC_LIST_PAIRS] = LIST_PAIRS;
    vtoc[VTOC_LAST_TRACK] = CATALOG_TRACK;
    vtoc[VTOC_DIRECTION] = 1;
    vtoc[VTOC_TRACKS] = (uint8_t)dos->tracks;
    vtoc[VTOC_SECTORS] = (uint8_t)dos->variant->sectors;
    put_le16(vtoc + VTOC_SECTOR_SIZE, APPLE_SECTOR_SIZE);
}

/* The catalog runs down the track from its first sector, and round from sector 1 to the last. */
static int format_volume(struct disk *disk, unsigned side, const struct variant *variant, struct error *error)
{
    unsigned tracks = disk->geometry.tracks;
    struct dos dos = {
        .disk = disk, .side = side, .variant = variant, .tracks = tracks, .mapped_tracks = tracks};
    dos.vtoc = dos_index(&dos, CATALOG_TRACK, 0);

    for (unsigned sector = 0; sector < variant->sectors; sector++) {
        uint8_t *bytes = disk_replace(disk, dos.vtoc + sector);
        unsigned next = sector > 1 ? sector - 1 : variant->sectors - 1;
        if (!bytes) {
            return fail(error, EIO, "the catalog track cannot be written");
        }
        if (sector == 0) {
            describe_disk(&dos, bytes);
            dos33_point(&dos, bytes + NEXT_POINTER, dos.vtoc + variant->first_catalog);
        } else if (next != variant->first_catalog) {
            dos33_point(&dos, bytes + NEXT_POINTER, dos.vtoc + next);
        }
    }
    /* The DOSes of 3.5-inch disks keep only track 0 where they do not boot. */
    for (unsigned track = variant_is_wide(variant) ? 1 : BOOT_TRACKS; track < tracks; track++) {
        for (unsigned sector = 0; sector < variant->sectors; sector++) {
            dos33_vtoc_mark(&dos, dos_index(&dos, track, sector), track == CATALOG_TRACK);
        }
    }
    return 0;
}

int dos33_format(struct disk *disk, const struct format_request *request, struct error *error)
{
    const struct variant *variant = dos33_variant_named(request->type);
    struct disk *halves = halves_open(disk, variant->cut, false);
    if (!halves) {
        return format_volume(disk, 0, variant, error);
    }
    int status = 0;
    halves->geometry.volume = disk->geometry.volume;
    for (unsigned side = 0; side < halves->geometry.sides && status == 0; side++) {
        status = format_volume(halves, side, variant, error);
    }
    status = status < 0 ? status : disk_stage(halves, error);
    disk_close(halves);
    return status;
}

/* The system */

/* Code never looks like this: ordinary characters throughout, or any characters and then padding. */
static bool is_name(const uint8_t *name)
{
    bool ordinary = true;
    for (size_t i = 0; i < NAME_SIZE; i++) {
        ordinary &= name[i] >= HIGH_BIT;
    }
    bool padded = all_bytes(name + NAME_SIZE / 2, NAME_SIZE / 2, NAME_PADDING);
    return (ordinary || padded) && !all_bytes(name, NAME_SIZE, name[0]);
}

/* NULL for a DOS that has been rearranged. */
static const struct greeting_place *find_greeting(const struct dos *dos, const uint8_t **name)
{
    for (size_t i = 0; i < COUNT_OF(dos->variant->greetings); i++) {
        const struct greeting_place *place = &dos->variant->greetings[i];
        const uint8_t *bytes = disk_read(dos->disk, dos_index(dos, GREETING_TRACK, place->sector));
        if (place->sector != 0 && bytes && is_name(bytes + place->offset)) {
            *name = bytes + place->offset;
            return place;
        }
    }
    return NULL;
}

const uint8_t *dos33_format_greeting(const struct dos *dos)
{
    const uint8_t *name = NULL;
    find_greeting(dos, &name);
    return name;
}

/* The name is spelt as that of a new file would be: in capitals, unless it has letters of both cases. */
static int set_greeting(struct fs *fs, const char *greeting, struct error *error)
{
    size_t length = strlen(greeting);
    bool typable = length <= NAME_SIZE && isalpha((unsigned char)greeting[0]);
    bool has_capitals = false;
    for (size_t i = 0; i < length; i++) {
        typable &= is_printable(greeting[i]) && greeting[i] != ',';
        has_capitals |= greeting[i] >= 'A' && greeting[i] <= 'Z';
    }
    if (!typable) {
        return fail(error, EINVAL,
                    "a greeting's name starts with a letter, and has at most %d characters and no comma",
                    NAME_SIZE);
    }
    const uint8_t *old = NULL;
    const struct greeting_place *place = find_greeting(dos_of(fs), &old);
    uint8_t *bytes = place ? disk_edit(fs->disk, dos_index(dos_of(fs), GREETING_TRACK, place->sector)) : NULL;
    if (!bytes) {
        return fail(error, EINVAL,
                    "the system disk's DOS does not keep its greeting's name in the usual place");
    }
    memset(bytes + place->offset, NAME_PADDING, NAME_SIZE);
    for (size_t i = 0; i < length; i++) {
        bytes[place->offset + i] = (uint8_t)((has_capitals ? greeting[i] : toupper(greeting[i])) | HIGH_BIT);
    }
    return 0;
}

/* Faster DOSes give part of track 2 to files, but every one fills track 1. */
static bool holds_dos(struct fs *fs)
{
    const struct dos *dos = dos_of(fs);
    unsigned code_sectors = 0;
    for (unsigned i = 0; i < dos->variant->sectors; i++) {
        uint32_t sector = dos_index(dos, GREETING_TRACK, i);
        code_sectors += !fs->claims[sector] && holds_data(disk_read(dos->disk, sector), APPLE_SECTOR_SIZE);
    }
    return code_sectors + 2 >= dos->variant->sectors && foreign_has_boot_code(dos->disk) &&
           !foreign_system(dos->disk);
}

static int refuse_unreadable(const struct fs *from, uint32_t sector, struct error *error)
{
    return fail(error, EIO, "%s of the system disk cannot be read",
                disk_sector_name(from->disk, sector).text);
}

static int copy_boot_tracks(struct fs *from, const struct dos *to, struct error *error)
{
    for (uint32_t sector = 0; sector < dos_index(to, BOOT_TRACKS, 0); sector++) {
        uint32_t source = dos_index(dos_of(from), dos_track(to, sector), dos_sector(to, sector));
        if (from->claims[source] || disk_inspect(from->disk, source).state == SECTOR_UNWRITTEN) {
            continue;
        }
        const uint8_t *bytes = disk_read(from->disk, source);
        uint8_t *copy = disk_replace(to->disk, sector);
        if (!bytes || !copy) {
            return refuse_unreadable(from, source, error);
        }
        memcpy(copy, bytes, APPLE_SECTOR_SIZE);
    }
    return 0;
}

/* Where the loader keeps the volume that it asks for; NULL for a loader of another kind. */
static uint8_t *loader_volume(const struct dos *dos)
{
    uint8_t *loader = disk_edit(dos->disk, IOB_SECTOR);
    bool usual = loader && loader[IOB_TYPE] == 1 && loader[IOB_DEVICE_TABLE] == DEVICE_TABLE;
    return usual ? loader + IOB_VOLUME : NULL;
}

/* The same for the command that runs the greeting. */
static uint8_t *greeting_volume(const struct dos *dos)
{
    const uint8_t *name = NULL;
    const struct greeting_place *place = find_greeting(dos, &name);
    uint8_t *bytes = place ? disk_edit(dos->disk, dos_index(dos, GREETING_TRACK, place->sector)) : NULL;
    return bytes ? bytes + place->offset - KEYWORD_V_BEFORE_NAME : NULL;
}

/* The DOS that INIT writes boots only from a disk of its own volume number; a master's boots from any. */
static int allow_volume(const struct dos *dos, struct error *error)
{
    uint8_t volume = dos33_vtoc_read(dos)[VTOC_VOLUME];
    uint8_t *loader = loader_volume(dos);
    uint8_t *greeting = greeting_volume(dos);
    if (loader && !greeting && *loader != ANY_VOLUME && *loader != volume) {
        return fail(error, EINVAL,
                    "the system disk's DOS asks for volume %u, and is too unusual to be told otherwise; "
                    "use --label %u",
                    *loader, *loader);
    }
    uint8_t *const asked[] = {loader, greeting};
    for (size_t i = 0; i < COUNT_OF(asked); i++) {
        /* Emulators give a sector image the default number whatever its VTOC says, so no other is safe. */
        if (asked[i] && (*asked[i] != APPLE_DEFAULT_VOLUME || volume != APPLE_DEFAULT_VOLUME)) {
            *asked[i] = ANY_VOLUME;
        }
    }
    return 0;
}

/* Each DOS of the 3.5-inch disks takes another part of the first tracks: what is marked used, and no file's.
 */
static int copy_wide_system(struct fs *from, struct fs *to, struct error *error)
{
    if (from->disk->geometry.sides != to->disk->geometry.sides || from->neighbour || from->write_hazard ||
        !foreign_has_boot_code(from->disk)) {
        return fail(error, EINVAL, "the system disk must be a sound one of the same size, and boot");
    }
    for (uint32_t sector = 0; sector < dos_index(dos_of(to), BOOT_TRACKS, 0); sector++) {
        unsigned side = side_of(to->disk, sector);
        const struct dos *source = dos_of(from) + side;
        if (source->hazard && side == 0) {
            return fail(error, EIO, "the first volume of the system disk is damaged");
        }
        if (source->hazard || from->claims[sector] ||
            (dos_track(source, sector) > 0 && dos33_vtoc_is_free(source, sector))) {
            continue;
        }
        const uint8_t *bytes = disk_read(from->disk, sector);
        uint8_t *copy = disk_replace(to->disk, sector);
        if (!bytes || !copy) {
            return refuse_unreadable(from, sector, error);
        }
        memcpy(copy, bytes, APPLE_SECTOR_SIZE);
        dos33_vtoc_mark(dos_of(to) + side, sector, true);
    }
    return disk_stage(to->disk, error);
}

int dos33_install_system(struct fs *fs, const struct format_request *request, struct error *error)
{
    struct fs *from = request->system;
    if (from->type != fs->type) {
        return fail(error, EINVAL, "the system disk has %s, which cannot boot a disk of %s",
                    from->type->title, fs->type->title);
    }
    fs_count_claims(from);
    if (halves_made(fs->disk)) {
        return copy_wide_system(from, fs, error);
    }
    if (!holds_dos(from)) {
        return fail(error, EINVAL, "the system disk has no DOS on its first tracks; use one that boots");
    }
    int status = copy_boot_tracks(from, dos_of(fs), error);
    if (status < 0) {
        return status;
    }
    status = allow_volume(dos_of(fs), error);
    return status == 0 && request->greeting ? set_greeting(fs, request->greeting, error) : status;
}
