#include "cli/tree.h"

#include <string.h>

#include "base/spelling.h"
#include "cli/hostfs.h"

static const char *nearest_name(struct node *folder, const char *name)
{
    struct guess guess = {.typed = name};
    uint64_t cursor = 0;

    for (struct node *node; (node = node_next(folder, &cursor, true));) {
        guess_consider(&guess, node_name(node));
    }
    return guess.best;
}

static bool is_in_view(struct job *job, enum view view, const char *path)
{
    struct node *node;

    return node_walk(volume_view(job->volume, view), path, &node) == 0;
}

/* `name` is the part of the path that `folder` lacks. */
static bool explain_absence(struct job *job, struct node *top, const char *path, struct node *folder,
                            const char *name)
{
    bool deleted = top == volume_view(job->volume, VIEW_DELETED);
    const char *noun = deleted ? "deleted file" : strcmp(name, path_last(path)) == 0 ? "file" : "folder";

    if (top == volume_view(job->volume, VIEW_TEXT) && is_in_view(job, VIEW_FILES, path)) {
        return job_fail(job, path, "is neither text nor BASIC that can be listed; leave out --text");
    }
    if (top == volume_view(job->volume, VIEW_PICTURES) && is_in_view(job, VIEW_FILES, path)) {
        return job_fail(
            job, path,
            "holds no picture that flopfs can tell; `flop cat --pictures=FORMAT` draws a file anyway");
    }
    if (deleted && is_in_view(job, VIEW_FILES, path)) {
        return job_fail(job, path, "has not been deleted");
    }
    if (node_is_deleted(folder)) {
        return job_fail(job, path, "the folder %s is deleted; undelete that first", node_name(folder));
    }
    if (!deleted && is_in_view(job, VIEW_DELETED, path)) {
        return job_fail(job, path, "no such file: it has been deleted; `flop undelete` brings it back");
    }
    const char *meant = nearest_name(folder, name);

    if (meant && strcmp(meant, name) != 0) {
        return job_fail(job, path, "no such %s on the disk; did you mean '%s'?", noun, meant);
    }
    return job_fail(job, path, "no such %s on the disk; `flop ls%s` lists what is there", noun,
                    deleted ? " --deleted" : "");
}

/* Follows the first `size` bytes of the path. */
static struct node *follow(struct job *job, struct node *top, const char *path, size_t size,
                           struct buf *listed)
{
    struct buf parts = {0};
    struct node *node = top;
    char *rest = NULL;

    buf_add(&parts, path, size);
    for (char *name = strtok_r(buf_text(&parts), "/", &rest); node && name;
         name = strtok_r(NULL, "/", &rest)) {
        struct node *folder = node;
        int status = strcmp(name, ".") == 0 ? 1 : node_lookup(folder, name, &node);

        if (status == -ENOENT) {
            explain_absence(job, top, path, folder, name);
        }
        if (status == -ENOENT || !job_did(job, path, status)) {
            node = NULL;
        } else if (status == 0 && listed && node_name(node)[0] != '.') {
            path_push(listed, node_name(node));
        }
    }
    buf_free(&parts);
    return node;
}

struct node *tree_find(struct job *job, struct node *top, const char *path, struct buf *listed)
{
    if (!*path) {
        job_fail(job, NULL, "a name is empty");
        return NULL;
    }
    return follow(job, top, path, strlen(path), listed);
}

struct node *tree_find_parent(struct job *job, struct node *top, const char *path)
{
    const char *name = path_last(path);

    if (!*name || strcmp(name, ".") == 0 || strcmp(name, "..") == 0) {
        job_fail(job, NULL, "'%s' does not end in a name for the file", path);
        return NULL;
    }
    return follow(job, top, path, (size_t)(name - path), NULL);
}

static void visit_below(struct node *folder, struct buf *path,
                        void (*visit)(struct node *node, const char *path, void *context), void *context)
{
    uint64_t cursor = 0;

    for (struct node *node; (node = node_next(folder, &cursor, true));) {
        size_t size = path_push(path, node_name(node));

        visit(node, buf_text(path), context);
        if (node_is_folder(node)) {
            visit_below(node, path, visit, context);
        }
        path->size = size;
    }
}

void tree_visit(struct node *folder, void (*visit)(struct node *node, const char *path, void *context),
                void *context)
{
    struct buf path = {0};

    visit_below(folder, &path, visit, context);
    buf_free(&path);
}
