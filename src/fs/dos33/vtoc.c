/* The Volume Table of Contents. */
#include "fs/dos33/vtoc.h"

#include <stdlib.h>

#include "fs/common/fields.h"
#include "fs/dos33/directory.h"

enum {
    TRACK_MAP_SIZE = 4,
    OUTWARDS = 0xFF, /* the direction towards track 0; the other is 1 */
    MAX_VOLUME = 254,
};

const uint8_t *dos33_vtoc_read(const struct dos *dos)
{
    return sector_or_zeros(dos->disk, dos->vtoc);
}

bool dos33_vtoc_tracks_plausible(const uint8_t *vtoc)
{
    return vtoc[VTOC_TRACKS] > CATALOG_TRACK && vtoc[VTOC_TRACKS] <= APPLE_MAX_TRACKS;
}

static bool is_mapped(const struct dos *dos, uint32_t sector)
{
    return side_of(dos->disk, sector) == dos->side && dos_track(dos, sector) < dos->mapped_tracks &&
           dos_sector(dos, sector) < dos->variant->sectors;
}

static size_t map_offset(const struct dos *dos, uint32_t sector)
{
    return VTOC_BITMAP + (size_t)TRACK_MAP_SIZE * dos_track(dos, sector);
}

static uint32_t map_bit(const struct dos *dos, uint32_t sector)
{
    return UINT32_C(1) << (8 * TRACK_MAP_SIZE - dos->variant->sectors + dos_sector(dos, sector));
}

bool dos33_vtoc_is_free(const struct dos *dos, uint32_t sector)
{
    return is_mapped(dos, sector) &&
           (get_be32(dos33_vtoc_read(dos) + map_offset(dos, sector)) & map_bit(dos, sector));
}

int dos33_vtoc_mark(struct dos *dos, uint32_t sector, bool used)
{
    if (!is_mapped(dos, sector)) {
        return 0;
    }
    uint8_t *vtoc = disk_edit(dos->disk, dos->vtoc);
    if (!vtoc) {
        return -EIO;
    }
    uint8_t *map = vtoc + map_offset(dos, sector);
    put_be32(map, used ? get_be32(map) & ~map_bit(dos, sector) : get_be32(map) | map_bit(dos, sector));
    dos->space_known = false;
    return 0;
}

/* No pointer can name track 0, so it is never available, whatever the bitmap says. */
static bool is_available(struct dos *dos, uint32_t sector)
{
    return dos_track(dos, sector) != 0 && dos33_vtoc_is_free(dos, sector) && fs_allocatable(dos->fs, sector);
}

static uint32_t highest_available(struct dos *dos, unsigned track)
{
    for (unsigned sector = dos->variant->sectors; sector-- > 0;) {
        if (is_available(dos, dos_index(dos, track, sector))) {
            return dos_index(dos, track, sector);
        }
    }
    return NO_SECTOR;
}

/* DOS sweeps from the catalog to the last track, then from the catalog to track 0, and gives up on reaching
 * track 0 twice. Returns the next track with room, or 0. */
static unsigned next_track(struct dos *dos, uint8_t *vtoc)
{
    int tracks = (int)dos->mapped_tracks;
    int track = vtoc[VTOC_LAST_TRACK];
    int step = vtoc[VTOC_DIRECTION] == OUTWARDS ? -1 : 1;
    for (unsigned turns = 0; turns < 2;) {
        track += step;
        if (track <= 0) {
            turns++;
            track = CATALOG_TRACK;
            step = 1;
        } else if (track >= tracks) {
            track = CATALOG_TRACK;
            step = -1;
        } else if (highest_available(dos, (unsigned)track) != NO_SECTOR) {
            vtoc[VTOC_LAST_TRACK] = (uint8_t)track;
            vtoc[VTOC_DIRECTION] = step < 0 ? OUTWARDS : 1;
            return (unsigned)track;
        }
    }
    /* The sweep passes over what a short catalog leaves free of its track, but DOS reads files there. */
    return highest_available(dos, CATALOG_TRACK) != NO_SECTOR ? CATALOG_TRACK : 0;
}

uint32_t dos33_vtoc_allocate(struct dos *dos, unsigned *track)
{
    uint8_t *vtoc = disk_edit(dos->disk, dos->vtoc);
    if (!vtoc) {
        return NO_SECTOR;
    }
    if (highest_available(dos, *track) == NO_SECTOR) {
        *track = next_track(dos, vtoc);
    }
    uint32_t sector = highest_available(dos, *track);
    return sector != NO_SECTOR && dos33_vtoc_mark(dos, sector, true) == 0 ? sector : NO_SECTOR;
}

enum allocation dos33_allocation(struct fs *fs, uint32_t sector)
{
    const struct dos *dos = dos_of(fs) + side_of(fs->disk, sector);
    unsigned track = dos_track(dos, sector);
    /* No repair may go by a bitmap that is a guess. */
    if (dos->hazard && !dos->hazard_mendable) {
        return ALLOCATION_RESERVED;
    }
    if (track != 0 && dos33_vtoc_is_free(dos, sector)) {
        return ALLOCATION_FREE;
    }
    bool of_dos = track < BOOT_TRACKS || track == dos_track(dos, dos->vtoc);
    return of_dos || !is_mapped(dos, sector) ? ALLOCATION_RESERVED : ALLOCATION_USED;
}

int dos33_set_allocation(struct fs *fs, uint32_t sector, bool used)
{
    return dos33_vtoc_mark(dos_of(fs) + side_of(fs->disk, sector), sector, used);
}

static void count_free(struct dos *dos, unsigned track)
{
    uint32_t first = dos_index(dos, track, 0);
    uint32_t map = get_be32(dos33_vtoc_read(dos) + map_offset(dos, first));
    uint32_t bit = map_bit(dos, first);
    for (unsigned sector = 0; sector < MIN(dos->variant->sectors, dos->disk->geometry.track_sectors);
         sector++, bit <<= 1) {
        if (map & bit) {
            dos->space.stated_units++;
            dos->space.free_units += track != 0 && fs_allocatable(dos->fs, first + sector);
        }
    }
}

const struct space *dos33_vtoc_space(struct dos *dos)
{
    if (!dos->space_known) {
        dos->space = (struct space){.total_units = dos->mapped_tracks * dos->variant->sectors};
        for (unsigned track = 0; track < dos->mapped_tracks; track++) {
            count_free(dos, track);
        }
        dos33_catalog_count_slots(dos, &dos->space);
        dos->space.free_units = dos->hazard ? 0 : dos->space.free_units;
        dos->space_known = true;
    }
    return &dos->space;
}

int dos33_vtoc_parse_volume(const char *text, uint8_t *volume, struct error *error)
{
    char *end = NULL;
    unsigned long number = strtoul(text, &end, 10);
    if (*end != '\0' || number < 1 || number > MAX_VOLUME) {
        return fail(error, EINVAL, "an Apple disk has no name, only a volume number from 1 to %d",
                    MAX_VOLUME);
    }
    *volume = (uint8_t)number;
    return 0;
}

static bool get_volume(struct fs *fs, struct buf *value)
{
    buf_printf(value, "%u", dos33_vtoc_read(dos_of(fs))[VTOC_VOLUME]);
    return dos_of(fs)->presence == PRESENT;
}

static int set_volume(struct fs *fs, const char *value, struct error *error)
{
    int status = dos33_writable(dos_of(fs), error);
    if (status < 0) {
        return status;
    }
    uint8_t *vtoc = disk_edit(fs->disk, dos_of(fs)->vtoc);
    if (!vtoc) {
        return fail(error, EIO, "the VTOC cannot be read");
    }
    return dos33_vtoc_parse_volume(value, &vtoc[VTOC_VOLUME], error);
}

const struct disk_attribute dos33_disk_attributes[] = {
    {"user.apple.volume", get_volume, set_volume},
    {NULL, NULL, NULL},
};
