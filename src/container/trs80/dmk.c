/* DMK: a header, then every track as the controller would read it whole. */
#include "base/bytes.h"
#include "container/trs80/dmk_track.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    HEADER_PROTECTED = 0,
    HEADER_CYLINDERS = 1,
    HEADER_TRACK_SIZE = 2,
    HEADER_FLAGS = 4,
    HEADER_NATIVE = 12, /* not zero: the file stands for a real drive, and holds no tracks */
    HEADER_SIZE = 16,

    PROTECTED = 0xFF,
    FLAG_ONE_SIDE = 0x10,
    FLAG_SINGLE_DENSITY = 0x40,
    FLAG_IGNORE_DENSITY = 0x80,

    PROBED_TRACKS = 8,
};

/* Those of 5-inch and 8-inch disks, and then the largest there can be. */
static const size_t single_track_sizes[] = {0x0CC0, 0x14E0, DMK_MAX_TRACK_SIZE};
static const size_t double_track_sizes[] = {0x1900, 0x2940, DMK_MAX_TRACK_SIZE};

struct dmk {
    struct tracks tracks;
    size_t track_size;
    unsigned cylinder_step; /* how many stored tracks lie from one cylinder to the next */
    bool doubled;
};

static void scan_stored(struct disk *disk, size_t stored, struct records *out)
{
    const struct dmk *dmk = disk->state;
    size_t start = HEADER_SIZE + stored * dmk->track_size;
    size_t end = image_size(disk->image);

    if (start < end) {
        dmk_track_scan(disk->image, start, MIN(dmk->track_size, end - start), dmk->doubled, out);
    }
}

static void scan(struct disk *disk, unsigned cylinder, unsigned side, struct records *out)
{
    const struct dmk *dmk = disk->state;

    scan_stored(disk, (size_t)cylinder * dmk->cylinder_step + side, out);
}

/* The track number in the first sound ID field of a stored track, or -1. */
static int stated_track(struct disk *disk, size_t stored)
{
    struct records records = {0};
    int track = -1;

    scan_stored(disk, stored, &records);
    for (size_t i = 0; i < records.count && track < 0; i++) {
        track = records.items[i].bad_id ? -1 : records.items[i].id_track;
    }
    free(records.items);
    return track;
}

static bool has_id_fields(struct disk *disk)
{
    for (size_t stored = 0; stored < PROBED_TRACKS; stored++) {
        if (stated_track(disk, stored) >= 0) {
            return true;
        }
    }
    return false;
}

/* The ID fields know better than the header how the tracks are stored: the flag for one side can be wrong,
 * and a 40-track disk that was read in an 80-track drive lies on every other cylinder. */
static void find_cylinder_step(struct disk *disk, struct dmk *dmk)
{
    const unsigned steps[] = {dmk->tracks.sides, 1, 2, 4};

    dmk->cylinder_step = steps[0];
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (stated_track(disk, steps[i]) == 1 && stated_track(disk, 2 * (size_t)steps[i]) == 2 &&
            stated_track(disk, 3 * (size_t)steps[i]) == 3) {
            dmk->cylinder_step = steps[i];
            dmk->tracks.sides = MIN(dmk->tracks.sides, steps[i]);
            return;
        }
    }
}

/* A file that lacks only unformatted tracks, or the filler at the end of the last, has lost nothing. */
static void note_truncation(struct disk *disk, size_t stated_size)
{
    const struct dmk *dmk = disk->state;
    const struct geometry *geometry = &disk->geometry;
    size_t size = image_size(disk->image);
    size_t cylinder_size = dmk->cylinder_step * dmk->track_size;

    if (size >= stated_size || geometry->tracks < dmk->tracks.cylinders) {
        return;
    }
    bool lost = stated_size - size > cylinder_size;
    for (uint32_t i = 1; i <= geometry->track_sectors && !lost; i++) {
        lost = tracks_inspect(disk, geometry->sectors - i).state == SECTOR_MISSING;
    }
    if (lost) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short: it ends at track %u",
                 geometry->tracks - 1);
    }
}

static int dmk_open(struct disk *disk, struct error *error)
{
    const uint8_t *header = image_at(disk->image, 0, HEADER_SIZE);

    if (!header || (header[HEADER_PROTECTED] != 0 && header[HEADER_PROTECTED] != PROTECTED) ||
        get_le16(header + HEADER_TRACK_SIZE) <= DMK_TABLE_SIZE ||
        get_le16(header + HEADER_TRACK_SIZE) > DMK_MAX_TRACK_SIZE || get_le32(header + HEADER_NATIVE) != 0) {
        return -ENODEV;
    }
    struct dmk *dmk = disk->state = mem_alloc(1, sizeof *dmk);
    dmk->tracks = (struct tracks){.sides = header[HEADER_FLAGS] & FLAG_ONE_SIDE ? 1 : 2,
                                  .scan = scan,
                                  .load = dmk_track_load,
                                  .store = dmk_track_store};
    dmk->track_size = get_le16(header + HEADER_TRACK_SIZE);
    dmk->doubled = !(header[HEADER_FLAGS] & (FLAG_SINGLE_DENSITY | FLAG_IGNORE_DENSITY));
    disk->write_protected = header[HEADER_PROTECTED] == PROTECTED;

    size_t size = image_size(disk->image);
    size_t stated_tracks = (size_t)header[HEADER_CYLINDERS] * dmk->tracks.sides;
    if (!has_id_fields(disk) &&
        (stated_tracks == 0 || size != HEADER_SIZE + stated_tracks * dmk->track_size)) {
        return -ENODEV;
    }
    find_cylinder_step(disk, dmk);
    size_t cylinder_size = dmk->cylinder_step * dmk->track_size;
    dmk->tracks.cylinders = (unsigned)MIN(pieces(size - HEADER_SIZE, cylinder_size), MAX_CYLINDERS);
    if (!tracks_find_geometry(disk)) {
        return fail(error, ENOTSUP, "this is an unformatted disk, with no file system");
    }
    note_truncation(disk, HEADER_SIZE +
                              MIN(stated_tracks * dmk->track_size, header[HEADER_CYLINDERS] * cylinder_size));
    return 0;
}

/* Appends every track, and says whether each fits in the header's track size. */
static bool add_tracks(const struct records *records, const uint8_t *header, struct buf *out)
{
    unsigned sides = header[HEADER_FLAGS] & FLAG_ONE_SIDE ? 1 : 2;
    size_t size = get_le16(header + HEADER_TRACK_SIZE);
    size_t next = 0;

    for (unsigned track = 0; track < header[HEADER_CYLINDERS] * sides; track++) {
        struct records run = records_of_track(records, track / sides, track % sides, &next);
        size_t start = out->size;

        dmk_track_build(run.items, run.count, !(header[HEADER_FLAGS] & FLAG_SINGLE_DENSITY), size, out);
        if (out->size > start + size) {
            return false;
        }
    }
    return true;
}

static int build(const struct disk *from, const struct records *records, struct buf *out, struct error *error)
{
    uint8_t header[HEADER_SIZE] = {0};
    unsigned flags = FLAG_ONE_SIDE | FLAG_SINGLE_DENSITY;
    size_t start = out->size;

    for (size_t i = 0; i < records->count; i++) {
        const struct record *record = &records->items[i];

        if (record->non_ibm) {
            return fail(error, EINVAL, "DMK cannot hold the mark of a sector of non-IBM length; use .jv3");
        }
        flags &= ~((record->side ? FLAG_ONE_SIDE : 0U) | (record->double_density ? FLAG_SINGLE_DENSITY : 0U));
    }
    header[HEADER_PROTECTED] = from->write_protected ? PROTECTED : 0;
    header[HEADER_CYLINDERS] = (uint8_t)(records->items[records->count - 1].cylinder + 1);
    header[HEADER_FLAGS] = (uint8_t)flags;
    for (size_t i = 0; i < COUNT_OF(single_track_sizes); i++) {
        put_le16(header + HEADER_TRACK_SIZE,
                 flags & FLAG_SINGLE_DENSITY ? single_track_sizes[i] : double_track_sizes[i]);
        buf_resize(out, start);
        buf_add(out, header, sizeof header);
        if (add_tracks(records, header, out)) {
            return 0;
        }
    }
    return fail(error, EINVAL, "DMK cannot hold tracks of more than %d bytes; use .jv3", DMK_MAX_TRACK_SIZE);
}

static int dmk_create(struct disk *from, struct buf *out, struct error *error)
{
    return trs80_create(from, build, out, error);
}

const struct container dmk_container = {
    .name = "dmk",
    .family = FAMILY_TRS80,
    .extensions = "dmk dsk",
    .has_magic = true,
    .open = dmk_open,
    .close = tracks_close,
    .inspect = tracks_inspect,
    .read = tracks_read,
    .write = tracks_write,
    .create = dmk_create,
};
