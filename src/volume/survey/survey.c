#include "volume/survey/survey.h"

#include <stdlib.h>
#include <string.h>

#include "fs/common/neighbour.h"
#include "volume/tree/file.h"

const char *attribute_word(const char *name)
{
    return strrchr(name, '.') + 1;
}

static void count_files(const struct file *folder, long *files, long *damaged)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        const struct file *file = folder->live.items[i];

        *files += !file->entry.is_folder && file->life != FILE_PENDING;
        *damaged += file->entry.damaged;
        count_files(file, files, damaged);
    }
}

static const char *density_name(const struct geometry *geometry)
{
    if (geometry->mixed_sectors) {
        return "mixed";
    }
    if (geometry->enhanced_density) {
        return "enhanced";
    }
    return geometry->double_density ? "double" : "single";
}

void survey_disk(struct volume *volume, struct facts *facts)
{
    struct fs *fs = volume->fs;
    const struct geometry *geometry = &fs->disk->geometry;
    struct buf value = {0};
    struct space space;
    long files = 0;
    long damaged = 0;

    fs_space(fs, ROOT_ID, &space);
    count_files(volume->root, &files, &damaged);
    facts_text(facts, "filesystem", "%s", fs->type->title);
    facts_text(facts, "type", "%s", fs->type->name);
    facts_text(facts, "container", "%s", fs->disk->format);
    facts_flag(facts, "gzip", image_is_compressed(volume->image));
    facts_flag(facts, "write_protected", fs->disk->write_protected);
    facts_number(facts, "tracks", geometry->tracks);
    facts_number(facts, "sides", geometry->sides);
    facts_number(facts, "sectors_per_track", geometry->track_sectors);
    facts_number(facts, "sector_size", geometry->sector_size);
    facts_number(facts, "sectors", geometry->sectors);
    facts_text(facts, "density", "%s", density_name(geometry));
    facts_text(facts, "unit", "%s", fs->unit_name);
    facts_number(facts, "unit_size", fs->unit_sectors * geometry->sector_size);
    facts_number(facts, "total", space.total_units);
    facts_number(facts, "free", space.free_units);
    facts_number(facts, "stated_free", space.stated_units);
    facts_number(facts, "entries", space.total_slots);
    facts_number(facts, "free_entries", space.free_slots);
    facts_number(facts, "files", files);
    facts_number(facts, "damaged_files", damaged);
    for (const struct disk_attribute *each = fs->backend->disk_attributes; each && each->name; each++) {
        buf_resize(&value, 0);
        if (each->get(fs, &value)) {
            facts_text(facts, attribute_word(each->name), "%s", buf_text(&value));
        }
    }
    fs->backend->describe_disk(fs, facts);
    if (fs->neighbour) {
        facts_text(facts, "also", "%s", fs->neighbour);
    }
    if (fs->shares) {
        facts_text(facts, "also_type", "%s", fs->shares->type->name);
    }
    if (fs->disk->flaw[0] || fs->write_hazard) {
        facts_text(facts, "warning", "%s", fs->disk->flaw[0] ? fs->disk->flaw : fs->write_hazard);
    }
    buf_free(&value);
}

void survey_catalog(struct volume *volume, struct buf *out)
{
    fs_count_claims(volume->fs);
    volume->fs->backend->catalog(volume->fs, out);
}

static void print_path(const struct file *file, struct buf *out)
{
    if (file->parent->parent) {
        print_path(file->parent, out);
        buf_add_byte(out, '/');
    }
    buf_add_text(out, file->name);
}

static char *path_of(const struct file *file)
{
    struct buf path = {0};

    print_path(file, &path);
    return buf_text(&path);
}

/* Every file and folder that is on the disk, each folder before what it holds. */
static void gather(const struct file *folder, struct files *all)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        if (folder->live.items[i]->life != FILE_PENDING) {
            all->items = mem_grow(all->items, all->count, sizeof(struct file *));
            all->items[all->count++] = folder->live.items[i];
            gather(folder->live.items[i], all);
        }
    }
}

static int compare_files(const void *a, const void *b)
{
    uint32_t first = (*(struct file *const *)a)->entry.id;
    uint32_t second = (*(struct file *const *)b)->entry.id;

    return (first > second) - (first < second);
}

static void name_files(struct volume *volume, struct report *report)
{
    struct files all = {0};
    struct file wanted;
    const struct file *key = &wanted;

    gather(volume->root, &all);
    if (!all.items) {
        return;
    }
    qsort(all.items, all.count, sizeof(struct file *), compare_files);
    for (size_t i = 0; i < report->count; i++) {
        wanted.entry.id = report->items[i].entry;
        struct file **found = bsearch(&key, all.items, all.count, sizeof(struct file *), compare_files);
        if (found && !report->items[i].file) {
            report->items[i].file = path_of(*found);
        }
    }
    free(all.items);
}

int survey_findings(struct volume *volume, unsigned repairs, struct report *report)
{
    int result = fs_check(volume->fs, repairs, report, &volume->error);

    name_files(volume, report);
    return result;
}

bool survey_repair_is_hazardous(struct volume *volume)
{
    struct fs *fs = volume->fs;

    return fs && fs->write_hazard && !volume->options.force && !fs_repair_lifts_hazard(fs);
}

void survey_print_finding(struct volume *volume, const struct finding *finding, struct buf *out)
{
    static const char *const verdicts[] = {
        [VERDICT_NOTE] = "note", [VERDICT_FAULT] = "fault", [VERDICT_REPAIRED] = "repaired"};

    buf_printf(out, "%s: ", verdicts[finding->verdict]);
    if (finding->file) {
        buf_printf(out, "%s: ", finding->file);
    }
    if (finding->sector != NO_SECTOR) {
        buf_printf(out, "%s: ", disk_sector_name(volume->fs->disk, finding->sector).text);
    }
    buf_printf(out, "%s\n", finding->text);
}

struct disk *survey_sectors(struct volume *volume)
{
    return volume->fs->disk;
}

void survey_map(struct volume *volume, struct map *map)
{
    struct files all = {0};

    map_start(map, volume->fs);
    gather(volume->root, &all);
    for (size_t i = 0; i < all.count; i++) {
        map_add_file(map, volume->fs, &all.items[i]->entry, path_of(all.items[i]));
    }
    free(all.items);
}
