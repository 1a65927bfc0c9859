/* A volume's files in memory: their places in folders, their listed names, and telling the watcher of their
 * changes. The front ends do not see these structures.
 *
 * A job above this one keeps its state behind a pointer to a structure that only it defines. */
#ifndef FLOP_VOLUME_TREE_FILE_H
#define FLOP_VOLUME_TREE_FILE_H

#include "volume/tree/aliases.h"
#include "volume/tree/names.h"
#include "volume/tree/options.h"
#include "volume/tree/records.h"

enum {
    FIRST_NUMBER = 2, /* the second file of a name is NAME~2 */

    /* Places in a listing, after those that the catalog has. */
    POSITION_PENDING = 1 << 24,
    POSITION_HIDDEN = 1 << 30,
};

struct files {
    struct file **items; /* by position */
    size_t count;
    struct files *buckets; /* NULL, or for a large folder, the same files by the hashes of their names */
};

/* What a node has of its bytes. */
enum holding {
    HOLDS_NOTHING,
    HOLDS_SIZE,
    HOLDS_VIEW,    /* what the view shows */
    HOLDS_WRITTEN, /* what was written: a draft, or one that has been stored in another shape */
};

/* What a file was converted to for the sake of its size, kept for the read that usually follows. */
struct measured {
    uint64_t generation; /* of the volume */
    size_t size;
    uint8_t bytes[];
};

/* A file in one view. */
struct node {
    struct file *file;
    void *owner;
    struct draft *draft; /* change/draft.h; NULL unless `bytes` are still to be stored */
    struct buf bytes;
    char *name;                /* in a view that names files its own way, once it has been asked for */
    uint32_t size;             /* under HOLDS_SIZE */
    struct measured *measured; /* may be NULL */
    enum holding holding;
    bool outdated; /* what it holds is only for those who have it open */
    unsigned handles;
    unsigned writers;
};

enum life {
    FILE_STORED,
    FILE_PENDING, /* created, but not yet on the disk */
    FILE_GONE,    /* out of the tree, and in memory only for those who still use it */
};

/* What is remembered of a file; see memo.h. */
struct memo {
    enum time_source source;
    bool unproven;
    uint32_t print;
    uint32_t order; /* a newer memo has a higher one */
    struct timespec time;
    struct timespec draft_time; /* while the file is dirty */
    char *given;                /* its name as it was typed, with any suffix; or NULL */
};

/* See memory.h. */
struct memory {
    bool loaded;
    bool adopted;      /* files without a memo have been given one, since the tree was last synchronised */
    bool written;      /* this volume has begun a change, so its memos are newer than the host's */
    bool dirty;        /* the host has not been told of them */
    bool has_new_name; /* and among them is a name that nothing else could tell */
    bool unsettled;    /* this volume has marked the host's records so */
    bool host_has_all;
    bool busy; /* since the last poll */
    bool upheaval;
    unsigned hurries;
    uint32_t last_order;
    struct timespec read_at;    /* the image's ctime when it was loaded */
    struct timespec changed_at; /* of the last commit, or 0 */
    struct buf before_batch;    /* records */
};

/* A directory entry, live or deleted; or the root, or a file that a view has made up. */
struct file {
    struct volume *volume;
    struct file *parent; /* NULL for the root, and once it is gone */
    struct entry entry;  /* as the disk has it */
    struct attrs attrs;  /* as they will be when the draft is committed */
    char *bare;          /* the listed name without a type suffix */
    char *name;
    uint32_t serial;
    uint32_t name_hash; /* of `bare`, ignoring case */
    enum life life;
    bool suffixed;                /* its bytes do not imply its type */
    bool wrapper;                 /* its bytes are a host-side wrapper, which only a suffix keeps whole */
    bool form_known;              /* ask file_form() */
    const struct text_form *form; /* NULL for a binary file */
    struct memo memo;
    struct files live;
    struct files deleted;
    const struct buf *remains; /* not NULL: it is gone, but stays in memory, and this is its content */
    struct intent *intent;     /* change/intent.h; may be NULL */
    struct node nodes[];       /* one for each view, in the order of their table */
};

struct volume {
    struct image *image;
    struct fs *fs; /* NULL while another program has left the image unreadable */
    struct volume_options options;
    struct error error;
    struct error read_only; /* empty if the volume can be changed */
    struct error host_refusal;
    struct logbook *logbook; /* NULL until it is used */
    struct timespec mtime;   /* for files that have no other */
    struct memory memory;

    struct file *root;
    struct files graveyard;
    struct aliases own_aliases;
    struct aliases *aliases;
    struct node *recent;   /* the one node that stays loaded without a handle */
    size_t measured_bytes; /* of all its nodes */
    uint32_t next_serial;
    unsigned view_count;

    struct view_state *views;        /* views/view.h */
    struct handle *handles;          /* change/draft.h */
    struct guards *guards;           /* change/guards.c */
    struct predecessor *predecessor; /* change/inherit.c */
    struct caller *caller;           /* change/caller.h; may be NULL */
    struct legacy *legacies;         /* change/legacy.h */
    uint64_t generation;             /* grows with every change to the disk */
    bool in_batch;                   /* change/transaction.h */
};

struct file *file_new(struct volume *volume, const struct entry *entry);
void file_free(struct file *file);
void files_add(struct files *files, struct file *file);
void files_remove(struct files *files, const struct file *file);
void files_free(struct files *files);

/* Frees the list, and not its files. */
void files_release(struct files *files);

/* A part of the list that has every file of this stored name, in whatever case, and their forks. */
const struct files *files_like(const struct files *files, const struct stored_name *name);

/* The index of the first file that has this position or a later one. */
size_t files_from(const struct files *files, uint64_t position);

/* The file with this bare listed name, or NULL. */
struct file *files_find(const struct files *files, const char *bare, bool ignore_case);

/* The live file or folder, at or below `top`, that has this serial number, or NULL. */
struct file *file_by_serial(struct file *top, uint32_t serial);

/* The entry's own name or, if one of `others` has it, that with the first free number from `number` on. */
struct host_name file_unique_name(const struct file *file, const struct files *others, unsigned number);

/* Gives a file its bare name, and from that and its type, the listed one. */
void file_set_name(struct file *file, const char *bare, bool typed);

/* Puts a file into a folder under a listed name, or with NULL, under the one that its entry gives. */
void file_place(struct file *file, struct file *folder, const char *bare);
void file_unplace(struct file *file);
unsigned file_depth(const struct file *file);

/* Takes a file out of the tree. Its memory stays until tree_sweep() finds it unused. */
void file_retire(struct file *file);

/* Whether it has a draft in any view. */
bool file_is_dirty(const struct file *file);

void node_drop_measured(struct node *node);

/* Drops a node's bytes, or what has been read of a file in every view, drafts apart. */
void node_unload(struct node *node);
void file_forget_views(struct file *file);

/* Tells the watcher of a change to one node, or to a file in every view. */
void node_changed(struct node *node);
void file_changed(struct file *file);

/* The loop over a file's nodes. NOLINTBEGIN(bugprone-macro-parentheses): `at` is being declared */
#define EACH_NODE(at, of)                                                                                    \
    for (struct node *at = (struct node *)(of)->nodes; at < (of)->nodes + (of)->volume->view_count; at++)
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
