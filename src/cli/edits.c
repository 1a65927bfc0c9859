/* flop rm, mv, mkdir, rmdir, lock, unlock and undelete. */
#include <stdlib.h>
#include <string.h>

#include "cli/hostfs.h"
#include "cli/pattern.h"
#include "cli/tree.h"

struct edit {
    bool (*apply)(struct job *job, const char *path);
    unsigned matching; /* 0: the names are new, and so no patterns */
    enum view view;
    bool (*apply_to_pair)(struct job *job,
                          const char *path); /* to a file and its resource fork; may be NULL */
};

static bool apply_to_each(struct job *job, void *context)
{
    const struct edit *edit = context;
    const struct arguments *arguments = job->arguments;
    struct paths paths = {0};
    bool done = true;

    if (!edit->matching) {
        for (size_t i = 1; done && i < arguments->count; i++) {
            done = edit->apply(job, arguments->operands[i]);
        }
        return done;
    }
    struct node *top = volume_view(job->volume, edit->view);
    done = paths_of_operands(job, top, 1, arguments->count, edit->matching, &paths);
    enum pairing *pairing = paths_pair(&paths, top);

    for (size_t i = 0; done && i < paths.count; i++) {
        if (!edit->apply_to_pair || pairing[i] == UNPAIRED) {
            done = edit->apply(job, paths.items[i]);
        } else if (pairing[i] == PAIRED_FILE) {
            done = edit->apply_to_pair(job, paths.items[i]);
        }
    }
    free(pairing);
    paths_free(&paths);
    return done;
}

static int edit_each(const struct arguments *arguments, struct edit edit)
{
    struct job job = job_start(arguments);

    return job_change(&job, apply_to_each, &edit);
}

static bool remove_node(struct job *job, const char *path, bool folder)
{
    struct node *node = tree_find(job, job_top(job), path, NULL);

    if (node && node_is_folder(node) != folder) {
        return job_fail(job, path, folder ? "is a file; use `flop rm`" : "is a folder; use `flop rmdir`");
    }
    const struct node *fork = node ? node_fork(node) : NULL;
    bool done = node && job_did(job, path, node_remove(node));

    if (done && fork) {
        job_warn(job, path, "is only emptied, since its resource fork %s stays; name both to delete the file",
                 node_name(fork));
    }
    return done;
}

static bool remove_pair(struct job *job, const char *path)
{
    struct node *node = tree_find(job, job_top(job), path, NULL);

    return node && job_did(job, path, node_remove_with_fork(node));
}

static bool remove_file(struct job *job, const char *path)
{
    return remove_node(job, path, false);
}

static bool remove_folder(struct job *job, const char *path)
{
    return remove_node(job, path, true);
}

static bool set_locked(struct job *job, const char *path, bool locked)
{
    struct node *node = tree_find(job, job_top(job), path, NULL);

    if (!node) {
        return false;
    }
    /* The volume lets these pass, since `cp -a` and rsync set the mode of every folder on a mount. */
    if (node == job_top(job)) {
        return job_fail(job, path,
                        "the disk as a whole has no lock; name its files, or use chmod on the image");
    }
    if (node_view(node) == VIEW_DISK || node == volume_view(job->volume, node_view(node))) {
        return job_fail(job, path, "is flopfs's own view of the disk, and has no lock");
    }
    if (node_view(node) == VIEW_DELETED) {
        return job_fail(job, path, "has been deleted; `flop undelete` brings it back");
    }
    int result = node_set_locked(node, locked);
    struct node_status status;

    node_status(node, &status);
    /* So does it let pass a lock that the DOS cannot keep. */
    if (result == 0 && locked && !status.locked) {
        return job_fail(job, path,
                        "this disk's DOS has no lock for it; chmod -w on the image protects the whole disk");
    }
    return job_did(job, path, result);
}

static bool lock(struct job *job, const char *path)
{
    return set_locked(job, path, true);
}

static bool unlock(struct job *job, const char *path)
{
    return set_locked(job, path, false);
}

static bool make_one_folder(struct job *job, const char *path)
{
    struct node *parent = tree_find_parent(job, job_top(job), path);
    struct node *node;

    if (!parent || !job_did(job, path, node_make_folder(parent, path_last(path), &node))) {
        return false;
    }
    job_note_name(job, path, node);
    return true;
}

static bool make_folder(struct job *job, const char *path)
{
    struct buf start = {0};
    bool made = *path || job_fail(job, NULL, "a name is empty");

    for (const char *end = path; made && *end;) {
        struct node *node;

        end += strspn(end, "/");
        end += strcspn(end, "/");
        start.size = 0;
        buf_add(&start, path, (size_t)(end - path));
        end += strspn(end, "/");

        bool is_there = node_walk(job_top(job), buf_text(&start), &node) == 0 && node_is_folder(node) &&
                        node_view(node) == VIEW_FILES;

        if (job_has(job, OPTION_PARENTS) ? !is_there : !*end) {
            made = make_one_folder(job, buf_text(&start));
        }
    }
    buf_free(&start);
    return made;
}

/* Gives a node the path `to` among the files. Returns the volume's status, or 1 if the job has been failed
 * already. */
static int move_to(struct job *job, struct node *node, const char *to, bool replace)
{
    struct node *folder = tree_find_parent(job, job_top(job), to);

    if (!folder) {
        return 1;
    }
    int status = node_rename(node, folder, path_last(to), replace);

    if (status == 0 && node_walk(job_top(job), to, &node) == 0) {
        job_note_name(job, to, node);
    }
    return status;
}

/* Whether the path is that of a folder to move the node into, and not its new name. */
static bool names_destination_folder(struct job *job, const char *path, const struct node *node)
{
    struct node *there;

    if (!*path || !*path_last(path)) {
        return *path != '\0';
    }
    return node_walk(job_top(job), path, &there) == 0 && there != node && node_is_folder(there);
}

static bool move_one(struct job *job, const char *old, bool alone)
{
    struct node *node = tree_find(job, job_top(job), old, NULL);
    struct buf new = {0};

    if (!node) {
        return false;
    }
    buf_add_text(&new, job->arguments->operands[2]);
    if (names_destination_folder(job, buf_text(&new), node)) {
        path_push(&new, node_name(node));
    } else if (!alone) {
        buf_free(&new);
        return job_fail(job, job->arguments->operands[1],
                        "matches several files, so NEW has to be another folder");
    }
    int status = move_to(job, node, buf_text(&new), !job_has(job, OPTION_NO_CLOBBER));

    if (status < 0) {
        job_fail(job, old, "cannot become %s: %s", buf_text(&new), volume_error(job->volume));
    }
    buf_free(&new);
    return status == 0;
}

static bool move(struct job *job, void *context)
{
    struct paths paths = {0};
    bool done = paths_of_operands(job, job_top(job), 1, 2, MATCH_FILES | MATCH_FOLDERS, &paths);

    enum pairing *pairing = paths_pair(&paths, job_top(job));
    struct node *node;

    (void)context;
    for (size_t i = 0; done && i < paths.count; i++) {
        bool went_along = pairing[i] == PAIRED_FORK && node_walk(job_top(job), paths.items[i], &node) < 0;

        done = went_along || move_one(job, paths.items[i], paths.count == 1);
    }
    free(pairing);
    paths_free(&paths);
    return done;
}

static bool undelete(struct job *job, const char *path)
{
    struct buf new = {0};
    struct node *node = tree_find(job, volume_view(job->volume, VIEW_DELETED), path, &new);
    const char *name = job->arguments->given[OPTION_AS];

    if (name) {
        const char *listed = buf_text(&new);

        new.size = (size_t)(path_last(listed) - listed);
        buf_add_text(&new, name);
    }
    int status = node ? move_to(job, node, buf_text(&new), false) : 1;

    if (status == -EEXIST) {
        job_fail(job, path, "another file is called %s; choose a name with --as NAME", buf_text(&new));
    } else {
        job_did(job, path, status);
    }
    buf_free(&new);
    return status == 0;
}

int run_rm(const struct arguments *arguments)
{
    return edit_each(arguments, (struct edit){remove_file, MATCH_FILES, VIEW_FILES, remove_pair});
}

int run_mv(const struct arguments *arguments)
{
    struct job job = job_start(arguments);

    return job_change(&job, move, NULL);
}

int run_mkdir(const struct arguments *arguments)
{
    return edit_each(arguments, (struct edit){make_folder, 0, VIEW_FILES, NULL});
}

int run_rmdir(const struct arguments *arguments)
{
    return edit_each(arguments, (struct edit){remove_folder, MATCH_FOLDERS, VIEW_FILES, NULL});
}

int run_lock(const struct arguments *arguments)
{
    return edit_each(arguments, (struct edit){lock, MATCH_FILES, VIEW_FILES, NULL});
}

int run_unlock(const struct arguments *arguments)
{
    return edit_each(arguments, (struct edit){unlock, MATCH_FILES, VIEW_FILES, NULL});
}

int run_undelete(const struct arguments *arguments)
{
    return edit_each(arguments, (struct edit){undelete, MATCH_FILES, VIEW_DELETED, undelete});
}
