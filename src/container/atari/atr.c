/* ATR: a 16-byte header, then the sectors. */
#include <stdio.h>

#include "base/bytes.h"
#include "container/atari/flat.h"

enum {
    HEADER_MAGIC = 0,
    HEADER_PARAGRAPHS = 2,
    HEADER_SECTOR_SIZE = 4,
    HEADER_PARAGRAPHS_HIGH = 6,
    HEADER_FLAGS = 15,
    HEADER_SIZE = 16,

    MAGIC = 0x0296,
    PARAGRAPH = 16,
    FLAG_PROTECTED = 0x01,
    FLAG_HAS_CRC = 0x02,
};

static size_t claimed_length(const uint8_t *header)
{
    return ((size_t)header[HEADER_PARAGRAPHS_HIGH] << 16 | get_le16(header + HEADER_PARAGRAPHS)) * PARAGRAPH;
}

static bool is_possible_length(size_t length, unsigned sector_size)
{
    return length != 0 && length % ATARI_SINGLE_SIZE == 0 &&
           length <= (size_t)ATARI_MAX_SECTORS * sector_size;
}

/* Tools disagree on whether the header counts the unused halves of double-density boot sectors. */
static bool differ_by_boot_padding(size_t a, size_t b)
{
    return MAX(a, b) - MIN(a, b) == FLAT_BOOT_SIZE && MAX(a, b) % ATARI_DOUBLE_SIZE == 0;
}

/* Whether the header is right, and the file truncated or followed by something that is not sectors. */
static bool believes_header(size_t claimed, size_t actual, unsigned sector_size)
{
    if (!is_possible_length(claimed, sector_size) ||
        (sector_size == ATARI_DOUBLE_SIZE && differ_by_boot_padding(claimed, actual))) {
        return false;
    }
    return actual <= claimed || (actual - claimed) % sector_size != 0;
}

static int atr_open(struct disk *disk, struct error *error)
{
    const uint8_t *header = image_at(disk->image, 0, HEADER_SIZE);
    if (!header || get_le16(header + HEADER_MAGIC) != MAGIC) {
        return -ENODEV;
    }
    unsigned sector_size = get_le16(header + HEADER_SECTOR_SIZE);
    if (sector_size != ATARI_SINGLE_SIZE && sector_size != ATARI_DOUBLE_SIZE &&
        sector_size != ATARI_HARD_DISK_SIZE) {
        return fail(error, ENOTSUP, "the ATR header gives sectors of %u bytes, which no Atari DOS uses",
                    sector_size);
    }
    size_t claimed = claimed_length(header);
    size_t actual = image_size(disk->image) - HEADER_SIZE;
    if (actual < sector_size) {
        return fail(error, EINVAL, "the ATR image is truncated: it ends before its first sector");
    }
    flat_open(disk, HEADER_SIZE, believes_header(claimed, actual, sector_size) ? claimed : actual,
              sector_size);
    if (claimed > actual && !is_possible_length(claimed, sector_size)) {
        snprintf(disk->flaw, sizeof disk->flaw, "the header claims %zu bytes of sectors, but there are %zu",
                 claimed, actual);
    }
    disk->write_protected = header[HEADER_FLAGS] & FLAG_PROTECTED;
    return 0;
}

/* The header's CRC is optional, and no longer true once a sector has changed. */
static int atr_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                     struct error *error)
{
    const uint8_t *flags = image_at(disk->image, HEADER_FLAGS, 1);
    if (flags && (*flags & FLAG_HAS_CRC)) {
        uint8_t cleared = *flags & (uint8_t)~FLAG_HAS_CRC;
        if (image_write(disk->image, HEADER_FLAGS, &cleared, 1) < 0) {
            return fail(error, EIO, "cannot write the ATR header");
        }
    }
    return flat_write(disk, index, data, mark, error);
}

static int atr_create(struct disk *from, struct buf *out, struct error *error)
{
    size_t start = out->size;
    buf_extend(out, HEADER_SIZE);
    int status = flat_create(from, out, error);
    if (status < 0) {
        return status;
    }
    size_t paragraphs = (out->size - start - HEADER_SIZE) / PARAGRAPH;
    uint8_t *header = out->data + start;
    put_le16(header + HEADER_MAGIC, MAGIC);
    put_le16(header + HEADER_PARAGRAPHS, paragraphs);
    put_le16(header + HEADER_SECTOR_SIZE, from->geometry.sector_size);
    header[HEADER_PARAGRAPHS_HIGH] = (uint8_t)(paragraphs >> 16);
    header[HEADER_FLAGS] = from->write_protected ? FLAG_PROTECTED : 0;
    return 0;
}

const struct container atr_container = {
    .name = "ATR",
    .family = FAMILY_ATARI,
    .extensions = "atr",
    .has_magic = true,
    .open = atr_open,
    .inspect = flat_inspect,
    .read = flat_read,
    .read_end = flat_read_end,
    .write = atr_write,
    .create = atr_create,
};
