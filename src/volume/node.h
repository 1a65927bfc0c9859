/* Files and folders by their host names. A node is one of them in one view.
 *
 * A node lasts until the next change to the volume, or for as long as it has an owner or an open handle.
 * Names are single path parts. Listed names are printable ASCII, never empty, with no '/' and no leading '.'.
 */
#ifndef FLOP_VOLUME_NODE_H
#define FLOP_VOLUME_NODE_H

#include "volume/volume.h"

struct handle;

struct node_status {
    bool is_folder;
    bool writable; /* not locked, and in a view that can be written; a read-only volume does not count */
    bool locked;
    bool damaged; /* a deleted file is damaged if it cannot be undeleted */
    bool gone;    /* deleted or replaced since it was looked up */
    bool dated;   /* `mtime` is the directory's, not the image's */
    uint64_t size;
    uint32_t units;     /* sectors or granules owned */
    uint64_t allocated; /* the same in bytes */
    time_t mtime;
};

/* Looking */

const char *node_name(const struct node *node);
struct volume *node_volume(const struct node *node);
void node_status(struct node *node, struct node_status *status);

/* Takes an exact match first, then a name as it was typed at creation, then ignores case. */
int node_lookup(struct node *folder, const char *name, struct node **node);

/* The same for a path with '/' between its parts. */
int node_walk(struct node *folder, const char *path, struct node **node);

/* The next node of a folder in catalog order, or NULL. Start with *cursor at 0; it stays good across changes.
 * `everything` includes the deleted files that cannot be undeleted, which the mount does not show. */
struct node *node_next(struct node *folder, uint64_t *cursor, bool everything);

/* Appends a whole file. EIO for a damaged one, after appending what can be reached of it. */
int node_read(struct node *node, struct buf *out);

/* Data that the raw view has and node_read() does not give, in bytes. Slack and padding do not count. */
struct omission {
    size_t past_length;  /* after the length that the file states */
    size_t past_program; /* within that length, after the last line of a listing */
};

struct omission node_omission(struct node *node);

/* The bytes of a file, with any draft; they hold until the next call on the volume. */
int node_bytes(struct node *node, struct span *bytes);

/* For a cache above the volume */

enum view node_view(const struct node *node);
bool node_is_folder(const struct node *node);
bool node_is_gone(const struct node *node);
bool node_is_pending(const struct node *node); /* created, but not yet on the disk */

/* No two nodes of a volume ever have the same number. */
uint64_t node_number(const struct node *node);

/* What finds a node in its folder again after the same, unchanged image has been closed and opened. */
uint64_t node_key(const struct node *node);
struct node *node_find(struct node *folder, uint64_t key);

/* A node with an owner stays in memory, and the watcher hears of its changes. */
void *node_owner(const struct node *node);
void node_set_owner(struct node *node, void *owner);

/* Whether the name carries a type suffix that the file does not need. What is written under such a name keeps
 * that type, so the name has to be given to node_reached_by() just before the file is opened for writing. */
bool node_name_states_type(const struct node *node, const char *name);
void node_reached_by(struct node *node, const char *name);

/* Changing */

struct put_options {
    bool locked;
    bool unwrap;      /* take the file out of a host-side wrapper, if it is in one */
    const char *type; /* values for the extended attributes of these names, or NULL */
    const char *address;
    const char *origin; /* its name on the host, which can mark it as a program too, or NULL */
};

/* Creates or overwrites a file with the bytes, as the folder's view takes them. `node` may be NULL. */
int node_put(struct node *folder, const char *name, struct span bytes, const struct put_options *options,
             struct node **node);

/* Makes an empty file. Even a locked one can be opened for writing once, which is how tar fills it. */
int node_make_file(struct node *folder, const char *name, bool locked, struct node **node);

int node_make_folder(struct node *folder, const char *name, struct node **node);

/* Deletes a file or an empty folder. */
int node_remove(struct node *node);

/* Renames within a volume, over another file only if `replace`. Moving a node of the deleted view into the
 * files view undeletes it. EXDEV between other views. */
int node_rename(struct node *node, struct node *folder, const char *name, bool replace);

/* Moves a file to another volume with all that its entry holds: first it is stored there, then deleted here.
 * EXDEV for what has to be copied instead: folders, open files, and anything outside the files view. */
int node_transfer(struct node *node, struct node *folder, const char *name, bool replace);

int node_set_locked(struct node *node, bool locked);

/* Does nothing where the DOS cannot hold the date. */
int node_set_date(struct node *node, struct date date);

/* Extended attributes. ENODATA for one that the node lacks, ENOTSUP for setting one that the DOS lacks. */

/* Appends the names, each with its terminator. */
void node_list_attributes(struct node *node, struct buf *names);
int node_get_attribute(struct node *node, const char *name, struct buf *value);
int node_set_attribute(struct node *node, const char *name, struct span value);

/* They are fields of the entry, so none can be taken out: EPERM. One that the DOS has for other files is as
 * good as removed, which is what rsync expects after it has changed the type. */
int node_remove_attribute(struct node *node, const char *name);

#endif
