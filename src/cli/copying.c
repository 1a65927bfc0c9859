/* flop cp. */
#include <stdlib.h>
#include <string.h>

#include "cli/hostfs.h"
#include "cli/pattern.h"
#include "cli/tree.h"

struct copying {
    struct job *from;
    struct job *to;
    struct paths paths;
    struct node **made; /* the files that this command has written */
    size_t made_count;
};

/* Two files of one command never may take one place, or one would be lost. */
static bool may_replace(const struct copying *copying, const struct node *old, const char *name)
{
    for (size_t i = 0; i < copying->made_count; i++) {
        if (copying->made[i] == old) {
            return job_fail(copying->to, name,
                            "would replace another of these files; copy it on its own with --as");
        }
    }
    return !job_has(copying->to, OPTION_NO_CLOBBER) || job_fail(copying->to, name, "is on the disk already");
}

static int copy_text(struct node *node, struct span text, struct node *folder, const char *name,
                     struct node **made)
{
    struct node_status status;

    /* A source that stays on its machine needs no conversion, and so loses nothing. */
    if (node_is_source_for(node, node_volume(folder))) {
        int result = node_copy(node, node_in_view(folder, VIEW_FILES), name, made);

        *made = result == 0 ? node_in_view(*made, VIEW_TEXT) : NULL;
        return result;
    }
    node_status(node, &status);
    struct put_options how = {.locked = status.locked, .basic = node_dialect(node, node_volume(folder))};
    return node_put(folder, name, text, &how, made);
}

static bool copy_file(struct copying *copying, struct node *node, const char *path, struct node *folder,
                      const char *name)
{
    struct job *to = copying->to;
    struct buf bytes = {0};
    struct node *made;

    /* Read here in any case, so that damage is blamed on the right image. */
    bool done = job_did(copying->from, path, node_read(node, &bytes)) &&
                (node_lookup(folder, name, &made) < 0 || may_replace(copying, made, name)) &&
                job_did(to, name,
                        node_view(node) == VIEW_TEXT ? copy_text(node, buf_span(&bytes), folder, name, &made)
                                                     : node_copy(node, folder, name, &made));

    buf_free(&bytes);
    if (done) {
        bool is_converted = node_view(node) == VIEW_TEXT && !node_is_source_for(node, to->volume);

        if (is_converted || !volumes_are_kindred(copying->from->volume, to->volume)) {
            job_warn_of_omission(copying->from, node, path);
        }
        job_note_name(to, name, made);
        copying->made = mem_grow(copying->made, copying->made_count, sizeof(struct node *));
        copying->made[copying->made_count++] = made;
    }
    return done;
}

static bool copy_node(struct copying *copying, struct node *node, const char *path, struct node *folder,
                      const char *name);

static bool copy_children(struct copying *copying, struct node *node, const char *path, struct node *folder)
{
    struct node_status status;
    struct buf below = {0};
    uint64_t cursor = 0;

    node_status(node, &status);
    bool done =
        !status.damaged || job_fail(copying->from, path, "the folder cannot be read; `flop check` says why");
    buf_add_text(&below, path);
    for (struct node *child; done && (child = node_next(node, &cursor, false));) {
        size_t size = path_push(&below, node_name(child));
        struct identity identity = node_identity(child);

        done = identity.structural || copy_node(copying, child, buf_text(&below), folder, identity.bare);
        below.size = size;
    }
    buf_free(&below);
    return done;
}

static bool copy_node(struct copying *copying, struct node *node, const char *path, struct node *folder,
                      const char *name)
{
    struct node *made;

    if (!node_is_folder(node)) {
        return copy_file(copying, node, path, folder, name);
    }
    if (node_lookup(folder, name, &made) < 0 || !node_is_folder(made)) {
        if (!job_did(copying->to, name, node_make_folder(folder, name, &made))) {
            return false;
        }
        job_note_name(copying->to, name, made);
    }
    return copy_children(copying, node, path, made);
}

static bool copy_path(struct copying *copying, const char *path)
{
    struct job *to = copying->to;
    const char *const *given = to->arguments->given;
    struct node *node = tree_find(copying->from, job_top(copying->from), path, NULL);
    struct node *folder =
        given[OPTION_INTO] ? tree_find(to, job_top(to), given[OPTION_INTO], NULL) : job_top(to);

    if (!node || !folder) {
        return false;
    }
    const char *name = given[OPTION_AS] ? given[OPTION_AS] : node_identity(node).bare;
    if (!*name && !given[OPTION_AS]) {
        return copy_children(copying, node, "", folder);
    }
    folder = tree_find_parent(to, folder, name);
    return folder && copy_node(copying, node, path, folder, path_last(name));
}

static bool copy_all(struct job *to, void *context)
{
    struct copying *copying = context;
    bool done = true;

    copying->to = to;
    for (size_t i = 0; i < copying->paths.count && done; i++) {
        done = copy_path(copying, copying->paths.items[i]);
    }
    job_flush(copying->from);
    return done;
}

int run_cp(const struct arguments *arguments)
{
    struct job from = job_start(arguments);
    struct job to = {.arguments = arguments, .image = arguments->operands[arguments->count - 1]};
    struct copying copying = {.from = &from};
    struct volume_options how = job_volume_options(&from, false);
    struct error error;
    int status = volume_open(from.image, &how, &from.volume, &error);

    if (status < 0) {
        job_fail(&from, NULL, "%s%s", error.text,
                 status == -ENODEV ? "; `flop put` copies the host's files" : "");
    } else if (paths_of_operands(&from, job_top(&from), 1, arguments->count - 1, MATCH_FILES | MATCH_FOLDERS,
                                 &copying.paths)) {
        from.status |= job_change(&to, copy_all, &copying);
    }
    paths_free(&copying.paths);
    free(copying.made);
    return job_finish(&from);
}
