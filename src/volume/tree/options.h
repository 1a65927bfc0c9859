/* What a front end chooses when it opens a volume. */
#ifndef FLOP_VOLUME_TREE_OPTIONS_H
#define FLOP_VOLUME_TREE_OPTIONS_H

#include "fs/fs.h"

struct file;
struct node;
struct picture_format;
struct volume;

enum naming {
    NAMING_AUTO,  /* a type suffix where the bytes do not imply the type */
    NAMING_NAPS,  /* always */
    NAMING_PLAIN, /* never */
};

/* Hears of changes that a cache above the volume could not foresee. Each may be NULL. */
struct volume_watcher {
    /* The node's bytes, listing, name or attributes have changed, or it is gone. Only for nodes with an
     * owner. */
    void (*changed)(void *context, struct node *node);

    /* The image has been read again, because another program or a sector editor changed it. */
    void (*reloaded)(void *context);
    void *context;
};

struct volume_options {
    /* Who is writing, for the message that a second writer gets. NULL opens the image read-only. If the image
     * cannot or should not be written, it opens read-only all the same: see volume_read_only(). */
    const char *writer;
    const char *type; /* the variant, or NULL to go by the content */
    enum naming naming;
    bool force;       /* write despite the image's write-protect flag or a title card */
    bool strict;      /* refuse a name that the disk cannot hold */
    bool durable;     /* every commit survives a power cut */
    bool unwrap;      /* a host-side wrapper that is written under a bare name is taken off */
    bool text_root;   /* volume_root() is the text view */
    bool list_views;  /* the root lists the hidden folders */
    bool typed;       /* list files under the names that they were given */
    bool hide_system; /* the DOS's own files open by name, but are not listed */

    /* Unless this is NULL, the view of pictures takes every file to be in this format. */
    const struct picture_format *picture_format;

    /* Where to keep names as they were typed, if they are to outlast this volume. May be NULL. */
    struct aliases *aliases;

    /* Likewise for what the memory holds and the host will not take. The caller frees it. May be NULL. */
    struct buf *keepsake;
    struct volume_watcher watcher;
};

#endif
