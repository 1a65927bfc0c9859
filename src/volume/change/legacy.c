#include "volume/change/legacy.h"

#include <stdlib.h>
#include <string.h>

#include "volume/change/draft.h"
#include "volume/tree/content.h"
#include "volume/tree/memo.h"
#include "volume/views/view.h"

enum {
    MAX_WAITING = 16
};

static bool keep_bytes(struct legacy *legacy, struct fs *fs)
{
    const struct backend *backend = fs->backend;
    bool has_more = backend->raw_writable && backend->surplus && backend->surplus(fs, &legacy->entry) > 0;

    buf_grow_within(&legacy->content, legacy->entry.size + 1, legacy->entry.size + 1);
    return backend->read(fs, &legacy->entry, CONTENT, &legacy->content, NULL) == 0 &&
           (!has_more || backend->read(fs, &legacy->entry, RAW, &legacy->raw, NULL) == 0);
}

struct legacy *legacy_new(struct node *node, const char *name)
{
    struct file *file = node->file;
    struct caller caller = volume_caller(file->volume);
    struct typed_name typed;

    if (caller.thread == 0 || file->entry.is_folder ||
        name_split(name, file->volume->fs->backend->typing, &typed) < 0) {
        return NULL;
    }
    struct legacy *legacy = mem_alloc(1, sizeof *legacy);
    legacy->caller = caller;
    legacy->waits = true;
    legacy->folder = file->parent->serial;
    legacy->view = node_view(node);
    legacy->typed = mem_string(typed.bare);
    legacy->typed_with_suffix = typed.suffix[0] != 0;
    legacy->file = file;
    legacy->entry = file->entry;
    legacy->readable = keep_bytes(legacy, file->volume->fs);

    /* Neither can be worked out once the file is gone. */
    memo_prove(file);
    if (view_of(node)->convert) {
        file_form(file);
    }
    return legacy;
}

static bool is_of_name(const struct legacy *legacy, uint32_t folder, const char *typed)
{
    return legacy->folder == folder && strcmp(legacy->typed, typed) == 0;
}

void legacy_leave(struct legacy *legacy)
{
    struct volume *volume = legacy->file->volume;
    unsigned waiting = 1;

    for (struct legacy *other = volume->legacies, *next; other; other = next) {
        next = other->next;
        if (other->waits && (other->caller.thread == legacy->caller.thread ||
                             is_of_name(other, legacy->folder, legacy->typed) ||
                             !caller_is_recent(volume, &other->caller) || ++waiting > MAX_WAITING)) {
            legacy_free(other);
        }
    }
    legacy->generation = volume->generation;
    legacy->file->remains = &legacy->content;
    legacy->next = volume->legacies;
    volume->legacies = legacy;
}

struct legacy *legacy_find(struct node *folder, const char *bare)
{
    struct volume *volume = folder->file->volume;
    struct legacy *legacy = volume->legacies;

    while (legacy && (legacy->heir || !is_of_name(legacy, folder->file->serial, bare))) {
        legacy = legacy->next;
    }
    return legacy && legacy->view == node_view(folder) && caller_goes_on(volume, &legacy->caller) ? legacy
                                                                                                  : NULL;
}

bool legacy_name_is_free(const struct legacy *legacy, const struct file *folder)
{
    const struct volume *volume = folder->volume;

    /* A name with a '~' may be a duplicate's, whose twin has had the stored name all along. */
    if (legacy->generation == volume->generation && !volume->handles && !strchr(legacy->file->bare, '~')) {
        return true;
    }
    return !files_find(&folder->live, name_show(volume->fs->names, &legacy->entry.name).text, false);
}

void legacy_bestow(struct legacy *legacy, struct node *heir, const char *suffix)
{
    struct file *old = legacy->file;

    legacy->heir = heir->file->serial;
    legacy->waits = false;
    heir->draft->owed = legacy->entry.units;

    /* Deleting GAME#060803 and creating GAME is how git changes the address to the usual one. */
    old->suffixed &= !legacy->typed_with_suffix || suffix[0];

    /* An empty file has nothing to say about its kind. */
    old->form = legacy->entry.size > 0 ? old->form : NULL;
}

struct legacy *legacy_of(const struct file *heir)
{
    struct legacy *legacy = heir->volume->legacies;

    while (legacy && (legacy->heir == 0 || legacy->heir != heir->serial)) {
        legacy = legacy->next;
    }
    return legacy;
}

struct legacy *legacy_of_last_change(const struct volume *volume, uint32_t id)
{
    struct legacy *last = volume->legacies;

    return last && last->entry.id == id && last->generation == volume->generation && last->sectors.size > 0
               ? last
               : NULL;
}

void legacy_free(struct legacy *legacy)
{
    if (!legacy) {
        return;
    }
    for (struct legacy **link = &legacy->file->volume->legacies; *link; link = &(*link)->next) {
        if (*link == legacy) {
            *link = legacy->next;
            break;
        }
    }
    legacy->file->remains = NULL;
    buf_free(&legacy->content);
    buf_free(&legacy->raw);
    buf_free(&legacy->sectors);
    free(legacy->typed);
    free(legacy);
}

void legacies_free(struct volume *volume)
{
    for (struct legacy *legacy = volume->legacies, *next; legacy; legacy = next) {
        next = legacy->next;
        legacy_free(legacy);
    }
}
