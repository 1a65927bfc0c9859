#include "volume/change/room.h"

#include "volume/change/draft.h"
#include "volume/views/view.h"
#include "volume/views/views.h"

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

int room_reserve(struct node *node, const struct attrs *attrs, struct span bytes)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    struct fs *fs = volume->fs;
    struct space space;
    struct cost cost;

    fs_space(fs, file->parent->entry.id, &space);
    drafts_deduct(file->parent, node, &space);
    int result = fs->backend->cost(fs, file->life == FILE_PENDING ? NULL : &file->entry, attrs,
                                   view_of(node)->extent, bytes, &cost, &volume->error);
    if (result < 0) {
        return result;
    }
    cost.units -= MIN(cost.units, node->draft->held);
    if (cost.slots > space.free_slots) {
        return refuse_full_directory(&volume->error);
    }
    if (cost.units > space.free_units) {
        return fail(&volume->error, ENOSPC, "the disk is full: this takes %u more %s%s, and %u %s free",
                    cost.units, fs->unit_name, cost.units == 1 ? "" : "s", space.free_units,
                    space.free_units == 1 ? "is" : "are");
    }
    node->draft->reserved = cost;
    return 0;
}
