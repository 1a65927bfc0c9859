/* Atari disks in HFE and IMD. A drive inverts every byte of data, records the short boot sectors at full
 * length, and turns a sector's number into a track and a side. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "container/atari/atari.h"
#include "container/ibm/images.h"

enum {
    MANY_TRACKS = 80,
    SPARE_TRACKS = 5,  /* that an imager may read beyond the last */
    STRAY_SECTORS = 2, /* by which wear or copy protection may change the count on a track */

    /* A sector of DOS 2 or MyDOS ends with the number of the next, which is mostly its own plus one. */
    LINK_LOW = ATARI_DOUBLE_SIZE - 2,
    TELLING_RUN = 6,

    /* How many places lie from one sector to the next, as the drives format. */
    INTERLEAVE_SINGLE = 9,
    INTERLEAVE_ENHANCED = 13,
    INTERLEAVE_DOUBLE = 15,
};

static const struct container hfe_tracks = IBM_CONTAINER(hfe, "HFE", FAMILY_ATARI, NULL);
static const struct container imd_tracks = IBM_CONTAINER(imd, "IMD", FAMILY_ATARI, NULL);

struct capture {
    struct disk *tracks;
    uint32_t placed;    /* where the sectors from this index on lie is not known */
    uint8_t *sectors[]; /* by index, inverted when first read */
};

/* The tracks of a disk. `double_density` is the recording, which is MFM in enhanced density too. */
static struct geometry shape_of(unsigned tracks, unsigned sides, unsigned track_sectors, unsigned sector_size)
{
    return (struct geometry){
        .family = FAMILY_ATARI,
        .tracks = tracks,
        .sides = sides,
        .track_sectors = track_sectors,
        .first_sector = 1,
        .sectors = tracks * sides * track_sectors,
        .sector_size = sector_size,
        .double_density = sector_size == ATARI_DOUBLE_SIZE || track_sectors == ATARI_ENHANCED_TRACK_SECTORS,
    };
}

/* Where a sector lies. The XF551 goes through side 0, and then backwards through side 1. */
static uint32_t place_of(const struct geometry *shape, uint32_t index)
{
    unsigned side = index >= shape->tracks * shape->track_sectors;
    uint32_t on_side = side ? shape->sectors - 1 - index : index;

    return (on_side / shape->track_sectors * shape->sides + side) * shape->track_sectors +
           on_side % shape->track_sectors;
}

static void invert(uint8_t *to, const uint8_t *from, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        to[i] = (uint8_t)~from[i];
    }
}

/* Rounds what the tracks showed to a shape that Atari drives make, if there is one near. */
static bool settle_shape(struct geometry *found)
{
    unsigned last = found->first_sector + found->track_sectors - 1;
    bool small = found->sector_size == ATARI_SINGLE_SIZE;
    unsigned sectors = small && last > ATARI_TRACK_SECTORS + STRAY_SECTORS ? ATARI_ENHANCED_TRACK_SECTORS
                                                                           : ATARI_TRACK_SECTORS;
    unsigned tracks =
        found->tracks <= ATARI_TRACKS + SPARE_TRACKS ? ATARI_TRACKS : MIN(found->tracks, MANY_TRACKS);

    if ((!small && (found->sector_size != ATARI_DOUBLE_SIZE || found->first_sector != 1)) ||
        last + STRAY_SECTORS < sectors || last > sectors + STRAY_SECTORS) {
        return false;
    }
    /* The XF551 uses two sides only in double density. */
    *found = shape_of(tracks, !small && tracks % ATARI_TRACKS == 0 ? found->sides : 1, sectors,
                      found->sector_size);
    return true;
}

/* Whether the links on a track of side 1 run in step, and yet are not what the XF551's order would give. */
static bool shows_other_order(struct disk *tracks, uint32_t first)
{
    unsigned run = 0;
    uint8_t previous = 0;

    for (uint32_t index = first; index < first + ATARI_TRACK_SECTORS && run < TELLING_RUN; index++) {
        const uint8_t *recorded = tracks_read(tracks, place_of(&tracks->geometry, index));
        uint8_t link = recorded ? (uint8_t)~recorded[LINK_LOW] : 0;
        bool in_step = (uint8_t)(link - previous) == 1 || (uint8_t)(previous - link) == 1;

        run = in_step && link != (uint8_t)(index + 2) ? run + 1 : 0;
        previous = link;
    }
    return run == TELLING_RUN;
}

/* Side 1 starts at one end or the other, whatever the drive. */
static void check_second_side(struct disk *disk)
{
    struct capture *capture = disk->state;
    uint32_t half = disk->geometry.sectors / 2;

    if (capture->tracks->geometry.sides == 2 &&
        (shows_other_order(capture->tracks, half) ||
         shows_other_order(capture->tracks, disk->geometry.sectors - ATARI_TRACK_SECTORS))) {
        capture->placed = half;
        snprintf(disk->flaw, sizeof disk->flaw,
                 "the second side is left out: it is not in the XF551's order");
    }
}

static int open_as(const struct container *container, struct disk *disk, struct error *error)
{
    struct disk *tracks = NULL;
    int result = disk_open(container, disk->image, &tracks, error);

    if (result < 0 || !settle_shape(&tracks->geometry)) {
        disk_close(tracks);
        return result < 0 ? result : -ENODEV;
    }
    struct capture *capture = disk->state =
        mem_alloc(1, sizeof *capture + tracks->geometry.sectors * sizeof *capture->sectors);
    capture->tracks = tracks;
    disk->geometry = atari_geometry(tracks->geometry.sectors, tracks->geometry.sector_size);
    disk->format = tracks->format;
    disk->write_protected = tracks->write_protected;
    memcpy(disk->flaw, tracks->flaw, sizeof disk->flaw);
    capture->placed = disk->geometry.sectors;
    check_second_side(disk);
    return 0;
}

static void capture_close(struct disk *disk)
{
    struct capture *capture = disk->state;

    if (capture) {
        for (uint32_t index = 0; index < disk->geometry.sectors; index++) {
            free(capture->sectors[index]);
        }
        disk_close(capture->tracks);
        free(capture);
    }
}

static struct disk *tracks_of(const struct disk *disk)
{
    return ((const struct capture *)disk->state)->tracks;
}

static struct sector capture_inspect(struct disk *disk, uint32_t index)
{
    const struct capture *capture = disk->state;
    struct sector sector = {.state = SECTOR_MISSING};

    if (index < capture->placed) {
        sector = tracks_inspect(capture->tracks, place_of(&capture->tracks->geometry, index));
    }
    return (struct sector){sector.state, sector.mark == MARK_DATA ? 0 : sector.mark,
                           disk->geometry.double_density};
}

static const uint8_t *capture_read(struct disk *disk, uint32_t index)
{
    struct capture *capture = disk->state;
    const uint8_t *recorded = capture->sectors[index] || index >= capture->placed
                                  ? NULL
                                  : tracks_read(capture->tracks, place_of(&capture->tracks->geometry, index));

    if (recorded) {
        capture->sectors[index] = mem_alloc(1, disk->geometry.sector_size);
        invert(capture->sectors[index], recorded, disk->geometry.sector_size);
    }
    return capture->sectors[index];
}

static int capture_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                         struct error *error)
{
    struct capture *capture = disk->state;
    uint8_t recorded[ATARI_DOUBLE_SIZE];
    int result = -EIO;

    if (capture_read(disk, index)) {
        /* The unused half of a boot sector stays. */
        memcpy(capture->sectors[index], data, disk_sector_size(disk, index));
        invert(recorded, capture->sectors[index], disk->geometry.sector_size);
        result = tracks_write(capture->tracks, place_of(&capture->tracks->geometry, index), recorded,
                              mark ? mark : MARK_DATA, NULL);
    }
    return result < 0 ? fail(error, EIO, "cannot write %s", disk_sector_name(disk, index).text) : 0;
}

static int capture_finish(struct disk *disk, struct error *error)
{
    return tracks_of(disk)->container->finish(tracks_of(disk), error);
}

/* The shape of the floppy that has just these sectors; one of no sectors if there is none. */
static struct geometry floppy_for(const struct geometry *geometry)
{
    const struct geometry floppies[] = {
        shape_of(ATARI_TRACKS, 1, ATARI_TRACK_SECTORS, ATARI_SINGLE_SIZE),
        shape_of(ATARI_TRACKS, 1, ATARI_ENHANCED_TRACK_SECTORS, ATARI_SINGLE_SIZE),
        shape_of(ATARI_TRACKS, 1, ATARI_TRACK_SECTORS, ATARI_DOUBLE_SIZE),
        shape_of(ATARI_TRACKS, 2, ATARI_TRACK_SECTORS, ATARI_DOUBLE_SIZE),
        shape_of(MANY_TRACKS, 2, ATARI_TRACK_SECTORS, ATARI_DOUBLE_SIZE),
    };

    for (size_t i = 0; i < COUNT_OF(floppies); i++) {
        if (floppies[i].sectors == geometry->sectors && floppies[i].sector_size == geometry->sector_size) {
            return floppies[i];
        }
    }
    return (struct geometry){0};
}

/* A disk of numbered sectors, seen as the tracks that a drive would make of it. */
struct recorded {
    struct sector sector;
    uint8_t data[ATARI_DOUBLE_SIZE];
};

static struct sector recorded_inspect(struct disk *disk, uint32_t place)
{
    return ((const struct recorded *)disk->state)[place].sector;
}

static const uint8_t *recorded_read(struct disk *disk, uint32_t place)
{
    const struct recorded *recorded = (const struct recorded *)disk->state + place;

    return recorded->sector.state == SECTOR_MISSING ? NULL : recorded->data;
}

static struct recorded *record_all(struct disk *from, const struct geometry *shape)
{
    struct recorded *all = mem_alloc(shape->sectors, sizeof *all);

    for (uint32_t index = 0; index < shape->sectors; index++) {
        struct recorded *recorded = &all[place_of(shape, index)];
        struct sector sector = disk_inspect(from, index);
        const uint8_t *data = disk_salvage(from, index);

        recorded->sector = (struct sector){data ? sector.state : SECTOR_MISSING,
                                           sector.mark ? sector.mark : MARK_DATA, shape->double_density};
        if (data) {
            memcpy(recorded->data, data, disk_sector_size(from, index));
            invert(recorded->data, recorded->data, sizeof recorded->data);
        }
    }
    return all;
}

static int create(struct disk *from, image_builder *build, struct buf *out, struct error *error)
{
    static const struct container drive = {.inspect = recorded_inspect, .read = recorded_read};
    struct disk tracks = {.container = &drive,
                          .geometry = floppy_for(&from->geometry),
                          .write_protected = from->write_protected};

    if (from->container->inspect == capture_inspect) {
        return tracks_create(tracks_of(from), build, out, error);
    }
    if (tracks.geometry.sectors == 0) {
        return fail(error, EINVAL, "no Atari floppy has %u sectors of %u bytes; use .atr",
                    from->geometry.sectors, from->geometry.sector_size);
    }
    tracks.geometry.interleave = from->geometry.double_density     ? INTERLEAVE_DOUBLE
                                 : from->geometry.enhanced_density ? INTERLEAVE_ENHANCED
                                                                   : INTERLEAVE_SINGLE;
    tracks.state = record_all(from, &tracks.geometry);
    int result = tracks_create(&tracks, build, out, error);
    free(tracks.state);
    return result;
}

static int open_hfe(struct disk *disk, struct error *error)
{
    return open_as(&hfe_tracks, disk, error);
}

static int open_imd(struct disk *disk, struct error *error)
{
    return open_as(&imd_tracks, disk, error);
}

static int create_hfe(struct disk *from, struct buf *out, struct error *error)
{
    return create(from, hfe_build, out, error);
}

static int create_imd(struct disk *from, struct buf *out, struct error *error)
{
    return create(from, imd_build, out, error);
}

#define CAPTURE_CONTAINER(kind, title)                                                                       \
    {                                                                                                        \
        .name = (title), .family = FAMILY_ATARI, .extensions = #kind, .has_magic = true,                     \
        .any_machine = true, .open = open_##kind, .close = capture_close, .inspect = capture_inspect,        \
        .read = capture_read, .write = capture_write, .finish = capture_finish, .create = create_##kind,     \
    }

const struct container atari_hfe_container = CAPTURE_CONTAINER(hfe, "HFE");
const struct container atari_imd_container = CAPTURE_CONTAINER(imd, "IMD");
