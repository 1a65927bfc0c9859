#include "fs/sparta/format.h"

#include "container/atari/atari.h"
#include "fs/common/atari.h"
#include "fs/common/claims.h"
#include "fs/sparta/attributes.h"
#include "fs/sparta/read.h"

enum {
    LEAST_SECTORS = 128,
    FOLDER_RESERVE = 30, /* sectors after the root that files leave to directories, while they can */
    TWO_SIDES = 0x80,
    HARD_DISK_TRACKS = 1,

    /* The DOS knows its disks by the low byte of the jump. */
    BOOT_ADDRESS = 0x3000,
    BOOT_ENTRY = 0x80,
    WIDE_BOOT_ADDRESS = 0x0400,
    WIDE_BOOT_ENTRY = 0x40,
    BOOT_INIT = 0x07E0,
    OPCODE_SEC = 0x38,
    OPCODE_JMP = 0x4C,
    OPCODE_RTS = 0x60,

    PARAMETERS_SIZE = HEADER_SEQUENCE - HEADER_PARAMETERS,
};

int sparta_plan(const struct format_request *request, struct geometry *geometry, struct error *error)
{
    unsigned size = request->density == DENSITY_DOUBLE ? ATARI_DOUBLE_SIZE : ATARI_SINGLE_SIZE;
    uint64_t sectors;
    int status = atari_plan_sectors(request, request->density, &sectors, error);

    if (status < 0) {
        return status;
    }
    if (request->greeting) {
        return fail(error, EINVAL, "a SpartaDOS disk has no greeting; it runs the file named STARTUP.BAT");
    }
    if (request->sector_size != 0 && request->density == DENSITY_USUAL) {
        size = request->sector_size;
    }
    if (size != ATARI_SINGLE_SIZE && size != ATARI_DOUBLE_SIZE && size != ATARI_HARD_DISK_SIZE) {
        return fail(error, EINVAL, "SpartaDOS has sectors of 128, 256 or 512 bytes");
    }
    if (sectors < LEAST_SECTORS || sectors > ATARI_MAX_SECTORS) {
        return fail(error, EINVAL, "a SpartaDOS disk has from %d to %d sectors", LEAST_SECTORS,
                    ATARI_MAX_SECTORS);
    }
    *geometry = atari_geometry((uint32_t)sectors, size);
    return 0;
}

/* Code that only tells the ROM that the disk does not boot. */
static void write_idle_boot(struct disk *disk, uint8_t *header)
{
    bool wide = disk->geometry.sector_size == ATARI_HARD_DISK_SIZE;
    unsigned address = wide ? WIDE_BOOT_ADDRESS : BOOT_ADDRESS;
    uint8_t *code = wide ? header + WIDE_BOOT_ENTRY : disk_edit(disk, 1);

    header[HEADER_BOOT_COUNT] = wide ? 1 : ATARI_BOOT_SECTORS;
    put_le16(header + HEADER_BOOT_ADDRESS, address);
    put_le16(header + HEADER_BOOT_INIT, BOOT_INIT);
    header[HEADER_BOOT_JUMP] = OPCODE_JMP;
    put_le16(header + HEADER_BOOT_JUMP + 1, address + (wide ? WIDE_BOOT_ENTRY : BOOT_ENTRY));
    code[0] = OPCODE_SEC;
    code[1] = OPCODE_RTS;
}

static void write_version(uint8_t *header, unsigned size, uint8_t version)
{
    static const uint8_t parameters_2_0[PARAMETERS_SIZE] = {0x06, 0x01, 0xFF, 0xFF, 0x00};
    uint8_t *parameters = memcpy(header + HEADER_PARAMETERS, parameters_2_0, PARAMETERS_SIZE);

    header[HEADER_SIZE_CODE] = atari_sector_size_code(size);
    header[HEADER_VERSION] = version;
    if (version == VERSION_2_1) {
        put_le16(parameters, size);
        put_le16(parameters + 2, (size - MAP_SLOTS) / SLOT_SIZE);
        parameters[4] = 1; /* sectors in a cluster */
    }
}

static uint8_t tracks_byte(const struct format_request *request)
{
    unsigned tracks = request->tracks ? request->tracks : ATARI_TRACKS;

    if (request->sectors != 0 || tracks >= TWO_SIDES) {
        return HARD_DISK_TRACKS;
    }
    return (uint8_t)(tracks | (request->sides == 2 ? TWO_SIDES : 0));
}

static void write_root(const struct sdfs *sdfs, struct date date)
{
    uint8_t *header = sparta_edit(sdfs, sdfs->root + 1);

    put_le16(sparta_edit(sdfs, sdfs->root) + MAP_SLOTS, sdfs->root + 1);
    header[RECORD_FLAGS] = FLAG_IN_USE | FLAG_FOLDER;
    record_set_length(header, RECORD_SIZE);
    memcpy(header + RECORD_NAME, &(struct stored_name){"MAIN       "}, NAME_SIZE);
    sparta_put_attrs(header, &(struct attrs){.date = date});
}

static void write_bitmap(const struct sdfs *sdfs, uint32_t first_free)
{
    uint8_t *header = sparta_edit(sdfs, 1);

    for (uint32_t sector = first_free; sector <= sdfs->mapped; sector++) {
        sparta_edit(sdfs, sdfs->bitmap + sector / 8 / sdfs->sector_size)[sector / 8 % sdfs->sector_size] |=
            bitmap_bit(sector);
    }
    put_le16(header + HEADER_FREE, sdfs->mapped + 1 - first_free);
    put_le16(header + HEADER_FOLDER_HINT, first_free);
    put_le16(header + HEADER_FILE_HINT, MIN(first_free + FOLDER_RESERVE, sdfs->mapped));
}

int sparta_format(struct disk *disk, const struct format_request *request, struct error *error)
{
    const struct sdfs *system = request->system ? request->system->state : NULL;
    unsigned size = disk->geometry.sector_size;
    bool wide = size == ATARI_HARD_DISK_SIZE;
    uint32_t total = disk->geometry.sectors;
    uint32_t bitmap = system && system->version == VERSION_1_1 ? system->bitmap
                      : wide                                   ? 2
                                                               : ATARI_BOOT_SECTORS + 1;
    uint32_t root = bitmap + (uint32_t)pieces(total, (size_t)size * 8);
    uint8_t *header = disk_edit(disk, 0);
    struct sdfs sdfs;

    write_idle_boot(disk, header);
    write_version(header, size, system ? system->version : wide ? VERSION_2_1 : VERSION_2_0);
    put_le16(header + HEADER_ROOT, root);
    put_le16(header + HEADER_TOTAL, total);
    put_le16(header + HEADER_BITMAP, bitmap);
    header[HEADER_BITMAP_SECTORS] = (uint8_t)(root - bitmap);
    header[HEADER_TRACKS] = tracks_byte(request);

    /* It only has to tell disks apart, and this way SOURCE_DATE_EPOCH fixes it. */
    header[HEADER_RANDOM] = (uint8_t)(request->date.second + 61 * request->date.minute + request->date.day);
    if (root + 2 >= total || !sparta_layout_load(disk, false, &sdfs)) {
        return fail(error, EINVAL, "the system disk's DOS does not suit a disk of this size");
    }
    write_root(&sdfs, request->date);
    write_bitmap(&sdfs, root + 2);
    return sparta_put_name(header, request->label ? request->label : "SPARTA", error);
}

/* All of the boot sectors but what describes the disk; in version 1.1, the DOS that follows them too. */
static int copy_boot_code(const struct sdfs *from, const struct sdfs *to, struct error *error)
{
    bool old = from->version == VERSION_1_1;
    size_t described = old ? HEADER_PARAMETERS : HEADER_SIZE;

    for (uint32_t sector = 1; sector <= (old ? from->bitmap - 1 : from->boot_sectors); sector++) {
        const uint8_t *code = sparta_sector(from, sector);
        size_t start = sector == 1 ? described : 0;

        if (!code) {
            return fail(error, EIO, "sector %u of the system disk cannot be read", sector);
        }
        memcpy(sparta_edit(to, sector) + start, code + start, disk_sector_size(to->disk, sector - 1) - start);
    }
    memcpy(sparta_edit(to, 1), sparta_sector(from, 1), HEADER_ROOT);
    return 0;
}

static int copy_boot_file(struct fs *from, struct fs *to, struct error *error)
{
    struct buf content = {0};
    struct entry file;

    if (!sparta_find_boot_file(from, &file, NULL)) {
        return fail(error, EINVAL, "the system disk boots no file");
    }
    struct entry copy = {.name = file.name, .attrs.date = file.attrs.date};
    int status = sparta_read(from, &file, CONTENT, &content, NULL) < 0
                     ? fail(error, EIO, "the file that the system disk boots cannot be read")
                     : fs_store(to, &copy, CONTENT, buf_span(&content), error);

    if (status == 0) {
        put_le16(sparta_edit(to->state, 1) + HEADER_BOOT_FILE, sparta_first_map(to->state, copy.id));
    }
    buf_free(&content);
    return status;
}

int sparta_install_system(struct fs *fs, const struct format_request *request, struct error *error)
{
    const struct sdfs *from = request->system->state;
    const struct sdfs *to = fs->state;
    bool old = from->version == VERSION_1_1;

    if (from->boot_sectors != to->boot_sectors || (old && from->sector_size != to->sector_size)) {
        return fail(error, EINVAL, "the system disk's boot code cannot read sectors of %u bytes",
                    to->sector_size);
    }
    int status = copy_boot_code(from, to, error);
    return status < 0 || old ? status : copy_boot_file(request->system, fs, error);
}
