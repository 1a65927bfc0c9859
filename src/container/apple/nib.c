/* NIB: every track as the same number of nibbles, with no header. */
#include <stdio.h>
#include <string.h>

#include "container/apple/nibbles.h"

enum {
    NIB_TRACK_SIZE = TRACK_NEW_SIZE,
    NB2_TRACK_SIZE = 6384, /* a rarer kind, known by its size */
    NIB_USUAL_SIZE = APPLE_USUAL_TRACKS * NIB_TRACK_SIZE,
    NIB_MAX_SIZE = NIBBLE_MAX_TRACKS * NIB_TRACK_SIZE,
    SNIFF_SIZE = 1024,
    MARK_FIRST = 0xD5, /* every field starts with these two */
    MARK_SECOND = 0xAA,
};

bool nib_open_at(struct disk *disk, size_t offset, size_t size)
{
    size_t track_size = size == (size_t)APPLE_USUAL_TRACKS * NB2_TRACK_SIZE ? NB2_TRACK_SIZE : NIB_TRACK_SIZE;
    struct track_place places[NIBBLE_MAX_TRACKS] = {{0}};
    for (size_t track = 0; track < NIBBLE_MAX_TRACKS && track * track_size < size; track++) {
        places[track].offset = offset + track * track_size;
        places[track].bit_count = (uint32_t)(8 * MIN(track_size, size - track * track_size));
    }
    if (size < APPLE_USUAL_TRACKS * track_size) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image is cut short at track %zu", size / track_size);
    }
    return nibbles_open(disk, places, true);
}

/* Every nibble has its top bit set, though a capture may hold runs of zeros. */
static bool starts_with_nibbles(struct image *image)
{
    const uint8_t *start = image_at(image, 0, SNIFF_SIZE);
    size_t nibbles = 0;
    size_t others = 0;
    for (size_t i = 0; start && i < SNIFF_SIZE; i++) {
        nibbles += start[i] >= 0x80;
        others += start[i] > 0 && start[i] < 0x80;
    }
    return nibbles > 16 * others;
}

/* Other families fill their sectors with bytes that pass for nibbles, which are slow to decode as tracks. */
static bool starts_with_a_field(struct image *image)
{
    size_t size = MIN(image_size(image), 2 * (size_t)NIB_TRACK_SIZE);
    const uint8_t *at = image_at(image, 0, size);
    for (const uint8_t *last = at ? at + size - 1 : NULL;
         at && (at = memchr(at, MARK_FIRST, (size_t)(last - at))); at++) {
        if (at[1] == MARK_SECOND) {
            return true;
        }
    }
    return false;
}

static int nib_open(struct disk *disk, struct error *error)
{
    (void)error;
    size_t size = image_size(disk->image);
    bool usual = size == NIB_USUAL_SIZE || size == NIB_MAX_SIZE;
    if (!usual &&
        (size > NIB_MAX_SIZE || !starts_with_nibbles(disk->image) || !starts_with_a_field(disk->image))) {
        return -ENODEV;
    }
    return nib_open_at(disk, 0, size) || (usual && starts_with_nibbles(disk->image)) ? 0 : -ENODEV;
}

static int nib_create(struct disk *from, struct buf *out, struct error *error)
{
    int status = nibbles_check_fit(from, error);
    if (status < 0) {
        return status;
    }
    /* Other programs know only these two sizes. Tracks that the disk lacks come out unformatted. */
    unsigned tracks = from->geometry.tracks > APPLE_USUAL_TRACKS ? NIBBLE_MAX_TRACKS : APPLE_USUAL_TRACKS;
    for (unsigned track = 0; track < tracks; track++) {
        track_build(from, track, true, buf_extend(out, NIB_TRACK_SIZE));
    }
    return 0;
}

const struct container apple_nib_container = {
    .name = "nib",
    .family = FAMILY_APPLE,
    .extensions = "nib",
    .open = nib_open,
    .close = nibbles_close,
    .inspect = nibbles_inspect,
    .read = nibbles_read,
    .write = nibbles_write,
    .create = nib_create,
    .obstacle = nibbles_obstacle,
};
