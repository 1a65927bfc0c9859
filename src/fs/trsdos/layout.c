/* Where the granules and the directory lie on a disk. */
#include "fs/trsdos/layout.h"

#include "container/trs80/trs80.h"
#include "fs/common/fields.h"

/* How each scheme divides a track. The last two rows of LDOS are for 8-inch disks. */
static const struct {
    enum scheme scheme;
    unsigned track_sectors; /* 0 for any */
    unsigned granule_sectors;
} divisions[] = {
    {SCHEME_TRACKS, 10, 5},    {SCHEME_CYLINDERS, 10, 5},  {SCHEME_CYLINDERS, 18, 6},
    {SCHEME_CYLINDERS, 16, 8}, {SCHEME_CYLINDERS, 30, 10}, {SCHEME_LUMPS, 0, 5},
    {SCHEME_MODEL3, 18, 3},
};

bool trsdos_shape_granules(struct layout *layout)
{
    enum scheme scheme = layout->dos->scheme;
    unsigned track_sectors = layout->disk->geometry.track_sectors;

    for (size_t i = 0; i < COUNT_OF(divisions); i++) {
        if (divisions[i].scheme == scheme &&
            (divisions[i].track_sectors == 0 || divisions[i].track_sectors == track_sectors)) {
            layout->granule_sectors = divisions[i].granule_sectors;
            if (scheme != SCHEME_LUMPS) {
                layout->lump_granules = trsdos_cylinder_sectors(layout) / layout->granule_sectors;
            }
            return true;
        }
    }
    return false;
}

unsigned trsdos_capacity(const struct layout *layout)
{
    unsigned tracks = layout->disk->geometry.tracks - layout->first_track;

    return tracks * trsdos_cylinder_sectors(layout) / layout->granule_sectors;
}

const char *trsdos_lump_word(const struct layout *layout)
{
    return layout->dos->scheme == SCHEME_LUMPS ? "lump" : "track";
}

unsigned trsdos_lumps(const struct layout *layout)
{
    return (unsigned)pieces(layout->granules, layout->lump_granules);
}

size_t trsdos_granule_size(const struct layout *layout)
{
    return (size_t)layout->granule_sectors * SECTOR_SIZE;
}

unsigned trsdos_cylinder_sectors(const struct layout *layout)
{
    return layout->sides * layout->disk->geometry.track_sectors;
}

uint32_t trsdos_index(const struct layout *layout, unsigned position)
{
    const struct geometry *geometry = &layout->disk->geometry;
    unsigned cylinder = position / trsdos_cylinder_sectors(layout) + layout->first_track;
    unsigned place = position % trsdos_cylinder_sectors(layout);
    unsigned stored = geometry->sides * geometry->track_sectors;

    return cylinder < geometry->tracks && place < stored ? cylinder * stored + place : NO_SECTOR;
}

uint32_t trsdos_granule_index(const struct layout *layout, unsigned granule, unsigned sector)
{
    return trsdos_index(layout, granule * layout->granule_sectors + sector);
}

uint32_t trsdos_directory_index(const struct layout *layout, unsigned sector)
{
    return trsdos_granule_index(layout, trsdos_directory_granule(layout), sector);
}

bool trsdos_granule_of(const struct layout *layout, uint32_t index, unsigned *granule)
{
    const struct geometry *geometry = &layout->disk->geometry;
    unsigned cylinder = index / (geometry->sides * geometry->track_sectors);
    unsigned place = index % (geometry->sides * geometry->track_sectors);

    if (cylinder < layout->first_track || place >= trsdos_cylinder_sectors(layout)) {
        return false;
    }
    *granule = ((cylinder - layout->first_track) * trsdos_cylinder_sectors(layout) + place) /
               layout->granule_sectors;
    return *granule < layout->granules;
}

unsigned trsdos_directory_granule(const struct layout *layout)
{
    return layout->directory_lump * layout->lump_granules;
}

unsigned trsdos_directory_granules(const struct layout *layout)
{
    return (unsigned)pieces(layout->directory_sectors, layout->granule_sectors);
}

uint8_t trsdos_directory_mark(const struct layout *layout)
{
    if (layout->dos->design->inverted_marks) {
        return MARK_DATA;
    }
    return layout->dos->model1_only ? MARK_USER : MARK_DELETED;
}

uint8_t trsdos_data_mark(const struct layout *layout)
{
    return layout->dos->design->inverted_marks ? MARK_DELETED : MARK_DATA;
}

bool trsdos_has_directory_mark(const struct layout *layout, uint32_t index)
{
    struct sector sector = disk_inspect(layout->disk, index);

    return sector.state != SECTOR_ABSENT && (sector.mark == MARK_DATA) == layout->dos->design->inverted_marks;
}

const uint8_t *trsdos_table(const struct layout *layout, unsigned sector)
{
    return sector_or_zeros(layout->disk, trsdos_directory_index(layout, sector));
}

uint8_t *trsdos_edit_table(const struct layout *layout, unsigned sector)
{
    uint32_t index = trsdos_directory_index(layout, sector);
    uint8_t *table = disk_edit(layout->disk, index);

    if (!table) {
        const uint8_t *old = trsdos_table(layout, sector);

        table = disk_replace(layout->disk, index);
        return table ? memcpy(table, old, SECTOR_SIZE) : NULL;
    }
    return table;
}

int trsdos_fail_directory(const struct layout *layout, unsigned sector, struct error *error)
{
    uint32_t index = trsdos_directory_index(layout, sector);

    return fail(error, EIO, "the directory is damaged at %s, and cannot be changed there",
                index == NO_SECTOR ? "a sector that the image lacks"
                                   : disk_sector_name(layout->disk, index).text);
}

void trsdos_put_boot_header(const struct layout *layout, uint8_t *boot)
{
    /* To the Z80 this is NOP and CP n, which do no harm. */
    static const uint8_t prefix[] = {0x00, 0xFE};
    unsigned size = layout->dos->design->boot_prefix;

    memcpy(boot, prefix + sizeof prefix - size, size);
    boot[size] = (uint8_t)layout->directory_lump;
}
