/* XFD: bare sectors. Only SpartaDOS says how large they are, so there is a container for 128 bytes, and one
 * for more. */
#include "container/atari/flat.h"

/* Emulators take any image up to the size of an enhanced-density disk to have 128-byte sectors, and a larger
 * one to have 256-byte sectors. */
enum {
    ALWAYS_SINGLE_SIZE = ATARI_ENHANCED_SECTORS * ATARI_SINGLE_SIZE
};

static int open_as(struct disk *disk, unsigned sector_size, size_t smallest)
{
    size_t size = image_size(disk->image);
    if (size < smallest || size % ATARI_SINGLE_SIZE != 0 || size > (size_t)ATARI_MAX_SECTORS * sector_size) {
        return -ENODEV;
    }
    flat_open(disk, 0, size, sector_size);
    return 0;
}

static int open_single(struct disk *disk, struct error *error)
{
    (void)error;
    return open_as(disk, ATARI_SINGLE_SIZE, FLAT_BOOT_SIZE);
}

static int open_double(struct disk *disk, struct error *error)
{
    (void)error;
    const uint8_t *first = image_at(disk->image, 0, ATARI_SINGLE_SIZE);
    unsigned stated = first ? atari_stated_sector_size(first) : 0;
    if (stated > ATARI_SINGLE_SIZE && open_as(disk, stated, (size_t)ATARI_BOOT_SECTORS * stated) == 0) {
        return 0;
    }
    return open_as(disk, ATARI_DOUBLE_SIZE, ALWAYS_SINGLE_SIZE + 1);
}

static int xfd_create(struct disk *from, struct buf *out, struct error *error)
{
    size_t start = out->size;
    unsigned sector_size = from->geometry.sector_size;
    int status = flat_create(from, out, error);
    unsigned implied_size = out->size - start <= ALWAYS_SINGLE_SIZE ? ATARI_SINGLE_SIZE : ATARI_DOUBLE_SIZE;
    if (status == 0 && sector_size != implied_size &&
        sector_size != atari_stated_sector_size(out->data + start)) {
        return fail(error, EINVAL, "an XFD of this size cannot show that its sectors have %u bytes; use .atr",
                    sector_size);
    }
    return status;
}

#define XFD_CONTAINER(opener)                                                                                \
    {                                                                                                        \
        .name = "XFD", .family = FAMILY_ATARI, .extensions = "xfd", .open = (opener),                        \
        .inspect = flat_inspect, .read = flat_read, .read_end = flat_read_end, .write = flat_write,          \
        .create = xfd_create,                                                                                \
    }

const struct container xfd_double_container = XFD_CONTAINER(open_double);
const struct container xfd_single_container = XFD_CONTAINER(open_single);
