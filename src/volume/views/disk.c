/* `.disk/`: the disk as a whole, as a few files. */
#include <string.h>

#include "base/bytes.h"
#include "map/chart.h"
#include "volume/survey/survey.h"
#include "volume/tree/logbook.h"
#include "volume/views/view.h"

static void read_info(struct volume *volume, struct buf *out)
{
    struct facts facts = {0};

    survey_disk(volume, &facts);
    facts_print(&facts, out);
    facts_free(&facts);
}

static void read_check(struct volume *volume, struct buf *out)
{
    struct report report = {0};

    survey_findings(volume, 0, &report);
    for (size_t i = 0; i < report.count; i++) {
        survey_print_finding(volume, &report.items[i], out);
    }
    buf_add_text(out, report_count(&report, VERDICT_FAULT) > 0 ? "damaged\n" : "clean\n");
    report_free(&report);
}

static void read_map(struct volume *volume, struct buf *out)
{
    struct map map;

    survey_map(volume, &map);
    map_print(&map, false, out);
    map_free(&map);
}

static void read_errors(struct volume *volume, struct buf *out)
{
    logbook_read(files_find(&volume->views[VIEW_DISK].files, "errors", false), out);
}

static bool is_present(struct disk *disk, uint32_t index)
{
    return disk_inspect(disk, index).state != SECTOR_ABSENT;
}

/* Appends the first `count` sectors; one that cannot be read is zeros. */
static void read_first(struct disk *disk, uint32_t count, struct buf *out)
{
    for (uint32_t index = 0; index < count; index++) {
        const uint8_t *data = disk_salvage(disk, index);

        if (data) {
            buf_add(out, data, disk->geometry.sector_size);
        } else if (is_present(disk, index)) {
            buf_extend(out, disk->geometry.sector_size);
        }
    }
}

static void read_boot(struct volume *volume, struct buf *out)
{
    read_first(volume->fs->disk, volume->fs->boot_sectors, out);
}

static void read_sectors(struct volume *volume, struct buf *out)
{
    read_first(volume->fs->disk, volume->fs->disk->geometry.sectors, out);
}

static const struct {
    const char *name;
    void (*read)(struct volume *volume, struct buf *out);
} disk_files[] = {
    {"info", read_info}, {"catalog", survey_catalog}, {"check", read_check},   {"map", read_map},
    {"boot", read_boot}, {"sectors", read_sectors},   {"errors", read_errors},
};

static const struct files *extras(struct file *folder)
{
    struct files *files = &folder->volume->views[VIEW_DISK].files;

    for (uint32_t i = (uint32_t)files->count; i < COUNT_OF(disk_files); i++) {
        struct file *file = file_new(folder->volume, &(struct entry){.id = i + 1, .position = i});

        file_set_name(file, disk_files[i].name, false);
        files_add(files, file);
    }
    return files;
}

static void forget(struct volume *volume)
{
    const struct files *files = &volume->views[VIEW_DISK].files;

    for (size_t i = 0; i < files->count; i++) {
        file_forget_views(files->items[i]);
    }
}

static int convert(struct file *file, struct buf *out)
{
    disk_files[file->entry.position].read(file->volume, out);
    return 0;
}

static bool writable(const struct file *file)
{
    return !file->entry.is_folder && disk_files[file->entry.position].read == read_sectors;
}

static int write_sector(struct volume *volume, uint32_t index, const uint8_t *data)
{
    struct disk *disk = volume->fs->disk;
    size_t size = disk->geometry.sector_size;
    const uint8_t *old = disk_salvage(disk, index);

    if (old ? memcmp(old, data, size) == 0 : all_bytes(data, size, 0)) {
        return 0;
    }
    uint8_t *sector = disk_replace(disk, index);
    if (!sector) {
        return fail(&volume->error, EIO, "%s is missing from the image", disk_sector_name(disk, index).text);
    }
    if (index < disk->geometry.short_sectors && !all_bytes(data + size / 2, size / 2, 0)) {
        return fail(&volume->error, EINVAL, "%s holds only %zu bytes", disk_sector_name(disk, index).text,
                    size / 2);
    }
    memcpy(sector, data, size);
    return 0;
}

/* Writes the sectors in which the draft differs from `base`, what the file held when the draft began. Others
 * may have been changed through the mount since, and must not be put back. */
static int write_changes(struct volume *volume, struct span base, struct span bytes)
{
    struct disk *disk = volume->fs->disk;
    size_t size = disk->geometry.sector_size;
    size_t offset = 0;
    int result = 0;

    for (uint32_t index = 0; index < disk->geometry.sectors && offset + size <= bytes.size && result == 0;
         index++) {
        if (is_present(disk, index)) {
            if (memcmp(base.data + offset, bytes.data + offset, size) != 0) {
                result = write_sector(volume, index, bytes.data + offset);
            }
            offset += size;
        }
    }
    return result;
}

static int edit_disk(struct volume *volume, const struct writing *writing)
{
    const struct fs *fs = volume->fs;
    int result = write_changes(volume, writing->base, writing->bytes);

    if (result == 0 && fs->backend->probe(fs->disk, NULL) == 0 &&
        fs->backend->probe(fs->disk, fs->type) == 0) {
        return fail(&volume->error, EINVAL, "this would leave no file system on the disk");
    }
    return result;
}

const struct view_type disk_view = {
    .name = ".disk",
    .subject = OWN_FILES,
    .extras = extras,
    .forget = forget,
    .convert = convert,
    .writable = writable,
    .edit_disk = edit_disk,
};
