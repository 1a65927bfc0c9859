#include "volume/change/attributes.h"

#include <string.h>

#include "volume/change/draft.h"
#include "volume/change/intent.h"
#include "volume/change/transaction.h"
#include "volume/nodes/status.h"
#include "volume/tree/access.h"
#include "volume/tree/dates.h"
#include "volume/tree/forks.h"
#include "volume/tree/memory.h"
#include "volume/tree/sync.h"
#include "volume/views/view.h"

/* Whether the node stands for a directory entry, and not for a view or the root. */
static bool has_entry(const struct node *node)
{
    const struct file *file = node->file;

    return file->volume->fs && view_of(node)->subject != OWN_FILES && file != file->volume->root;
}

static int check_settable(struct node *node)
{
    struct file *file = node->file;
    int result = volume_writable(file->volume);

    if (result == 0 && file->entry.structural) {
        return refuse_structural(&file->volume->error, EPERM);
    }
    if (result == 0 && view_of(node)->read_only) {
        return refuse_read_only_view(&file->volume->error);
    }
    if (result == 0 && view_of(node)->subject == DELETED_FILES) {
        return fail(&file->volume->error, EPERM, "the file is deleted");
    }
    return result;
}

/* Attributes of a file with a draft are part of that change; others are a change of their own. */
static int set_attrs(struct node *node, const struct attrs *attrs)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    struct entry entry = file->entry;

    if (memcmp(attrs, &file->attrs, sizeof *attrs) == 0) {
        return 0;
    }
    int result = check_settable(node);
    if (result == 0 && (file_is_dirty(file) || file->life == FILE_GONE)) {
        file->attrs = *attrs;
        file_changed(file);
        return 0;
    }
    result = result < 0 ? result : change_begin(volume);
    if (result == 0) {
        result =
            change_end(volume, fs_set_attrs(volume->fs, &entry, attrs, &volume->error), false, file, NULL);
    }
    if (result == 0) {
        file->form_known &= memcmp(entry.attrs.own, file->entry.attrs.own, sizeof attrs->own) == 0 ||
                            !volume->fs->backend->typing;
        file_update(file, &entry, NULL);
        fork_follow(file->parent, &entry);
        memory_rest(volume);
    }
    return result;
}

int node_set_locked(struct node *node, bool locked)
{
    struct attrs attrs = node->file->attrs;

    if (!has_entry(node) || (locked && node->file->entry.structural)) {
        return 0;
    }
    attrs.locked = locked;
    return set_attrs(node, &attrs);
}

/* Whether the directory can hold the date. A backend stores none if not, which would lose the old one. */
static bool holds_date(struct file *file, const struct attrs *attrs)
{
    struct volume *volume = file->volume;
    struct entry entry = file->entry;

    if (volume->in_batch || change_begin(volume) < 0) {
        return false;
    }
    bool holds = fs_set_attrs(volume->fs, &entry, attrs, NULL) == 0 && entry.attrs.date.year != 0;
    return change_end(volume, -ECANCELED, false, NULL, NULL) == -ECANCELED && holds;
}

int node_set_date(struct node *node, struct date date)
{
    struct file *file = node->file;
    struct attrs attrs = file->attrs;

    if (!has_entry(node) || !file->volume->fs->has_dates || file->entry.structural || file->entry.deleted ||
        file->life == FILE_GONE) {
        return 0;
    }
    attrs.date = date;
    EACH_NODE (each, file) {
        if (each->draft) {
            each->draft->date_stated = true;
        }
    }
    return file_is_dirty(file) || holds_date(file, &attrs) ? set_attrs(node, &attrs) : 0;
}

int node_set_time(struct node *node, const struct timespec *time)
{
    struct file *file = node->file;

    if (view_of(node)->read_only) {
        return refuse_read_only_view(&file->volume->error);
    }
    int result = node_set_date(node, time ? date_from_time(time->tv_sec) : date_now());

    if (result == 0 && (has_entry(node) || file == file->volume->root) && !file->entry.deleted &&
        file->life != FILE_GONE && !volume_read_only(file->volume)) {
        memory_note_time(file, time ? *time : time_now());
        memory_rest(file->volume);
    }
    return result;
}

static const struct file_attribute *file_attributes(const struct node *node)
{
    static const struct file_attribute none = {0};
    bool has = has_entry(node) && !node->file->entry.is_folder && !view_of(node)->convert;
    const struct file_attribute *table = has ? node->file->volume->fs->backend->file_attributes : NULL;

    return table ? table : &none;
}

static const struct disk_attribute *disk_attributes(const struct node *node)
{
    static const struct disk_attribute none = {0};
    struct volume *volume = node->file->volume;
    bool has = volume->fs && node == volume_root(volume);
    const struct disk_attribute *table = has ? volume->fs->backend->disk_attributes : NULL;

    return table ? table : &none;
}

void node_list_attributes(struct node *node, struct buf *names)
{
    struct fs *fs = node->file->volume->fs;
    struct buf value = {0};

    for (const struct file_attribute *each = file_attributes(node); each->name; each++) {
        if (each->get(fs, &node->file->attrs, &value)) {
            buf_add(names, each->name, strlen(each->name) + 1);
        }
    }
    for (const struct disk_attribute *each = disk_attributes(node); each->name; each++) {
        if (each->get(fs, &value)) {
            buf_add(names, each->name, strlen(each->name) + 1);
        }
    }
    buf_free(&value);
}

static const struct file_attribute *find_on_file(const struct node *node, const char *name)
{
    const struct file_attribute *each = file_attributes(node);

    while (each->name && strcmp(each->name, name) != 0) {
        each++;
    }
    return each->name ? each : NULL;
}

static const struct disk_attribute *find_on_disk(const struct node *node, const char *name)
{
    const struct disk_attribute *each = disk_attributes(node);

    while (each->name && strcmp(each->name, name) != 0) {
        each++;
    }
    return each->name ? each : NULL;
}

int node_get_attribute(struct node *node, const char *name, struct buf *value)
{
    struct fs *fs = node->file->volume->fs;
    const struct file_attribute *of_file = find_on_file(node, name);
    const struct disk_attribute *of_disk = find_on_disk(node, name);

    if ((of_file && of_file->get(fs, &node->file->attrs, value)) || (of_disk && of_disk->get(fs, value))) {
        return 0;
    }
    return fail(&node->file->volume->error, ENODATA, "no such attribute");
}

static int set_on_file(struct node *node, const struct file_attribute *attribute, const char *value)
{
    struct file *file = node->file;
    struct attrs attrs = file->attrs;
    int result = attribute->set(file->volume->fs, &attrs, value, &file->volume->error);

    result = result < 0 ? result : set_attrs(node, &attrs);
    file_intent(file)->type_stated |= result == 0 && node->writers > 0;
    return result;
}

static int set_on_disk(struct volume *volume, const struct disk_attribute *attribute, const char *value)
{
    int result = change_begin(volume);

    return result < 0
               ? result
               : change_end(volume, attribute->set(volume->fs, value, &volume->error), false, NULL, NULL);
}

int node_set_attribute(struct node *node, const char *name, struct span value)
{
    struct volume *volume = node->file->volume;
    const struct file_attribute *of_file = find_on_file(node, name);
    const struct disk_attribute *of_disk = find_on_disk(node, name);
    struct buf text = {0};

    if (!of_file && !of_disk) {
        return fail(&volume->error, ENOTSUP, "the disk has no place for this attribute");
    }
    buf_add(&text, value.data, value.size);
    int result =
        of_file ? set_on_file(node, of_file, buf_text(&text)) : set_on_disk(volume, of_disk, buf_text(&text));
    buf_free(&text);
    return result;
}

int node_remove_attribute(struct node *node, const char *name)
{
    struct buf value = {0};
    int result = node_get_attribute(node, name, &value);

    buf_free(&value);
    if (result == 0) {
        return fail(&node->file->volume->error, EPERM, "the attribute is part of the entry");
    }
    return find_on_file(node, name) ? 0 : result;
}
