/* Choosing the name under which a new file is stored. */
#include <string.h>
#include <strings.h>

#include "volume/internal.h"

static bool is_taken(struct file *folder, const struct stored_name *stored)
{
    for (size_t i = 0; i < folder->live.count; i++) {
        if (memcmp(&folder->live.items[i]->entry.name, stored, sizeof *stored) == 0) {
            return true;
        }
    }
    return folder_find(folder, &folder->live, name_show(folder->volume->fs->names, stored).text) != NULL;
}

int folder_choose_name(struct file *folder, const char *bare, struct stored_name *stored)
{
    struct volume *volume = folder->volume;
    const struct name_rules *rules = volume->fs->names;
    unsigned attempt = 0;

    if (name_is_kept(rules, bare, stored)) {
        return 0;
    }
    bool fits = name_parse(rules, bare, stored);
    do {
        *stored = name_derive(rules, bare, attempt++);
    } while (is_taken(folder, stored));

    if (volume->options.strict && strcasecmp(name_show(rules, stored).text, bare) != 0) {
        return fail(&volume->error, fits || bare[0] == '.' ? EINVAL : ENAMETOOLONG,
                    "the disk cannot hold this name; it would be %s", name_show(rules, stored).text);
    }
    return 0;
}

void file_remember_name(struct file *file, const char *bare)
{
    struct file *folder = file->parent;

    if (folder_find(folder, &folder->live, bare) != file) {
        aliases_add(file->volume->aliases, folder->entry.id, bare, file->bare);
    }
}
