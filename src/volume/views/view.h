/* The table that each view fills in. A view is one way to show a volume's files: the root is one, and so is
 * each hidden folder. Any function may be NULL. */
#ifndef FLOP_VOLUME_VIEWS_VIEW_H
#define FLOP_VOLUME_VIEWS_VIEW_H

#include "volume/tree/file.h"
#include "volume/views/views.h"

/* What a view lists. */
enum subject {
    LIVE_FILES,
    DELETED_FILES, /* `extras`, and the live folders on the way to them */
    OWN_FILES,     /* `extras` alone, which are no directory entries and answer only to their exact names */
};

/* How far a view has looked at a draft that is being written from front to back. */
struct progress {
    size_t appended_at; /* where the first write began */
    size_t seen;        /* the end of the last whole line */
    size_t settled;     /* what comes before this is known to convert, whatever follows */
    size_t tried;       /* how much there was when all of it was last tried */
    unsigned doubts;    /* how often a part seemed bad, and the whole was not */
    bool has_begun;
    bool has_ended; /* the rest is left to the commit */
};

/* Bytes on their way from a view to the disk. */
struct writing {
    struct span bytes;     /* as they were written; afterwards, as they are to be stored */
    struct attrs attrs;    /* the file's, which the view may change */
    struct span base;      /* what the bytes are an edit of, where the disk does not say */
    bool type_stated;      /* the user has said which type this is */
    bool named_as_program; /* by a name that it had on its way here */
    bool fresh;            /* created in a view that converts, and not yet given a lasting name */
    const char *basic; /* the user has said that this is a program: its dialect, or "" for any; else NULL */
    const char *assembler; /* or that it is a source for this one; else NULL */
    bool is_temporary;     /* its name is one that tools use for a moment */
    bool is_trial;         /* nothing will be stored, so there is nothing to warn of */
    bool may_unwrap;       /* a host-side wrapper is to be taken off */
    struct file *model;    /* a deleted file whose type it gets if the bytes leave that open, or NULL */

    bool unwrapped;               /* afterwards: a wrapper has been taken off */
    const struct text_form *form; /* afterwards: that of `bytes`, if the view knows it */
    struct buf made;              /* room for them, which the caller frees */
};

struct view_type {
    const char *name; /* of its hidden folder */

    /* Listing */

    enum subject subject;

    /* What its files have after their names, or NULL. They answer to their names without it too. */
    const char *ending;

    /* The files of a folder that only this view has, brought up to date. They come before the live ones. */
    const struct files *(*extras)(struct file *folder);

    /* Drops what the view has worked out, since any commit may have changed it. */
    void (*forget)(struct volume *volume);

    /* Whether the view has the node; NULL has all. `everything` takes in what is there but of no use. */
    bool (*shows)(struct node *node, bool everything);
    const char *unshown; /* why it lacks a live file, or NULL */

    /* Reading */

    enum extent extent;

    /* Appends the bytes that the view makes of a file; with NULL, it shows `extent` as it is. Such bytes are
     * not the entry's, so they go by its bare name and have none of its extended attributes. */
    int (*convert)(struct file *file, struct buf *out);

    /* What the user should know about bytes that `convert` could make only in part, or NULL. */
    const char *(*flaw)(struct file *file);

    /* Writing */

    bool read_only; /* nothing done here reaches a file: not deleting it, nor setting its lock or its time */

    /* Whether the file can be written here, or for a folder, whether files can be put into it. With NULL,
     * live files can and others cannot. */
    bool (*writable)(const struct file *file);

    /* Sets up a pending file that was created as `typed`. If it takes after `model`, fills in its `base`. */
    void (*start)(struct file *file, const char *typed, struct file *model, struct buf *base);

    /* Works out what to store for what was written. */
    int (*encode)(struct file *file, struct writing *writing);

    /* For a draft that has just grown by `added` bytes: fails if no further bytes could make it convert. */
    int (*vet)(struct file *file, struct writing *writing, size_t added, struct progress *progress);

    /* As `encode`, for a file that is being renamed to `typed`, into the place of `model` unless that is
     * NULL. 1 if it has to be stored anew, and 0 if a plain rename will do. */
    int (*recode)(struct node *source, struct file *model, const char *typed, struct writing *writing);

    /* In place of `encode`, for files that are the disk itself: edits its sectors. As with a block device,
     * their size is fixed. */
    int (*edit_disk)(struct volume *volume, const struct writing *writing);
};

/* What a view keeps for a whole volume. */
struct view_state {
    struct files files;
    bool listed;
};

#endif
