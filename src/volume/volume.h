/* A volume: one disk image as a tree of named files, the same for every DOS. Both front ends are built on
 * this header and its neighbours node.h and survey.h. A volume serves one thread at a time.
 *
 * Every change is committed before its call returns, or not made at all. After a failure, volume_error() says
 * why. */
#ifndef FLOP_VOLUME_VOLUME_H
#define FLOP_VOLUME_VOLUME_H

#include "fs/fs.h"

struct volume;
struct node;
struct aliases;

enum naming {
    NAMING_AUTO,  /* a type suffix where the bytes do not imply the type */
    NAMING_NAPS,  /* always */
    NAMING_PLAIN, /* never */
};

enum view {
    VIEW_FILES,
    VIEW_TEXT,
    VIEW_RAW,
    VIEW_DELETED,
    VIEW_DISK,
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
    bool force;      /* write despite the image's write-protect flag or a title card */
    bool strict;     /* refuse a name that the disk cannot hold */
    bool durable;    /* every commit survives a power cut */
    bool text_root;  /* volume_root() is the text view */
    bool list_views; /* the root lists the hidden folders */

    /* Where to keep names as they were typed, if they are to outlast this volume. May be NULL. */
    struct aliases *aliases;
    struct volume_watcher watcher;
};

/* Fails as image_open() and fs_open() do. The strings in `options` must outlast the volume. */
int volume_open(const char *path, const struct volume_options *options, struct volume **volume,
                struct error *error);

/* The same for an open image, which the volume takes over, also if it fails. */
int volume_adopt(struct image *image, const struct volume_options *options, struct volume **volume,
                 struct error *error);

/* Makes a volume that was opened for reading the writer of its image file. EROFS if it cannot be written. */
int volume_acquire(struct volume *volume, const char *writer);

/* About how much memory the image takes. */
size_t volume_image_size(const struct volume *volume);

/* Every handle must have been closed. Accepts NULL. */
void volume_close(struct volume *volume);

/* Why the last call on this volume, its nodes or its handles failed. */
const char *volume_error(const struct volume *volume);

/* Why the volume cannot be changed, or NULL if it can. */
const char *volume_read_only(const struct volume *volume);

/* While it is being repaired, a volume is not read-only for damage that the repair is sure to mend. */
void volume_set_repairing(struct volume *volume, bool repairing);

/* Why the image cannot be read since another program changed it, or NULL. */
const char *volume_trouble(const struct volume *volume);

/* The top folder, in which the hidden folders can be looked up. */
struct node *volume_root(struct volume *volume);

/* The top folder of one view. */
struct node *volume_view(struct volume *volume, enum view view);

/* The changes between these two calls are one commit. After any failure between them, call volume_end() with
 * `keep` false; the volume is then as it was, and all its nodes must be looked up again. */
int volume_begin(struct volume *volume);
int volume_end(struct volume *volume, bool keep);

/* Makes every commit so far durable. */
int volume_sync(struct volume *volume);

/* Follows what another program has done to the image; true if there was anything. For calling a few times a
 * second. Handles that were open for writing then fail with ESTALE. */
bool volume_poll(struct volume *volume);

struct usage {
    struct space space; /* less what open files are about to take */
    uint32_t unit_size;
    const char *unit_name;
};

/* The room on the disk, and in a folder's directory. */
void volume_usage(struct node *folder, struct usage *usage);

/* The time to put on new files and disks: SOURCE_DATE_EPOCH in UTC if that is set, else the local time. */
struct date date_now(void);
struct date date_from_time(time_t time);

#endif
