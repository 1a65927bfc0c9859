#include "mount/spoken.h"

#include <stdlib.h>

enum {
    MAX_THREADS = 256 /* that can be between a lookup and its open() at once */
};

struct lookup {
    pid_t thread;
    const struct inode *inode; /* only compared: it may have been freed */
    char *name;
};

/* A ring, with at most one lookup for a thread. */
struct spoken {
    struct lookup lookups[MAX_THREADS];
    size_t next;
};

struct spoken *spoken_new(void)
{
    return mem_alloc(1, sizeof(struct spoken));
}

void spoken_free(struct spoken *spoken)
{
    for (size_t i = 0; i < MAX_THREADS; i++) {
        free(spoken->lookups[i].name);
    }
    free(spoken);
}

static struct lookup *last_lookup(fuse_req_t request)
{
    struct spoken *spoken = ((struct mount *)fuse_req_userdata(request))->spoken;
    pid_t thread = fuse_req_ctx(request)->pid;

    for (size_t i = 0; i < MAX_THREADS; i++) {
        if (spoken->lookups[i].name && spoken->lookups[i].thread == thread) {
            return &spoken->lookups[i];
        }
    }
    return NULL;
}

void spoken_note(fuse_req_t request, struct inode *inode, const char *name)
{
    struct mount *mount = fuse_req_userdata(request);
    bool typed = !mount->read_only && inode->node && node_name_states_type(inode->node, name);

    inode->named_by_type |= typed;
    struct lookup *lookup = inode->named_by_type ? last_lookup(request) : NULL;
    if (!lookup && typed) {
        lookup = &mount->spoken->lookups[mount->spoken->next++ % MAX_THREADS];
    }
    if (lookup) {
        free(lookup->name);
        *lookup = (struct lookup){fuse_req_ctx(request)->pid, inode, typed ? mem_string(name) : NULL};
    }
}

const char *spoken_name(fuse_req_t request, const struct inode *inode)
{
    const struct lookup *lookup = inode->named_by_type ? last_lookup(request) : NULL;

    return lookup && lookup->inode == inode ? lookup->name : "";
}
