/* Making a new disk boot, with the boot sector and the overlays of the user's own system disk. */
#include "fs/trsdos/system.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "fs/trsdos/attributes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/pdrive.h"
#include "fs/trsdos/store.h"

enum {
    NEEDED_OVERLAYS = 2, /* the resident part and the command interpreter */
    LEAST_LOADER_SIZE = 64,
};

bool trsdos_is_system_file(struct fs *fs, const struct entry *entry)
{
    return entry->attrs.own[OWN_FLAGS] & FLAG_SYSTEM || trsdos_is_overlay(fs->state, trsdos_dec_of(entry));
}

static bool has_loader(const struct layout *system)
{
    const uint8_t *boot = disk_read(system->disk, 0);

    return boot && !all_bytes(boot + LEAST_LOADER_SIZE, LEAST_LOADER_SIZE, boot[LEAST_LOADER_SIZE]);
}

/* NEWDOS/80's FORMAT patches the density and the sectors of a cylinder into the loader that it writes. */
static int vet_loader(const struct layout *system, const struct geometry *geometry, struct error *error)
{
    const struct geometry *source = &system->disk->geometry;

    if (geometry->sides != system->sides || geometry->double_density != source->double_density ||
        geometry->track_sectors != source->track_sectors || geometry->first_sector != source->first_sector ||
        (geometry->mixed_sectors > 0) != (system->first_track > 0)) {
        return fail(
            error, EINVAL,
            "the system disk's boot sector can only load a disk with the same sides and density; leave "
            "those out, or give another system disk");
    }
    if (system->dos->scheme == SCHEME_LUMPS &&
        trsdos_first_extent(system, trsdos_entry(system, DEC_SYS0)).first != 1) {
        return fail(error, EINVAL,
                    "the system disk cannot boot: its SYS0/SYS is not where the boot sector loads it from");
    }
    return 0;
}

int trsdos_vet_system(const struct dos *dos, const struct geometry *geometry, struct fs *system,
                      struct error *error)
{
    const struct layout *layout = system->state;

    if (dos->scheme != SCHEME_TRACKS && dos->scheme != SCHEME_LUMPS) {
        return fail(error, EINVAL,
                    "a disk of %s cannot be made to boot, only one of trsdos23, newdos or newdos80; copy the "
                    "system disk's image and delete files from the copy",
                    dos->type->title);
    }
    if (layout->dos->scheme != dos->scheme) {
        return fail(error, EINVAL, "a disk of %s cannot boot %s; give a system disk of the same DOS",
                    dos->type->title, layout->dos->type->title);
    }
    for (unsigned number = 0; number < NEEDED_OVERLAYS; number++) {
        if (!trsdos_is_overlay(layout, trsdos_overlay_dec(number))) {
            return fail(error, EINVAL, "the disk to take the DOS from is no system disk: it has no SYS%u/SYS",
                        number);
        }
    }
    if (!has_loader(layout)) {
        return fail(error, EINVAL,
                    "the disk to take the DOS from is no system disk: its boot sector has no loader");
    }
    return vet_loader(layout, geometry, error);
}

static int copy_sector(const struct layout *to, uint32_t to_index, const struct layout *from,
                       uint32_t from_index, struct error *error)
{
    const uint8_t *data = disk_read(from->disk, from_index);

    if (!data) {
        return fail(error, EIO, "the system disk is damaged: %s cannot be read",
                    disk_sector_name(from->disk, from_index).text);
    }
    uint8_t *copy = memcpy(disk_replace(to->disk, to_index), data, SECTOR_SIZE);
    uint8_t header[BOOT_HEADER_SIZE];

    /* The boot sector and its copies say where the directory is. */
    trsdos_put_boot_header(from, header);
    if (memcmp(copy, header, from->dos->design->boot_prefix + 1) == 0) {
        trsdos_put_boot_header(to, copy);
    }
    return 0;
}

static int copy_boot_sectors(const struct layout *to, const struct layout *from, struct error *error)
{
    int result = 0;

    for (unsigned sector = 0; sector < to->granule_sectors && result == 0; sector++) {
        result = copy_sector(to, trsdos_index(to, sector), from, trsdos_index(from, sector), error);
        /* The ROM boots from track 0, also where that is outside the file system. */
        if (result == 0 && to->first_track && disk_read(from->disk, sector)) {
            result = copy_sector(to, sector, from, sector, error);
        }
    }
    if (result == 0 && to->dos->scheme == SCHEME_LUMPS) {
        trsdos_pdrive_put_geometry(to, disk_edit(to->disk, trsdos_index(to, SETTINGS_SECTOR)));
    }
    return result;
}

/* The DOS takes commands in upper case only. */
static int set_greeting(struct fs *fs, const char *greeting, struct error *error)
{
    char *command = mem_string(greeting);

    for (char *at = command; *at; at++) {
        *at = (char)toupper((unsigned char)*at);
    }
    int result = trsdos_set_auto(fs, command, error);
    free(command);
    return result;
}

int trsdos_install_system(struct fs *fs, const struct format_request *request, struct error *error)
{
    const struct layout *system = request->system->state;
    int result = copy_boot_sectors(fs->state, system, error);

    for (unsigned number = 0; number < system->dos->overlays && result == 0; number++) {
        struct error why = {""};

        if (trsdos_is_overlay(system, trsdos_overlay_dec(number))) {
            result = trsdos_copy_overlay(fs, request->system, trsdos_overlay_dec(number), &why);
        }
        if (result < 0) {
            error_set(error, "SYS%u/SYS of the system disk cannot be copied: %s", number, why.text);
        }
    }
    return result == 0 && request->greeting ? set_greeting(fs, request->greeting, error) : result;
}
