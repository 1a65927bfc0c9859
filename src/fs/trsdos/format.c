/* Planning and formatting a new data disk. */
#include "fs/trsdos/format.h"

#include <ctype.h>
#include <stdio.h>

#include "fs/common/fields.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/pdrive.h"
#include "fs/trsdos/system.h"

enum {
    FILL_BYTE = 0xE5,
    BOOT_FILE_SECTORS = 5,

    /* TRSDOS 1.3 tells its disks from those of 1.1 and 1.2 by this byte of the boot sector. */
    MODEL3_BOOT_VERSION = 0xFE,
    MODEL3_VERSION = 0x13,

    /* In the settings sector of TRSDOS 6. */
    SETTINGS_VERSION = 0x00,
    SETTINGS_NAME = 0x10,
    SETTINGS_AUTO = 0x20,
};

/* What each scheme can be formatted as. */
static const struct range {
    unsigned least_tracks, most_tracks, most_sides;
    bool single, double_, mixed;
} ranges[SCHEME_COUNT] = {
    [SCHEME_TRACKS] = {35, 96, 1, true, false, false},
    [SCHEME_CYLINDERS] = {35, 96, 2, true, true, true},
    [SCHEME_LUMPS] = {35, 96, 2, true, true, true},
    [SCHEME_MODEL3] = {40, 40, 1, false, true, false},
};

/* The two files that lie over the disk's own structures, with the passwords that FORMAT gives them. */
static const struct system_file {
    uint8_t flags;
    const char *name;
    uint16_t update_password, access_password;
} system_files[] = {
    [DEC_BOOT] = {FLAG_SYSTEM | FLAG_ACTIVE | FLAG_INVISIBLE | 6, "BOOT    SYS", 0x7F60, 0xB21F},
    [DEC_DIRECTORY] = {FLAG_SYSTEM | FLAG_ACTIVE | FLAG_INVISIBLE | 5, "DIR     SYS", 0x1DA7, 0xE5F9},
};

static enum density density_of(const struct layout *layout)
{
    if (!layout->disk->geometry.double_density) {
        return DENSITY_SINGLE;
    }
    return layout->first_track ? DENSITY_MIXED : DENSITY_DOUBLE;
}

/* Fills in what the request leaves open: as on the system disk if there is one, else as is usual. */
static struct format_request complete(const struct dos *dos, struct format_request request)
{
    const struct layout *system = request.system ? request.system->state : NULL;
    struct format_request usual = {.tracks = dos->usual_tracks,
                                   .sides = 1,
                                   .density = dos->usually_double_density ? DENSITY_DOUBLE : DENSITY_SINGLE};

    if (system && system->dos->scheme == dos->scheme) {
        size_t sectors = (size_t)system->granules * system->granule_sectors;

        usual.tracks = system->first_track + (unsigned)pieces(sectors, trsdos_cylinder_sectors(system));
        usual.sides = system->sides;
        usual.density = density_of(system);
    }
    request.tracks = request.tracks ? request.tracks : usual.tracks;
    request.sides = request.sides ? request.sides : usual.sides;
    request.density = request.density != DENSITY_USUAL ? request.density : usual.density;
    return request;
}

static int vet_request(const struct dos *dos, const struct format_request *request, struct error *error)
{
    const struct range *range = &ranges[dos->scheme];
    const char *title = dos->type->title;
    bool mixed = range->mixed && !dos->model4;

    if (request->sectors) {
        return fail(error, EINVAL, "the size of a disk of %s is given in tracks and sides, not in sectors",
                    title);
    }
    if (request->tracks < range->least_tracks || request->tracks > range->most_tracks) {
        return range->least_tracks == range->most_tracks
                   ? fail(error, EINVAL, "a disk of %s has %u tracks", title, range->most_tracks)
                   : fail(error, EINVAL, "a disk of %s has %u to %u tracks", title, range->least_tracks,
                          range->most_tracks);
    }
    if (request->sides > range->most_sides) {
        return fail(error, EINVAL, "a disk of %s has %s", title,
                    range->most_sides == 1 ? "one side" : "one or two sides");
    }
    if (!(request->density == DENSITY_SINGLE && range->single) &&
        !(request->density == DENSITY_DOUBLE && range->double_) &&
        !(request->density == DENSITY_MIXED && mixed)) {
        return fail(error, EINVAL, "the density of a disk of %s is %s", title,
                    !range->double_  ? "single"
                    : !range->single ? "double"
                    : mixed          ? "single, double or mixed"
                                     : "single or double");
    }
    if (request->greeting && !request->system) {
        return fail(error, EINVAL, "only a disk that boots can run a command; give a system disk too");
    }
    return 0;
}

int trsdos_plan(const struct format_request *request, struct geometry *geometry, struct error *error)
{
    const struct dos *dos = &trsdos_doses[fs_type_index(trsdos_types, request->type)];
    struct format_request full = complete(dos, *request);
    int result = vet_request(dos, &full, error);
    unsigned track_sectors = full.density == DENSITY_SINGLE ? SINGLE_DENSITY_SECTORS : DOUBLE_DENSITY_SECTORS;

    if (result < 0) {
        return result;
    }
    *geometry = (struct geometry){
        .family = FAMILY_TRS80,
        .tracks = full.tracks,
        .sides = full.sides,
        .track_sectors = track_sectors,
        .first_sector = dos->scheme == SCHEME_MODEL3,
        .sectors = full.tracks * full.sides * track_sectors,
        .sector_size = SECTOR_SIZE,
        .double_density = full.density != DENSITY_SINGLE,
        .mixed_sectors = full.density == DENSITY_MIXED ? SINGLE_DENSITY_SECTORS : 0,
    };
    return request->system ? trsdos_vet_system(dos, geometry, request->system, error) : 0;
}

/* NEWDOS/80's own defaults (GPL=2, DDSL=17, DDGA=2), or the system disk's. A disk too large for those gets
 * larger lumps, and a directory to match. */
static void lay_out_lumps(struct layout *layout, const struct layout *system)
{
    layout->lump_granules = system ? system->lump_granules : 2;
    layout->directory_sectors = system ? system->directory_sectors : MIN_DIRECTORY_SECTORS;
    while (trsdos_capacity(layout) / layout->lump_granules > MAX_LUMPS) {
        layout->lump_granules += 2;
        layout->directory_sectors = MAX(layout->directory_sectors, 2 * MIN_DIRECTORY_SECTORS);
    }
    unsigned lumps = trsdos_capacity(layout) / layout->lump_granules;
    unsigned directory_lumps = (unsigned)pieces(trsdos_directory_granules(layout), layout->lump_granules);

    layout->directory_lump = system ? system->directory_lump : USUAL_DIRECTORY_LUMP;
    if (layout->directory_lump + directory_lumps > lumps) {
        layout->directory_lump = lumps / 2;
    }
}

static struct layout lay_out(struct disk *disk, const struct format_request *request)
{
    const struct geometry *geometry = &disk->geometry;
    struct layout layout = {.disk = disk,
                            .dos = &trsdos_doses[fs_type_index(trsdos_types, request->type)],
                            .sides = geometry->sides};

    layout.first_track = layout.dos->scheme == SCHEME_LUMPS && geometry->mixed_sectors;
    trsdos_shape_granules(&layout);
    layout.directory_lump = USUAL_DIRECTORY_LUMP;
    layout.directory_sectors = MIN(trsdos_cylinder_sectors(&layout), MAX_DIRECTORY_SECTORS);
    if (layout.dos->scheme == SCHEME_LUMPS) {
        lay_out_lumps(&layout, request->system ? request->system->state : NULL);
    } else if (layout.dos->scheme == SCHEME_CYLINDERS &&
               trsdos_cylinder_sectors(&layout) > SINGLE_DENSITY_SECTORS) {
        /* The middle, except on a disk that JV1 could hold, which has to have it on track 17. */
        layout.directory_lump = geometry->tracks / 2;
    }
    layout.granules = trsdos_capacity(&layout) / layout.lump_granules * layout.lump_granules;
    layout.has_lockout = trsdos_lumps(&layout) <= GAT_LOCKOUT;
    layout.extended_dates = layout.dos->dating == DATING_DAY;
    /* LDOS can use nothing of a track 0 that has the other density. */
    layout.boot_granules = geometry->mixed_sectors && !layout.first_track ? layout.lump_granules : 1;
    return layout;
}

static void fill_sectors(const struct layout *layout)
{
    struct disk *disk = layout->disk;

    for (uint32_t index = 0; index < disk->geometry.sectors; index++) {
        uint8_t *sector = disk_replace(disk, index);

        if (sector) {
            memset(sector, FILL_BYTE, SECTOR_SIZE);
            disk_set_mark(disk, index, trsdos_data_mark(layout));
        }
    }
    for (unsigned sector = 0; sector < trsdos_directory_granules(layout) * layout->granule_sectors;
         sector++) {
        disk_replace(disk, trsdos_directory_index(layout, sector));
        disk_set_mark(disk, trsdos_directory_index(layout, sector), trsdos_directory_mark(layout));
    }
}

static void write_boot_sector(const struct layout *layout, uint32_t index)
{
    /* DI, then a jump to itself: a data disk that is booted by mistake stops and harms nothing. */
    static const uint8_t stop[] = {0xF3, 0x18, 0xFE};
    uint8_t *boot = disk_replace(layout->disk, index);

    trsdos_put_boot_header(layout, boot);
    memcpy(boot + layout->dos->design->boot_prefix + 1, stop, sizeof stop);
    if (layout->dos->scheme == SCHEME_MODEL3) {
        boot[MODEL3_BOOT_VERSION] = MODEL3_VERSION;
    }
}

static void write_track_0(const struct layout *layout, const uint8_t *gat)
{
    write_boot_sector(layout, 0);
    if (layout->dos->scheme == SCHEME_LUMPS || layout->dos->scheme == SCHEME_CYLINDERS) {
        write_boot_sector(layout, SECOND_BOOT_SECTOR);
    }
    if (layout->dos->scheme == SCHEME_LUMPS) {
        /* NEWDOS/80 has both again inside the file system. */
        write_boot_sector(layout, trsdos_index(layout, 0));
        write_boot_sector(layout, trsdos_index(layout, SECOND_BOOT_SECTOR));
        trsdos_pdrive_make_table(layout, disk_replace(layout->disk, trsdos_index(layout, SETTINGS_SECTOR)));
    } else if (layout->dos->model4) {
        uint8_t *settings = disk_replace(layout->disk, trsdos_index(layout, SETTINGS_SECTOR));

        settings[SETTINGS_VERSION] = layout->dos->version;
        memcpy(settings + SETTINGS_NAME, gat + GAT_NAME, GAT_LABEL_SIZE);
        settings[SETTINGS_AUTO] = END_OF_COMMAND;
    }
}

static int write_label(const struct layout *layout, const struct format_request *request, uint8_t *gat,
                       struct error *error)
{
    const char *label = request->label ? request->label : request->system ? "SYSTEM" : "DATADISK";
    char date[2 * GAT_LABEL_SIZE];

    memset(gat + GAT_NAME, ' ', GAT_LABEL_SIZE);
    for (size_t i = 0; label[i]; i++) {
        if (i == GAT_LABEL_SIZE || !is_printable(label[i])) {
            return fail(error, EINVAL, "the label must be at most %d characters of plain ASCII",
                        GAT_LABEL_SIZE);
        }
        gat[GAT_NAME + i] = (uint8_t)toupper(label[i]);
    }
    snprintf(date, sizeof date, "%02u/%02u/%02u", request->date.month, request->date.day,
             request->date.year % 100U);
    memcpy(gat + GAT_DATE, date, GAT_LABEL_SIZE);
    put_le16(gat + GAT_PASSWORD, layout->dos->design->master_password);
    if (!layout->dos->model4) {
        memset(gat + GAT_AUTO, ' ', SECTOR_SIZE - GAT_AUTO);
        gat[GAT_AUTO] = END_OF_COMMAND;
    }
    return 0;
}

static void write_gat(const struct layout *layout, uint8_t *gat)
{
    const struct geometry *geometry = &layout->disk->geometry;

    memset(gat, layout->dos->design->spare_bits, GAT_VERSION);
    memset(gat, trsdos_empty_lump(layout), trsdos_lumps(layout));
    if (layout->has_lockout) {
        memset(gat + GAT_LOCKOUT, trsdos_empty_lump(layout), trsdos_lumps(layout));
    }
    for (unsigned i = 0; i < layout->boot_granules; i++) {
        trsdos_set_used(layout, gat, i, true);
    }
    for (unsigned i = 0; i < trsdos_directory_granules(layout); i++) {
        trsdos_set_used(layout, gat, trsdos_directory_granule(layout) + i, true);
    }
    gat[GAT_VERSION] = layout->dos->version;
    if (layout->dos->scheme == SCHEME_CYLINDERS) {
        gat[GAT_EXTRA_CYLINDERS] = (uint8_t)(geometry->tracks - BASE_CYLINDERS);
        gat[GAT_CONFIGURATION] = (uint8_t)(CONFIGURATION_DATA_DISK | CONFIGURATION_EXTENDED_DATES |
                                           (geometry->double_density ? CONFIGURATION_DOUBLE_DENSITY : 0) |
                                           (layout->sides > 1 ? CONFIGURATION_TWO_SIDES : 0) |
                                           (layout->lump_granules / layout->sides - 1));
    }
}

static int write_system_file(const struct layout *layout, unsigned dec, struct run run, unsigned sectors,
                             struct error *error)
{
    const struct system_file *file = &system_files[dec];
    uint8_t *fpde = trsdos_edit_entry(layout, dec, error);
    struct chain chain = {.entries = 1, .decs = {(uint8_t)dec}};

    fpde[ENTRY_FLAGS] = file->flags;
    memcpy(fpde + FPDE_NAME, file->name, NAME_SIZE);
    put_le16(fpde + FPDE_UPDATE_PASSWORD, file->update_password);
    put_le16(fpde + FPDE_ACCESS_PASSWORD,
             layout->extended_dates ? layout->dos->design->blank_password : file->access_password);
    trsdos_put_size(layout, fpde, (size_t)sectors * SECTOR_SIZE);
    for (unsigned i = 0; i < run.count; i++) {
        chain.granules.items[chain.granules.count++] = (uint16_t)(run.first + i);
    }
    return trsdos_write_chain(layout, &chain, &chain.granules, error);
}

static int write_directory(const struct layout *layout, struct error *error)
{
    static const char signature[] = MODEL3_SIGNATURE_TEXT "  ";
    uint8_t *hit = trsdos_edit_table(layout, HIT_SECTOR);

    if (!layout->dos->design->has_system_entries) {
        memset(hit + HIT_OVERLAYS, 0xFF, SECTOR_SIZE - HIT_OVERLAYS);
        for (unsigned sector = FIRST_ENTRY_SECTOR; sector < layout->directory_sectors; sector++) {
            memcpy(trsdos_edit_table(layout, sector) + MODEL3_SIGNATURE, signature,
                   SECTOR_SIZE - MODEL3_SIGNATURE);
        }
        return 0;
    }
    if (layout->dos->scheme == SCHEME_LUMPS) {
        hit[HIT_EXTRA_SECTORS] = (uint8_t)(layout->directory_sectors - MIN_DIRECTORY_SECTORS);
    }
    struct run directory = {trsdos_directory_granule(layout), trsdos_directory_granules(layout)};
    int result =
        write_system_file(layout, DEC_BOOT, (struct run){0, layout->boot_granules}, BOOT_FILE_SECTORS, error);

    return result < 0 ? result
                      : write_system_file(layout, DEC_DIRECTORY, directory, layout->directory_sectors, error);
}

int trsdos_format(struct disk *disk, const struct format_request *request, struct error *error)
{
    struct layout layout = lay_out(disk, request);

    fill_sectors(&layout);
    uint8_t *gat = trsdos_edit_table(&layout, GAT_SECTOR);
    int result = write_label(&layout, request, gat, error);
    if (result < 0) {
        return result;
    }
    write_gat(&layout, gat);
    write_track_0(&layout, gat);
    return write_directory(&layout, error);
}
