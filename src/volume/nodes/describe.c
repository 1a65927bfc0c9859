#include "volume/nodes/describe.h"

#include <stdlib.h>

#include "fs/load.h"
#include "volume/nodes/lookup.h"
#include "volume/nodes/status.h"
#include "volume/survey/survey.h"
#include "volume/tree/content.h"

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

static int load(struct file *file, struct loading *loading)
{
    struct buf content = {0};
    int result = file_read(file, CONTENT, &content);

    if (result == 0) {
        result = fs_load(file->volume->fs, &file->attrs, buf_span(&content), loading, &file->volume->error);
    }
    buf_free(&content);
    return result;
}

int node_memory(struct node *node, struct loading *loading)
{
    struct file *file = node->file;

    return file->entry.is_folder || !file->parent || file->life == FILE_PENDING
               ? fail(&file->volume->error, EINVAL, "is not a file of the disk")
               : load(file, loading);
}

static void survey_memory(struct node *node, struct facts *facts)
{
    struct loading loading = {0};

    if (node_memory(node, &loading) == 0) {
        loading_describe(&loading, facts);
    }
    loading_free(&loading);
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
        if (!(file->entry.is_folder && fs->has_volumes) && each->get(fs, &file->attrs, &value)) {
            facts_text(facts, attribute_word(each->name), "%s", buf_text(&value));
        }
    }
    buf_free(&value);
    if (deep && file->life != FILE_PENDING) {
        survey_layout(file, facts);
        survey_memory(node, facts);
    }
}
