/* What the kernel knows by number: a place in the collection, or a node inside an image.
 *
 * The kernel may hold millions of them, so they are small, and they outlast their image being open: an inode
 * keeps a key by which its node is found again. */
#ifndef FLOP_MOUNT_INODE_H
#define FLOP_MOUNT_INODE_H

#include "mount/mount.h"

struct inode {
    struct inode *parent;
    struct inode *children;
    struct inode *next;
    struct inode **link; /* the pointer that points here */

    struct place *place;   /* the image that it is in, or the place that it is */
    struct node *node;     /* NULL while the image is closed, and for places that are no image */
    struct litter *litter; /* NULL unless it is that, and so has no node */
    uint64_t key;
    uint64_t number; /* see inode_number() */
    uint64_t lookups;

    char *last_name;  /* of a file that may become an orphan, while it has no node; or NULL */
    struct buf *copy; /* the bytes that it has as an orphan, or would have; or NULL */

    char *spellings; /* the names that the kernel may have cached for it, each followed by '/'; or NULL */

    /* What the kernel last heard of a file. */
    time_t told_mtime;
    uint32_t told_size;
    bool told_writable : 1;

    bool is_folder : 1;
    bool stale : 1;          /* its image changed while it was closed */
    bool touched : 1;        /* waits for cache_settle() */
    bool listed : 1;         /* the kernel may have the folder's listing */
    bool pages_stale : 1;    /* the kernel may have old bytes of the file */
    bool fetched : 1;        /* the kernel has been given its bytes, or those of the files in it */
    bool broken : 1;         /* a read has failed, since the file is damaged */
    bool sized_by_write : 1; /* a write has made the kernel forget its size, and it has not asked again */
    bool reported : 1;       /* the kernel may have its attributes */
    bool sole_writer : 1;    /* it is open through a handle that goes around the page cache */
    bool named_by_type : 1;  /* it has been looked up by a name that states its type */
};

struct inode *inode_of(const struct mount *mount, fuse_ino_t id);
fuse_ino_t inode_id(const struct mount *mount, const struct inode *inode);

/* Its st_ino. */
uint64_t inode_number(const struct mount *mount, const struct inode *inode);

/* A new inode for a place, or the inode of a node in a folder. */
struct inode *inode_for_place(struct inode *parent, struct place *place, uint64_t number);
struct inode *inode_for_node(struct inode *parent, struct node *node);

/* What lifetime.h moves and frees inodes with. */
void inode_relink(struct inode *inode, struct inode *parent, struct node *node);
void inode_free(struct inode *inode);

/* Parts the inodes of an image from their nodes before it is closed, and joins them again. */
void inode_detach_all(const struct mount *mount, struct inode *inode);
void inode_attach_all(struct inode *inode, struct node *node);

/* The one in its folder that was made next after it, or NULL. */
struct inode *inode_younger(const struct inode *inode);

/* Whether it is a place itself, and not something inside an image. */
bool inode_is_place(const struct inode *inode);

/* Whether it is a folder of the collection, above all images. */
bool inode_is_outside(const struct inode *inode);

/* Whether it has lost its file, and yet may be open. See reading.h. */
bool inode_is_orphan(const struct mount *mount, const struct inode *inode);

void inode_drop_copy(struct inode *inode);

#endif
