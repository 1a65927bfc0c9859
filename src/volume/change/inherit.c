#include "volume/change/inherit.h"

#include <stdlib.h>
#include <string.h>

/* The files go by their serial numbers, since either may be gone by the time that it is asked for. */
struct predecessor {
    uint32_t backup;
    uint32_t folder;
    struct stored_name name;
};

void predecessor_forget(struct volume *volume)
{
    free(volume->predecessor);
    volume->predecessor = NULL;
}

void predecessor_note(const struct file *backup, const struct file *folder, const struct stored_name *name)
{
    struct volume *volume = folder->volume;

    predecessor_forget(volume);
    volume->predecessor = mem_alloc(1, sizeof *volume->predecessor);
    *volume->predecessor = (struct predecessor){backup->serial, folder->serial, *name};
}

static struct file *find_serial(struct file *file, uint32_t serial)
{
    struct file *found = file->serial == serial ? file : NULL;

    for (size_t i = 0; i < file->live.count && !found; i++) {
        found = find_serial(file->live.items[i], serial);
    }
    return found;
}

struct file *predecessor_take(struct file *folder, const struct stored_name *name)
{
    const struct predecessor *last = folder->volume->predecessor;
    bool meant = last && last->folder == folder->serial && memcmp(&last->name, name, sizeof *name) == 0;
    struct file *backup = meant ? find_serial(folder->volume->root, last->backup) : NULL;

    predecessor_forget(folder->volume);
    return backup;
}

void attrs_inherit(struct attrs *attrs, const struct file *model)
{
    if (model->suffixed || !model->volume->fs->backend->typing) {
        memcpy(attrs->own, model->attrs.own, sizeof attrs->own);
    }
}
