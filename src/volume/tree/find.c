#include "volume/tree/find.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "volume/tree/memo.h"
#include "volume/tree/memory.h"

static struct file *find_alias(const struct file *folder, const struct files *files, const char *bare,
                               bool ignore_case)
{
    memory_load(folder->volume);
    const char *listed = files == &folder->live
                             ? aliases_find(folder->volume->aliases, folder->entry.id, bare, ignore_case)
                             : NULL;

    return listed ? files_find(files, listed, false) : NULL;
}

/* Where files are listed as typed, mygame.bas and my_game.bas are two, though the second is MYGAME.BAS. */
static struct file *unless_listed_otherwise(struct file *file)
{
    return file && file->volume->options.typed && memory_name(file) && memo_has_other_name(file) ? NULL
                                                                                                 : file;
}

static bool same_but_for_case(const struct name_rules *rules, const struct stored_name *a,
                              const struct stored_name *b)
{
    size_t same = 0;

    while (same < STORED_NAME_MAX && name_same_letter(rules, a->bytes[same], b->bytes[same])) {
        same++;
    }
    return same == STORED_NAME_MAX;
}

struct file *folder_find(const struct file *folder, const struct files *files, const char *bare)
{
    const struct name_rules *rules = folder->volume->fs->names;
    struct file *file = files_find(files, bare, false);
    struct stored_name stored;

    file = file ? file : find_alias(folder, files, bare, false);
    if (file) {
        return file;
    }
    /* Another spelling of the same stored name: "100%" for "100%25". */
    bool parsed = name_parse(rules, bare, &stored);
    struct host_name shown = parsed ? name_show(rules, &stored) : (struct host_name){""};
    file = parsed ? files_find(files, shown.text, false) : NULL;
    file = file ? file : unless_listed_otherwise(files_find(files, bare, true));
    file = file ? file : find_alias(folder, files, bare, true);

    /* A name with an escaped letter says that its case is meant, so only others get this last chance. */
    if (file || !parsed || strchr(bare, '%')) {
        return file;
    }
    files = files_like(files, &stored);
    for (size_t i = 0; i < files->count && !file; i++) {
        /* A duplicate answers to its number alone. */
        if (same_but_for_case(rules, &files->items[i]->entry.name, &stored) &&
            strcmp(name_show(rules, &files->items[i]->entry.name).text, files->items[i]->bare) == 0) {
            file = unless_listed_otherwise(files->items[i]);
        }
    }
    return file;
}

/* Whether the DOS would take the name for that of a file which is there. */
static bool is_stored(const struct file *folder, const struct stored_name *stored)
{
    const struct name_rules *rules = folder->volume->fs->names;
    bool ignores_case = rules->unique && rules->mixed_case;
    const struct files *like = files_like(&folder->live, stored);

    for (size_t i = 0; i < like->count; i++) {
        struct stored_name other = like->items[i]->entry.name;

        /* A resource fork holds the name for its file. */
        if (rules->has_forks) {
            name_set_fork(&other, false);
        }
        if (ignores_case ? same_but_for_case(rules, &other, stored)
                         : memcmp(&other, stored, sizeof *stored) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_taken(struct file *folder, const struct stored_name *stored)
{
    return is_stored(folder, stored) ||
           folder_find(folder, &folder->live, name_show(folder->volume->fs->names, stored).text) != NULL;
}

static int choose_name(struct file *folder, const char *bare, struct stored_name *stored)
{
    struct volume *volume = folder->volume;
    const struct name_rules *rules = volume->fs->names;
    unsigned attempt = 0;

    /* Under `typed`, a file can have this very name on the disk and be listed under another. */
    if (name_is_kept(rules, bare, stored) && !(volume->options.typed && is_stored(folder, stored))) {
        /* An escape says that an odd name is meant. */
        bool refused = volume->options.strict && !name_is_typable(rules, stored) && !strchr(bare, '%');

        return refused ? fail(&volume->error, EINVAL, "the DOS cannot open such a name; it could open %s",
                              name_show(rules, (struct stored_name[]){name_derive(rules, bare, 0)}).text)
                       : 0;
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

/* Gives the name of the resource fork that waits for a file called `bare`, if one does. */
static bool join_fork(const struct file *folder, const char *bare, struct stored_name *stored)
{
    struct host_name name;
    bool possible = folder->volume->fs->names->has_forks &&
                    snprintf(name.text, sizeof name.text, "%s" FORK_ENDING, bare) < (int)sizeof name.text;
    const struct file *fork = possible ? folder_find(folder, &folder->live, name.text) : NULL;

    if (fork) {
        *stored = fork->entry.name;
        name_set_fork(stored, false);
    }
    return fork && !files_find(&folder->live, name_show(folder->volume->fs->names, stored).text, false);
}

int folder_choose_name(struct file *folder, const char *bare, struct stored_name *stored)
{
    size_t length = name_without_fork(folder->volume->fs->names, bare);
    struct host_name own = {""};

    if (!bare[length]) {
        return join_fork(folder, bare, stored) ? 0 : choose_name(folder, bare, stored);
    }
    /* A resource fork has the name that its file has, or would get. */
    memcpy(own.text, bare, length);
    const struct file *owner = folder_find(folder, &folder->live, own.text);
    int result = owner ? 0 : choose_name(folder, own.text, stored);
    if (owner && (owner->entry.is_folder || owner->entry.forked)) {
        return fail(&folder->volume->error, EINVAL, "%s cannot get a resource fork", owner->name);
    }
    *stored = owner ? owner->entry.name : *stored;
    name_set_fork(stored, true);
    return result;
}

void file_remember_name(struct file *file, const struct typed_name *typed)
{
    struct file *folder = file->parent;
    char given[sizeof typed->bare + sizeof typed->spelt];

    memcpy(stpcpy(given, typed->bare), typed->spelt, strlen(typed->spelt) + 1);
    memory_note_name(file, name_is_fork(&file->entry.name) && file->volume->fs->names->has_forks ? file->name
                                                                                                 : given);
    if (folder_find(folder, &folder->live, typed->bare) != file) {
        aliases_add(file->volume->aliases, folder->entry.id, typed->bare, file->bare);
    }
}
