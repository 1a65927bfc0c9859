#include "container/trs80/bare.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"

enum {
    SINGLE = JV1_TRACK_SECTORS,
    DOUBLE = 18,
    MAX_TRACKS = 255,
    MAX_DUMP_SIZE = 100 * 2 * DOUBLE * BARE_SECTOR_SIZE,
    BOOT_OPCODE = 0xFE, /* the directory's track follows it; all but TRSDOS 1.3 put a zero first */
};

static const struct shape {
    unsigned track_sectors, sides, first_sector;
    unsigned track_0[2]; /* how many sectors the file has of each of its sides */
} shapes[BARE_SHAPES] = {
    [BARE_JV1] = {SINGLE, 1, 0, {SINGLE}},
    {SINGLE, 2, 0, {SINGLE, SINGLE}},
    {DOUBLE, 1, 0, {DOUBLE}},
    {DOUBLE, 2, 0, {DOUBLE, DOUBLE}},

    /* TRSDOS 1.3 */
    {DOUBLE, 1, 1, {DOUBLE}},
    {DOUBLE, 2, 1, {DOUBLE, DOUBLE}},

    /* A Model I boots from a single-density track, behind which there may be anything. */
    {DOUBLE, 1, 0, {SINGLE}},
    {DOUBLE, 2, 0, {SINGLE, SINGLE}},
    {DOUBLE, 2, 0, {SINGLE, DOUBLE}},
    {DOUBLE, 2, 0, {SINGLE, 0}},
};

struct bare {
    const struct shape *shape;
    bool proven;
    uint8_t *marks; /* by sector index; NULL until the disk is settled */
};

bool bare_starts_like_a_disk(struct disk *disk)
{
    const uint8_t *start = image_at(disk->image, 0, 2);

    return start && start[start[0] == 0] == BOOT_OPCODE;
}

/* The tracks that the file has in a shape, the last perhaps in part; 0 if it cannot have that shape. */
static size_t count_tracks(struct disk *disk, const struct shape *shape, bool *whole)
{
    size_t size = image_size(disk->image);
    size_t sectors = size / BARE_SECTOR_SIZE; /* less than a sector more is padding from a file transfer */
    size_t first = shape->track_0[0] + shape->track_0[1];
    size_t cylinder = (size_t)shape->sides * shape->track_sectors;

    *whole = sectors >= first && (sectors - first) % cylinder == 0;
    if (shape != &shapes[BARE_JV1]) {
        return *whole && bare_starts_like_a_disk(disk) ? 1 + (sectors - first) / cylinder : 0;
    }
    bool exact = *whole && size % BARE_SECTOR_SIZE == 0;
    return exact || bare_starts_like_a_disk(disk) ? pieces(sectors, cylinder) : 0;
}

static void set_shape(struct disk *disk, unsigned number, size_t tracks)
{
    const struct shape *shape = &shapes[number];
    struct bare *bare = disk->state;

    bare->shape = shape;
    bare->proven = number == BARE_JV1;
    disk->format = number == BARE_JV1 ? disk->container->name : "raw";
    disk->geometry =
        (struct geometry){.family = FAMILY_TRS80,
                          .tracks = (unsigned)tracks,
                          .sides = shape->sides,
                          .track_sectors = shape->track_sectors,
                          .first_sector = shape->first_sector,
                          .sectors = (uint32_t)tracks * shape->sides * shape->track_sectors,
                          .sector_size = BARE_SECTOR_SIZE,
                          .double_density = shape->track_sectors == DOUBLE,
                          .mixed_sectors = shape->track_0[0] < shape->track_sectors ? SINGLE : 0};
    disk->flaw[0] = '\0';
    disk_forget_reads(disk);
}

bool bare_take_shape(struct disk *disk, unsigned shape)
{
    bool whole;
    size_t tracks = count_tracks(disk, &shapes[shape], &whole);

    if (tracks == 0 || tracks > MAX_TRACKS) {
        return false;
    }
    set_shape(disk, shape, tracks);
    if (!whole) {
        snprintf(disk->flaw, sizeof disk->flaw, "the image ends in the middle of track %zu", tracks - 1);
    }
    return true;
}

bool bare_take_first_shape(struct disk *disk)
{
    for (unsigned shape = 0; shape < BARE_SHAPES; shape++) {
        if (bare_take_shape(disk, shape)) {
            return true;
        }
    }
    if (!bare_starts_like_a_disk(disk) ||
        image_size(disk->image) <= (size_t)MAX_TRACKS * SINGLE * BARE_SECTOR_SIZE ||
        image_size(disk->image) > MAX_DUMP_SIZE) {
        return false;
    }
    /* No file system is tried on this, but its start is enough to say what it is. */
    set_shape(disk, BARE_JV1, MAX_TRACKS);
    ((struct bare *)disk->state)->proven = false;
    return true;
}

int bare_open(struct disk *disk, struct error *error)
{
    (void)error;
    disk->state = mem_alloc(1, sizeof(struct bare));
    disk->marks_implied = true;
    return bare_take_first_shape(disk) ? 0 : -ENODEV;
}

void bare_close(struct disk *disk)
{
    struct bare *bare = disk->state;

    free(bare->marks);
    free(bare);
}

void bare_settle(struct disk *disk, bool proven, uint8_t mark)
{
    struct bare *bare = disk->state;

    free(bare->marks);
    bare->marks = memset(mem_alloc(disk->geometry.sectors, 1), mark, disk->geometry.sectors);
    bare->proven = proven;
}

void bare_imply_mark(struct disk *disk, uint32_t index, uint8_t mark)
{
    const struct bare *bare = disk->state;

    if (index < disk->geometry.sectors) {
        bare->marks[index] = mark;
    }
}

bool bare_is_settled(const struct disk *disk)
{
    return ((const struct bare *)disk->state)->marks != NULL;
}

bool bare_is_proven(const struct disk *disk)
{
    return ((const struct bare *)disk->state)->proven;
}

/* How many sectors the track of this one has. */
static unsigned track_length(const struct shape *shape, uint32_t index)
{
    unsigned track = index / shape->track_sectors;

    return track < shape->sides ? shape->track_0[track] : shape->track_sectors;
}

static bool is_absent(const struct shape *shape, uint32_t index)
{
    return index % shape->track_sectors >= track_length(shape, index);
}

uint32_t bare_place(const struct disk *disk, uint32_t index)
{
    const struct shape *shape = ((const struct bare *)disk->state)->shape;
    uint32_t place = index;

    for (unsigned side = 0; side < shape->sides && side < index / shape->track_sectors; side++) {
        place -= shape->track_sectors - shape->track_0[side];
    }
    return place;
}

static uint8_t implied_mark(const struct bare *bare, uint32_t index)
{
    if (bare->marks) {
        return bare->marks[index];
    }
    return bare->shape == &shapes[BARE_JV1] && index / SINGLE == JV1_DIRECTORY_TRACK ? MARK_USER : MARK_DATA;
}

struct sector bare_inspect(struct disk *disk, uint32_t index)
{
    const struct bare *bare = disk->state;
    bool present = bare_place(disk, index) < image_size(disk->image) / BARE_SECTOR_SIZE;
    enum sector_state state = present ? SECTOR_GOOD : SECTOR_MISSING;

    return (struct sector){is_absent(bare->shape, index) ? SECTOR_ABSENT : state, implied_mark(bare, index),
                           track_length(bare->shape, index) == DOUBLE};
}

const uint8_t *bare_read(struct disk *disk, uint32_t index)
{
    const struct bare *bare = disk->state;

    return is_absent(bare->shape, index)
               ? NULL
               : image_at(disk->image, (size_t)bare_place(disk, index) * BARE_SECTOR_SIZE, BARE_SECTOR_SIZE);
}

int bare_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error)
{
    if (mark != implied_mark(disk->state, index)) {
        return fail(error, EINVAL, "the image cannot hold data address marks; convert it to .jv3 or .dmk");
    }
    if (image_write(disk->image, (size_t)bare_place(disk, index) * BARE_SECTOR_SIZE, data, BARE_SECTOR_SIZE) <
        0) {
        return fail(error, EIO, "%s cannot be written", disk_sector_name(disk, index).text);
    }
    return 0;
}
