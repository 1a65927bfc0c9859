/* Sector images: .do and .dsk, .po and .d13. Only the file system can tell which order one is in. */
#include "container/apple/plain.h"

#include <stdio.h>

#include "base/bytes.h"

enum {
    MAX_TRAILER = 1023,          /* transfer programs pad a file, and some emulators sign it */
    MICRO_SIDE_SIZE = 400 << 10, /* a 3.5-inch disk opens for the DOS 3.3 floppy that it may start with */
    MICRO_DISK_SIZE = 2 * MICRO_SIDE_SIZE,

    MACBINARY_NAME_LENGTH = 1,
    MACBINARY_DATA_LENGTH = 83,
    MACBINARY_SIZE = 128,
};

const struct sector_order dos_order = {DOS33_SECTORS, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}};
const struct sector_order prodos_order = {DOS33_SECTORS,
                                          {0, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 15}};
static const struct sector_order d13_order = {DOS32_SECTORS, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}};

struct plain {
    const struct sector_order *order;
    size_t offset, size;
};

static size_t track_size(const struct sector_order *order)
{
    return (size_t)order->sectors * APPLE_SECTOR_SIZE;
}

static size_t sector_offset(const struct sector_order *order, uint32_t index)
{
    return index / order->sectors * track_size(order) +
           (size_t)order->slots[index % order->sectors] * APPLE_SECTOR_SIZE;
}

void plain_open_at(struct disk *disk, const struct sector_order *order, size_t offset, size_t size)
{
    struct plain *plain = mem_alloc(1, sizeof *plain);
    *plain = (struct plain){order, offset, size};
    disk->state = plain;

    size_t whole = size / track_size(order);
    size_t tracks = MAX(whole + (size % track_size(order) > MAX_TRAILER), APPLE_USUAL_TRACKS);
    disk->geometry = apple_geometry((unsigned)tracks, order->sectors);
    if (whole < tracks) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short at track %zu", whole);
    }
}

static const uint8_t *plain_read(struct disk *disk, uint32_t index)
{
    const struct plain *plain = disk->state;
    size_t offset = sector_offset(plain->order, index);
    if (offset + APPLE_SECTOR_SIZE > plain->size) {
        return NULL;
    }
    return image_at(disk->image, plain->offset + offset, APPLE_SECTOR_SIZE);
}

static struct sector plain_inspect(struct disk *disk, uint32_t index)
{
    const struct plain *plain = disk->state;
    bool present = sector_offset(plain->order, index) + APPLE_SECTOR_SIZE <= plain->size;
    return (struct sector){.state = present ? SECTOR_GOOD : SECTOR_MISSING};
}

static int plain_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                       struct error *error)
{
    (void)mark;
    const struct plain *plain = disk->state;
    size_t offset = plain->offset + sector_offset(plain->order, index);
    int status = image_write(disk->image, offset, data, APPLE_SECTOR_SIZE);
    return status < 0 ? fail(error, -status, "%s cannot be written", disk_sector_name(disk, index).text) : 0;
}

size_t plain_wrapper_size(struct image *image, size_t disk_size)
{
    size_t size = image_size(image);
    if (size < disk_size + MACBINARY_SIZE || size > disk_size + MAX_TRAILER) {
        return 0;
    }
    const uint8_t *header = image_at(image, 0, MACBINARY_SIZE);
    bool wrapped = header && header[0] == 0 && header[MACBINARY_NAME_LENGTH] != 0 &&
                   get_be32(header + MACBINARY_DATA_LENGTH) == disk_size;
    return wrapped ? MACBINARY_SIZE : 0;
}

static int open_in_order(struct disk *disk, const struct sector_order *order)
{
    size_t size = image_size(disk->image);
    bool floppy = size >= track_size(order) && size <= APPLE_MAX_TRACKS * track_size(order) + MAX_TRAILER;
    if (!floppy && !(order == &prodos_order && (size == MICRO_SIDE_SIZE || size == MICRO_DISK_SIZE))) {
        return -ENODEV;
    }
    size_t offset = plain_wrapper_size(disk->image, APPLE_USUAL_TRACKS * track_size(order));
    plain_open_at(disk, order, offset, size - offset);
    return 0;
}

static int create_in_order(struct disk *from, const struct sector_order *order, struct buf *out,
                           struct error *error)
{
    const struct geometry *geometry = &from->geometry;
    if (apple_has_blocks(geometry)) {
        return apple_refuse_blocks(geometry, error);
    }
    if (geometry->track_sectors != order->sectors) {
        return fail(error, EINVAL, "this kind of image holds %u sectors a track, and the disk has %u; use %s",
                    order->sectors, geometry->track_sectors,
                    order == &d13_order ? ".dsk, .po, .2mg, .nib or .woz" : ".d13, .2mg, .nib or .woz");
    }
    uint8_t *sectors = buf_extend(out, geometry->tracks * track_size(order));
    for (uint32_t index = 0; index < geometry->sectors; index++) {
        const uint8_t *data = disk_read(from, index);
        if (data) {
            memcpy(sectors + sector_offset(order, index), data, APPLE_SECTOR_SIZE);
        } else if (disk_inspect(from, index).state != SECTOR_UNWRITTEN) {
            return fail(error, EINVAL,
                        "%s is unreadable, which a sector image cannot record; use .woz or .nib",
                        disk_sector_name(from, index).text);
        }
    }
    return 0;
}

static int do_open(struct disk *disk, struct error *error)
{
    (void)error;
    return open_in_order(disk, &dos_order);
}

static int po_open(struct disk *disk, struct error *error)
{
    (void)error;
    return open_in_order(disk, &prodos_order);
}

/* A 16-sector image is not to be taken for a longer 13-sector one with a trailer. */
static int d13_open(struct disk *disk, struct error *error)
{
    (void)error;
    size_t size = image_size(disk->image);
    if (size > APPLE_USUAL_TRACKS * track_size(&d13_order) + MAX_TRAILER &&
        size % track_size(&d13_order) != 0) {
        return -ENODEV;
    }
    return open_in_order(disk, &d13_order);
}

static int do_create(struct disk *from, struct buf *out, struct error *error)
{
    return create_in_order(from, &dos_order, out, error);
}

static int po_create(struct disk *from, struct buf *out, struct error *error)
{
    return create_in_order(from, &prodos_order, out, error);
}

static int d13_create(struct disk *from, struct buf *out, struct error *error)
{
    if (from->geometry.tracks > APPLE_USUAL_TRACKS) {
        return fail(error, EINVAL, "other programs read only .d13 images of %d tracks; use .nib or .woz",
                    APPLE_USUAL_TRACKS);
    }
    return create_in_order(from, &d13_order, out, error);
}

#define PLAIN_CONTAINER(title, endings, opener, creator)                                                     \
    {                                                                                                        \
        .name = (title), .family = FAMILY_APPLE, .extensions = (endings), .open = (opener),                  \
        .inspect = plain_inspect, .read = plain_read, .write = plain_write, .create = (creator),             \
    }

const struct container apple_do_container = PLAIN_CONTAINER("do", "do dsk", do_open, do_create);
const struct container apple_po_container = PLAIN_CONTAINER("po", "po", po_open, po_create);
const struct container apple_d13_container = PLAIN_CONTAINER("d13", "d13", d13_open, d13_create);
