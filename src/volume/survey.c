/* Looking inside a volume: what it is, what is wrong with it, and who owns each sector. */
#include "volume/survey.h"

#include <stdlib.h>
#include <string.h>

#include "volume/internal.h"

static void count_files(const struct file *folder, long *files, long *damaged)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        const struct file *file = folder->live.items[i];

        *files += !file->entry.is_folder && !file->pending;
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
    fs->backend->describe(fs, NULL, facts);
    if (fs->disk->flaw[0] || fs->write_hazard) {
        facts_text(facts, "warning", "%s", fs->disk->flaw[0] ? fs->disk->flaw : fs->write_hazard);
    }
    buf_free(&value);
}

/* Appends sectors in the form that `flop dump` takes, with runs up or down a track as ranges. */
static void print_sectors(const struct disk *disk, const struct sector_list *list, struct buf *out)
{
    const struct geometry *geometry = &disk->geometry;
    uint32_t span = geometry->numbered_through ? UINT32_MAX : geometry->track_sectors;

    for (size_t first = 0, last = 0; first < list->count; first = ++last) {
        const uint32_t *items = list->items;
        uint32_t step = first + 1 < list->count && items[first + 1] < items[first] ? UINT32_MAX : 1;
        uint32_t track = items[first] / span;

        while (last + 1 < list->count && items[last + 1] == items[last] + step &&
               items[last + 1] / span == track) {
            last++;
        }
        buf_add_text(out, first > 0 ? " " : "");
        if (!geometry->numbered_through) {
            buf_printf(out, "%u/", track / geometry->sides);
        }
        if (!geometry->numbered_through && geometry->sides > 1) {
            buf_printf(out, "%u/", track % geometry->sides);
        }
        buf_printf(out, "%u", items[first] % span + geometry->first_sector);
        if (last > first) {
            buf_printf(out, "-%u", items[last] % span + geometry->first_sector);
        }
    }
}

static void survey_layout(struct file *file, struct facts *facts)
{
    struct fs *fs = file->volume->fs;
    struct buf text = {0};

    if (file_form(file)) {
        facts_text(facts, "content", "%s", file->form->name);
    }
    if (!file->entry.deleted) {
        struct sector_list list = fs_sectors(fs, &file->entry);

        print_sectors(fs->disk, &list, &text);
        facts_text(facts, "sectors", "%s", buf_text(&text));
        free(list.items);
        fs->backend->describe(fs, &file->entry, facts);
    }
    if (file->entry.damaged && !file->entry.is_folder && file_read(file, CONTENT, &text) < 0) {
        facts_text(facts, "damage", "%s", file->volume->error.text);
    }
    buf_free(&text);
}

void survey_file(struct node *node, bool deep, struct facts *facts)
{
    struct file *file = node->file;
    struct fs *fs = file->volume->fs;
    const struct date *date = &file->attrs.date;
    struct node_status status;
    struct buf value = {0};

    node_status(node, &status);
    facts_text(facts, "name", "%s", node_name(node));
    facts_number(facts, "size", (long)status.size);
    facts_number(facts, "units", status.units);
    facts_flag(facts, "folder", status.is_folder);
    facts_flag(facts, "locked", status.locked);
    facts_flag(facts, "damaged", status.damaged);
    if (status.dated) {
        facts_text(facts, "date", "%04u-%02u-%02u", date->year, date->month, MAX(date->day, 1));
    }
    if (status.dated && (date->hour || date->minute)) {
        facts_text(facts, "time", "%02u:%02u", date->hour, date->minute);
    }
    if (!file->parent) {
        return;
    }
    for (const struct file_attribute *each = fs->backend->file_attributes; each && each->name; each++) {
        buf_resize(&value, 0);
        if (each->get(fs, &file->attrs, &value)) {
            facts_text(facts, attribute_word(each->name), "%s", buf_text(&value));
        }
    }
    buf_free(&value);
    if (deep && !file->pending) {
        survey_layout(file, facts);
    }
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
        if (!folder->live.items[i]->pending) {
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

int survey_check(struct volume *volume, unsigned repairs, struct report *report)
{
    int result = repairs ? change_begin(volume) : volume_readable(volume);

    if (result < 0) {
        return result;
    }
    result = fs_check(volume->fs, repairs, report, &volume->error);
    name_files(volume, report);
    if (repairs) {
        /* The repair has its own proof that no file has changed. */
        volume->guarded.count = 0;
        result = change_end(volume, result, false, NULL, NULL);
        tree_sync(volume);
    }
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

void survey_catalog(struct volume *volume, struct buf *out)
{
    fs_count_claims(volume->fs);
    volume->fs->backend->catalog(volume->fs, out);
}

static struct map_cell survey_sector(struct fs *fs, uint32_t sector)
{
    enum sector_state state = disk_inspect(fs->disk, sector).state;
    enum allocation allocation = fs->backend->allocation(fs, sector);
    uint32_t owners = fs->claims[sector];
    struct map_cell cell = {USE_FREE, FAULT_NONE, 0};

    if (state == SECTOR_ABSENT) {
        cell.use = USE_ABSENT;
    } else if (owners > 0 || allocation == ALLOCATION_RESERVED) {
        cell.use = USE_SYSTEM;
    } else if (allocation == ALLOCATION_USED) {
        cell.use = USE_LEAKED;
    }
    if (state == SECTOR_BAD_CRC || state == SECTOR_MISSING) {
        cell.fault = FAULT_UNREADABLE;
    } else if (owners > 1) {
        cell.fault = FAULT_SHARED;
    } else if (owners > 0 && allocation == ALLOCATION_FREE) {
        cell.fault = FAULT_UNMARKED;
    }
    return cell;
}

void survey_map(struct volume *volume, struct map *map)
{
    struct fs *fs = volume->fs;
    struct files all = {0};

    fs_count_claims(fs);
    gather(volume->root, &all);
    *map = (struct map){fs->disk->geometry, mem_alloc(fs->disk->geometry.sectors, sizeof *map->cells),
                        mem_alloc(all.count, sizeof *map->files), all.count};
    for (uint32_t sector = 0; sector < map->geometry.sectors; sector++) {
        map->cells[sector] = survey_sector(fs, sector);
    }
    /* Backwards, so that a shared sector shows its first owner. */
    for (size_t i = all.count; i-- > 0;) {
        const struct file *file = all.items[i];
        struct sector_list list = fs_sectors(fs, &file->entry);

        map->files[i] = (struct map_file){path_of(file), (uint32_t)list.count, file->entry.damaged};
        for (size_t j = 0; j < list.count; j++) {
            map->cells[list.items[j]].use = USE_FILE;
            map->cells[list.items[j]].file = (uint32_t)i;
        }
        free(list.items);
    }
    free(all.items);
}

void map_free(struct map *map)
{
    for (size_t i = 0; i < map->file_count; i++) {
        free(map->files[i].path);
    }
    free(map->files);
    free(map->cells);
}
