#include "fs/pascal/format.h"

#include "fs/common/claims.h"
#include "fs/pascal/attributes.h"
#include "fs/pascal/read.h"

int pascal_plan(const struct format_request *request, struct geometry *geometry, struct error *error)
{
    uint32_t blocks = block_count_requested(request);
    if (blocks <= DIRECTORY_END || blocks > MAX_BLOCKS) {
        return fail(
            error, EINVAL,
            "a Pascal volume has %d to %d blocks (280 for 140K, 1600 for 800K) and no choice of density; "
            "give their number with --sectors",
            DIRECTORY_END + 1, MAX_BLOCKS);
    }
    if (request->greeting) {
        return fail(error, EINVAL, "Pascal has no greeting to name: it runs the file SYSTEM.STARTUP");
    }
    *geometry = block_geometry(blocks);
    return 0;
}

int pascal_format(struct disk *disk, const struct format_request *request, struct error *error)
{
    struct pascal pascal = {
        .disk = disk, .readable = DIRECTORY_BLOCKS, .room = {DIRECTORY_END, block_count(disk)}};
    struct record *header = &pascal.directory.header;

    record_set_run(header, (struct run){0, DIRECTORY_END});
    put_le16(header->bytes + HEADER_BLOCKS, block_count(disk));
    put_le16(header->bytes + HEADER_DATE, pascal_date_word(request->date));
    int status = pascal_set_label(header, request->label ? request->label : "BLANK", error);
    return status < 0 ? status : pascal_save(&pascal, error);
}

/* Returns 1 if the system disk has no such file. */
static int copy_file(struct fs *fs, struct fs *system, const char *name, struct error *error)
{
    struct entry entry = {0};
    memcpy(memset(entry.name.bytes, ' ', NAME_SIZE), name, strlen(name));
    int slot = pascal_find(pascal_of(system), &entry, NULL);
    if (slot < 0) {
        return 1;
    }
    struct buf content = {0};
    entry = pascal_entry(pascal_of(system), (unsigned)slot);
    int status = pascal_read(system, &entry, CONTENT, &content, error);
    entry.id = ROOT_ID;
    status = status < 0 ? status : fs_store(fs, &entry, CONTENT, buf_span(&content), error);
    buf_free(&content);
    return status < 0 ? fail(error, -status, "%s cannot be copied: %s", name, error ? error->text : "") : 0;
}

static int copy_boot_blocks(struct disk *to, struct disk *from, struct error *error)
{
    int status = 0;
    for (uint32_t block = 0; block < DIRECTORY_BLOCK && status == 0; block++) {
        uint8_t bytes[BLOCK_SIZE];
        if (!block_read(from, block, bytes) || (block == 0 && all_bytes(bytes, BLOCK_SIZE, bytes[0]))) {
            return fail(error, EINVAL, "the system disk has no boot code that can be read");
        }
        status = block_write(to, block, bytes, error);
    }
    return status;
}

/* What Pascal needs to reach its command line and run a program, as far as the system disk has the latter. */
int pascal_install_system(struct fs *fs, const struct format_request *request, struct error *error)
{
    static const struct {
        const char *name;
        bool needed;
    } files[] = {{"SYSTEM.APPLE", true},
                 {"SYSTEM.PASCAL", true},
                 {"SYSTEM.MISCINFO", true},
                 {"SYSTEM.LIBRARY", false},
                 {"SYSTEM.CHARSET", false}};

    if (fs->unit_sectors != request->system->unit_sectors) {
        return fail(error, EINVAL,
                    "Pascal's boot code for 5.25-inch disks is not that for others; give a system disk of "
                    "the same kind");
    }
    int status = copy_boot_blocks(fs->disk, request->system->disk, error);
    for (size_t i = 0; i < COUNT_OF(files) && status >= 0; i++) {
        status = copy_file(fs, request->system, files[i].name, error);
        if (status > 0 && files[i].needed) {
            return fail(error, EINVAL, "the system disk has no %s, so the new one would not boot",
                        files[i].name);
        }
    }
    return MIN(status, 0);
}
