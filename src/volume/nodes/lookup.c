#include "volume/nodes/lookup.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "volume/tree/access.h"
#include "volume/tree/find.h"
#include "volume/tree/memory.h"
#include "volume/views/view.h"

bool node_is_shown(struct node *node, bool everything)
{
    return !view_of(node)->shows || view_of(node)->shows(node, everything);
}

/* The top of a view, if the folder has that as a hidden folder. */
static struct node *hidden_folder(struct node *folder, unsigned view)
{
    struct volume *volume = folder->file->volume;
    bool has = folder == volume_root(volume) && view != VIEW_FILES && view != node_view(folder);

    return has ? volume_view(volume, (enum view)view) : NULL;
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
    const struct view_type *view = view_of(node);
    struct file *folder = node->file;

    if (view->subject == OWN_FILES) {
        return files_find(view->extras(folder), typed->bare, false);
    }
    struct file *file = view->extras ? folder_find(folder, view->extras(folder), typed->bare) : NULL;
    file = file ? file : folder_find(folder, &folder->live, typed->bare);
    return file && suffix_matches(file, typed->suffix) && node_is_shown(&file->nodes[node_view(node)], true)
               ? file
               : NULL;
}

/* The file that has this name once the view has added its ending. */
static struct file *find_by_ending(struct node *node, struct typed_name typed)
{
    const char *ending = view_of(node)->ending;
    size_t length = strlen(typed.bare);

    if (length <= strlen(ending) || strcasecmp(typed.bare + length - strlen(ending), ending) != 0) {
        return NULL;
    }
    /* A folder that is listed as NAME.PNG comes before another spelling of NAME.png. */
    struct file *file = files_find(&node->file->live, typed.bare, false);
    if (file && file->entry.is_folder) {
        return NULL;
    }
    typed.bare[length - strlen(ending)] = '\0';
    file = find_in_view(node, &typed);
    return file && !file->entry.is_folder ? file : NULL;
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
    if (folder->file->life == FILE_GONE) {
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
    const char *unshown = view_of(folder)->unshown;
    struct typed_name typed;
    int result = split(folder, name, &typed);

    if (result < 0) {
        return result;
    }
    for (unsigned view = 0; view < view_count && name[0] == '.'; view++) {
        struct node *top = hidden_folder(folder, view);

        if (top && strcmp(name, node_name(top)) == 0) {
            *node = top;
            return 0;
        }
    }
    struct file *file = view_of(folder)->ending ? find_by_ending(folder, typed) : NULL;
    file = file ? file : find_in_view(folder, &typed);
    if (file) {
        *node = &file->nodes[node_view(folder)];
        return 0;
    }
    if (unshown && !typed.suffix[0] && folder_find(folder->file, &folder->file->live, typed.bare)) {
        return fail(&volume->error, ENOENT, "%s", unshown);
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

/* What a walk through a folder takes in besides the usual. */
struct reach {
    bool useless; /* what is there but of no use */
    bool system;  /* the DOS's own files */
};

static bool is_system(const struct file *file)
{
    struct fs *fs = file->volume->fs;

    return file->life == FILE_STORED && file->parent && !file->entry.deleted &&
           (file->entry.structural || (fs->backend->is_system && fs->backend->is_system(fs, &file->entry)));
}

/* The first file at or after the cursor that the view shows. Their positions count from `base`. */
static struct node *next_of(const struct files *files, uint64_t base, enum view view, uint64_t *cursor,
                            struct reach reach)
{
    for (size_t i = files_from(files, *cursor > base ? *cursor - base : 0); i < files->count; i++) {
        struct file *file = files->items[i];

        if ((reach.system || !is_system(file)) && node_is_shown(&file->nodes[view], reach.useless)) {
            *cursor = base + file->entry.position + 1;
            return &file->nodes[view];
        }
    }
    return NULL;
}

static struct node *next_node(struct node *folder, uint64_t *cursor, struct reach reach)
{
    const struct view_type *view = view_of(folder);
    struct file *file = folder->file;

    if (!file->volume->fs) {
        return NULL;
    }
    struct node *node =
        view->extras ? next_of(view->extras(file), 0, node_view(folder), cursor, reach) : NULL;
    if (!node && view->subject != OWN_FILES) {
        node = next_of(&file->live, view->extras ? POSITION_PENDING : 0, node_view(folder), cursor, reach);
    }
    for (unsigned each = 0; each < view_count && !node && file->volume->options.list_views; each++) {
        if (POSITION_HIDDEN + each >= *cursor && (node = hidden_folder(folder, each))) {
            *cursor = POSITION_HIDDEN + each + 1;
        }
    }
    return node;
}

struct node *node_next(struct node *folder, uint64_t *cursor, bool everything)
{
    return next_node(folder, cursor, (struct reach){everything, !folder->file->volume->options.hide_system});
}

uint64_t node_key(const struct node *node)
{
    return ((uint64_t)node->file->entry.id * 2 + node->file->entry.deleted) * view_count + node_view(node);
}

struct node *node_find(struct node *folder, uint64_t key)
{
    struct node *node = volume_view(folder->file->volume, (enum view)(key % view_count));
    uint64_t cursor = 0;

    while (node && node_key(node) != key) {
        node = next_node(folder, &cursor, (struct reach){.system = true});
    }
    return node;
}

/* The name that the file was given, if that is known and would reach it in this view. */
static const char *given_name(const struct node *node)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    const char *given = volume->fs && file->parent ? memory_name(file) : NULL;
    struct typed_name typed;

    if (!given || name_split(given, volume->fs->backend->typing, &typed) < 0) {
        return NULL;
    }
    for (unsigned view = 0; view < view_count && given[0] == '.'; view++) {
        if (view != VIEW_FILES && strcmp(given, view_of(volume_view(volume, (enum view)view))->name) == 0) {
            return NULL;
        }
    }
    return typed.suffix[0] && (view_of(node)->convert || !suffix_matches(file, typed.suffix)) ? NULL : given;
}

/* The result lasts until the file's name changes. */
static const char *with_ending(struct node *node, const char *name)
{
    struct buf whole = {0};

    buf_printf(&whole, "%s%s", name, view_of(node)->ending);
    if (!node->name || strcmp(node->name, buf_text(&whole)) != 0) {
        free(node->name);
        node->name = mem_string(buf_text(&whole));
    }
    buf_free(&whole);
    return node->name;
}

const char *node_name(const struct node *node)
{
    if (node->file == node->file->volume->root) {
        return view_of(node)->name;
    }
    const char *given = node->file->volume->options.typed ? given_name(node) : NULL;
    if (view_of(node)->ending && !node->file->entry.is_folder) {
        return with_ending(&node->file->nodes[node_view(node)], given ? given : node->file->bare);
    }
    if (given) {
        return given;
    }
    return view_of(node)->convert ? node->file->bare : node->file->name;
}

/* On a disk of several volumes, files go only into those that can be written. */
static int check_volume(struct file *folder, const struct typed_name *typed)
{
    struct volume *volume = folder->volume;
    struct space space;

    if (folder == volume->root && !folder_find(folder, &folder->live, typed->bare)) {
        return fail(&volume->error, EPERM,
                    "the top of this disk holds only its volumes; put files into one of those folders");
    }
    fs_space(volume->fs, folder->entry.id, &space);
    return space.hazard ? fail(&volume->error, EROFS, "this volume can only be read: %s", space.hazard) : 0;
}

int folder_prepare(struct node *folder, const char *name, struct typed_name *typed)
{
    struct volume *volume = folder->file->volume;
    int result = volume_writable(volume);

    result = result < 0 ? result : split(folder, name, typed);
    if (result == 0 && !view_takes_writes(folder)) {
        return fail(&volume->error, EACCES, "files cannot be put into %s on this disk",
                    view_of(folder)->name);
    }
    return result == 0 && volume->fs->has_volumes ? check_volume(folder->file, typed) : result;
}
