/* The state of one mount. Everything in it is used under `lock`, by one thread at a time. */
#ifndef FLOP_MOUNT_MOUNT_H
#define FLOP_MOUNT_MOUNT_H

#define FUSE_USE_VERSION 312
#include <fuse_lowlevel.h>
#include <pthread.h>

#include "mount/cores.h"
#include "mount/options.h"
#include "volume/volume.h"

enum {
    PARTLY_READ_KEPT = 16,
    READERS_KEPT = 8,

    /* A large file pays for its own round trips. */
    PREFETCH_LARGEST_FILE = 512 << 10,
    PREFETCH_MOST_BYTES = 2 << 20,
};

/* See prefetch.h. */
struct reader {
    pid_t thread;
    unsigned listings; /* that are still to be prefetched for it */
};

struct mount {
    struct options options;
    char *point;     /* the real path of the mount point */
    char *writer;    /* what a second writer is told */
    dev_t device;    /* of the mounted file system */
    bool collection; /* a folder or a zip file, not one image */
    bool read_only;
    bool opens_unseen; /* the kernel opens files without asking */
    bool lists_unseen; /* and folders */

    struct fuse_session *session;
    pthread_mutex_t lock;
    pthread_cond_t chores; /* wakes the housekeeper */
    struct tether housekeeper;
    size_t cores;
    struct inode *root;
    struct cache *cache;
    struct shelf *shelf;
    struct scouts *scouts;
    struct watches *watches;
    struct listings *listings;
    struct numbers *numbers;
    struct spoken *spoken;
    struct open_file *open_files;
    size_t litter_files;
    size_t litter_bytes;
    struct inode *to_prefetch;
    fuse_req_t held_listing;
    struct reader readers[READERS_KEPT]; /* a ring */
    size_t reader_count;
    struct inode *partly_read[PARTLY_READ_KEPT]; /* a ring; see reading.h */
    size_t partly_read_count;
};

#endif
