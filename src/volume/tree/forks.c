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
    if (now && !kin) {
        kin = file_new(folder->volume, now);
        file_update(kin, now, NULL);
        file_place(kin, folder, NULL);
    } else if (now && !now->is_folder) {
        kin->form_known = false;
        file_update(kin, now, NULL);
    } else if (!now && kin && kin->life == FILE_STORED) {
        file_retire(kin);
    }
    free(listed.items);
}
