#include "volume/change/room.h"

#include "volume/change/draft.h"
#include "volume/tree/forks.h"
#include "volume/views/view.h"

/* Takes what open drafts have reserved, but for `except`, off the free space of a folder. */
static void drafts_deduct(const struct file *folder, const struct node *except, struct space *space)
{
    for (const struct handle *handle = folder->volume->handles; handle; handle = handle->next) {
        const struct node *node = handle->node;
        bool counted = node == except || !node->draft || node->file->life == FILE_GONE ||
                       (folder->volume->fs->has_volumes && folder->parent && node->file->parent != folder);

        /* A node can have several handles; its last one counts. */
        for (const struct handle *later = handle->next; !counted && node->handles > 1 && later;
             later = later->next) {
            counted = later->node == node;
        }
        if (!counted) {
            space->free_units -= MIN(space->free_units, node->draft->reserved.units);
            space->free_slots -=
                node->file->parent == folder ? MIN(space->free_slots, node->draft->reserved.slots) : 0;
        }
    }
}

void volume_usage(struct node *folder, struct usage *usage)
{
    struct file *file = folder->file;
    struct fs *fs = file->volume->fs;

    *usage = (struct usage){.unit_size = 1, .unit_name = "byte"};
    if (!fs) {
        return;
    }
    while (file && (!file->entry.is_folder || file->entry.damaged || file->life == FILE_GONE)) {
        file = file->parent;
    }
    file = file ? file : folder->file->volume->root;
    fs_space(fs, file->entry.id, &usage->space);
    drafts_deduct(file, NULL, &usage->space);
    usage->unit_size = fs->unit_sectors * fs->disk->geometry.sector_size;
    usage->unit_name = fs->unit_name;
}

void room_note_write(struct node *node, size_t offset, size_t size)
{
    struct draft *draft = node->draft;

    draft->changed_from = draft->changed_from < draft->changed_to ? MIN(draft->changed_from, offset) : offset;
    draft->changed_to = MAX(draft->changed_to, offset + size);
}

static int find_cost(struct node *node, const struct attrs *attrs, struct span bytes, struct cost *cost)
{
    struct file *file = node->file;
    struct draft *draft = node->draft;
    struct fs *fs = file->volume->fs;
    struct entry entry = file->entry;

    if (!fs->backend->draft_cost || bytes.data != buf_span(&node->bytes).data) {
        return fs->backend->cost(fs, file->life == FILE_PENDING ? NULL : &entry, attrs, view_of(node)->extent,
                                 bytes, cost, &file->volume->error);
    }
    entry.folder = file->parent->entry.id;
    entry.attrs = *attrs;
    struct revision revision = {&entry,
                                fork_kin(file->parent, &entry.name) != NULL,
                                bytes,
                                draft->changed_from,
                                draft->changed_to,
                                &draft->cost_memo};
    draft->changed_from = draft->changed_to = 0;
    return fs->backend->draft_cost(fs, &revision, cost, &file->volume->error);
}

static int check_fit(struct volume *volume, struct cost cost, const struct space *space)
{
    const struct fs *fs = volume->fs;

    if (cost.slots > space->free_slots) {
        return refuse_full_directory(&volume->error);
    }
    if (cost.units > space->free_units) {
        return fail(&volume->error, ENOSPC, "the %s is full: this takes %u more %s%s, and %u %s free",
                    fs->has_volumes ? "volume" : "disk", cost.units, fs->unit_name,
                    cost.units == 1 ? "" : "s", space->free_units, space->free_units == 1 ? "is" : "are");
    }
    return 0;
}

int room_check_move(struct file *file, const struct file *folder, const struct file *replaced)
{
    struct fs *fs = file->volume->fs;
    bool takes_over = replaced && replaced->life == FILE_STORED;
    struct cost cost = {.units = file->entry.units, .slots = !replaced};
    struct space space;

    if (!fs->has_volumes || file->parent == folder) {
        return 0;
    }
    EACH_NODE (node, file) {
        cost.units += node->draft ? node->draft->reserved.units : 0;
    }
    cost.units -= takes_over ? MIN(cost.units, fs_units_held(fs, &replaced->entry)) : 0;
    fs_space(fs, folder->entry.id, &space);
    drafts_deduct(folder, NULL, &space);
    return check_fit(file->volume, cost, &space);
}

int room_reserve(struct node *node, const struct attrs *attrs, struct span bytes)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    struct fs *fs = volume->fs;
    struct space space;
    struct cost cost;

    fs_space(fs, file->parent->entry.id, &space);
    drafts_deduct(file->parent, node, &space);
    int result = find_cost(node, attrs, bytes, &cost);
    if (result < 0) {
        return result;
    }
    cost.units -= MIN(cost.units, node->draft->held);
    result = check_fit(volume, cost, &space);
    if (result == 0) {
        node->draft->reserved = (struct cost){MAX(cost.units, node->draft->owed), cost.slots};
    }
    return result;
}
