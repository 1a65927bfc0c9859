/* Images that are nothing but sectors in order: JV1, and the raw dumps of disks that JV1 cannot hold.
 *
 * Such a file says neither how long a track is nor which sectors carry the directory's address mark, and its
 * size fits several answers. It opens in the first shape that fits, JV1 if that does. Only the directory can
 * tell which is right, so the file system tries the shapes in turn and then settles the disk, once, before
 * any sector is edited. These functions are for disks with `marks_implied`. */
#ifndef FLOP_CONTAINER_TRS80_BARE_H
#define FLOP_CONTAINER_TRS80_BARE_H

#include "container/trs80/trs80.h"

enum {
    BARE_SECTOR_SIZE = 256,
    BARE_JV1 = 0,
    BARE_SHAPES = 10,
    JV1_TRACK_SECTORS = 10,
    JV1_DIRECTORY_TRACK = 17,
};

/* Whether the first sector starts as that of a TRS-80 DOS does. */
bool bare_starts_like_a_disk(struct disk *disk);

/* Gives the disk that shape, unless the size rules it out. Only a JV1 may end in the middle of a track. */
bool bare_take_shape(struct disk *disk, unsigned shape);

/* Goes back to the shape in which the disk was opened. False if none fits. */
bool bare_take_first_shape(struct disk *disk);

/* How many sectors of the file come before this one. */
uint32_t bare_place(const struct disk *disk, uint32_t index);

/* Keeps the shape for good, and gives every sector the same mark; bare_imply_mark() makes the exceptions.
 * `proven` is false where the order of the sectors is known, but not their tracks and sides. */
void bare_settle(struct disk *disk, bool proven, uint8_t mark);
void bare_imply_mark(struct disk *disk, uint32_t index, uint8_t mark);
bool bare_is_settled(const struct disk *disk);

/* Whether the tracks and sides are known well enough to be recorded in another container. */
bool bare_is_proven(const struct disk *disk);

/* Members of struct container. */
int bare_open(struct disk *disk, struct error *error);
void bare_close(struct disk *disk);
struct sector bare_inspect(struct disk *disk, uint32_t index);
const uint8_t *bare_read(struct disk *disk, uint32_t index);
int bare_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error);

#endif
