#include "fs/prodos/format.h"

#include <stdlib.h>
#include <strings.h>

#include "fs/common/claims.h"
#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/read.h"

enum {
    USUAL_BITMAP = 6,
    FEWEST_BLOCKS = 8,
};

int prodos_plan(const struct format_request *request, struct geometry *geometry, struct error *error)
{
    uint32_t blocks = block_count_requested(request);
    struct stored_name name;

    if (request->density != DENSITY_USUAL || blocks < FEWEST_BLOCKS || blocks > MAX_BLOCKS) {
        return fail(error, EINVAL,
                    "a ProDOS volume has %d to %d blocks (280 for 140K, 1600 for 800K) and no choice of "
                    "density; give their number with --sectors",
                    FEWEST_BLOCKS, MAX_BLOCKS);
    }
    if (request->greeting && !request->system) {
        return fail(error, EINVAL, "only a disk that boots can run a greeting; give a system disk too");
    }
    *geometry = block_geometry(blocks);
    return request->label ? prodos_parse_label(request->label, &name, error) : 0;
}

static int write_bitmap(struct prodos *prodos, struct error *error)
{
    uint32_t first_free = prodos->bitmap + bitmap_blocks(prodos);
    int status = 0;

    for (uint32_t i = 0; i < bitmap_blocks(prodos) && status == 0; i++) {
        uint8_t bits[BLOCK_SIZE] = {0};
        for (uint32_t bit = 0, block = i * BITMAP_SPAN; bit < BITMAP_SPAN; bit++, block++) {
            bits[bit / 8] |= block >= first_free && block < prodos->total ? bitmap_bit(bit) : 0;
        }
        status = block_write(prodos->disk, prodos->bitmap + i, bits, error);
    }
    return status;
}

int prodos_format(struct disk *disk, const struct format_request *request, struct error *error)
{
    struct prodos prodos = {.disk = disk, .total = block_count(disk), .bitmap = USUAL_BITMAP};
    struct stored_name name = {{0}};
    int status = prodos_parse_label(request->label ? request->label : "BLANK", &name, error);

    for (uint32_t block = ROOT_BLOCK; block < USUAL_BITMAP && status == 0; block++) {
        uint8_t bytes[BLOCK_SIZE] = {0};
        put_le16(bytes + LINK_PREVIOUS, block > ROOT_BLOCK ? block - 1 : 0);
        put_le16(bytes + LINK_NEXT, block + 1 < USUAL_BITMAP ? block + 1 : 0);
        status = block_write(disk, block, bytes, error);
    }
    struct record header = prodos_new_header(ROOT_BLOCK, STORAGE_VOLUME_HEADER, &name, request->date);
    put_le16(header.bytes + HEADER_BITMAP, prodos.bitmap);
    put_le16(header.bytes + HEADER_TOTAL, prodos.total);
    status = status < 0 ? status : prodos_write_record(&prodos, &header, error);
    return status < 0 ? status : write_bitmap(&prodos, error);
}

/* The system */

/* The first system program in the list whose name is this, or with a dot at its start, ends in this. */
static const struct entry *find_program(const struct entries *root, const char *name)
{
    size_t size = strlen(name);

    for (size_t i = 0; i < root->count; i++) {
        const struct entry *entry = &root->items[i];
        size_t length = field_length(entry->name.bytes, NAME_SIZE, ' ');
        if (prodos_type(&entry->attrs) == TYPE_SYSTEM && !entry->forked &&
            (name[0] == '.' ? length > size : length == size) &&
            strncasecmp((const char *)entry->name.bytes + length - size, name, size) == 0) {
            return entry;
        }
    }
    return NULL;
}

bool prodos_is_system(struct fs *fs, const struct entry *entry)
{
    struct entry copy = *entry;
    struct entries alone = {&copy, 1};

    (void)fs;
    return entry->folder == ROOT_ID &&
           (find_program(&alone, "PRODOS") || find_program(&alone, "BASIC.SYSTEM"));
}

static int copy_file(struct fs *fs, struct fs *system, const struct entry *from, struct error *error)
{
    struct entry entry = {.name = from->name, .attrs = from->attrs};
    struct buf bytes = {0};
    int status = prodos_read(system, from, CONTENT, &bytes, error);

    status = status < 0 ? status : fs_store(fs, &entry, CONTENT, buf_span(&bytes), error);
    buf_free(&bytes);
    return status < 0 ? fail(error, -status, "the system cannot be copied: %s", error ? error->text : "") : 0;
}

static int copy_boot_blocks(struct fs *fs, struct fs *system, struct error *error)
{
    uint8_t bytes[BLOCK_SIZE];
    int status = 0;

    for (uint32_t block = 0; block < ROOT_BLOCK && status == 0; block++) {
        bool readable = block_read(system->disk, block, bytes);
        if (block == 0 && (!readable || !holds_data(bytes, BLOCK_SIZE))) {
            return fail(error, EINVAL, "the system disk has no boot code");
        }
        status = block_write(fs->disk, block, bytes, error);
    }
    return status;
}

/* ProDOS runs the first *.SYSTEM file, and BASIC.SYSTEM then runs STARTUP. */
static int choose_program(const struct entries *root, const char *greeting, const struct entry **program,
                          struct error *error)
{
    bool named = greeting && strcasecmp(greeting, "STARTUP") != 0;
    const char *dot = named ? strrchr(greeting, '.') : NULL;

    *program = find_program(root, named ? greeting : "BASIC.SYSTEM");
    if (greeting && (!*program || (named && (!dot || strcasecmp(dot, ".SYSTEM") != 0)))) {
        return fail(error, EINVAL,
                    "the greeting of a ProDOS disk is a *.SYSTEM file of the system disk, or STARTUP, which "
                    "BASIC.SYSTEM runs");
    }
    *program = *program ? *program : find_program(root, ".SYSTEM");
    return *program ? 0 : fail(error, EINVAL, "the system disk has no *.SYSTEM file for ProDOS 8 to run");
}

int prodos_install_system(struct fs *fs, const struct format_request *request, struct error *error)
{
    const struct entry *program = NULL;
    struct entries root = {0};

    prodos_list(request->system, ROOT_ID, false, &root);
    const struct entry *kernel = find_program(&root, "PRODOS");
    int status = kernel ? choose_program(&root, request->greeting, &program, error)
                        : fail(error, EINVAL, "the system disk has no file PRODOS");
    status = status < 0 ? status : copy_boot_blocks(fs, request->system, error);
    status = status < 0 ? status : copy_file(fs, request->system, kernel, error);
    status = status < 0 ? status : copy_file(fs, request->system, program, error);
    free(root.items);
    return status;
}
