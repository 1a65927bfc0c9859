/* The one bounds-checked way to a sector, and the overlay that makes a change a transaction. */
#include "container/disk.h"

#include <stdlib.h>
#include <string.h>

#include "container/container.h"

enum {
    NORMAL_MARK = 0xFB
};

struct edit {
    uint8_t mark;
    uint8_t data[];
};

struct overlay {
    struct edit **edits; /* by sector index */
    uint32_t *touched;
    size_t count;
};

int disk_open(const struct container *container, struct image *image, struct disk **disk, struct error *error)
{
    struct disk *opened = mem_alloc(1, sizeof *opened);

    *opened = (struct disk){.container = container, .image = image, .format = container->name};
    opened->geometry.family = container->family;
    int result = container->open(opened, error);
    if (result < 0) {
        disk_close(opened);
        return result;
    }
    *disk = opened;
    return 0;
}

static struct sector blank_inspect(struct disk *disk, uint32_t index)
{
    const struct geometry *geometry = &disk->geometry;
    struct sector sector = {SECTOR_GOOD, geometry->family == FAMILY_TRS80 ? NORMAL_MARK : 0,
                            geometry->double_density};

    if (geometry->mixed_sectors && index < geometry->sides * geometry->track_sectors) {
        sector.double_density = false;
        if (index % geometry->track_sectors >= geometry->mixed_sectors) {
            sector.state = SECTOR_ABSENT;
        }
    }
    return sector;
}

static const uint8_t *blank_read(struct disk *disk, uint32_t index)
{
    return blank_inspect(disk, index).state == SECTOR_GOOD ? disk->state : NULL;
}

struct disk *disk_blank(const struct geometry *geometry)
{
    static const struct container blank = {.name = "blank", .inspect = blank_inspect, .read = blank_read};
    struct disk *disk = mem_alloc(1, sizeof *disk);

    *disk = (struct disk){.container = &blank, .geometry = *geometry, .format = blank.name};
    disk->state = mem_alloc(1, geometry->sector_size);
    return disk;
}

void disk_close(struct disk *disk)
{
    if (!disk) {
        return;
    }
    disk_rollback(disk);
    if (disk->overlay) {
        free(disk->overlay->edits);
        free(disk->overlay->touched);
        free(disk->overlay);
    }
    if (disk->container->close) {
        disk->container->close(disk);
    } else {
        free(disk->state);
    }
    free(disk);
}

static struct edit *find_edit(const struct disk *disk, uint32_t index)
{
    return disk->overlay && index < disk->geometry.sectors ? disk->overlay->edits[index] : NULL;
}

size_t disk_sector_size(const struct disk *disk, uint32_t index)
{
    return index < disk->geometry.short_sectors ? disk->geometry.sector_size / 2 : disk->geometry.sector_size;
}

void disk_forget_reads(struct disk *disk)
{
    memset(disk->recent, 0, sizeof disk->recent);
}

static const uint8_t *recall(const struct disk *disk, uint32_t index)
{
    const struct recent_read *recent = &disk->recent[index % RECENT_READS];

    return recent->index == index ? recent->data : NULL;
}

/* Only for good sectors. */
static const uint8_t *remember(struct disk *disk, uint32_t index, const uint8_t *data)
{
    disk->recent[index % RECENT_READS] = (struct recent_read){data, index};
    return data;
}

/* Puts a sector into the overlay, as `data` or as zeros. */
static struct edit *add_edit(struct disk *disk, uint32_t index, const uint8_t *data)
{
    struct edit *edit = mem_alloc(1, sizeof *edit + disk->geometry.sector_size);

    if (!disk->overlay) {
        disk->overlay = mem_alloc(1, sizeof *disk->overlay);
        disk->overlay->edits = mem_alloc(disk->geometry.sectors, sizeof(struct edit *));
    }
    struct overlay *overlay = disk->overlay;
    edit->mark = disk->container->inspect(disk, index).mark;
    if (data) {
        memcpy(edit->data, data, disk_sector_size(disk, index));
    }
    overlay->touched = mem_grow(overlay->touched, overlay->count, sizeof *overlay->touched);
    overlay->touched[overlay->count++] = index;
    overlay->edits[index] = edit;
    remember(disk, index, edit->data);
    return edit;
}

struct sector disk_inspect(struct disk *disk, uint32_t index)
{
    if (index >= disk->geometry.sectors) {
        return (struct sector){.state = SECTOR_ABSENT};
    }
    struct sector sector = disk->container->inspect(disk, index);
    const struct edit *edit = find_edit(disk, index);
    if (edit) {
        sector.state = SECTOR_GOOD;
        sector.mark = edit->mark;
    }
    return sector;
}

const uint8_t *disk_salvage(struct disk *disk, uint32_t index)
{
    const uint8_t *recent = recall(disk, index);

    if (recent) {
        return recent;
    }
    const struct edit *edit = find_edit(disk, index);
    if (edit || index >= disk->geometry.sectors) {
        return edit ? edit->data : NULL;
    }
    const uint8_t *data = disk->container->read(disk, index);
    if (data && index < disk->geometry.short_sectors) {
        /* Callers may read a whole sector's worth, so a short one is padded in the overlay. */
        return disk_inspect(disk, index).state == SECTOR_GOOD ? add_edit(disk, index, data)->data : NULL;
    }
    return data;
}

const uint8_t *disk_read(struct disk *disk, uint32_t index)
{
    const uint8_t *recent = recall(disk, index);

    if (recent) {
        return recent;
    }
    const struct edit *edit = find_edit(disk, index);
    if (edit || index >= disk->geometry.sectors) {
        return edit ? edit->data : NULL;
    }
    if (disk->container->inspect(disk, index).state != SECTOR_GOOD) {
        return NULL;
    }
    return index < disk->geometry.short_sectors ? disk_salvage(disk, index)
                                                : remember(disk, index, disk->container->read(disk, index));
}

const uint8_t *disk_read_end(struct disk *disk, uint32_t index, size_t size)
{
    if (disk->container->read_end && index >= disk->geometry.short_sectors &&
        index < disk->geometry.sectors && !find_edit(disk, index)) {
        return disk->container->read_end(disk, index, size);
    }
    const uint8_t *data = disk_read(disk, index);
    return data ? data + disk->geometry.sector_size - size : NULL;
}

static struct edit *edit_good(struct disk *disk, uint32_t index)
{
    const uint8_t *data = disk_read(disk, index);
    struct edit *edit = find_edit(disk, index);

    disk->edited = true;
    return edit || !data ? edit : add_edit(disk, index, data);
}

uint8_t *disk_edit(struct disk *disk, uint32_t index)
{
    struct edit *edit = edit_good(disk, index);

    return edit ? edit->data : NULL;
}

uint8_t *disk_replace(struct disk *disk, uint32_t index)
{
    enum sector_state state = disk_inspect(disk, index).state;
    struct edit *edit = find_edit(disk, index);

    disk->edited = true;
    if (edit) {
        return memset(edit->data, 0, disk->geometry.sector_size);
    }
    return state == SECTOR_MISSING || state == SECTOR_ABSENT ? NULL : add_edit(disk, index, NULL)->data;
}

int disk_set_mark(struct disk *disk, uint32_t index, uint8_t mark)
{
    struct edit *edit = edit_good(disk, index);

    if (!edit) {
        return -EIO;
    }
    edit->mark = mark;
    return 0;
}

/* What comes before a saved sector's bytes. */
struct original {
    uint32_t index;
    uint32_t mark;
};

void disk_save_originals(struct disk *disk, struct buf *saved)
{
    size_t start = saved->size;

    for (size_t i = 0; disk->overlay && i < disk->overlay->count; i++) {
        uint32_t index = disk->overlay->touched[i];
        struct sector sector = disk->container->inspect(disk, index);
        const uint8_t *data = sector.state == SECTOR_GOOD ? disk->container->read(disk, index) : NULL;

        if (!data) {
            buf_resize(saved, start);
            return;
        }
        buf_add(saved, &(struct original){index, sector.mark}, sizeof(struct original));
        buf_add(saved, data, disk_sector_size(disk, index));
    }
}

void disk_put_back(struct disk *disk, struct span saved)
{
    struct original original;

    for (size_t at = 0; at < saved.size; at += disk_sector_size(disk, original.index)) {
        memcpy(&original, saved.data + at, sizeof original);
        at += sizeof original;
        memcpy(disk_replace(disk, original.index), saved.data + at, disk_sector_size(disk, original.index));
        disk_set_mark(disk, original.index, (uint8_t)original.mark);
    }
}

static bool differs(struct disk *disk, uint32_t index, const struct edit *edit)
{
    struct sector sector = disk->container->inspect(disk, index);
    const uint8_t *old = sector.state == SECTOR_GOOD ? disk->container->read(disk, index) : NULL;

    return !old || sector.mark != edit->mark || memcmp(old, edit->data, disk_sector_size(disk, index)) != 0;
}

static int write_edits(struct disk *disk, struct error *error)
{
    const struct container *container = disk->container;
    bool written = false;

    for (size_t i = 0; disk->overlay && i < disk->overlay->count; i++) {
        uint32_t index = disk->overlay->touched[i];
        const struct edit *edit = disk->overlay->edits[index];

        if (!differs(disk, index, edit)) {
            continue;
        }
        if (!container->write) {
            return fail(error, EROFS, "%s images can only be read", disk->format);
        }

        int result = container->write(disk, index, edit->data, edit->mark, error);
        if (result < 0) {
            return result;
        }
        written = true;
    }
    return written && container->finish ? container->finish(disk, error) : 0;
}

int disk_stage(struct disk *disk, struct error *error)
{
    int result = write_edits(disk, error);

    disk_rollback(disk);
    if (result < 0) {
        image_rollback(disk->image);
    }
    return result;
}

int disk_commit(struct disk *disk, bool durable, struct error *error)
{
    int result = disk_stage(disk, error);

    result = result < 0 ? result : image_commit(disk->image, durable, error);
    disk_forget_reads(disk);
    return result;
}

void disk_rollback(struct disk *disk)
{
    struct overlay *overlay = disk->overlay;

    disk_forget_reads(disk);
    while (overlay && overlay->count > 0) {
        uint32_t index = overlay->touched[--overlay->count];

        free(overlay->edits[index]);
        overlay->edits[index] = NULL;
    }
}
