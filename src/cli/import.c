/* flop put. The files are read before the image is locked, so that one may be a pipe from the same image. */
#include <stdlib.h>
#include <string.h>

#include "cli/hostfs.h"
#include "cli/tree.h"

struct parcel {
    const char *path; /* on the host */
    struct buf bytes;
    bool read_only;
    char *stored; /* its name on the disk, once it is there */
};

struct delivery {
    struct parcel *parcels;
    size_t count;
};

static bool read_parcels(struct job *job, struct delivery *delivery)
{
    size_t room = IMAGE_MAX_SIZE;

    for (size_t i = 0; i < delivery->count; i++) {
        struct parcel *parcel = &delivery->parcels[i];
        struct error error;

        parcel->path = job->arguments->operands[i + 1];
        if (hostfs_read(parcel->path, room, &parcel->bytes, &parcel->read_only, &error) < 0) {
            return job_fail(job, NULL, "cannot put %s: %s", parcel->path, error.text);
        }
        room -= parcel->bytes.size;
    }
    return true;
}

/* Whether a file may take the place of `old`. Two files of one command never may, or one would be lost. */
static bool may_replace(struct job *job, const struct delivery *delivery, const char *name, struct node *old)
{
    for (const struct parcel *parcel = delivery->parcels; parcel->stored; parcel++) {
        if (strcmp(parcel->stored, node_name(old)) == 0) {
            return job_fail(job, name,
                            "would replace %s, which has the same name; put it on its own with --as",
                            parcel->path);
        }
    }
    return !job_has(job, OPTION_NO_CLOBBER) || job_fail(job, name, "is on the disk already");
}

static bool put_parcel(struct job *job, const struct delivery *delivery, struct parcel *parcel)
{
    const char *const *given = job->arguments->given;
    const char *name = given[OPTION_AS] ? given[OPTION_AS] : path_last(parcel->path);
    struct node *folder = job_top(job);
    struct node *node;
    struct put_options how = {.locked = parcel->read_only,
                              .unwrap = node_view(folder) == VIEW_FILES,
                              .basic = given[OPTION_BASIC],
                              .assembler = given[OPTION_ASSEMBLER],
                              .type = given[OPTION_FILE_TYPE],
                              .address = given[OPTION_ADDRESS],
                              .origin = parcel->path};

    folder = given[OPTION_INTO] ? tree_find(job, folder, given[OPTION_INTO], NULL) : folder;
    folder = folder ? tree_find_parent(job, folder, name) : NULL;
    if (!folder ||
        (node_lookup(folder, path_last(name), &node) == 0 && !may_replace(job, delivery, name, node)) ||
        !job_did(job, name, node_put(folder, path_last(name), buf_span(&parcel->bytes), &how, &node))) {
        return false;
    }
    job_note_name(job, name, node);
    parcel->stored = mem_string(node_name(node));
    return true;
}

static bool put_parcels(struct job *job, void *context)
{
    const struct delivery *delivery = context;

    for (size_t i = 0; i < delivery->count; i++) {
        if (!put_parcel(job, delivery, &delivery->parcels[i])) {
            return false;
        }
    }
    return true;
}

int run_put(const struct arguments *arguments)
{
    for (size_t i = 1; i < arguments->count; i++) {
        if (strcmp(arguments->operands[i], "-") == 0 && !arguments->given[OPTION_AS]) {
            return usage_error(arguments->command, "standard input has no name; give it one with --as NAME");
        }
    }
    struct job job = job_start(arguments);
    struct delivery delivery = {mem_alloc(arguments->count - 1, sizeof *delivery.parcels),
                                arguments->count - 1};
    int status = read_parcels(&job, &delivery) ? job_change(&job, put_parcels, &delivery) : job_finish(&job);

    for (size_t i = 0; i < delivery.count; i++) {
        buf_free(&delivery.parcels[i].bytes);
        free(delivery.parcels[i].stored);
    }
    free(delivery.parcels);
    return status;
}
