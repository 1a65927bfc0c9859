/* 2MG: a header before a DOS-order, ProDOS-order or NIB image. Nothing outside the data is ever changed. */
#include <stdlib.h>

#include "base/bytes.h"
#include "container/apple/blocks.h"
#include "container/apple/nibbles.h"
#include "container/apple/plain.h"

enum {
    HEADER_CREATOR = 0x04,
    HEADER_LENGTH = 0x08,
    HEADER_VERSION = 0x0A,
    HEADER_LAYOUT = 0x0C,
    HEADER_FLAGS = 0x10,
    HEADER_BLOCKS = 0x14,
    HEADER_DATA_OFFSET = 0x18,
    HEADER_DATA_SIZE = 0x1C,
    HEADER_FIELDS_END = 0x30,
    HEADER_SIZE = 0x40,
    TAG_SIZE = 4,

    FLAG_HAS_VOLUME = 0x100, /* the volume number is the low byte */
    FLAG_LOCKED_BIT = 31,
};

enum layout {
    LAYOUT_DOS,
    LAYOUT_PRODOS,
    LAYOUT_NIBBLES,
};

static const struct {
    const char *format;
    const struct container *inner;
} layouts[] = {
    [LAYOUT_DOS] = {"2mg-do", &apple_do_container},
    [LAYOUT_PRODOS] = {"2mg-po", &apple_blocks_container},
    [LAYOUT_NIBBLES] = {"2mg-nib", &apple_nib_container},
};

static const uint8_t magic[TAG_SIZE] = {'2', 'I', 'M', 'G'};
static const uint8_t creator[TAG_SIZE] = {'F', 'L', 'O', 'P'};

/* The disk's state is the inner container's own, so the format is what says which that is. */
static const struct container *inner(const struct disk *disk)
{
    if (apple_has_blocks(&disk->geometry)) {
        return &apple_blocks_container;
    }
    return layouts[disk->format == layouts[LAYOUT_NIBBLES].format ? LAYOUT_NIBBLES : LAYOUT_DOS].inner;
}

/* Some writers leave the size at 0, and a truncated file has less than it says. */
static size_t data_size(const uint8_t *header, size_t available)
{
    uint64_t size = get_le32(header + HEADER_DATA_SIZE);
    if (size == 0 && get_le32(header + HEADER_LAYOUT) != LAYOUT_NIBBLES) {
        size = (uint64_t)get_le32(header + HEADER_BLOCKS) * APPLE_BLOCK_SIZE;
    }
    return size == 0 || size > available ? available : (size_t)size;
}

/* A 5.25-inch disk that is cut short is still one. */
static bool holds_blocks(const uint8_t *header, size_t size)
{
    size_t stated = MAX(size, get_le32(header + HEADER_DATA_SIZE));
    size_t tracks = size / APPLE_BLOCK_SIZE / APPLE_TRACK_BLOCKS;
    bool whole = stated == size && size % APPLE_BLOCK_SIZE == 0;
    return !blocks_fill_floppy(size) && (whole || tracks >= APPLE_MAX_TRACKS);
}

static int twoimg_open(struct disk *disk, struct error *error)
{
    const uint8_t *header = image_at(disk->image, 0, TAG_SIZE);
    if (!header || memcmp(header, magic, TAG_SIZE) != 0) {
        return -ENODEV;
    }
    header = image_at(disk->image, 0, HEADER_FIELDS_END);
    size_t offset = header ? get_le32(header + HEADER_DATA_OFFSET) : 0;
    if (offset < HEADER_FIELDS_END || offset >= image_size(disk->image)) {
        return fail(error, EINVAL, "this 2MG image is cut short or damaged: its header leads to no data");
    }
    uint32_t layout = get_le32(header + HEADER_LAYOUT);
    if (layout >= COUNT_OF(layouts)) {
        return fail(error, EINVAL, "this 2MG image is damaged: its header names no known layout");
    }

    size_t size = data_size(header, image_size(disk->image) - offset);
    uint32_t flags = get_le32(header + HEADER_FLAGS);
    disk->format = layouts[layout].format;
    disk->write_protected = flags >> FLAG_LOCKED_BIT;
    if (layout == LAYOUT_NIBBLES) {
        nib_open_at(disk, offset, size);
    } else if (layout == LAYOUT_PRODOS && holds_blocks(header, size)) {
        blocks_open_at(disk, offset, size);
    } else {
        plain_open_at(disk, layout == LAYOUT_DOS ? &dos_order : &prodos_order, offset, size);
        disk->volume_recorded = flags & FLAG_HAS_VOLUME;
        disk->geometry.volume = disk->volume_recorded ? (uint8_t)flags : 0;
    }
    return 0;
}

static void twoimg_close(struct disk *disk)
{
    if (inner(disk)->close) {
        inner(disk)->close(disk);
    } else {
        free(disk->state);
    }
}

static struct sector twoimg_inspect(struct disk *disk, uint32_t index)
{
    return inner(disk)->inspect(disk, index);
}

static const uint8_t *twoimg_read(struct disk *disk, uint32_t index)
{
    return inner(disk)->read(disk, index);
}

static int twoimg_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                        struct error *error)
{
    return inner(disk)->write(disk, index, data, mark, error);
}

static const char *twoimg_obstacle(struct disk *disk)
{
    return inner(disk)->obstacle ? inner(disk)->obstacle(disk) : NULL;
}

/* Only nibbles can hold 13 sectors a track, and what is larger than a floppy is always in blocks. */
static enum layout layout_for(const struct geometry *geometry)
{
    if (geometry->track_sectors == DOS32_SECTORS) {
        return LAYOUT_NIBBLES;
    }
    return apple_has_blocks(geometry) || geometry->tracks > APPLE_MAX_TRACKS ? LAYOUT_PRODOS : LAYOUT_DOS;
}

static int twoimg_create(struct disk *from, struct buf *out, struct error *error)
{
    enum layout layout = layout_for(&from->geometry);
    size_t start = out->size;
    buf_extend(out, HEADER_SIZE);
    int status = layouts[layout].inner->create(from, out, error);
    if (status < 0) {
        return status;
    }

    size_t size = out->size - start - HEADER_SIZE;
    unsigned volume = apple_volume(&from->geometry);
    uint8_t *header = out->data + start;
    memcpy(header, magic, TAG_SIZE);
    memcpy(header + HEADER_CREATOR, creator, TAG_SIZE);
    put_le16(header + HEADER_LENGTH, HEADER_SIZE);
    put_le16(header + HEADER_VERSION, 1);
    put_le32(header + HEADER_LAYOUT, layout);
    put_le32(header + HEADER_FLAGS, volume == APPLE_DEFAULT_VOLUME ? 0 : FLAG_HAS_VOLUME | volume);
    put_le32(header + HEADER_BLOCKS, layout == LAYOUT_NIBBLES ? 0 : size / APPLE_BLOCK_SIZE);
    put_le32(header + HEADER_DATA_OFFSET, HEADER_SIZE);
    put_le32(header + HEADER_DATA_SIZE, size);
    return 0;
}

const struct container apple_2mg_container = {
    .name = "2mg",
    .family = FAMILY_APPLE,
    .extensions = "2mg 2img",
    .has_magic = true,
    .open = twoimg_open,
    .close = twoimg_close,
    .inspect = twoimg_inspect,
    .read = twoimg_read,
    .write = twoimg_write,
    .create = twoimg_create,
    .obstacle = twoimg_obstacle,
};
