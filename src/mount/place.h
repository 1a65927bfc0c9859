/* The tree of a collection: folders, zip files and images, as far as the kernel has looked. A mount of one
 * image is a tree of one place. */
#ifndef FLOP_MOUNT_PLACE_H
#define FLOP_MOUNT_PLACE_H

#include "mount/inode.h"
#include "mount/paths.h"
#include "volume/tree/aliases.h"

enum place_kind {
    PLACE_FOLDER,
    PLACE_ZIP, /* a zip file, or a folder inside one */
    PLACE_IMAGE,
};

enum news {
    NEWS_OPENED = 1,
    NEWS_MOVED = 2, /* or deleted, replaced, or given other attributes */
    NEWS_WRITTEN = 4,
};

/* See watch.h. */
struct watch {
    struct place *next;
    size_t turn;    /* among those with news, from 1; or 0 */
    int descriptor; /* or 0 */
    unsigned news;
    enum company company; /* when it was last sought */
    bool refused;
};

struct place {
    const char *name;
    char *path;   /* the real path on the host: of the zip file, for all that is in one */
    char *member; /* the path inside the zip file, with a '/' after a folder's; else NULL */
    enum place_kind kind;
    bool linked;    /* it, or a folder above it, was reached through a link */
    bool damaged;   /* its image has stopped being readable, and the log has said so */
    bool writing;   /* its image is open for writing */
    bool unsettled; /* a file that was left out of its listing may yet become an image */
    bool foreseen;  /* the scouts have been asked about its files before it was listed */
    bool reopened;  /* the kernel may have bytes of it that it read before it was last closed */
    bool lapsed;    /* only its being open and polled keeps what the kernel has of it true */
    struct stamp stamp;
    struct watch watch;
    struct inode *inode;
    void *children; /* an index of places */

    struct volume *volume; /* NULL while the image is closed */
    struct aliases aliases;
    struct buf keepsake;
    uint64_t first_number; /* of the inodes inside */
};

/* Makes the place that is mounted, and its inode. */
struct inode *place_root(enum place_kind kind, const char *path, const struct stamp *stamp);

/* Makes a place like `model`, whose strings it takes over. */
struct place *place_new(struct place *folder, const char *name, const struct place *model);

/* Makes the name stop reaching the place, which lasts for as long as the kernel knows it. */
void place_disown(struct place *place);

/* Logs a failure, naming the image and, unless it is NULL, the file. */
void place_log(const struct mount *mount, const struct place *place, const char *file, const char *why);

#endif
