/* Sectors laid end to end, with the three ways to store the short boot sectors of double density. */
#include "container/atari/flat.h"

#include <stdio.h>

#include "base/bytes.h"

struct flat {
    size_t start;
    size_t boot_stride; /* from one boot sector to the next */
    size_t boot_size;   /* from the first boot sector to sector 4 */
    uint32_t present;   /* how many sectors the image holds whole */
};

static size_t offset_of(const struct disk *disk, uint32_t index)
{
    const struct flat *flat = disk->state;
    if (index < ATARI_BOOT_SECTORS) {
        return flat->start + index * flat->boot_stride;
    }
    return flat->start + flat->boot_size + (size_t)(index - ATARI_BOOT_SECTORS) * disk->geometry.sector_size;
}

/* Double-density boot sectors are packed ("short"), packed and followed by as many zeros ("padded"), or each
 * at the start of a whole sector ("physical"). */
static void find_boot_layout(struct flat *flat, struct image *image, size_t length)
{
    if (length % ATARI_DOUBLE_SIZE != 0) {
        flat->boot_stride = ATARI_SINGLE_SIZE;
        flat->boot_size = FLAT_BOOT_SIZE;
        return;
    }
    const uint8_t *padding = image_at(image, flat->start + FLAT_BOOT_SIZE, FLAT_BOOT_SIZE);
    if (padding && all_bytes(padding, FLAT_BOOT_SIZE, 0)) {
        flat->boot_stride = ATARI_SINGLE_SIZE;
    }
}

static uint32_t sectors_in(const struct flat *flat, size_t length, unsigned sector_size)
{
    if (length < flat->boot_size) {
        return (uint32_t)MIN(length / flat->boot_stride, ATARI_BOOT_SECTORS);
    }
    return (uint32_t)MIN(ATARI_BOOT_SECTORS + (length - flat->boot_size) / sector_size, ATARI_MAX_SECTORS);
}

void flat_open(struct disk *disk, size_t start, size_t length, unsigned sector_size)
{
    struct flat *flat = mem_alloc(1, sizeof *flat);
    *flat = (struct flat){
        .start = start, .boot_stride = sector_size, .boot_size = ATARI_BOOT_SECTORS * sector_size};
    if (sector_size == ATARI_DOUBLE_SIZE) {
        find_boot_layout(flat, disk->image, length);
    }
    flat->present = sectors_in(flat, image_size(disk->image) - start, sector_size);
    disk->state = flat;
    disk->geometry = atari_geometry(sectors_in(flat, length, sector_size), sector_size);
    if (flat->present < disk->geometry.sectors) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is truncated: it ends at sector %u of %u",
                 flat->present, disk->geometry.sectors);
    }
}

struct sector flat_inspect(struct disk *disk, uint32_t index)
{
    const struct flat *flat = disk->state;
    return (struct sector){.state = index < flat->present ? SECTOR_GOOD : SECTOR_MISSING,
                           .double_density = disk->geometry.double_density};
}

const uint8_t *flat_read(struct disk *disk, uint32_t index)
{
    const struct flat *flat = disk->state;
    if (index >= flat->present) {
        return NULL;
    }
    return image_at(disk->image, offset_of(disk, index), disk_sector_size(disk, index));
}

const uint8_t *flat_read_end(struct disk *disk, uint32_t index, size_t size)
{
    const struct flat *flat = disk->state;
    size_t stride = disk->geometry.sector_size;
    return index < flat->present
               ? image_skim(disk->image, offset_of(disk, index) + stride - size, size, stride)
               : NULL;
}

int flat_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error)
{
    (void)mark;
    if (image_write(disk->image, offset_of(disk, index), data, disk_sector_size(disk, index)) < 0) {
        return fail(error, EIO, "cannot write %s", disk_sector_name(disk, index).text);
    }
    return 0;
}

int flat_create(struct disk *from, struct buf *out, struct error *error)
{
    for (uint32_t index = 0; index < from->geometry.sectors; index++) {
        const uint8_t *data = disk_read(from, index);
        if (!data || disk_inspect(from, index).mark) {
            return fail(error, EINVAL, "%s %s, which an image of this kind cannot record",
                        disk_sector_name(from, index).text,
                        data ? "has a deleted-data mark" : "is missing or unreadable");
        }
        buf_add(out, data, disk_sector_size(from, index));
    }
    return 0;
}
