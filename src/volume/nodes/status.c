#include "volume/nodes/status.h"

#include <string.h>

#include "volume/tree/access.h"
#include "volume/tree/content.h"
#include "volume/tree/memory.h"
#include "volume/views/view.h"

enum {
    MOST_MEASURED_BYTES = 512 << 10, /* for a volume: the text of any usual floppy */
};

void node_refresh(struct node *node)
{
    if (view_of(node)->subject == DELETED_FILES) {
        view_of(node)->extras(node->file);
    }
}

static void keep_measured(struct node *node, struct span bytes)
{
    struct volume *volume = node->file->volume;

    node_drop_measured(node);
    if (view_of(node)->convert && view_of(node)->subject != OWN_FILES &&
        volume->measured_bytes + bytes.size <= MOST_MEASURED_BYTES) {
        node->measured = mem_resize(NULL, sizeof *node->measured + bytes.size);
        node->measured->generation = volume->generation;
        node->measured->size = bytes.size;
        memcpy(node->measured->bytes, bytes.data, bytes.size);
        volume->measured_bytes += bytes.size;
    }
}

/* Appends the bytes that were kept, if they still hold. The kernel keeps them from then on. */
static bool take_measured(struct node *node, struct buf *out)
{
    const struct file *file = node->file;
    bool holds = node->measured && node->holding == HOLDS_SIZE && file->life == FILE_STORED &&
                 node->measured->generation == file->volume->generation;

    if (holds) {
        buf_add(out, node->measured->bytes, node->measured->size);
    }
    node_drop_measured(node);
    return holds;
}

int node_read(struct node *node, struct buf *out)
{
    const struct view_type *view = view_of(node);
    struct file *file = node->file;

    if (node->holding >= HOLDS_VIEW) {
        buf_add(out, node->bytes.data, node->bytes.size);
        return 0;
    }
    int result = volume_readable(file->volume);
    if (result < 0) {
        return result;
    }
    node_refresh(node);
    if (take_measured(node, out)) {
        return 0;
    }
    return view->convert && !file->entry.is_folder ? view->convert(file, out)
                                                   : file_read(file, view->extent, out);
}

struct omission node_omission(struct node *node)
{
    const struct view_type *view = view_of(node);
    struct file *file = node->file;
    struct fs *fs = file->volume->fs;
    struct omission omission = {0};
    struct buf content = {0};

    if (!fs || view->extent == RAW || view->subject == OWN_FILES || file->entry.is_folder ||
        file->life != FILE_STORED) {
        return omission;
    }
    omission.flaw = view->flaw ? view->flaw(file) : NULL;
    if (fs->backend->surplus && !view->read_only) {
        omission.past_length = fs->backend->surplus(fs, &file->entry);
    }
    const struct text_form *form = node_view(node) == VIEW_TEXT ? file_form(file) : NULL;
    if (form && form->unshown && file_read(file, CONTENT, &content) == 0) {
        omission.past_program = form->unshown(buf_span(&content));
    }
    buf_free(&content);
    return omission;
}

static uint64_t node_size(struct node *node)
{
    const struct file *file = node->file;

    if (node->holding >= HOLDS_VIEW) {
        return node->bytes.size;
    }
    if (file->entry.is_folder || file->life == FILE_GONE) {
        return 0;
    }
    if (!view_of(node)->convert && view_of(node)->extent == CONTENT) {
        return file->entry.size;
    }
    if (node->holding == HOLDS_NOTHING) {
        struct buf bytes = {0};

        if (node_read(node, &bytes) == 0) {
            keep_measured(node, buf_span(&bytes));
        }
        node->size = (uint32_t)bytes.size;
        node->holding = HOLDS_SIZE;
        buf_free(&bytes);
    }
    return node->size;
}

int node_write_refusal(struct node *node, struct error *error)
{
    const struct file *file = node->file;

    if (file->entry.structural) {
        return refuse_structural(error, EACCES);
    }
    if (!view_takes_writes(node)) {
        return refuse_read_only_view(error);
    }
    if (file->attrs.locked) {
        return fail(error, EACCES, "the file is locked; `chmod +w` or `flop unlock` unlocks it");
    }
    return 0;
}

struct timespec node_time(struct node *node)
{
    struct file *file = node->file;
    struct timespec changed_at = file->volume->memory.changed_at;

    return view_of(node)->subject == OWN_FILES && changed_at.tv_sec > file->volume->mtime.tv_sec
               ? changed_at
               : memory_time(file);
}

void node_status(struct node *node, struct node_status *status)
{
    const struct file *file = node->file;
    const struct fs *fs = file->volume->fs;

    node_refresh(node);
    *status = (struct node_status){
        .is_folder = file->entry.is_folder,
        .writable = node_write_refusal(node, NULL) == 0,
        .locked = file->attrs.locked || file->entry.structural,
        .damaged = file->entry.damaged,
        .gone = file->life == FILE_GONE,
        .dated = file->attrs.date.year != 0,
        .date = file->attrs.date,
        .size = node_size(node),
        .units = file->entry.units,
    };
    if (fs) {
        status->allocated = (uint64_t)status->units * fs->unit_sectors * fs->disk->geometry.sector_size;
    }
    if (node->draft || view_of(node)->convert) {
        /* Fewer blocks than bytes would have cp and tar look for holes. */
        status->allocated = MAX(status->allocated, status->size);
    }
}
