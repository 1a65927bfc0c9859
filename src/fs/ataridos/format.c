/* Making an empty disk, and making it boot the DOS of another. */
#include "fs/ataridos/format.h"

#include <stdlib.h>

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/vtoc.h"
#include "fs/common/atari.h"
#include "fs/common/claims.h"

static int check_options(const struct format_request *request, struct error *error)
{
    if (request->label) {
        return fail(error, EINVAL, "an Atari disk has no label");
    }
    if (request->greeting) {
        return fail(error, EINVAL, "an Atari disk has no greeting; it runs the file named AUTORUN.SYS");
    }
    return 0;
}

static enum density usual_density(const struct variant *variant)
{
    if (variant->has_vtoc2) {
        return DENSITY_ENHANCED;
    }
    return variant->sector_size == ATARI_DOUBLE_SIZE ? DENSITY_DOUBLE : DENSITY_SINGLE;
}

int ataridos_plan(const struct format_request *request, struct geometry *geometry, struct error *error)
{
    int status = check_options(request, error);
    if (status < 0) {
        return status;
    }
    const struct variant *variant = ataridos_variant(request->type);
    enum density density = request->density == DENSITY_USUAL ? usual_density(variant) : request->density;
    unsigned sector_size = density == DENSITY_DOUBLE ? ATARI_DOUBLE_SIZE : ATARI_SINGLE_SIZE;
    uint64_t sectors;
    status = atari_plan_sectors(request, density, &sectors, error);
    if (status < 0) {
        return status;
    }

    /* DOS 2.5 also formats single density, and then makes just what 2.0S does. */
    if (!variant->any_size && (sector_size != variant->sector_size ||
                               (sectors != variant->sectors && sectors != ATARI_USUAL_SECTORS))) {
        return fail(error, EINVAL, "%s formats %u sectors of %u bytes; for other sizes use the type mydos",
                    variant->type->title, variant->sectors, variant->sector_size);
    }

    /* Other programs take a smaller disk for a truncated one of DOS 2. */
    if (sectors < ATARI_USUAL_SECTORS || sectors > ATARI_MAX_SECTORS) {
        return fail(error, EINVAL, "a MyDOS disk has from %d to %d sectors", ATARI_USUAL_SECTORS,
                    ATARI_MAX_SECTORS);
    }
    *geometry = atari_geometry((uint32_t)sectors, sector_size);
    return 0;
}

int ataridos_format(struct disk *disk, const struct format_request *request, struct error *error)
{
    (void)error;
    struct dos dos = {.disk = disk,
                      .layout = ataridos_new_layout(ataridos_variant(request->type), &disk->geometry)};
    ataridos_write_idle_boot(&dos);
    ataridos_format_vtoc(&dos);
    return 0;
}

/* Copies a file of the root, if the source has it. */
static int copy_file(struct fs *from, struct fs *to, const struct stored_name *name, struct error *error)
{
    struct slot slot;
    if (!ataridos_find_file(from->state, name, &slot)) {
        return 0;
    }
    struct entries entries = {0};
    struct buf content = {0};
    int status = 0;
    ataridos_list(from, ROOT_ID, false, &entries);
    for (size_t i = 0; i < entries.count; i++) {
        if (entries.items[i].id == slot.id) {
            status = ataridos_read(from, &entries.items[i], CONTENT, &content, error);
        }
    }
    if (status < 0) {
        status = fail(error, EIO, "%.3s.SYS on the system disk cannot be read", (const char *)name->bytes);
    } else {
        struct entry entry = {.name = *name};
        status = fs_store(to, &entry, CONTENT, buf_span(&content), error);
    }
    buf_free(&content);
    free(entries.items);
    return status;
}

/* Boot code that flopfs does not know cannot be patched, so it must find DOS.SYS just where it was. */
static bool suits_foreign_boot(const struct dos *from, const struct dos *to, const struct slot *file)
{
    return from->layout.sector_size == to->layout.sector_size &&
           (file->flags & FLAG_LONG_LINKS) == (to->layout.file_flags & FLAG_LONG_LINKS) &&
           file->start == to->layout.variant->boot_sectors + 1;
}

static int check_system(const struct dos *from, const struct dos *to, struct error *error)
{
    struct slot file;
    enum boot_code code = ataridos_boot_code(from);
    if (!ataridos_find_file(from, &ataridos_dos_sys, &file)) {
        return fail(error, EINVAL, "the system disk has no DOS.SYS");
    }
    if (code == BOOT_NONE) {
        return fail(error, EINVAL, "the system disk has no boot code");
    }
    bool from_dos1 = code == BOOT_DOS1 || (code == BOOT_FOREIGN && from->layout.code == CODE_DOS1);
    if (from_dos1 != (to->layout.code == CODE_DOS1)) {
        return fail(error, EINVAL, "DOS 1 boots only disks of the type atari1, and no other DOS boots those");
    }
    if (code == BOOT_DOS2 && (to->layout.file_flags & FLAG_LONG_LINKS)) {
        return fail(error, EINVAL, "only MyDOS can boot a disk of this size; give a MyDOS system disk");
    }
    if (code == BOOT_DOS2 && from->layout.sector_size != to->layout.sector_size &&
        !ataridos_boots_any_density(from)) {
        return fail(
            error, EINVAL,
            "the system disk's DOS boots only from sectors of %u bytes; DOS 2.0S and MyDOS take either size",
            from->layout.sector_size);
    }
    if (code == BOOT_FOREIGN && !suits_foreign_boot(from, to, &file)) {
        return fail(error, EINVAL,
                    "the system disk's boot code is not that of Atari DOS or MyDOS, so it cannot be adapted");
    }
    return 0;
}

int ataridos_install_system(struct fs *fs, const struct format_request *request, struct error *error)
{
    const struct dos *from = request->system->state;
    const struct dos *to = fs->state;
    int status = check_system(from, to, error);
    if (status < 0) {
        return status;
    }
    for (uint32_t sector = 1; sector <= to->layout.variant->boot_sectors; sector++) {
        const uint8_t *code = ataridos_sector(from, sector);
        if (!code) {
            return fail(error, EIO, "boot sector %u of the system disk cannot be read", sector);
        }
        memcpy(ataridos_edit(to, sector), code, ATARI_SINGLE_SIZE);
    }
    status = copy_file(request->system, fs, &ataridos_dos_sys, error);
    return status < 0 ? status : copy_file(request->system, fs, &ataridos_dup_sys, error);
}
