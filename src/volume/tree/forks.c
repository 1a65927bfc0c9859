#include "volume/tree/forks.h"

#include <stdlib.h>
#include <string.h>

#include "volume/tree/sync.h"

static struct stored_name kin_name(struct stored_name name)
{
    name_set_fork(&name, !name_is_fork(&name));
    return name;
}

struct file *fork_kin(const struct file *folder, const struct stored_name *name)
{
    const struct name_rules *rules = folder->volume->fs->names;
    struct stored_name other = kin_name(*name);

    return rules->has_forks ? files_find(&folder->live, name_show(rules, &other).text, false) : NULL;
}

void fork_follow(struct file *folder, const struct entry *entry)
{
    struct fs *fs = folder->volume->fs;
    struct stored_name name = kin_name(entry->name);
    struct file *kin = fork_kin(folder, &entry->name);
    struct entries listed = {0};
    const struct entry *now = NULL;

    if (!kin && !entry->forked) {
        return;
    }
    fs->backend->list(fs, folder->entry.id, false, &listed);
    for (size_t i = 0; i < listed.count && !now; i++) {
        now = memcmp(&listed.items[i].name, &name, sizeof name) == 0 ? &listed.items[i] : NULL;
    }
    if (now && !kin && name_is_fork(&name)) {
        kin = file_new(folder->volume, now);
        file_update(kin, now, NULL);
        file_place(kin, folder, NULL);
    } else if (now && kin && !now->is_folder) {
        kin->form_known = false;
        file_update(kin, now, NULL);
    } else if (!now && kin && kin->life == FILE_STORED) {
        file_retire(kin);
    }
    free(listed.items);
}

static bool is_in_tree(const struct file *folder, const struct entry *entry)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        if (folder->live.items[i]->life == FILE_STORED && folder->live.items[i]->entry.id == entry->id) {
            return true;
        }
    }
    return false;
}

bool fork_vacancy(const struct file *fork, struct entry *vacancy)
{
    struct fs *fs = fork->volume->fs;
    struct entries listed = {0};
    bool found = false;

    if (fork->life != FILE_STORED || fork->entry.deleted || !fork->entry.forked ||
        !name_is_fork(&fork->entry.name)) {
        return false;
    }
    /* By place, since names may repeat on a damaged disk. A fork is listed straight after its file. */
    fs->backend->list(fs, fork->parent->entry.id, false, &listed);
    for (size_t i = 1; i < listed.count; i++) {
        const struct entry *owner = &listed.items[i - 1];

        if (listed.items[i].id == fork->entry.id && owner->size == 0 && !is_in_tree(fork->parent, owner)) {
            *vacancy = *owner;
            found = true;
        }
    }
    free(listed.items);
    return found;
}

bool folder_vacancy(const struct file *folder, const struct stored_name *name, struct entry *vacancy)
{
    const struct file *fork = fork_kin(folder, name);

    return fork && fork_vacancy(fork, vacancy);
}

/* With the block that describes the forks ruined, nothing of either can be reached. */
static bool is_beyond_parting(const struct file *file)
{
    const struct file *fork = fork_kin(file->parent, &file->entry.name);

    return file->entry.damaged && fork && fork->entry.damaged && fork->entry.size == 0;
}

int fork_remove_one(struct file *file)
{
    struct fs *fs = file->volume->fs;
    struct error *error = &file->volume->error;
    struct entry entry = file->entry;

    if (entry_has_fork(&entry) && !is_beyond_parting(file)) {
        return entry.size == 0 && !entry.damaged ? 0 : fs_store(fs, &entry, CONTENT, span_of_text(""), error);
    }
    fork_vacancy(file, &entry);
    return fs_remove(fs, &entry, error);
}
