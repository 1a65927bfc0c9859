#include "volume/change/store.h"

#include <string.h>

#include "volume/change/draft.h"
#include "volume/change/guards.h"
#include "volume/change/intent.h"
#include "volume/change/legacy.h"
#include "volume/change/reload.h"
#include "volume/change/room.h"
#include "volume/change/transaction.h"
#include "volume/tree/content.h"
#include "volume/tree/dates.h"
#include "volume/tree/forks.h"
#include "volume/tree/memory.h"
#include "volume/tree/sync.h"
#include "volume/views/view.h"

static struct writing writing_of(struct node *node, bool is_trial)
{
    const struct intent *intent = file_intent(node->file);
    const struct legacy *legacy = legacy_of(node->file);

    return (struct writing){.bytes = buf_span(&node->bytes),
                            .attrs = node->file->attrs,
                            .base = buf_span(&node->draft->base),
                            .type_stated = intent->type_stated,
                            .named_as_program = intent->named_as_program,
                            .basic = intent->basic,
                            .assembler = intent->assembler,
                            .is_temporary = intent->temporary,
                            .may_unwrap = node->file->volume->options.unwrap && intent->from_nothing &&
                                          !intent->type_stated && !intent->temporary,
                            .model = legacy ? legacy->file : NULL,
                            .is_trial = is_trial};
}

/* Has the view work out what the draft is to be stored as. The caller frees `made`. */
static int encode(struct node *node, bool is_trial, struct writing *writing)
{
    *writing = writing_of(node, is_trial);
    return view_of(node)->encode ? view_of(node)->encode(node->file, writing) : 0;
}

int draft_vet(struct node *node, size_t added)
{
    if (!view_of(node)->vet || node->draft->progress.has_ended || node->file->life == FILE_GONE) {
        return 0;
    }
    struct writing writing = writing_of(node, true);
    return view_of(node)->vet(node->file, &writing, added, &node->draft->progress);
}

int draft_reserve(struct node *node)
{
    const struct view_type *view = view_of(node);
    struct file *file = node->file;
    struct writing writing;

    /* Converting hardly changes the size, so it is done early only if the bytes seem not to fit. */
    struct span estimate = buf_span(&node->bytes);
    estimate.size -= MIN(estimate.size, node->draft->shrinkage);
    if (file->life == FILE_GONE || view->edit_disk ||
        (view->convert && room_reserve(node, &file->attrs, estimate) == 0)) {
        return 0;
    }
    /* Half a text or wrapper may not convert, and bytes that no type holds may get more: the close decides.
     */
    int result = encode(node, true, &writing);
    if (result < 0 && (view->convert || result == -EINVAL)) {
        writing.bytes = span_of_text("");
    }
    if (!view->convert) {
        file->attrs = writing.attrs;
    }
    node->draft->shrinkage = node->bytes.size - MIN(node->bytes.size, writing.bytes.size);
    result = room_reserve(node, &writing.attrs, writing.bytes);
    buf_free(&writing.made);
    return result;
}

static bool is_unchanged(struct file *file, const struct attrs *attrs, enum extent extent, struct span bytes)
{
    struct buf old = {0};
    bool same = file->life != FILE_PENDING && memcmp(attrs, &file->entry.attrs, sizeof *attrs) == 0 &&
                (extent == RAW || bytes.size == file->entry.size) && file_read(file, extent, &old) == 0 &&
                span_equal(buf_span(&old), bytes);

    buf_free(&old);
    return same;
}

/* Stores the draft as `entry`. Gives its form if it is text, and whether it came in a wrapper. */
static int store(struct node *node, struct entry *entry, const struct text_form **form, bool *unwrapped)
{
    struct volume *volume = node->file->volume;
    enum extent extent = view_of(node)->extent;
    struct writing writing;
    int result = encode(node, false, &writing);

    entry->attrs = writing.attrs;
    *form = writing.form;
    *unwrapped = writing.unwrapped;
    if (result == 0 && is_unchanged(node->file, &entry->attrs, extent, writing.bytes)) {
        result = image_changed(volume->image) ? -ESTALE : 0;
    } else if (result == 0) {
        if (volume->fs->has_dates && !node->draft->date_stated) {
            entry->attrs.date = date_now();
        }
        result = fs_store(volume->fs, entry, extent, writing.bytes, &volume->error);
    }
    buf_free(&writing.made);
    return result;
}

static void settle(struct node *node, const struct entry *entry, const struct text_form *form)
{
    struct file *file = node->file;
    struct buf written = node->bytes;
    struct span bytes = buf_span(&written);
    bool exact = node_view(node) == VIEW_FILES && bytes.size == entry->size;

    node->bytes = (struct buf){0};
    draft_end(node);
    file->form = form;
    file->form_known = form != NULL;
    memory_note_stored(file);
    file_update(file, entry, exact ? &bytes : NULL);
    fork_follow(file->parent, entry);
    memory_rest(file->volume);

    /* The disk may hold it in another shape, but open handles go on from the bytes that they wrote. */
    node->bytes = written;
    node->holding = exact ? HOLDS_VIEW : HOLDS_WRITTEN;
}

static int commit_file(struct node *node, bool durable)
{
    struct file *file = node->file;
    const struct text_form *form = NULL;
    struct entry entry = file->entry;
    bool unwrapped = false;

    entry.folder = file->parent->entry.id;
    if (file->life == FILE_PENDING) {
        folder_vacancy(file->parent, &file->entry.name, &entry);
    }
    int result = change_end(file->volume, store(node, &entry, &form, &unwrapped), durable, file, NULL);
    if (result == 0) {
        file_intent(file)->unwrapped = unwrapped;
        settle(node, &entry, form);
    }
    return result;
}

static int commit_sectors(struct node *node, bool durable)
{
    struct volume *volume = node->file->volume;
    struct writing writing = {.bytes = buf_span(&node->bytes), .base = buf_span(&node->draft->base)};

    /* A sector editor may change any file. */
    guards_forget(volume);
    int result = change_end(volume, view_of(node)->edit_disk(volume, &writing), durable, NULL, NULL);
    if (result == 0) {
        memory_note_upheaval(volume);
        volume_rebuild(volume);
        volume_announce(volume);
        draft_end(node);
        node_unload(node);
    }
    return result;
}

int draft_commit(struct node *node, bool durable)
{
    if (node->file->life == FILE_GONE) {
        return 0;
    }
    int result = change_begin(node->file->volume);
    result = result < 0 ? result : (view_of(node)->edit_disk ? commit_sectors : commit_file)(node, durable);
    return result < 0 ? draft_drop(node, result) : 0;
}
