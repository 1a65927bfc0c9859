#include "cli/memory.h"

static void warn_of(struct job *job, const char *path, size_t count, const char *why)
{
    if (count > 0) {
        job_warn(job, path, "%zu %s left out, %s", count, count == 1 ? "byte is" : "bytes are", why);
    }
}

bool cat_memory(struct job *job, struct node *node, const char *path)
{
    struct loading loading = {0};
    bool done = job_did(job, path, node_memory(node, &loading));

    if (done) {
        struct span bytes = loading_bytes(&loading);

        buf_add(&job->out, bytes.data, bytes.size);
        job_warn_of_omission(job, node, path);
        warn_of(job, path, loading.overwritten, "where later parts load on top; `flop info` lists the parts");
        warn_of(job, path, loading.past_top, "past the top of memory");
        warn_of(job, path, loading.unloaded, "after the last whole part that loads");
    }
    loading_free(&loading);
    return done;
}
