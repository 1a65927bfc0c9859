/* Renaming, over another file too, and undeleting. */
#include <string.h>

#include "volume/internal.h"

struct move {
    struct volume *volume;
    struct file *source;
    struct file *folder;
    struct file *target; /* the file that is replaced, or NULL */
    struct file *model;  /* the file whose place is taken: the target, or a backup's original; or NULL */
    struct typed_name typed;
    struct stored_name name;
    enum view view;

    struct entry entry;           /* the result */
    const struct text_form *form; /* its form, if it has been converted */
};

struct file *predecessor_take(struct file *folder, const struct stored_name *name)
{
    struct predecessor last = folder->volume->predecessor;

    folder->volume->predecessor = (struct predecessor){0};
    return last.folder == folder && memcmp(&last.name, name, sizeof *name) == 0 ? last.backup : NULL;
}

void attrs_inherit(struct attrs *attrs, const struct file *model)
{
    if (model->suffixed || !model->volume->fs->backend->typing) {
        memcpy(attrs->own, model->attrs.own, sizeof attrs->own);
    }
}

static unsigned height(const struct file *folder)
{
    unsigned most = 0;

    for (size_t i = 0; i < folder->live.count; i++) {
        unsigned below = height(folder->live.items[i]);

        most = MAX(most, below);
    }
    return most + folder->entry.is_folder;
}

static int check_folder_move(const struct move *move)
{
    for (const struct file *above = move->folder; above; above = above->parent) {
        if (above == move->source) {
            return fail(&move->volume->error, EINVAL, "a folder cannot be moved into itself");
        }
    }
    if (file_depth(move->folder) + height(move->source) > FOLDER_MAX_DEPTH) {
        return refuse_too_deep(&move->volume->error);
    }
    return 0;
}

static int check_target(const struct move *move, bool replace)
{
    struct file *target = move->target;
    struct error *error = &move->volume->error;

    if (!replace || move->source->entry.deleted ||
        (move->view == VIEW_TEXT && !target->entry.is_folder && !file_is_text(target))) {
        return fail(error, EEXIST, "%s has this name", target->name);
    }
    if (target->entry.is_folder != move->source->entry.is_folder) {
        return target->entry.is_folder ? fail(error, EISDIR, "%s is a folder", target->name)
                                       : fail(error, ENOTDIR, "%s is not a folder", target->name);
    }
    int result = file_accepts_suffix(target, move->typed.suffix);
    result = result < 0 ? result : file_deletable(target);
    return result == -EPERM ? fail(error, EPERM, "cannot replace %s: %s", target->name, error->text) : result;
}

/* Finds the target and the stored name. */
static int plan(struct move *move, bool replace)
{
    struct file *source = move->source;
    struct file *found = folder_find(move->folder, &move->folder->live, move->typed.bare);
    int result = source->entry.is_folder ? check_folder_move(move) : 0;

    if (result < 0) {
        return result;
    }
    if (found == source) {
        /* Only the case or the suffix changes. */
        if (strcmp(move->typed.bare, source->bare) == 0 ||
            !name_is_kept(move->volume->fs->names, move->typed.bare, &move->name)) {
            move->name = source->entry.name;
        }
        return 0;
    }
    if (found) {
        move->target = move->model = found;
        move->name = found->entry.name;
        return check_target(move, replace);
    }
    result = folder_choose_name(move->folder, move->typed.bare, &move->name);
    move->model = result == 0 ? predecessor_take(move->folder, &move->name) : NULL;
    move->model = move->model == source ? NULL : move->model;
    return result;
}

/* The attributes that the file has under its new name. */
static struct attrs new_attrs(const struct move *move)
{
    const struct typing *typing = move->volume->fs->backend->typing;
    const struct file *source = move->source;
    struct attrs attrs = source->entry.attrs;

    if (move->typed.suffix[0]) {
        typing->apply_suffix(move->typed.suffix, &attrs);
    } else if (move->model && (typing || (source->temporary && !source->pinned))) {
        attrs_inherit(&attrs, move->model);
    }
    return attrs;
}

/* Saving by rename in `.text/`: the temporary file goes, and its text is stored in the target's form. */
static int apply_as_text(struct move *move)
{
    struct fs *fs = move->volume->fs;
    struct error *error = &move->volume->error;
    struct attrs attrs = new_attrs(move);
    struct buf content = {0};
    int result = text_reconvert(move->source, move->model, move->typed.bare, &attrs, &move->form, &content);

    result = result < 0 ? result : fs_remove(fs, &move->source->entry, error);
    if (move->target && !move->target->pending) {
        move->entry = move->target->entry;
    } else {
        move->entry = (struct entry){.folder = move->folder->entry.id, .name = move->name};
    }
    move->entry.attrs = attrs;
    result = result < 0 ? result : fs_store(fs, &move->entry, CONTENT, buf_span(&content), error);
    buf_free(&content);
    return result;
}

static int apply(struct move *move)
{
    struct fs *fs = move->volume->fs;
    struct error *error = &move->volume->error;
    const struct entry *replaced = move->target && !move->target->pending ? &move->target->entry : NULL;
    struct entry *entry = &move->entry;
    struct attrs attrs = new_attrs(move);

    if (move->view == VIEW_TEXT && text_rename_converts(move->source, move->model, move->typed.bare)) {
        return apply_as_text(move);
    }
    *entry = move->source->entry;
    int result = entry->deleted ? fs_undelete(fs, entry, &move->name, error) : 0;
    if (result == 0 && (replaced || entry->folder != move->folder->entry.id ||
                        memcmp(&entry->name, &move->name, sizeof move->name) != 0)) {
        result = fs_rename(fs, entry, move->folder->entry.id, &move->name, replaced, error);
    }
    if (result == 0 && memcmp(&attrs, &move->source->entry.attrs, sizeof attrs) != 0) {
        result = fs_set_attrs(fs, entry, &attrs, error);
    }
    return result;
}

/* Brings the tree up to date with a rename that has been committed. */
static void settle(struct move *move)
{
    struct volume *volume = move->volume;
    struct file *file = move->source;
    struct file *from = file->parent;
    struct entry old = file->entry;
    bool same_name =
        from == move->folder && !move->target && memcmp(&old.name, &move->name, sizeof old.name) == 0;

    if (!old.is_folder && !same_name && name_is_backup(move->typed.bare, file->bare)) {
        volume->predecessor = (struct predecessor){file, from, old.name};
    }
    if (!same_name) {
        aliases_drop(volume->aliases, from->entry.id, file->bare);
    }
    if (move->target) {
        /* Unplaced first, so that the names that reached the target stay and now reach this file. */
        file_unplace(move->target);
        file_retire(move->target);
    }
    if (move->form || memcmp(old.attrs.own, move->entry.attrs.own, sizeof old.attrs.own) != 0) {
        file->form = move->form;
        file->form_known = move->form != NULL;
        memcpy(file->attrs.own, move->entry.attrs.own, sizeof file->attrs.own);
    }
    file_unplace(file);
    file_update(file, &move->entry, NULL);
    file_place(file, move->folder, move->target ? move->target->bare : same_name ? file->bare : NULL);
    file_remember_name(file, move->typed.bare);
    file->temporary &= name_is_temporary(move->typed.bare);
    file->made_as_text &= file->temporary;
    if (old.is_folder) {
        aliases_move(volume->aliases, old.id, file->entry.id);
        tree_sync(volume);
    }
}

static void settle_undeleted(struct move *move)
{
    struct file *file = file_new(move->volume, &move->entry);

    file_retire(move->source);
    file_update(file, &move->entry, NULL);
    file_place(file, move->folder, NULL);
    file_remember_name(file, move->typed.bare);
}

/* `mv` answers EXDEV by deleting the target, copying, and deleting the source. That must never be set going
 * on two views of one file, or on a folder of which a view shows only a part. */
static int refuse_other_view(const struct move *move)
{
    struct error *error = &move->volume->error;

    if (move->source->entry.is_folder) {
        return fail(error, EPERM, "a folder cannot be moved to another view");
    }
    if (folder_find(move->folder, &move->folder->live, move->typed.bare) == move->source) {
        return fail(error, EINVAL, "these are two views of the same file");
    }
    return fail(error, EXDEV, "this has to be copied");
}

static int check_source(const struct move *move, struct node *node)
{
    struct file *file = node->file;
    struct error *error = &file->volume->error;
    struct buf content = {0};

    if (node->view != VIEW_DELETED || move->view != VIEW_FILES) {
        int result = file_removable(file);

        return result < 0 || node->view == move->view ? result : refuse_other_view(move);
    }
    tree_list_deleted(file->volume);
    if (file->gone || !file->entry.deleted) {
        return fail(error, file->gone ? ESTALE : EPERM, "this is no deleted file");
    }
    if (file->entry.damaged) {
        int result = file_read(file, CONTENT, &content);

        buf_free(&content);
        return fail(error, EIO, "cannot be undeleted: %s",
                    result < 0 ? error->text : "its sectors have been used again");
    }
    return 0;
}

/* A rename promises that the image holds the file, so one that is still only a draft is stored first. */
static int store_pending(struct file *file)
{
    for (int view = 0; view < VIEW_COUNT && file->pending; view++) {
        if (file->nodes[view].dirty) {
            return draft_commit(&file->nodes[view], false);
        }
    }
    return 0;
}

int node_rename(struct node *node, struct node *folder, const char *name, bool replace)
{
    struct move move = {
        .volume = node->file->volume, .source = node->file, .folder = folder->file, .view = folder->view};
    int result = folder_prepare(folder, name, &move.typed);

    result = result < 0 ? result : check_source(&move, node);
    result = result < 0 ? result : plan(&move, replace);
    result = result < 0 ? result : store_pending(move.source);
    result = result < 0 ? result : change_begin(move.volume);
    result = result < 0 ? result : change_end(move.volume, apply(&move), false, move.source, move.target);
    if (result == 0) {
        (move.source->entry.deleted ? settle_undeleted : settle)(&move);
    }
    return result;
}
