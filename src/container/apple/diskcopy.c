/* DiskCopy 4.2: a header, the blocks of a 3.5-inch disk in order, and perhaps their tags. Only the blocks and
 * their checksum are ever changed. */
#include <stdio.h>

#include "base/bytes.h"
#include "container/apple/blocks.h"

enum {
    HEADER_NAME = 0x00, /* a length, then the characters */
    HEADER_DATA_SIZE = 0x40,
    HEADER_TAGS_SIZE = 0x44,
    HEADER_CHECKSUM = 0x48,
    HEADER_DISK = 0x50,
    HEADER_FORMAT = 0x51,
    HEADER_MAGIC = 0x52,
    HEADER_SIZE = 0x54,
    MAGIC = 0x0100,
    NO_CHECKSUM = 0,

    MACBINARY_DATA_SIZE = 83,
    MACBINARY_SIZE = 128,
};

/* By the value of HEADER_DISK. */
static const struct {
    uint32_t blocks;
    uint8_t format;
} disks[] = {{800, 0x02}, {1600, 0x24}, {1440, 0x22}, {2880, 0x22}};

static const char wrong_checksum[] = "the image's checksum is wrong, so it was damaged or altered";

/* Whether a header is at this offset, in a file of `size` bytes from there. The magic number is weak, so the
 * sizes must fit the file, which a transfer may have padded, or else be just those of the disk it names. */
static bool has_header(struct image *image, size_t offset, uint64_t size)
{
    const uint8_t *header = image_at(image, offset, HEADER_SIZE);
    if (!header || header[HEADER_NAME] >= HEADER_DATA_SIZE || get_be16(header + HEADER_MAGIC) != MAGIC) {
        return false;
    }
    uint32_t data = get_be32(header + HEADER_DATA_SIZE);
    uint64_t whole = (uint64_t)HEADER_SIZE + data + get_be32(header + HEADER_TAGS_SIZE);
    uint8_t disk = header[HEADER_DISK];
    if (disk < COUNT_OF(disks) && data == disks[disk].blocks * APPLE_BLOCK_SIZE) {
        return true;
    }
    return data > 0 && data % APPLE_BLOCK_SIZE == 0 && size >= whole && size < whole + APPLE_BLOCK_SIZE;
}

/* An image that has been kept on a Macintosh may be inside a MacBinary file. */
static bool find_header(struct image *image, size_t *offset)
{
    const uint8_t *wrapper = image_at(image, 0, MACBINARY_SIZE);
    *offset = has_header(image, 0, image_size(image)) ? 0 : MACBINARY_SIZE;
    return *offset == 0 || (wrapper && wrapper[0] == 0 &&
                            has_header(image, *offset, get_be32(wrapper + MACBINARY_DATA_SIZE)));
}

static uint32_t checksum(const uint8_t *data, size_t size)
{
    uint32_t sum = 0;
    for (size_t at = 0; at + 1 < size; at += 2) {
        sum += get_be16(data + at);
        sum = sum >> 1 | sum << 31;
    }
    return sum;
}

static bool sum_blocks(struct disk *disk, size_t header, uint32_t *sum)
{
    size_t size = (size_t)disk->geometry.sectors * APPLE_BLOCK_SIZE;
    const uint8_t *data = image_at(disk->image, header + HEADER_SIZE, size);
    *sum = data ? checksum(data, size) : 0;
    return data != NULL;
}

static int diskcopy_open(struct disk *disk, struct error *error)
{
    size_t offset;
    if (!find_header(disk->image, &offset)) {
        return -ENODEV;
    }
    const uint8_t *header = image_at(disk->image, offset, HEADER_SIZE);
    size_t size = get_be32(header + HEADER_DATA_SIZE);
    uint32_t stated = get_be32(header + HEADER_CHECKSUM);
    size_t available = image_size(disk->image) - offset - HEADER_SIZE;
    if (available < APPLE_BLOCK_SIZE) {
        return fail(error, EINVAL, "this DiskCopy image is cut short: it has only a header");
    }
    blocks_open_at(disk, offset + HEADER_SIZE, MIN(size, available));

    uint32_t sum;
    disk->checksum_wrong =
        available < size || (stated != NO_CHECKSUM && sum_blocks(disk, offset, &sum) && sum != stated);
    if (available < size) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short at block %u", disk->geometry.sectors);
    } else if (disk->checksum_wrong) {
        snprintf(disk->flaw, sizeof disk->flaw, "%s", wrong_checksum);
    }
    return 0;
}

static struct sector diskcopy_inspect(struct disk *disk, uint32_t index)
{
    return apple_blocks_container.inspect(disk, index);
}

static const uint8_t *diskcopy_read(struct disk *disk, uint32_t index)
{
    return apple_blocks_container.read(disk, index);
}

static int diskcopy_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                          struct error *error)
{
    return apple_blocks_container.write(disk, index, data, mark, error);
}

static int diskcopy_finish(struct disk *disk, struct error *error)
{
    size_t offset;
    uint32_t sum;
    if (!find_header(disk->image, &offset) || !sum_blocks(disk, offset, &sum)) {
        return fail(error, EIO, "the image cannot be read to bring its checksum up to date");
    }
    uint8_t field[sizeof sum];
    put_be32(field, sum);
    int status = image_write(disk->image, offset + HEADER_CHECKSUM, field, sizeof field);
    if (status < 0) {
        return fail(error, -status, "the image's checksum cannot be written");
    }
    if (strcmp(disk->flaw, wrong_checksum) == 0) {
        disk->checksum_wrong = false;
        disk->flaw[0] = '\0';
    }
    return 0;
}

static int diskcopy_create(struct disk *from, struct buf *out, struct error *error)
{
    /* What DiskCopy itself calls a disk that has no Macintosh name. */
    static const char name[] = "-not a Macintosh disk-";
    size_t size = (size_t)from->geometry.sectors * from->geometry.sector_size;
    uint8_t disk = 0;
    while (disk < COUNT_OF(disks) && (size_t)disks[disk].blocks * APPLE_BLOCK_SIZE != size) {
        disk++;
    }
    if (disk == COUNT_OF(disks)) {
        return fail(error, EINVAL,
                    "a DiskCopy image holds a disk of 400K, 720K, 800K or 1440K, and this one has %zuK; use "
                    ".po or .2mg",
                    size >> 10);
    }

    size_t start = out->size;
    buf_extend(out, HEADER_SIZE);
    int status = apple_blocks_container.create(from, out, error);
    if (status < 0) {
        return status;
    }
    uint8_t *header = out->data + start;
    header[HEADER_NAME] = sizeof name - 1;
    memcpy(header + HEADER_NAME + 1, name, sizeof name - 1);
    put_be32(header + HEADER_DATA_SIZE, size);
    put_be32(header + HEADER_CHECKSUM, checksum(header + HEADER_SIZE, size));
    header[HEADER_DISK] = disk;
    header[HEADER_FORMAT] = disks[disk].format;
    put_be16(header + HEADER_MAGIC, MAGIC);
    return 0;
}

const struct container apple_diskcopy_container = {
    .name = "diskcopy",
    .family = FAMILY_APPLE,
    .extensions = "dc dc42 image",
    .has_magic = true,
    .open = diskcopy_open,
    .inspect = diskcopy_inspect,
    .read = diskcopy_read,
    .write = diskcopy_write,
    .finish = diskcopy_finish,
    .create = diskcopy_create,
};
