#include "volume/change/handle.h"

#include <stdlib.h>
#include <string.h>

#include "volume/change/draft.h"
#include "volume/change/inherit.h"
#include "volume/change/intent.h"
#include "volume/change/load.h"
#include "volume/change/reload.h"
#include "volume/change/restore.h"
#include "volume/change/room.h"
#include "volume/change/store.h"
#include "volume/change/transaction.h"
#include "volume/nodes/lookup.h"
#include "volume/nodes/status.h"
#include "volume/tree/access.h"
#include "volume/tree/find.h"
#include "volume/tree/forks.h"
#include "volume/tree/sync.h"
#include "volume/views/view.h"

static struct handle *attach(struct node *node, bool writes)
{
    struct volume *volume = node->file->volume;
    struct handle *handle = mem_alloc(1, sizeof *handle);

    *handle =
        (struct handle){.node = node, .next = volume->handles, .link = &volume->handles, .writes = writes};
    if (handle->next) {
        handle->next->link = &handle->next;
    }
    volume->handles = handle;
    node->handles++;
    node->writers += writes;
    return handle;
}

/* Passes on the result of a call on a file that is being written. If it is a failure, a file that this one
 * was to replace comes back; but not onto an image that another program has changed. */
static int conclude(struct file *file, int result)
{
    struct legacy *legacy = result < 0 ? legacy_of(file) : NULL;

    if (legacy && result != -ESTALE) {
        legacy_restore(legacy, file);
    } else {
        legacy_free(legacy);
    }
    return result;
}

/* The last writer has gone. */
static void end_writing(struct file *file)
{
    struct intent *intent = file_intent(file);
    struct legacy *legacy = legacy_of(file);

    intent->type_stated = false;
    intent->from_nothing = false;
    intent->restored_for = (struct caller){0};
    if (legacy && intent->awaits_writer) {
        legacy->waits = true;
    } else {
        legacy_free(legacy);
    }
}

static void detach(struct handle *handle)
{
    struct node *node = handle->node;
    bool gone = node->file->life == FILE_GONE;

    *handle->link = handle->next;
    if (handle->next) {
        handle->next->link = handle->link;
    }
    node->handles--;
    node->writers -= handle->writes;
    if (handle->writes && node->writers == 0) {
        end_writing(node->file);
    }
    if (node->writers == 0 && node->holding == HOLDS_WRITTEN && !node->draft && !gone) {
        node_unload(node);
        node_changed(node);
    }
    if (node->handles == 0 && (node != node->file->volume->recent || gone)) {
        draft_end(node);
        node_unload(node);
    }
    free(handle->reason);
    free(handle);
}

/* A writer must start from the image as it is now. */
static int check_current(struct volume *volume)
{
    return !volume->in_batch && image_changed(volume->image) ? volume_follow(volume) : 0;
}

/* Opens a node for writing from nothing. */
static int open_empty(struct node *node, struct handle **handle)
{
    *handle = attach(node, true);
    draft_begin(node);
    buf_resize(&node->bytes, 0);
    file_intent(node->file)->from_nothing = true;

    int result = draft_reserve(node);
    if (result < 0) {
        conclude(node->file, draft_drop(node, result));
        detach(*handle);
    }
    return result;
}

/* A file that was made empty is filled at once by the same process, or has replaced the old one for good. */
static void resume_legacy(struct file *file)
{
    struct legacy *legacy = legacy_of(file);

    if (legacy && legacy->waits) {
        legacy->waits = false;
        legacy_free(caller_goes_on(file->volume, &legacy->caller) ? NULL : legacy);
    }
}

static int check_writable(struct node *node)
{
    struct volume *volume = node->file->volume;
    struct intent *intent = file_intent(node->file);
    bool excused = intent->awaits_writer && view_of(node)->extent == CONTENT;

    intent->awaits_writer = false;
    int result = check_current(volume);
    result = result < 0 ? result : volume_writable(volume);
    return result < 0 || excused ? result : node_write_refusal(node, &volume->error);
}

int handle_open(struct node *node, enum access access, struct handle **handle)
{
    struct file *file = node->file;

    if (file->entry.is_folder) {
        return fail(&file->volume->error, EISDIR, "this is a folder");
    }
    if (file->life == FILE_GONE && node->handles == 0) {
        return fail(&file->volume->error, ESTALE, "the file is gone");
    }
    int result = access == ACCESS_READ ? 0 : check_writable(node);
    if (result == 0 && access != ACCESS_READ) {
        resume_legacy(file);
    }
    if (result == 0 && access == ACCESS_TRUNCATE && !view_of(node)->edit_disk) {
        return open_empty(node, handle);
    }
    result = result < 0 ? result : node_load(node);
    if (result == 0) {
        file_intent(file)->from_nothing |= access == ACCESS_WRITE && node->bytes.size == 0;
        *handle = attach(node, access != ACCESS_READ);
    }
    return result;
}

/* Creating GAME#064000 where there is a GAME#060803 overwrites it, as saving would on the machine. */
static int recreate(struct node *node, const struct typed_name *typed, struct handle **handle)
{
    struct file *file = node->file;

    if (!typed->suffix[0] || view_of(node)->convert) {
        return fail(&file->volume->error, EEXIST, "%s has this name%s", file->name,
                    view_of(node)->convert ? ", and is another kind of file; delete it first" : "");
    }
    int result = file_accepts_suffix(file, typed->suffix);
    result = result < 0 ? result : handle_open(node, ACCESS_TRUNCATE, handle);
    if (result == 0) {
        file_state_type(file, typed->suffix);
        file_changed(file);
    }
    return result;
}

/* Makes a file that is only a draft so far, and gives its node in the folder's view. `legacy` may be NULL. */
static struct node *make_pending(struct node *folder, const struct typed_name *typed,
                                 const struct stored_name *name, struct legacy *legacy)
{
    struct volume *volume = folder->file->volume;
    struct file *model = legacy ? legacy->file : predecessor_find(folder->file, typed->bare, name);
    /* Now, so that the new file gets memory that is still in the processor's cache. */
    tree_sweep(volume);
    struct file *file = file_new(volume, &(struct entry){.name = *name});
    struct node *node = &file->nodes[node_view(folder)];
    struct intent *intent = file_intent(file);

    file->entry.position = POSITION_PENDING + file->serial % POSITION_PENDING;
    file->life = FILE_PENDING;
    intent->made_here = true;
    intent->temporary = name_is_temporary(typed->bare);
    draft_begin(node);
    if (legacy) {
        legacy_bestow(legacy, node, typed->suffix);
    } else if (model) {
        predecessor_forget(volume);
    }
    if (model && !typed->suffix[0]) {
        attrs_inherit(&file->attrs, model);
        intent->type_stated = model->suffixed && view_of(node)->convert;
        file->suffixed = model->suffixed && !legacy;
    }
    const struct file *kin = fork_kin(folder->file, name);
    if (kin) {
        memcpy(file->attrs.own, kin->attrs.own, sizeof file->attrs.own);
        intent->type_stated = true;
    }
    file_state_type(file, typed->suffix);
    file->suffixed |= intent->type_stated;
    if (view_of(node)->start) {
        intent->fresh = true;
        intent->named_as_program = name_is_program(typed->bare);
        view_of(node)->start(file, typed->bare, model, &node->draft->base);
    }
    file_place(file, folder->file, NULL);
    file_remember_name(file, typed);
    return node;
}

static int create(struct node *folder, const struct typed_name *typed, struct handle **handle)
{
    struct legacy *legacy = legacy_find(folder, typed->bare);
    struct stored_name stored;
    int result = 0;

    if (legacy && legacy_name_is_free(legacy, folder->file)) {
        stored = legacy->entry.name;
    } else {
        result = folder_choose_name(folder->file, typed->bare, &stored);
    }
    return result < 0 ? result : open_empty(make_pending(folder, typed, &stored, legacy), handle);
}

int handle_create(struct node *folder, const char *name, bool locked, struct handle **handle)
{
    struct typed_name typed;
    int result = check_current(folder->file->volume);

    result = result < 0 ? result : folder_prepare(folder, name, &typed);
    if (result < 0) {
        return result;
    }
    struct file *file = folder_find(folder->file, &folder->file->live, typed.bare);
    if (file) {
        result = recreate(&file->nodes[node_view(folder)], &typed, handle);
    } else {
        result = create(folder, &typed, handle);
    }
    if (result == 0) {
        (*handle)->node->file->attrs.locked = locked;
    }
    return result;
}

struct node *handle_node(const struct handle *handle)
{
    return handle->node;
}

bool volume_has_handles(const struct volume *volume)
{
    return volume->handles != NULL;
}

static int past_failure(const struct handle *handle)
{
    return handle->failure ? fail(&handle->node->file->volume->error, -handle->failure, "%s", handle->reason)
                           : 0;
}

/* Gets the draft ready for a change that reaches `end`. */
static int prepare(struct handle *handle, uint64_t end)
{
    struct node *node = handle->node;
    struct error *error = &node->file->volume->error;
    int result = past_failure(handle);

    if (result == 0 && !handle->writes) {
        return fail(error, EBADF, "the file is not open for writing");
    }
    result = result < 0 ? result : node_load(node);
    if (result < 0) {
        return result;
    }
    if (view_of(node)->edit_disk && end > node->bytes.size) {
        return draft_drop(node, fail(error, ENOSPC, "this is past the end of the disk"));
    }
    if (!view_of(node)->edit_disk && end > FILE_MAX_SIZE) {
        return draft_drop(node, fail(error, EFBIG, "no file on these disks can be longer than 16 MiB"));
    }
    draft_begin(node);
    node->draft->written = true;
    return 0;
}

static int finish(struct node *node)
{
    int result = draft_reserve(node);

    return result < 0 ? draft_drop(node, result) : 0;
}

static int write_draft(struct handle *handle, uint64_t offset, struct span bytes)
{
    struct buf *draft = &handle->node->bytes;
    int result = prepare(handle, offset + bytes.size);

    if (result < 0 || bytes.size == 0) {
        return result;
    }
    /* Lines are whole only in a draft that grows from front to back. In a batch, the commit is heard. */
    handle->node->draft->progress.has_ended |= offset != draft->size || handle->node->file->volume->in_batch;
    room_note_write(handle->node, (size_t)offset, bytes.size);
    if (offset >= draft->size) {
        buf_resize(draft, (size_t)offset);
        buf_add(draft, bytes.data, bytes.size);
    } else {
        buf_resize(draft, MAX(draft->size, (size_t)offset + bytes.size));
        memcpy(draft->data + offset, bytes.data, bytes.size);
    }
    result = draft_vet(handle->node, bytes.size);
    return result < 0 ? draft_drop(handle->node, result) : finish(handle->node);
}

int handle_write(struct handle *handle, uint64_t offset, struct span bytes)
{
    int result = write_draft(handle, offset, bytes);

    return handle->failure ? conclude(handle->node->file, result) : result;
}

int handle_truncate(struct handle *handle, uint64_t size)
{
    if (view_of(handle->node)->edit_disk) {
        /* As on a block device, so that a `dd` without conv=notrunc loses nothing. */
        return past_failure(handle);
    }
    int result = prepare(handle, size);
    if (result == 0) {
        handle->node->draft->progress = (struct progress){.has_ended = size > 0};
        file_intent(handle->node->file)->from_nothing |= size == 0;
        buf_resize(&handle->node->bytes, (size_t)size);
        result = finish(handle->node);
    }
    return handle->failure ? conclude(handle->node->file, result) : result;
}

enum draft_state handle_draft(const struct handle *handle)
{
    if (!handle->writes || handle->failure || !handle->node->draft) {
        return DRAFT_NONE;
    }
    return handle->node->draft->written ? DRAFT_WRITTEN : DRAFT_BLANK;
}

int handle_flush(struct handle *handle, bool durable)
{
    struct node *node = handle->node;
    int result = past_failure(handle);

    if (result == 0 && handle->writes && node->draft) {
        bool written = node->draft->written;

        result = draft_commit(node, durable);
        legacy_free(result == 0 && written ? legacy_of(node->file) : NULL);
    }
    conclude(node->file, result);
    return result == 0 && durable ? volume_sync(node->file->volume) : result;
}

int handle_close(struct handle *handle)
{
    struct node *node = handle->node;
    int result = handle->writes && node->writers == 1 && node->draft ? draft_commit(node, false) : 0;

    conclude(node->file, handle->failure ? handle->failure : result);
    detach(handle);
    return result;
}

void handle_abandon(struct handle *handle)
{
    if (handle->writes && handle->node->writers == 1) {
        bool dropped = handle->node->draft != NULL;

        draft_drop(handle->node, -ECANCELED);
        conclude(handle->node->file, dropped ? -ECANCELED : 0);
    }
    detach(handle);
}
