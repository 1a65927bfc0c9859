/* The structures and functions that the files of this layer share. No other layer includes this. */
#ifndef FLOP_VOLUME_INTERNAL_H
#define FLOP_VOLUME_INTERNAL_H

#include "volume/aliases.h"
#include "volume/handle.h"
#include "volume/names.h"

enum {
    VIEW_COUNT = VIEW_DISK + 1,
    FIRST_NUMBER = 2, /* the second file of a name is NAME~2 */

    /* Places in a listing, after those that the catalog has. */
    POSITION_PENDING = 1 << 24,
    POSITION_HIDDEN = 1 << 30,
};

struct file;

struct files {
    struct file **items; /* by position */
    size_t count;
};

/* A file in one view. */
struct node {
    struct file *file;
    enum view view;
    unsigned handles;
    unsigned writers;
    void *owner;

    struct buf bytes; /* if `loaded`: the view of the file, or if `dirty`, the draft */
    uint32_t size;    /* of the view, if `sized` */
    bool loaded;
    bool sized;
    bool dirty;
    bool as_written;      /* a draft that has been committed, of which the view will show something else */
    bool written;         /* the draft is more than a creation or a truncation on opening */
    uint32_t held;        /* the units that the file had for itself when the draft began */
    struct cost reserved; /* what the draft needs beyond them */
};

/* A directory entry, live or deleted; or the root, or a file of `.disk/`. */
struct file {
    struct volume *volume;
    struct file *parent; /* NULL for the root, and once it is gone */
    struct entry entry;  /* as the disk has it */
    struct attrs attrs;  /* as they will be when the draft is committed */
    char *bare;          /* the listed name without a type suffix */
    char *name;
    uint32_t serial;
    uint32_t name_hash; /* of `bare`, ignoring case */
    struct files live;
    struct files deleted;
    struct node nodes[VIEW_COUNT];

    bool pending; /* created, but not yet on the disk */
    bool gone;
    bool suffixed;     /* its bytes do not imply its type */
    bool pinned;       /* the user has stated the type for the next write */
    bool date_set;     /* the user has stated the date for the draft */
    bool temporary;    /* made on this mount under a name that tools use for a moment */
    bool made_as_text; /* created in `.text/`, and not yet given a lasting name by a rename */
    bool named_as_program;
    bool awaits_writer; /* made empty, and not yet opened for writing */

    bool form_known;
    const struct text_form *form; /* NULL for a binary file */
    struct buf model;             /* what a draft is an edit of, where the disk does not say */

    uint64_t guard; /* the fingerprint of a readable file that shares sectors, else 0 */
};

struct handle {
    struct node *node;
    struct handle *next;
    struct handle **link; /* the pointer that points here */
    bool writes;
    int failure;
    char *reason;
};

/* A file that has just been renamed to a backup. The next file of its old name takes after it. */
struct predecessor {
    struct file *backup;
    struct file *folder;
    struct stored_name name;
};

struct volume {
    struct image *image;
    struct fs *fs; /* NULL while another program has left the image unreadable */
    struct volume_options options;
    struct error error;
    struct error read_only; /* empty if the volume can be changed */
    struct error host_refusal;
    time_t mtime;

    struct file *root;
    struct files disk_files;
    struct files graveyard;
    struct files guarded;
    struct aliases own_aliases;
    struct aliases *aliases;
    struct predecessor predecessor;
    struct handle *handles;
    struct node *recent; /* the one node that stays loaded without a handle */
    uint32_t next_serial;
    bool in_batch;
    bool deleted_listed;
    bool guards_set;
    bool doubtful; /* damaged enough that a change could alter what the disk is taken for */
};

/* volume.c */

/* 0 if there is a file system to read, or else one to change. */
int volume_readable(struct volume *volume);
int volume_writable(struct volume *volume);

/* Opens the file system afresh from the image as it is in memory. */
int volume_rebuild(struct volume *volume);

/* Tells the watcher that anything may have changed. */
void volume_announce(struct volume *volume);

/* Takes in what another program has done to the image. Gives ESTALE, for the call that noticed. */
int volume_follow(struct volume *volume);

/* transaction.c */

/* Starts a change to the file system. */
int change_begin(struct volume *volume);

/* Commits the change if `result` is 0, and else undoes it. `file` and `other` (or NULL) are what it was meant
 * to alter. Returns the outcome; the tree is to be updated only after a success. */
int change_end(struct volume *volume, int result, bool durable, const struct file *file,
               const struct file *other);

/* file.c */

struct file *file_new(struct volume *volume, const struct entry *entry);
void file_free(struct file *file);
void files_add(struct files *files, struct file *file);
void files_remove(struct files *files, const struct file *file);
void files_free(struct files *files);

/* The entry's own name or, if one of `others` has that, the name with the first free number from `number` on.
 */
struct host_name file_unique_name(const struct file *file, const struct files *others, unsigned number);

/* Whether its bytes do not imply its type. `content` is its content if that is known, or NULL. */
bool file_needs_suffix(struct file *file, const struct span *content);

/* Drops what has been read of the file in every view, drafts apart. */
void file_forget_views(struct file *file);

/* Puts a file into a folder under a listed name, or with NULL, under the one that its entry gives. */
void file_place(struct file *file, struct file *folder, const char *bare);
void file_unplace(struct file *file);

/* Takes on the entry that the disk now has for the file. `content` is its content if that is known, or NULL.
 */
void file_update(struct file *file, const struct entry *entry, const struct span *content);

/* Takes a file out of the tree. Its memory stays until tree_sweep() finds it unused. */
void file_retire(struct file *file);

/* Tells the watcher of a change to one node, or to a file in every view. */
void node_changed(struct node *node);
void file_changed(struct file *file);

bool file_is_dirty(const struct file *file);

/* tree.c */

/* Makes the tree agree with the disk, keeping the files that are still there. */
void tree_sync(struct volume *volume);
void tree_list_deleted(struct volume *volume);

/* Forgets what any commit may have changed: deleted files, `.disk/`, files that lie over the directory. */
void tree_forget_derived(struct volume *volume);
void tree_sweep(struct volume *volume);
void tree_free(struct volume *volume);

/* lookup.c */

uint32_t name_hash(const char *name);

/* The file that a bare name reaches, in any view, or NULL. */
struct file *folder_find(const struct file *folder, const struct files *files, const char *bare);

/* The file with just this bare listed name, or NULL. */
struct file *files_find_exact(const struct files *files, const char *bare);

/* Splits a name for a change in a folder, after checking that the folder can be changed. */
int folder_prepare(struct node *folder, const char *name, struct typed_name *typed);

/* naming.c */

/* The stored name for a new file that was typed as `bare`. */
int folder_choose_name(struct file *folder, const char *bare, struct stored_name *stored);

/* Makes the name as it was typed go on reaching the file. */
void file_remember_name(struct file *file, const char *bare);

/* content.c */

/* Appends a file as the disk has it. */
int file_read(struct file *file, enum extent extent, struct buf *out);
int node_load(struct node *node);
void node_unload(struct node *node);

/* Why the node's bytes cannot be written, leaving aside a read-only volume; 0 if they can. */
int node_write_refusal(struct node *node, struct error *error);

/* draft.c */

/* Makes the node's bytes a draft. */
void draft_begin(struct node *node);

/* Reserves the room that the draft now needs. */
int draft_reserve(struct node *node);
int draft_commit(struct node *node, bool durable);

/* Drops the draft and fails its handles with `failure` and the volume's error text. Returns `failure`. */
int draft_drop(struct node *node, int failure);

/* Takes what open drafts have reserved, but for `except`, off the free space of a folder. */
void drafts_deduct(const struct file *folder, const struct node *except, struct space *space);

/* Whether writing the file leaves its type alone. */
bool file_keeps_type(const struct file *file);

/* textview.c */

const struct text_form *file_form(struct file *file);

/* Whether the file is shown in `.text/`. */
bool file_is_text(struct file *file);

/* Sets up a pending file that was created in `.text/`, taking after `model` unless that is NULL. */
void text_start(struct file *file, const char *typed, struct file *model);

/* Converts host text for `file` into `out`, giving the form, and the type in `attrs`. */
int text_convert(struct file *file, struct span saved, struct attrs *attrs, const struct text_form **form,
                 struct buf *out);

/* Whether renaming `source` in `.text/` has to convert its text: to the form of `model`, the file whose place
 * it takes, or with NULL, to what its new name calls for. */
bool text_rename_converts(struct file *source, struct file *model, const char *typed);

/* Does that conversion. */
int text_reconvert(struct file *source, struct file *model, const char *typed, struct attrs *attrs,
                   const struct text_form **form, struct buf *out);

/* diskview.c */

void disk_view_make(struct volume *volume);
void disk_view_read(struct file *file, struct buf *out);
bool disk_view_is_writable(const struct file *file);

/* Commits the draft of `.disk/sectors`. */
int disk_view_store(struct node *node, bool durable);

/* rename.c */

/* The file that a new one of this name takes after, or NULL. Asking forgets it. */
struct file *predecessor_take(struct file *folder, const struct stored_name *name);

/* Gives `attrs` what a file inherits from the one whose place it takes. */
void attrs_inherit(struct attrs *attrs, const struct file *model);

/* folders.c */

/* EPERM if the file is locked against being renamed, replaced or deleted. */
int file_removable(struct file *file);

/* The same for a file that is about to go, which also keeps its bytes for the handles that have it open. */
int file_deletable(struct file *file);

unsigned file_depth(const struct file *file);

/* handle.c */

/* EEXIST if the suffix, which may be empty, is of another type than the file. */
int file_accepts_suffix(struct file *file, const char *suffix);

/* attributes.c */

/* "type" for "user.apple.type", and back. */
const char *attribute_word(const char *name);
const struct file_attribute *attribute_by_word(const struct fs *fs, const char *word);

/* Refusals that several kinds of change share. */

#define refuse_structural(error, code)                                                                       \
    fail((error), code, "the file is the disk's own boot sector or directory, and is never changed")
#define refuse_full_directory(error) fail((error), ENOSPC, "the directory is full; delete a file first")
#define refuse_too_deep(error) fail((error), ENAMETOOLONG, "folders go no deeper than %d", FOLDER_MAX_DEPTH)

/* dates.c */

time_t date_to_time(struct date date);

#endif
