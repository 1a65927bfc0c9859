/* Tracks whose sectors say who they are, as in JV3 and DMK: finding the geometry, and a sector in it. */
#ifndef FLOP_CONTAINER_TRS80_TRACKS_H
#define FLOP_CONTAINER_TRS80_TRACKS_H

#include "container/trs80/trs80.h"

enum {
    MAX_CYLINDERS = 255,
    MAX_SIDES = 2,
    MAX_TRACK_RECORDS = 64,
    SIZE_CODES = 4,
};

/* One sector as it is recorded: its ID field, and its data field if it has one. */
struct record {
    uint8_t cylinder, side;                       /* where it lies */
    uint8_t id_track, id_side, number, size_code; /* what its ID field says */
    uint8_t mark;
    uint8_t stride; /* 2 where the image stores every byte twice, else 1 */
    bool double_density;
    bool non_ibm; /* its length is coded in the way of the WD1771 alone */
    bool bad_id, bad_data;
    size_t id_at;
    size_t data_at;      /* 0 if the image does not have the data */
    const uint8_t *data; /* NULL until it is loaded */
    uint8_t *copy;       /* holds the data where the image does not have it in one piece */
};

struct records {
    struct record *items;
    size_t count;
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

    /* Adds the records of a track when it is first used. NULL if `open` has added them all. */
    void (*scan)(struct disk *disk, unsigned cylinder, unsigned side, struct records *out);

    /* Sets `data` and `bad_data` in a record that has a `data_at`. */
    void (*load)(struct disk *disk, struct record *record);

    /* Writes a record's new data and mark to the image, with good CRCs. */
    int (*store)(struct disk *disk, const struct record *record, const uint8_t *data, uint8_t mark);
};

static inline size_t record_size(const struct record *record)
{
    return (size_t)128 << record->size_code % SIZE_CODES;
}

void records_add(struct records *records, const struct record *record);

/* The records of a track, in the order in which they pass the head. NULL if the image has no such track. */
struct records *tracks_at(struct disk *disk, unsigned cylinder, unsigned side);

/* Sets the geometry from what is on the tracks, whatever a header says. False if none is formatted. */
bool tracks_find_geometry(struct disk *disk);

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
