#include "volume/change/inherit.h"

#include <stdlib.h>
#include <string.h>

#include "volume/change/caller.h"
#include "volume/tree/find.h"

/* What editors put between a file's name and the rest of its backup's. */
#define JOINTS ".~#_-"

/* The files go by their serial numbers, since either may be gone by the time that it is asked for. */
struct predecessor {
    uint32_t backup;
    uint32_t folder;
    struct stored_name name;
    struct host_name typed; /* the name that it had, as the backup's spells it; or empty */
    struct caller caller;
    bool for_anyone; /* the backup's name leaves no doubt, so any process may follow it up at any time */
};

void predecessor_forget(struct volume *volume)
{
    free(volume->predecessor);
    volume->predecessor = NULL;
}

/* The part of `typed` that reaches the file, if more is joined to it; else an empty name. */
static struct host_name name_within(const struct file *file, const char *typed)
{
    const char *start = typed + strspn(typed, JOINTS);
    struct host_name part;

    for (size_t length = strlen(start); length > 0; length--) {
        if (start[length] ? strchr(JOINTS, start[length]) != NULL : start > typed) {
            memcpy(part.text, start, length);
            part.text[length] = 0;
            if (folder_find(file->parent, &file->parent->live, part.text) == file) {
                return part;
            }
        }
    }
    return (struct host_name){""};
}

bool rename_sets_aside(const struct file *file, const char *typed)
{
    struct host_name own = name_within(file, typed);
    const char *rest = own.text[0] ? strstr(typed, own.text) + strlen(own.text) : "";

    return rest[0] && name_is_set_aside(rest);
}

void predecessor_note(const struct file *file, const char *typed)
{
    struct volume *volume = file->volume;
    struct host_name own = name_within(file, typed);
    bool for_anyone = name_is_backup(typed, own.text[0] ? own.text : file->bare);

    if (for_anyone || own.text[0] || name_is_set_aside(typed) || name_is_temporary(typed)) {
        predecessor_forget(volume);
        volume->predecessor = mem_alloc(1, sizeof *volume->predecessor);
        *volume->predecessor = (struct predecessor){file->serial, file->parent->serial,  file->entry.name,
                                                    own,          volume_caller(volume), for_anyone};
    }
}

struct file *predecessor_find(struct file *folder, const char *bare, const struct stored_name *name)
{
    struct volume *volume = folder->volume;
    const struct predecessor *last = volume->predecessor;

    if (last && last->folder == folder->serial &&
        (memcmp(&last->name, name, sizeof *name) == 0 || strcmp(last->typed.text, bare) == 0)) {
        return last->for_anyone || caller_goes_on(volume, &last->caller)
                   ? file_by_serial(volume->root, last->backup)
                   : NULL;
    }
    /* An editor may write its new file under a third name in between, but does so at once. */
    if (last && !caller_is_recent(volume, &last->caller)) {
        predecessor_forget(volume);
    }
    return NULL;
}

void attrs_inherit(struct attrs *attrs, const struct file *model)
{
    if (model->suffixed || !model->volume->fs->backend->typing) {
        memcpy(attrs->own, model->attrs.own, sizeof attrs->own);
    }
}
