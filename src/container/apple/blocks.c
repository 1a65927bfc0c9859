/* Block images of any size: .po, .hdv and .img. */
#include "container/apple/blocks.h"

#include "container/apple/plain.h"

enum {
    FLOPPY_TRACK_SIZE = DOS33_SECTORS * APPLE_SECTOR_SIZE,
    FEWEST_BLOCKS = 4, /* the boot blocks, a directory and a bitmap */
};

struct blocks {
    size_t offset;
};

bool blocks_fill_floppy(size_t size)
{
    size_t tracks = size / FLOPPY_TRACK_SIZE;
    return tracks >= APPLE_USUAL_TRACKS && tracks <= APPLE_MAX_TRACKS &&
           size % FLOPPY_TRACK_SIZE < APPLE_BLOCK_SIZE;
}

void blocks_open_at(struct disk *disk, size_t offset, size_t size)
{
    struct blocks *blocks = mem_alloc(1, sizeof *blocks);
    blocks->offset = offset;
    disk->state = blocks;
    disk->geometry = apple_block_geometry((uint32_t)(size / APPLE_BLOCK_SIZE));
}

static int blocks_open(struct disk *disk, struct error *error)
{
    (void)error;
    size_t size = image_size(disk->image);
    if (size / APPLE_BLOCK_SIZE < FEWEST_BLOCKS || blocks_fill_floppy(size)) {
        return -ENODEV;
    }
    size_t offset = plain_wrapper_size(disk->image, size - size % APPLE_BLOCK_SIZE);
    blocks_open_at(disk, offset, size - offset);
    return 0;
}

static size_t block_offset(const struct disk *disk, uint32_t index)
{
    return ((const struct blocks *)disk->state)->offset + (size_t)index * APPLE_BLOCK_SIZE;
}

static struct sector blocks_inspect(struct disk *disk, uint32_t index)
{
    (void)disk, (void)index;
    return (struct sector){.state = SECTOR_GOOD};
}

static const uint8_t *blocks_read(struct disk *disk, uint32_t index)
{
    return image_at(disk->image, block_offset(disk, index), APPLE_BLOCK_SIZE);
}

static int blocks_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                        struct error *error)
{
    (void)mark;
    int status = image_write(disk->image, block_offset(disk, index), data, APPLE_BLOCK_SIZE);
    return status < 0 ? fail(error, -status, "%s cannot be written", disk_sector_name(disk, index).text) : 0;
}

static int blocks_create(struct disk *from, struct buf *out, struct error *error)
{
    if (!apple_has_blocks(&from->geometry)) {
        return apple_po_container.create(from, out, error);
    }
    for (uint32_t index = 0; index < from->geometry.sectors; index++) {
        const uint8_t *data = disk_read(from, index);
        if (!data) {
            return fail(error, EINVAL, "%s is unreadable, which a block image cannot record",
                        disk_sector_name(from, index).text);
        }
        buf_add(out, data, APPLE_BLOCK_SIZE);
    }
    return 0;
}

const struct container apple_blocks_container = {
    .name = "blocks",
    .family = FAMILY_APPLE,
    .extensions = "hdv po img",
    .open = blocks_open,
    .inspect = blocks_inspect,
    .read = blocks_read,
    .write = blocks_write,
    .create = blocks_create,
};
