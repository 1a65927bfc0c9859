/* Small TRS-80 images with no file system. */
#include "container/trs80/specimen.h"

struct geometry specimen_geometry(unsigned tracks, unsigned sides, bool double_density)
{
    unsigned track_sectors = double_density ? 18 : 10;

    return (struct geometry){.family = FAMILY_TRS80,
                             .tracks = tracks,
                             .sides = sides,
                             .track_sectors = track_sectors,
                             .sectors = tracks * sides * track_sectors,
                             .sector_size = 256,
                             .double_density = double_density};
}

struct specimen specimen_make(const struct container *container, struct geometry geometry)
{
    struct specimen specimen = {0};
    struct disk *disk = disk_blank(&geometry);

    for (uint32_t index = 0; index < geometry.sectors; index++) {
        uint8_t *sector = disk_replace(disk, index);

        if (sector) {
            memset(sector, (uint8_t)index, geometry.sector_size);
        }
        if (index / (geometry.sides * geometry.track_sectors) == 17) {
            disk_set_mark(disk, index, geometry.double_density ? MARK_DELETED : MARK_USER);
        }
    }
    ck_assert_int_eq(container->create(disk, &specimen.bytes, NULL), 0);
    disk_close(disk);
    return specimen;
}

int specimen_open(struct specimen *specimen, const struct container *container)
{
    disk_close(specimen->disk);
    image_close(specimen->image);
    specimen->disk = NULL;
    ck_assert_int_eq(image_from_memory("specimen", buf_span(&specimen->bytes), 0, &specimen->image, NULL), 0);
    return disk_open(container, specimen->image, &specimen->disk, &specimen->error);
}

void specimen_write(struct specimen *specimen, uint32_t index, uint8_t fill)
{
    size_t size = specimen->bytes.size;

    memset(disk_replace(specimen->disk, index), fill, specimen->disk->geometry.sector_size);
    ck_assert_int_eq(disk_commit(specimen->disk, false, NULL), 0);
    memcpy(specimen->bytes.data, image_at(specimen->image, 0, size), size);
}

int specimen_convert(struct specimen *specimen, const struct container *container)
{
    buf_resize(&specimen->bytes, 0);
    int result = container->create(specimen->disk, &specimen->bytes, &specimen->error);

    return result < 0 ? result : specimen_open(specimen, container);
}

bool specimen_holds(struct specimen *specimen, uint32_t index, uint8_t fill)
{
    const uint8_t *sector = disk_read(specimen->disk, index);

    return sector && all_bytes(sector, specimen->disk->geometry.sector_size, fill);
}

enum sector_state specimen_state(struct specimen *specimen, uint32_t index)
{
    return disk_inspect(specimen->disk, index).state;
}

void specimen_free(struct specimen *specimen)
{
    disk_close(specimen->disk);
    image_close(specimen->image);
    buf_free(&specimen->bytes);
}
