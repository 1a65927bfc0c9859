/* The table that each kind of image file fills in: image bytes to sectors, and back. */
#ifndef FLOP_CONTAINER_CONTAINER_H
#define FLOP_CONTAINER_CONTAINER_H

#include "container/disk.h"

struct container {
    const char *name;
    enum family family;

    /* Blank-separated, lower case. The first container of a family that has an extension and can hold the
     * disk makes new images of that name. For existing images an extension only breaks a tie. */
    const char *extensions;

    /* The content proves the kind, so once `open` gives anything but ENODEV no other container is tried.
     * Bytes that can be read in several ways (sector orders, sector sizes) get a container for each way, and
     * the file systems' scores decide. */
    bool has_magic;

    /* The content proves the kind, but not the machine. Each machine has a container of this name, and all of
     * those are tried. */
    bool any_machine;

    /* Fills in the disk's geometry and state from disk->image, cheaply: tracks are decoded when first used.
     * ENODEV, with no text needed, if the image is not of this kind. `close` follows a failure too. */
    int (*open)(struct disk *disk, struct error *error);

    /* Frees disk->state. NULL if free() does that. */
    void (*close)(struct disk *disk);

    /* In these three the index is below geometry.sectors. */
    struct sector (*inspect)(struct disk *disk, uint32_t index);

    /* The bytes of a good or bad-CRC sector (half as many for a short one), which stay where they are until
     * the next write. NULL for any other. */
    const uint8_t *(*read)(struct disk *disk, uint32_t index);

    /* The last `size` bytes of a sector that is good and not short, through image_skim(); NULL for one that
     * is not good. May be NULL. */
    const uint8_t *(*read_end)(struct disk *disk, uint32_t index, size_t size);

    /* Changes one sector through image_write(). NULL in a read-only container. */
    int (*write)(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error);

    /* Completes the writes of one commit, as by bringing checksums up to date. May be NULL. */
    int (*finish)(struct disk *disk, struct error *error);

    /* Appends a whole new image that holds `from`, a disk of this family. EINVAL, saying what would be lost,
     * if it cannot. NULL in a read-only container. */
    int (*create)(struct disk *from, struct buf *out, struct error *error);

    /* Whether a new image of the disk had better be of another kind, if its extension leaves the choice: one
     * that is not this container's name. May be NULL. */
    bool (*is_poor_choice)(struct disk *from);

    /* Why an image that opened has sectors that cannot be decoded ("track 17 is stored as flux..."), or NULL.
     * Asked when no file system is found. May be NULL. */
    const char *(*obstacle)(struct disk *disk);

    /* For a disk that is another one cut into other sectors: that one, which is what a new image holds. NULL
     * in the container of an image. */
    struct disk *(*whole)(struct disk *disk);
};

/* Every container in the order in which they are tried, then NULL. */
extern const struct container *const containers[];

/* Whether the path ends in one of the container's extensions, before any ".gz". */
bool container_suits_path(const struct container *container, const char *path);

/* Whether a new image of this name is to be gzip. */
bool container_path_is_gzip(const char *path);

/* Appends an image of the disk, not compressed, in the container that the path's extension names. */
int container_create(struct disk *from, const char *path, struct buf *out, struct error *error);

#endif
