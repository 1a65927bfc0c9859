/* JV1: the bare sectors of a one-sided, single-density disk. Emulators take track 17 for the directory. */
#include "base/bytes.h"
#include "container/trs80/tracks.h"

#include <stdio.h>

enum {
    SECTOR_SIZE = 256,
    TRACK_SECTORS = 10,
    TRACK_SIZE = TRACK_SECTORS * SECTOR_SIZE,
    DIRECTORY_TRACK = 17,
};

static int jv1_open(struct disk *disk, struct error *error)
{
    static const uint8_t boot_start[] = {0x00, 0xFE};
    size_t size = image_size(disk->image);
    size_t tracks = pieces(size, TRACK_SIZE);

    (void)error;
    if (size < SECTOR_SIZE || tracks > MAX_CYLINDERS) {
        return -ENODEV;
    }
    if (size % TRACK_SIZE != 0) {
        const uint8_t *start = image_at(disk->image, 0, sizeof boot_start);

        if (!start || memcmp(start, boot_start, sizeof boot_start) != 0) {
            return -ENODEV;
        }
        /* Less than a sector more is padding from a file transfer. */
        if (size % TRACK_SIZE < SECTOR_SIZE) {
            tracks--;
        } else {
            snprintf(disk->flaw, sizeof disk->flaw, "the image ends in the middle of track %zu", tracks - 1);
        }
    }
    disk->marks_implied = true;
    disk->geometry = (struct geometry){.family = FAMILY_TRS80,
                                       .tracks = (unsigned)tracks,
                                       .sides = 1,
                                       .track_sectors = TRACK_SECTORS,
                                       .sectors = (uint32_t)tracks * TRACK_SECTORS,
                                       .sector_size = SECTOR_SIZE};
    return 0;
}

static uint8_t implied_mark(size_t track)
{
    return track == DIRECTORY_TRACK ? MARK_USER : MARK_DATA;
}

static struct sector jv1_inspect(struct disk *disk, uint32_t index)
{
    bool present = index < image_size(disk->image) / SECTOR_SIZE;

    return (struct sector){present ? SECTOR_GOOD : SECTOR_MISSING, implied_mark(index / TRACK_SECTORS),
                           false};
}

static const uint8_t *jv1_read(struct disk *disk, uint32_t index)
{
    return image_at(disk->image, (size_t)index * SECTOR_SIZE, SECTOR_SIZE);
}

static int jv1_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                     struct error *error)
{
    if (mark != implied_mark(index / TRACK_SECTORS)) {
        return fail(error, EINVAL, "JV1 cannot hold data address marks; convert the image to .jv3 or .dmk");
    }
    if (image_write(disk->image, (size_t)index * SECTOR_SIZE, data, SECTOR_SIZE) < 0) {
        return fail(error, EIO, "%s cannot be written", disk_sector_name(disk, index).text);
    }
    return 0;
}

/* What of a record JV1 has no way to say, or NULL. */
static const char *loss(const struct record *record)
{
    if (record->double_density) {
        return "double density";
    }
    if (record->side > 0) {
        return "a second side";
    }
    if (record_size(record) != SECTOR_SIZE || record->non_ibm) {
        return "sectors that are not 256 bytes long";
    }
    if (record->bad_id || record->bad_data) {
        return "bad CRCs";
    }
    if (record->number >= TRACK_SECTORS || record->id_track != record->cylinder) {
        return "sectors that are not numbered 0 to 9 on their own track";
    }
    if ((record->mark == MARK_DELETED ? MARK_USER : record->mark) != implied_mark(record->cylinder)) {
        return "data address marks other than FA or F8 on track 17 and FB elsewhere";
    }
    return NULL;
}

static int build(const struct disk *from, const struct records *records, struct buf *out, struct error *error)
{
    size_t tracks = records->items[records->count - 1].cylinder + 1U;
    uint8_t *image = buf_extend(out, tracks * TRACK_SIZE);
    bool seen[MAX_CYLINDERS * TRACK_SECTORS] = {false};
    const char *lost = NULL;

    (void)from;
    for (size_t i = 0; i < records->count && !lost; i++) {
        const struct record *record = &records->items[i];
        size_t index = (size_t)record->cylinder * TRACK_SECTORS + record->number;

        lost = loss(record);
        if (!lost && seen[index]) {
            lost = "two sectors with one number";
        } else if (!lost) {
            seen[index] = true;
            memcpy(image + index * SECTOR_SIZE, record->data, SECTOR_SIZE);
        }
    }
    if (!lost && records->count < tracks * TRACK_SECTORS) {
        lost = "tracks with missing sectors";
    }
    return lost ? fail(error, EINVAL, "JV1 cannot hold %s; use .jv3 or .dmk", lost) : 0;
}

static int jv1_create(struct disk *from, struct buf *out, struct error *error)
{
    return tracks_create(from, build, out, error);
}

const struct container jv1_container = {
    .name = "jv1",
    .family = FAMILY_TRS80,
    .extensions = "jv1 dsk",
    .open = jv1_open,
    .inspect = jv1_inspect,
    .read = jv1_read,
    .write = jv1_write,
    .create = jv1_create,
};
