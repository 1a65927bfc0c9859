/* Drafts: the room that they reserve, and how they become files. */
#include <stdlib.h>
#include <string.h>

#include "volume/internal.h"

bool file_keeps_type(const struct file *file)
{
    return file->suffixed || file->pinned;
}

void draft_begin(struct node *node)
{
    struct file *file = node->file;

    if (!node->dirty) {
        bool stored = !file->pending && !file->gone && node->view != VIEW_DISK;

        node->held = stored ? fs_units_held(file->volume->fs, &file->entry) : 0;
        if (node->view == VIEW_DISK) {
            buf_resize(&file->model, 0);
            buf_add(&file->model, node->bytes.data, node->bytes.size);
        }
        node->dirty = true;
        node->loaded = true;
    }
}

static void draft_end(struct node *node)
{
    node->dirty = false;
    node->written = false;
    node->reserved = (struct cost){0};
    node->file->date_set = false;
}

int draft_drop(struct node *node, int failure)
{
    struct file *file = node->file;

    for (struct handle *handle = file->volume->handles; handle; handle = handle->next) {
        if (handle->node == node && handle->writes && !handle->failure) {
            handle->failure = failure;
            handle->reason = mem_string(file->volume->error.text);
        }
    }
    if (node->dirty) {
        draft_end(node);
        node_unload(node);
        file->attrs = file->entry.attrs;
        if (file->pending && !file->gone) {
            file_retire(file);
        }
        file_changed(file);
    }
    return failure;
}

void drafts_deduct(const struct file *folder, const struct node *except, struct space *space)
{
    for (const struct handle *handle = folder->volume->handles; handle; handle = handle->next) {
        const struct node *node = handle->node;
        bool counted = node == except || !node->dirty || node->file->gone;

        /* A node can have several handles; its last one counts. */
        for (const struct handle *later = handle->next; !counted && node->handles > 1 && later;
             later = later->next) {
            counted = later->node == node;
        }
        if (!counted) {
            space->free_units -= MIN(space->free_units, node->reserved.units);
            space->free_slots -=
                node->file->parent == folder ? MIN(space->free_slots, node->reserved.slots) : 0;
        }
    }
}

/* Reserves room for `bytes` as what the draft would store. */
static int reserve(struct node *node, const struct attrs *attrs, struct span bytes)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    struct fs *fs = volume->fs;
    struct space space;
    struct cost cost;

    fs_space(fs, file->parent->entry.id, &space);
    drafts_deduct(file->parent, node, &space);
    int result = fs->backend->cost(fs, file->pending ? NULL : &file->entry, attrs,
                                   node->view == VIEW_RAW ? RAW : CONTENT, bytes, &cost, &volume->error);
    if (result < 0) {
        return result;
    }
    cost.units -= MIN(cost.units, node->held);
    if (cost.slots > space.free_slots) {
        return refuse_full_directory(&volume->error);
    }
    if (cost.units > space.free_units) {
        return fail(&volume->error, ENOSPC, "the disk is full: this takes %u more %s%s, and %u %s free",
                    cost.units, fs->unit_name, cost.units == 1 ? "" : "s", space.free_units,
                    space.free_units == 1 ? "is" : "are");
    }
    node->reserved = cost;
    return 0;
}

/* Text is about as long as what it becomes, so it is converted early only when that seems not to fit. */
static int reserve_text(struct node *node)
{
    struct attrs attrs = node->file->attrs;
    const struct text_form *form;
    struct buf content = {0};
    int result = reserve(node, &attrs, buf_span(&node->bytes));

    if (result < 0) {
        /* Half a text may not convert at all; then the close decides. */
        bool converts = text_convert(node->file, buf_span(&node->bytes), &attrs, &form, &content) == 0;

        result = reserve(node, &attrs, converts ? buf_span(&content) : span_of_text(""));
    }
    buf_free(&content);
    return result;
}

int draft_reserve(struct node *node)
{
    struct file *file = node->file;

    if (file->gone || node->view == VIEW_DISK) {
        return 0;
    }
    if (node->view == VIEW_TEXT) {
        return reserve_text(node);
    }
    const struct typing *typing = file->volume->fs->backend->typing;
    if (typing && node->view == VIEW_FILES && !file_keeps_type(file)) {
        /* Bytes that no type holds yet may be followed by more. */
        typing->infer(buf_span(&node->bytes), &file->attrs);
    }
    return reserve(node, &file->attrs, buf_span(&node->bytes));
}

static bool is_unchanged(struct file *file, const struct attrs *attrs, enum extent extent, struct span bytes)
{
    struct buf old = {0};
    bool same = !file->pending && memcmp(attrs, &file->entry.attrs, sizeof *attrs) == 0 &&
                (extent == RAW || bytes.size == file->entry.size) && file_read(file, extent, &old) == 0 &&
                span_equal(buf_span(&old), bytes);

    buf_free(&old);
    return same;
}

/* Stores the draft as `entry`, and gives its form if it is text. */
static int draft_store(struct node *node, struct entry *entry, const struct text_form **form)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    const struct typing *typing = volume->fs->backend->typing;
    enum extent extent = node->view == VIEW_RAW ? RAW : CONTENT;
    struct span bytes = buf_span(&node->bytes);
    struct buf converted = {0};
    int result = 0;

    entry->attrs = file->attrs;
    *form = NULL;
    if (node->view == VIEW_TEXT) {
        result = text_convert(file, bytes, &entry->attrs, form, &converted);
        bytes = buf_span(&converted);
    } else if (typing && extent == CONTENT && !file_keeps_type(file) &&
               typing->infer(bytes, &entry->attrs) < 0) {
        result =
            fail(&volume->error, EFBIG, "too long for a binary file, and text cannot end in a zero byte");
    }
    if (result == 0 && is_unchanged(file, &entry->attrs, extent, bytes)) {
        result = image_changed(volume->image) ? -ESTALE : 0;
    } else if (result == 0) {
        if (volume->fs->has_dates && !file->date_set) {
            entry->attrs.date = date_now();
        }
        result = fs_store(volume->fs, entry, extent, bytes, &volume->error);
    }
    buf_free(&converted);
    return result;
}

static void draft_stored(struct node *node, const struct entry *entry, const struct text_form *form)
{
    struct file *file = node->file;
    struct buf written = node->bytes;
    struct span bytes = buf_span(&written);
    bool exact = node->view == VIEW_FILES && bytes.size == entry->size;

    node->bytes = (struct buf){0};
    draft_end(node);
    file->form = form;
    file->form_known = form != NULL;
    file_update(file, entry, exact ? &bytes : NULL);

    /* The disk may hold it in another shape, but open handles go on from the bytes that they wrote. */
    node->bytes = written;
    node->loaded = true;
    node->as_written = !exact;
}

int draft_commit(struct node *node, bool durable)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    const struct text_form *form = NULL;
    struct entry entry = file->entry;

    if (file->gone) {
        return 0;
    }
    int result = change_begin(volume);
    if (result == 0 && node->view == VIEW_DISK) {
        result = disk_view_store(node, durable);
        if (result == 0) {
            draft_end(node);
            node_unload(node);
        }
    } else if (result == 0) {
        entry.folder = file->parent->entry.id;
        result = change_end(volume, draft_store(node, &entry, &form), durable, file, NULL);
        if (result == 0) {
            draft_stored(node, &entry, form);
        }
    }
    return result < 0 ? draft_drop(node, result) : 0;
}
