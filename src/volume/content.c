/* The bytes and the status of a node, in each view. */
#include "volume/internal.h"

int file_read(struct file *file, enum extent extent, struct buf *out)
{
    struct volume *volume = file->volume;

    if (file->gone) {
        return fail(&volume->error, ESTALE, "the file is gone");
    }
    if (file->entry.is_folder) {
        return fail(&volume->error, EISDIR, "this is a folder");
    }
    return file->pending ? 0
                         : volume->fs->backend->read(volume->fs, &file->entry, extent, out, &volume->error);
}

static int read_view(struct node *node, struct buf *out)
{
    struct file *file = node->file;
    struct buf content = {0};
    int result = volume_readable(file->volume);

    if (result < 0) {
        return result;
    }
    if (node->view == VIEW_DISK && !file->entry.is_folder) {
        disk_view_read(file, out);
        return 0;
    }
    if (node->view == VIEW_DELETED) {
        tree_list_deleted(file->volume);
    }
    if (node->view != VIEW_TEXT) {
        return file_read(file, node->view == VIEW_RAW ? RAW : CONTENT, out);
    }
    result = file_read(file, CONTENT, &content);
    if (result == 0 && file_form(file)) {
        file_form(file)->decode(buf_span(&content), out);
    } else if (result == 0 && !file->pending) {
        result = fail(&file->volume->error, ESTALE, "the file is no longer text");
    }
    buf_free(&content);
    return result;
}

void node_unload(struct node *node)
{
    buf_free(&node->bytes);
    node->loaded = false;
    node->as_written = false;
    if (node->file->volume->recent == node) {
        node->file->volume->recent = NULL;
    }
}

int node_load(struct node *node)
{
    struct volume *volume = node->file->volume;

    if (node->loaded) {
        return 0;
    }
    int result = read_view(node, &node->bytes);
    if (result < 0) {
        node_unload(node);
        /* Parts of an image are read when first used, which fails once another program has changed it. */
        return result == -EIO && volume->fs && image_changed(volume->image) ? volume_follow(volume) : result;
    }
    if (volume->recent && volume->recent->handles == 0) {
        node_unload(volume->recent);
    }
    volume->recent = node;
    node->loaded = true;
    node->sized = true;
    node->size = (uint32_t)node->bytes.size;
    return 0;
}

int node_bytes(struct node *node, struct span *bytes)
{
    int result = node_load(node);

    *bytes = buf_span(&node->bytes);
    return result;
}

int node_read(struct node *node, struct buf *out)
{
    if (!node->loaded) {
        return read_view(node, out);
    }
    buf_add(out, node->bytes.data, node->bytes.size);
    return 0;
}

struct omission node_omission(struct node *node)
{
    struct file *file = node->file;
    struct fs *fs = file->volume->fs;
    struct omission omission = {0};
    struct buf content = {0};

    if (!fs || node->view == VIEW_RAW || node->view == VIEW_DISK || file->entry.is_folder || file->pending ||
        file->gone) {
        return omission;
    }
    if (fs->backend->surplus) {
        omission.past_length = fs->backend->surplus(fs, &file->entry);
    }
    const struct text_form *form = node->view == VIEW_TEXT ? file_form(file) : NULL;
    if (form && form->unshown && file_read(file, CONTENT, &content) == 0) {
        omission.past_program = form->unshown(buf_span(&content));
    }
    buf_free(&content);
    return omission;
}

static uint64_t node_size(struct node *node)
{
    const struct file *file = node->file;

    if (node->loaded) {
        return node->bytes.size;
    }
    if (file->entry.is_folder || file->gone) {
        return 0;
    }
    if (node->view == VIEW_FILES || node->view == VIEW_DELETED) {
        return file->entry.size;
    }
    if (!node->sized) {
        struct buf bytes = {0};

        read_view(node, &bytes);
        node->size = (uint32_t)bytes.size;
        node->sized = true;
        buf_free(&bytes);
    }
    return node->size;
}

int node_write_refusal(struct node *node, struct error *error)
{
    const struct file *file = node->file;
    const struct fs *fs = file->volume->fs;

    if (file->entry.structural) {
        return refuse_structural(error, EACCES);
    }
    if (node->view == VIEW_DELETED || (node->view == VIEW_DISK && !disk_view_is_writable(file)) ||
        (node->view == VIEW_RAW && !(fs && fs->backend->raw_writable))) {
        return fail(error, EACCES, "this view of the disk can only be read");
    }
    if (file->attrs.locked) {
        return fail(error, EACCES, "the file is locked; `chmod +w` or `flop unlock` unlocks it");
    }
    return 0;
}

void node_status(struct node *node, struct node_status *status)
{
    const struct file *file = node->file;
    const struct fs *fs = file->volume->fs;

    if (node->view == VIEW_DELETED) {
        tree_list_deleted(file->volume);
    }
    *status = (struct node_status){
        .is_folder = file->entry.is_folder,
        .writable = node_write_refusal(node, NULL) == 0,
        .locked = file->attrs.locked || file->entry.structural,
        .damaged = file->entry.damaged,
        .gone = file->gone,
        .dated = file->attrs.date.year != 0,
        .size = node_size(node),
        .units = file->entry.units,
    };
    status->mtime = status->dated ? date_to_time(file->attrs.date) : file->volume->mtime;
    if (fs) {
        status->allocated = (uint64_t)status->units * fs->unit_sectors * fs->disk->geometry.sector_size;
    }
    if (node->dirty || node->view == VIEW_TEXT || node->view == VIEW_DISK) {
        /* Fewer blocks than bytes would have cp and tar look for holes. */
        status->allocated = MAX(status->allocated, status->size);
    }
}
