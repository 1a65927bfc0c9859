/* A disk: the sectors in an image, and the changes to them that are not yet committed.
 *
 * A sector's index is (track * sides + side) * track_sectors + (its number - first_sector). Apple sectors go
 * by DOS's numbers, whatever order the container keeps them in; Atari sector n has index n - 1. */
#ifndef FLOP_CONTAINER_DISK_H
#define FLOP_CONTAINER_DISK_H

#include "image/image.h"

enum family {
    FAMILY_APPLE,
    FAMILY_ATARI,
    FAMILY_TRS80,
};

struct geometry {
    enum family family;
    unsigned tracks;
    unsigned sides;
    unsigned track_sectors; /* on the usual track of this disk */
    unsigned first_sector;  /* the number of a track's first sector, or of the disk's if `numbered_through` */
    uint32_t sectors;       /* indices run below this; the last track may be short */
    unsigned sector_size;
    unsigned short_sectors; /* this many sectors at the start hold only half of sector_size */
    bool numbered_through;  /* people name a sector by one number; tracks only lay out the map */
    bool double_density;
    bool enhanced_density;  /* sectors of the single-density size, recorded more densely */
    uint8_t volume;         /* the volume number in address fields; 0 if unknown */
    unsigned mixed_sectors; /* not 0: track 0 is single density, with this many sectors a side */
    unsigned interleave;    /* places from one sector to the next on a new track; 0 for the usual */
};

enum sector_state {
    SECTOR_GOOD,
    SECTOR_BAD_CRC,   /* has bytes, which cannot be trusted; writing mends it */
    SECTOR_UNWRITTEN, /* formatted, but has no bytes until it is first written */
    SECTOR_MISSING,   /* should be there, and can be neither read nor written */
    SECTOR_ABSENT,    /* no part of the disk: past the end of a short track, or an index out of range */
};

struct sector {
    enum sector_state state;
    uint8_t mark; /* the data address mark, $F8 to $FB; 0 in families that have none */
    bool double_density;
};

enum {
    RECENT_READS = 32
};

/* A backend comes back to its bitmap and directory for nearly every sector that it looks at. */
struct recent_read {
    const uint8_t *data; /* or NULL */
    uint32_t index;
};

struct disk {
    const struct container *container;
    struct image *image; /* NULL for a blank disk */

    /* Set by the container when it opens the image. */
    struct geometry geometry;
    const char *format;   /* what `flop info` calls it; the container's name unless it sets a closer one */
    bool write_protected; /* by the image's own flag */
    bool marks_implied;   /* the image holds no data address marks, and gives those of a usual disk */
    bool volume_recorded; /* geometry.volume is the image's own, not one that the file system supplied */
    bool checksum_wrong;  /* the image fails its own checksum, which a write would replace; `flaw` is set */
    char flaw[120];       /* what is wrong with the image as a whole ("the image ends at..."), or empty */
    void *state;

    bool contested; /* set by detection: another way to read the image is nearly as good */
    bool edited;    /* ever, even if that was rolled back */
    struct overlay *overlay;
    struct recent_read recent[RECENT_READS];
};

/* Opens the image as one container. ENODEV means that it is not of that kind. The disk borrows the image. */
int disk_open(const struct container *container, struct image *image, struct disk **disk,
              struct error *error);

/* A zeroed disk in memory, to be formatted and then handed to a container's `create`. */
struct disk *disk_blank(const struct geometry *geometry);

/* Accepts NULL. */
void disk_close(struct disk *disk);

/* For a container that changes the geometry of an open disk. */
void disk_forget_reads(struct disk *disk);

struct sector disk_inspect(struct disk *disk, uint32_t index);
/* How many bytes the sector really holds: a short one has half of sector_size. */
size_t disk_sector_size(const struct disk *disk, uint32_t index);

/* A good sector's sector_size bytes, else NULL. The pointer holds until the next commit or rollback, but does
 * not show an edit that is first made after this call. */
const uint8_t *disk_read(struct disk *disk, uint32_t index);

/* The same, but also gives the bytes of a sector with a bad CRC. */
const uint8_t *disk_salvage(struct disk *disk, uint32_t index);

/* The last `size` of the bytes that disk_read() gives. On a hard disk that spares keeping the rest. */
const uint8_t *disk_read_end(struct disk *disk, uint32_t index, size_t size);

/* A good sector's bytes to change, else NULL. One that ends up as it was is not written. */
uint8_t *disk_edit(struct disk *disk, uint32_t index);

/* Zeroed bytes that take the place of any sector that can be written, else NULL. */
uint8_t *disk_replace(struct disk *disk, uint32_t index);

/* Changes a good sector's data address mark; EIO for any other. */
int disk_set_mark(struct disk *disk, uint32_t index, uint8_t mark);

/* Appends the edited sectors as the image has them, or nothing if one of them is not good there. Once the
 * edits are committed, disk_put_back() makes the edits that undo them. */
void disk_save_originals(struct disk *disk, struct buf *saved);
void disk_put_back(struct disk *disk, struct span saved);

/* Moves every edit into the image in memory, where a second disk on that image sees it. If no commit follows,
 * the image must be rolled back, and the disk closed and opened again. */
int disk_stage(struct disk *disk, struct error *error);

/* Writes every edit to the image, or none. After a failure the disk must be closed and opened again. */
int disk_commit(struct disk *disk, bool durable, struct error *error);
void disk_rollback(struct disk *disk);

struct sector_name {
    char text[48];
};

/* "track 17 sector 0", "track 3 side 1 sector 9" or "sector 360". */
struct sector_name disk_sector_name(const struct disk *disk, uint32_t index);

/* The index of the sector that a person calls "17/0", "T17S0", "3/1/9" or "360". A lone number counts through
 * the whole disk. */
int disk_parse_sector(const struct disk *disk, const char *text, uint32_t *index, struct error *error);

#endif
