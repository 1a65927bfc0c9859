/* Tracks whose sectors say who they are, as in JV3, DMK, HFE and IMD: finding the geometry, and a sector. */
#ifndef FLOP_CONTAINER_IBM_TRACKS_H
#define FLOP_CONTAINER_IBM_TRACKS_H

#include "container/container.h"
#include "container/ibm/record.h"

/* What converts nearly any image of tracks. */
#define TRACKS_TOOL "the HxC software (hxcfe)"

enum {
    MAX_CYLINDERS = 255,
    MAX_SIDES = 2,
};

struct track {
    struct records records;
    bool scanned;
};

/* The start of disk->state. */
struct tracks {
    unsigned cylinders, sides; /* that the image has room for */
    struct track *all;
    struct record **found; /* by sector index, once it has been looked for */
    bool double_step;      /* the disk lies on the even cylinders of the image, which are what `scan` gets */
    bool own_track_only;   /* a sector that carries another track's number does not count */
    bool two_marks;        /* the image tells only MARK_DELETED from the rest */
    bool has_odd_sizes;    /* it holds sectors of a size that a record cannot have */

    /* Adds the records of a track when it is first used. NULL if `open` has added them all. */
    void (*scan)(struct disk *disk, unsigned cylinder, unsigned side, struct records *out);

    /* Sets `data` and `bad_data` in a record that has a `data_at`. */
    void (*load)(struct disk *disk, struct record *record);

    /* Writes a record's new data and mark to the image, with good CRCs. */
    int (*store)(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark);
};

/* The records of a track, in the order in which they pass the head. NULL if the image has no such track. */
struct records *tracks_at(struct disk *disk, unsigned cylinder, unsigned side);

/* Sets the geometry from what is on the tracks, whatever a header says. False if none is formatted. */
bool tracks_find_geometry(struct disk *disk);

/* The same for an image that may have been read from any disk in any drive: it also finds a double step.
 * ENOTSUP if no track is formatted. */
int tracks_open_capture(struct disk *disk, struct error *error);

/* Says which mark a single-density sector had, if the image is one of `two_marks`; else it does nothing.
 * The image stays as it is, but a conversion gets the mark. Any disk may be given. */
void tracks_imply_mark(struct disk *disk, uint32_t index, uint8_t mark);

/* Members of struct container. */
void tracks_close(struct disk *disk);
struct sector tracks_inspect(struct disk *disk, uint32_t index);
const uint8_t *tracks_read(struct disk *disk, uint32_t index);
int tracks_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error);

/* Makes an image out of every record of a disk that has data, those that do not fit its geometry included.
 * They come track by track, loaded, and there is at least one. */
typedef int image_builder(const struct disk *from, const struct records *records, struct buf *out,
                          struct error *error);
int tracks_create(struct disk *from, image_builder *build, struct buf *out, struct error *error);

#endif
