#include "volume/change/rename.h"

#include <string.h>

#include "volume/change/folders.h"
#include "volume/change/inherit.h"
#include "volume/change/intent.h"
#include "volume/change/reload.h"
#include "volume/change/room.h"
#include "volume/change/store.h"
#include "volume/change/transaction.h"
#include "volume/nodes/lookup.h"
#include "volume/nodes/status.h"
#include "volume/tree/content.h"
#include "volume/tree/find.h"
#include "volume/tree/forks.h"
#include "volume/tree/memory.h"
#include "volume/tree/sync.h"
#include "volume/views/view.h"

struct move {
    struct volume *volume;
    struct file *source;
    struct file *folder;
    struct file *target; /* the file that is replaced, or NULL */
    struct file *model;  /* the file whose place is taken: the target, or a backup's original; or NULL */
    struct typed_name typed;
    struct stored_name name;
    enum view view;
    bool succeeds; /* it takes a name that a backup has just left */
    bool is_backup;

    struct entry entry;           /* the result */
    const struct text_form *form; /* its form, if it has been converted */
};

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

    if (!replace || move->source->entry.deleted || !node_is_shown(&target->nodes[move->view], false)) {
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
            (source->entry.forked && !entry_has_fork(&source->entry)) ||
            !name_is_kept(move->volume->fs->names, move->typed.bare, &move->name)) {
            move->name = source->entry.name;
        }
        return 0;
    }
    move->is_backup = rename_sets_aside(source, move->typed.bare);
    if (found) {
        /* A backup does not take after the one before it. */
        move->target = found;
        move->model = move->is_backup ? NULL : found;
        move->name = found->entry.name;
        return check_target(move, replace);
    }
    result = folder_choose_name(move->folder, move->typed.bare, &move->name);
    const struct file *fork =
        result == 0 && !name_is_fork(&move->name) ? fork_kin(move->folder, &move->name) : NULL;
    if (fork && (source->entry.is_folder || source->entry.deleted)) {
        return refuse_folder_for_fork(&move->volume->error);
    }
    move->model = result == 0 ? predecessor_find(move->folder, move->typed.bare, &move->name) : NULL;
    move->succeeds = move->model != NULL;
    move->model = move->model == source ? NULL : move->model;
    return result;
}

/* The attributes that the file has under its new name. */
static struct attrs new_attrs(const struct move *move)
{
    const struct typing *typing = move->volume->fs->backend->typing;
    const struct intent *intent = file_intent(move->source);
    bool is_new_version = intent->temporary || (intent->made_here && move->succeeds);
    const struct file *kin = fork_kin(move->folder, &move->name);
    struct attrs attrs = move->source->entry.attrs;

    if (move->typed.suffix[0]) {
        typing->apply_suffix(move->typed.suffix, &attrs);
    } else if (move->model && !intent->unwrapped && (typing || (is_new_version && !intent->type_stated))) {
        attrs_inherit(&attrs, move->model);
    } else if (kin && kin != move->source && !move->source->entry.forked) {
        attrs_inherit(&attrs, kin);
    }
    return attrs;
}

/* Saving by rename, where the view converts or unwraps: the temporary file goes, and is stored anew. */
static int store_anew(struct move *move, const struct entry *replaced, const struct writing *writing)
{
    struct fs *fs = move->volume->fs;
    struct error *error = &move->volume->error;
    int result = fork_remove_one(move->source);

    move->entry = replaced ? *replaced : (struct entry){.folder = move->folder->entry.id, .name = move->name};
    move->entry.attrs = writing->attrs;
    move->form = writing->form;
    return result < 0 ? result : fs_store(fs, &move->entry, CONTENT, writing->bytes, error);
}

static int move_entry(struct move *move, const struct entry *replaced, const struct attrs *attrs)
{
    struct fs *fs = move->volume->fs;
    struct error *error = &move->volume->error;
    struct entry *entry = &move->entry;

    struct entry vacancy;
    bool leaves_vacancy = fork_vacancy(move->source, &vacancy) && !(replaced && replaced->id == vacancy.id);

    *entry = move->source->entry;
    int result = entry->deleted ? fs_undelete(fs, entry, &move->name, error) : 0;
    if (result == 0 && (replaced || entry->folder != move->folder->entry.id ||
                        memcmp(&entry->name, &move->name, sizeof move->name) != 0)) {
        result = fs_rename(fs, entry, move->folder->entry.id, &move->name, replaced, error);
        result = result == 0 && leaves_vacancy ? fs_remove(fs, &vacancy, error) : result;
    }
    if (result == 0 && memcmp(attrs, &move->source->entry.attrs, sizeof *attrs) != 0) {
        result = fs_set_attrs(fs, entry, attrs, error);
    }
    return result;
}

/* A file takes its resource fork along, unless that would displace another, or the file is set aside for a
 * new version. */
static bool leaves_fork(const struct move *move, const struct entry *replaced)
{
    const struct entry *entry = &move->source->entry;

    return entry_has_fork(entry) && !entry->deleted && !name_is_fork(&move->name) &&
           (move->is_backup || (replaced && replaced->forked));
}

/* The entry whose place the file takes, or NULL. */
static const struct entry *find_replaced(const struct move *move, struct entry *vacancy)
{
    if (move->target && move->target->life == FILE_STORED) {
        return &move->target->entry;
    }
    return folder_vacancy(move->folder, &move->name, vacancy) ? vacancy : NULL;
}

static int apply(struct move *move)
{
    struct entry vacancy;
    const struct entry *replaced = find_replaced(move, &vacancy);
    struct node *node = &move->source->nodes[move->view];
    const struct intent *intent = file_intent(move->source);
    struct writing writing = {.attrs = new_attrs(move),
                              .fresh = intent->fresh,
                              .may_unwrap = move->volume->options.unwrap && intent->temporary &&
                                            !move->typed.suffix[0] && !name_is_temporary(move->typed.bare)};
    int result =
        view_of(node)->recode ? view_of(node)->recode(node, move->model, move->typed.bare, &writing) : 0;

    if (result == 0 && leaves_fork(move, replaced)) {
        result = file_read(move->source, CONTENT, &writing.made) < 0 ? -EIO : 1;
        writing.bytes = buf_span(&writing.made);
    }
    if (result >= 0) {
        result =
            result > 0 ? store_anew(move, replaced, &writing) : move_entry(move, replaced, &writing.attrs);
    }
    buf_free(&writing.made);
    return result;
}

/* Brings the tree up to date with a rename that has been committed. */
static void settle(struct move *move)
{
    struct volume *volume = move->volume;
    struct file *file = move->source;
    struct intent *intent = file_intent(file);
    struct file *from = file->parent;
    struct entry old = file->entry;
    bool same_name =
        from == move->folder && !move->target && memcmp(&old.name, &move->name, sizeof old.name) == 0;

    if (move->succeeds) {
        predecessor_forget(volume);
    } else if (!old.is_folder && !same_name) {
        predecessor_note(file, move->typed.bare);
    }
    if (!same_name) {
        aliases_drop(volume->aliases, from->entry.id, file->bare);
    }
    memory_note_leaving(file);
    if (move->target) {
        memory_note_replacing(file, move->target);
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
    file_remember_name(file, &move->typed);
    fork_follow(from, &old);
    fork_follow(move->folder, &move->entry);
    intent->temporary &= name_is_temporary(move->typed.bare);
    intent->fresh &= intent->temporary;
    if (old.is_folder) {
        aliases_move(volume->aliases, old.id, file->entry.id);
        volume_resync(volume);
    }
}

static void settle_undeleted(struct move *move)
{
    struct file *file = file_new(move->volume, &move->entry);

    file_retire(move->source);
    file_update(file, &move->entry, NULL);
    file_place(file, move->folder, NULL);
    fork_follow(move->folder, &move->entry);
    file_remember_name(file, &move->typed);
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

    if (view_of(node)->read_only) {
        return refuse_read_only_view(error);
    }
    if (view_of(node)->subject != DELETED_FILES || move->view != VIEW_FILES) {
        int result = file_removable(file);

        return result < 0 || node_view(node) == move->view ? result : refuse_other_view(move);
    }
    node_refresh(node);
    if (file->life == FILE_GONE || !file->entry.deleted) {
        return fail(error, file->life == FILE_GONE ? ESTALE : EPERM, "this is no deleted file");
    }
    if (file->entry.damaged) {
        int result = file->entry.is_folder ? 0 : file_read(file, CONTENT, &content);

        buf_free(&content);
        return fail(error, EIO, "cannot be undeleted: %s",
                    result < 0 ? error->text : "its sectors have been used again");
    }
    return 0;
}

/* A rename promises that the image holds the file, so one that is still only a draft is stored first. */
static int store_pending(struct file *file)
{
    EACH_NODE (node, file) {
        if (file->life == FILE_PENDING && node->draft) {
            return draft_commit(node, false);
        }
    }
    return 0;
}

int node_rename(struct node *node, struct node *folder, const char *name, bool replace)
{
    struct move move = {.volume = node->file->volume,
                        .source = node->file,
                        .folder = folder->file,
                        .view = node_view(folder)};
    int result = folder_prepare(folder, name, &move.typed);

    result = result < 0 ? result : check_source(&move, node);
    result = result < 0 ? result : plan(&move, replace);
    result = result < 0 ? result : store_pending(move.source);
    result = result < 0 ? result : room_check_move(move.source, move.folder, move.target);
    result = result < 0 ? result : change_begin(move.volume);
    result = result < 0 ? result : change_end(move.volume, apply(&move), false, move.source, move.target);
    if (result == 0) {
        (move.source->entry.deleted ? settle_undeleted : settle)(&move);
        memory_rest(move.volume);
    }
    return result;
}
