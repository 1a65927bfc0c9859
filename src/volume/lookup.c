/* Finding files by name and by place. */
#include <string.h>
#include <strings.h>

#include "volume/internal.h"

static const char *const view_names[VIEW_COUNT] = {
    [VIEW_FILES] = "",           [VIEW_TEXT] = ".text", [VIEW_RAW] = ".raw",
    [VIEW_DELETED] = ".deleted", [VIEW_DISK] = ".disk",
};

uint32_t name_hash(const char *name)
{
    uint32_t hash = 0;

    for (; *name; name++) {
        hash = hash * 31 + (uint8_t)(*name | ('a' ^ 'A'));
    }
    return hash;
}

static struct file *find_listed(const struct files *files, const char *bare, bool ignore_case)
{
    uint32_t hash = name_hash(bare);

    for (size_t i = 0; i < files->count; i++) {
        struct file *file = files->items[i];

        if (file->name_hash == hash && (ignore_case ? strcasecmp : strcmp)(file->bare, bare) == 0) {
            return file;
        }
    }
    return NULL;
}

struct file *files_find_exact(const struct files *files, const char *bare)
{
    return find_listed(files, bare, false);
}

static struct file *find_alias(const struct file *folder, const struct files *files, const char *bare,
                               bool ignore_case)
{
    const char *listed = files == &folder->live
                             ? aliases_find(folder->volume->aliases, folder->entry.id, bare, ignore_case)
                             : NULL;

    return listed ? files_find_exact(files, listed) : NULL;
}

struct file *folder_find(const struct file *folder, const struct files *files, const char *bare)
{
    const struct name_rules *rules = folder->volume->fs->names;
    struct file *file = files_find_exact(files, bare);
    struct stored_name stored;

    file = file ? file : find_alias(folder, files, bare, false);
    if (file) {
        return file;
    }
    /* Another spelling of the same stored name: "100%" for "100%25". */
    bool parsed = name_parse(rules, bare, &stored);
    struct host_name shown = parsed ? name_show(rules, &stored) : (struct host_name){""};
    file = parsed ? files_find_exact(files, shown.text) : NULL;
    file = file ? file : find_listed(files, bare, true);
    file = file ? file : find_alias(folder, files, bare, true);

    /* A name with an escaped letter says that its case is meant, so only others get this last chance. */
    for (size_t i = 0; i < files->count && !file && parsed && !strchr(bare, '%'); i++) {
        const uint8_t *other = files->items[i]->entry.name.bytes;
        size_t same = 0;

        while (same < STORED_NAME_MAX && name_same_letter(rules, other[same], stored.bytes[same])) {
            same++;
        }
        /* A duplicate answers to its number alone. */
        if (same == STORED_NAME_MAX &&
            strcmp(name_show(rules, &files->items[i]->entry.name).text, files->items[i]->bare) == 0) {
            file = files->items[i];
        }
    }
    return file;
}

static bool has_deleted(const struct file *folder, bool everything)
{
    for (size_t i = 0; i < folder->deleted.count; i++) {
        if (everything || !folder->deleted.items[i]->entry.damaged) {
            return true;
        }
    }
    for (size_t i = 0; i < folder->live.count; i++) {
        if (has_deleted(folder->live.items[i], everything)) {
            return true;
        }
    }
    return false;
}

static bool is_shown(struct file *file, enum view view, bool everything)
{
    if (view == VIEW_DELETED) {
        return file->entry.deleted ? everything || !file->entry.damaged : has_deleted(file, everything);
    }
    return view != VIEW_TEXT || file->entry.is_folder || file_is_text(file);
}

static bool offers_view(struct node *folder, enum view view)
{
    return folder == volume_root(folder->file->volume) && view != VIEW_FILES && view != folder->view;
}

static bool suffix_matches(const struct file *file, const char *suffix)
{
    char own[SUFFIX_SIZE];

    if (!suffix[0]) {
        return true;
    }
    file->volume->fs->backend->typing->suffix(&file->attrs, own);
    return strcmp(own, suffix) == 0;
}

static struct file *find_in_view(struct node *node, const struct typed_name *typed)
{
    struct file *folder = node->file;
    struct file *file = NULL;

    if (node->view == VIEW_DISK) {
        disk_view_make(folder->volume);
        return files_find_exact(&folder->volume->disk_files, typed->bare);
    }
    if (node->view == VIEW_DELETED) {
        tree_list_deleted(folder->volume);
        file = folder_find(folder, &folder->deleted, typed->bare);
    }
    file = file ? file : folder_find(folder, &folder->live, typed->bare);
    return file && suffix_matches(file, typed->suffix) && is_shown(file, node->view, true) ? file : NULL;
}

static int split(struct node *folder, const char *name, struct typed_name *typed)
{
    struct volume *volume = folder->file->volume;
    int result = volume_readable(volume);

    if (result < 0) {
        return result;
    }
    if (!folder->file->entry.is_folder) {
        return fail(&volume->error, ENOTDIR, "not a folder");
    }
    if (folder->file->gone) {
        return fail(&volume->error, ENOENT, "the folder is gone");
    }
    if (folder->file->entry.damaged) {
        return fail(&volume->error, EIO, "the folder is damaged; `flop check` says how");
    }
    result = name_split(name, volume->fs->backend->typing, typed);
    return result < 0 ? fail(&volume->error, -result, "not a possible file name") : 0;
}

int node_lookup(struct node *folder, const char *name, struct node **node)
{
    struct volume *volume = folder->file->volume;
    struct typed_name typed;
    int result = split(folder, name, &typed);

    if (result < 0) {
        return result;
    }
    for (int view = 0; view < VIEW_COUNT && name[0] == '.'; view++) {
        if (offers_view(folder, (enum view)view) && strcmp(name, view_names[view]) == 0) {
            *node = volume_view(volume, (enum view)view);
            return 0;
        }
    }
    struct file *file = find_in_view(folder, &typed);
    if (file) {
        *node = &file->nodes[folder->view];
        return 0;
    }
    if (folder->view == VIEW_TEXT && folder_find(folder->file, &folder->file->live, typed.bare) &&
        !typed.suffix[0]) {
        return fail(&volume->error, ENOENT, "neither text nor a BASIC program that flopfs can list");
    }
    /* Not fail(): every file that is created is first looked up in vain, and this is quicker. */
    static const char missing[] = "no such file on the disk; `flop ls` lists them";
    memcpy(volume->error.text, missing, sizeof missing);
    return -ENOENT;
}

int node_walk(struct node *folder, const char *path, struct node **node)
{
    struct buf part = {0};
    int result = 0;

    *node = folder;
    for (path += strspn(path, "/"); *path && result == 0; path += strspn(path, "/")) {
        size_t length = strcspn(path, "/");

        buf_resize(&part, 0);
        buf_add(&part, path, length);
        path += length;
        result = strcmp(buf_text(&part), ".") == 0 ? 0 : node_lookup(*node, buf_text(&part), node);
    }
    buf_free(&part);
    return result;
}

/* The first file at or after the cursor that the view shows. The files have their positions from `base` on.
 */
static struct node *next_of(const struct files *files, uint64_t base, enum view view, uint64_t *cursor,
                            bool everything)
{
    for (size_t i = 0; i < files->count; i++) {
        struct file *file = files->items[i];

        if (base + file->entry.position >= *cursor && is_shown(file, view, everything)) {
            *cursor = base + file->entry.position + 1;
            return &file->nodes[view];
        }
    }
    return NULL;
}

struct node *node_next(struct node *folder, uint64_t *cursor, bool everything)
{
    struct file *file = folder->file;
    struct volume *volume = file->volume;
    struct node *node = NULL;

    if (!volume->fs) {
        return NULL;
    }
    if (folder->view == VIEW_DISK) {
        disk_view_make(volume);
        return next_of(&volume->disk_files, 0, VIEW_DISK, cursor, everything);
    }
    if (folder->view == VIEW_DELETED) {
        tree_list_deleted(volume);
        node = next_of(&file->deleted, 0, VIEW_DELETED, cursor, everything);
        return node ? node : next_of(&file->live, POSITION_PENDING, VIEW_DELETED, cursor, everything);
    }
    node = next_of(&file->live, 0, folder->view, cursor, everything);
    for (unsigned view = 0; view < VIEW_COUNT && !node && volume->options.list_views; view++) {
        if (POSITION_HIDDEN + view >= *cursor && offers_view(folder, (enum view)view)) {
            *cursor = POSITION_HIDDEN + view + 1;
            node = volume_view(volume, (enum view)view);
        }
    }
    return node;
}

const char *node_name(const struct node *node)
{
    if (node->file == node->file->volume->root) {
        return view_names[node->view];
    }
    return node->view == VIEW_TEXT ? node->file->bare : node->file->name;
}

int folder_prepare(struct node *folder, const char *name, struct typed_name *typed)
{
    struct volume *volume = folder->file->volume;
    int result = volume_writable(volume);

    if (result == 0) {
        result = split(folder, name, typed);
    }
    if (result == 0 && (folder->view == VIEW_DELETED || folder->view == VIEW_DISK ||
                        (folder->view == VIEW_RAW && !volume->fs->backend->raw_writable))) {
        return fail(&volume->error, EACCES, "files cannot be put into %s on this disk",
                    view_names[folder->view]);
    }
    return result;
}
