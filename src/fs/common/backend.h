/* The table that each DOS fills in. A machine (`enum family`) may have several.
 *
 * A backend works on whole files and changes the disk only through disk_edit() and disk_replace(). It needs
 * no undo code: after any failed change the caller rolls the disk back, closes the file system and opens it
 * again. So it may also cache what it likes between `open` and `close`.
 *
 * fs->claims counts the owners of each sector. While `store`, `remove` and `rename` run, the files that they
 * are given are left out of that count. So a sector with a claim on it is someone else's, and must not be
 * written, freed or allocated, whatever the bitmap says.
 *
 * Most containers have no signature, so any file of a likely size reaches `probe`. A backend acts on
 * evidence: structures of the DOS that bear each other out (counts with the bitmap, entries with their
 * chains, hashes with names). A field that is merely in range is none, and nor is a sector of one repeated
 * byte.
 *
 *   The structures agree, or are damaged in ways      `probe` scores, and `open` leaves write_hazard NULL.
 *   that leave the layout and the free space known.   The disk is read, written and repaired.
 *
 *   Files can be read, but the layout or the free     `probe` scores, and `open` sets write_hazard. The disk
 *   space is a guess.                                 is read; only `force` writes or repairs it, but see
 *                                                     hazard_mendable.
 *
 *   No evidence, or the marks of something else.      `probe` gives 0. `identify` or fs/foreign/ names it.
 *
 * A type that the user gives makes `probe` lenient, but is no evidence: `open` judges the hazard from the
 * disk alone. */
#ifndef FLOP_FS_COMMON_BACKEND_H
#define FLOP_FS_COMMON_BACKEND_H

#include <string.h>

#include "base/facts.h"
#include "container/disk.h"
#include "fs/common/report.h"
#include "text/text.h"

enum {
    ROOT_ID = 0,
    STORED_NAME_MAX = 30,
    SUFFIX_SIZE = 8,      /* "#ttaaaa" and its terminator */
    SUFFIX_TYPE_SIZE = 3, /* "#tt" */
    FOLDER_MAX_DEPTH = 32,
    FILE_MAX_SIZE = 16 << 20,
};

/* A name as the directory holds it: the padded stem, the padded extension, then zeros. */
struct stored_name {
    uint8_t bytes[STORED_NAME_MAX];
};

/* Where a DOS has forks, the last byte marks the name of a file's resource fork. */
static inline bool name_is_fork(const struct stored_name *name)
{
    return name->bytes[STORED_NAME_MAX - 1] == 1;
}

static inline void name_set_fork(struct stored_name *name, bool fork)
{
    name->bytes[STORED_NAME_MAX - 1] = fork;
}

/* What the layer above needs to turn stored names into host names, and to invent new ones. */
struct name_rules {
    unsigned stem_size;
    unsigned extension_size; /* 0: a name is one field, in which a dot is an ordinary character */
    uint8_t high_bit;        /* $80 where ordinary characters, and the padding blank, have bit 7 set */
    bool mixed_case;         /* a name with letters of both cases is stored as typed */
    bool any_case;           /* and so is one in lower case alone */
    bool closed;             /* a name that the DOS cannot open is never stored as typed */
    bool has_forks;          /* NAME#ttaaaar is the resource fork of NAME */
    bool letter_first;       /* of the extension too; a stem always has to start with a letter */
    bool any_first;          /* unless this is set: then a name may start with a digit too */
    const char *punctuation; /* what the DOS takes in a name besides letters and digits */
    bool unique;             /* the DOS never gives two entries one name, so that is damage */
};

/* The clock on the wall, in no time zone. Year 0 means no date. */
struct date {
    uint16_t year;
    uint8_t month, day, hour, minute;
    uint16_t second; /* 0 where the DOS keeps none; wide, so that there is no padding for memcmp() to see */
};

/* What an entry holds besides its name and its sectors. All zeros describe an ordinary new file. Backends
 * fill unused bytes with zeros, and give `own` one meaning in all the variants of their DOS. */
struct attrs {
    struct date date; /* a backend that cannot hold the date stores none */
    bool locked;      /* where this disagrees with `own`, this is right; a DOS with no locks drops it */
    uint8_t own[9];   /* the backend's: type, address, protection and so on */
};

struct entry {
    uint32_t id;       /* says where the entry is: unique on the disk, and never ROOT_ID */
    uint32_t folder;   /* the id of the folder that holds it */
    uint32_t position; /* grows in catalog order; below 2^24 */
    uint32_t size;     /* of the content, or of as much as can be reached */
    uint32_t units;    /* the sectors or granules that it owns */
    struct stored_name name;
    struct attrs attrs;
    bool is_folder;
    bool forked;  /* it is a resource fork, or has one: the two are entries with one name and one `attrs` */
    bool damaged; /* `read` fails */
    bool structural; /* lies over the boot sector or the directory: always locked, and never changed as a file
                      */
    bool deleted;    /* a deleted entry is `damaged` unless it can safely be undeleted */
};

struct entries {
    struct entry *items;
    size_t count;
};

struct sector_list {
    uint32_t *items;
    size_t count;
};

enum extent {
    CONTENT, /* the file's bytes */
    RAW,     /* all its data sectors, headers and slack included */
};

struct space {
    uint32_t total_units;
    uint32_t free_units;   /* what can really be allocated: free in the bitmap, and fs_allocatable() */
    uint32_t stated_units; /* what the DOS would call free */
    uint32_t total_slots;  /* entries of the folder that files can have */
    uint32_t free_slots;
    const char *hazard; /* why this volume of several is not written, or NULL */
};

struct cost {
    uint32_t units; /* all that the file would own */
    uint32_t slots; /* directory entries that it would take beyond those it has */
};

/* A file that is being written, as it is after one more change. */
struct revision {
    const struct entry *entry; /* its folder, name and attrs; the id is ROOT_ID if it is new */
    bool has_kin;              /* its other fork has an entry */
    struct span bytes;
    size_t from, to;  /* all that has changed since the last call, but for the length */
    struct buf *memo; /* the backend's own; empty at the first call */
};

/* How the DOS accounts for a sector. */
enum allocation {
    ALLOCATION_FREE,
    ALLOCATION_USED,
    ALLOCATION_RESERVED, /* rightly in use with no owner: DOS tracks, locked out, outside the file system */
};

enum repair {
    REPAIR_SAFE = 1,   /* what loses nothing */
    REPAIR_LEAKS = 2,  /* free sectors that nothing owns */
    REPAIR_CHAINS = 4, /* cut broken chains, and drop entries that were never closed */
};

enum density {
    DENSITY_USUAL,
    DENSITY_SINGLE,
    DENSITY_ENHANCED,
    DENSITY_DOUBLE,
    DENSITY_MIXED, /* double, with a single-density track 0 */
};

struct fs;

/* 0 and NULL ask for what is usual. A backend refuses what its DOS cannot do, with EINVAL. */
struct format_request {
    const char *type;
    const char *label;
    unsigned tracks;
    unsigned sides;
    unsigned sectors; /* on the whole disk */
    enum density density;
    struct date date;
    struct fs *system;    /* the disk to take the DOS from; of the same backend */
    const char *greeting; /* the program to run at boot */
    unsigned sector_size; /* a backend with no choice in it may pass it over */
};

/* A variant of the DOS. */
struct fs_type {
    const char *name;  /* as in `flop format -t` */
    const char *title; /* "Atari DOS 2.5" */
};

/* An extended attribute of a file. Its value is text with no terminator. */
struct file_attribute {
    const char *name; /* "user.apple.type"; NULL ends a table */

    /* False if this file does not have it. */
    bool (*get)(const struct fs *fs, const struct attrs *attrs, struct buf *value);
    int (*set)(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error);
};

/* An extended attribute of the disk. Its value is printable ASCII. */
struct disk_attribute {
    const char *name;
    bool (*get)(struct fs *fs, struct buf *value);
    int (*set)(struct fs *fs, const char *value, struct error *error);
};

/* For a DOS whose files have types, which host names carry as a suffix. Each changes only the type and the
 * address in `attrs`, unless it says otherwise. */
struct typing {
    /* Sets what the bytes imply. EFBIG if no type holds them; `attrs` is then set to the roomiest type. */
    int (*infer)(struct span content, struct attrs *attrs);
    void (*suffix)(const struct attrs *attrs, char suffix[SUFFIX_SIZE]);

    /* `suffix` is '#' and six hex digits of either case. */
    void (*apply_suffix)(const char *suffix, struct attrs *attrs);

    /* If the bytes are a host-side wrapper: narrows them to the file inside, sets its type, address and lock,
     * and returns 1. Else 0, or EINVAL for a broken wrapper. */
    int (*unwrap)(struct span *bytes, struct attrs *attrs, struct error *error);

    /* The same, but takes a wrapper with a resource fork too, and gives that. NULL if the DOS has none. */
    int (*unwrap_forks)(struct span *bytes, struct span *resource, struct attrs *attrs, struct error *error);

    /* If a file from another DOS of the machine is text that this one stores differently: changes it in
     * place, and returns true. May be NULL. */
    bool (*adopt_text)(const struct attrs *attrs, struct buf *content);
};

struct backend {
    enum family family;
    const struct fs_type *types;                  /* ended by a NULL name */
    const struct file_attribute *file_attributes; /* may be NULL */
    const struct disk_attribute *disk_attributes; /* may be NULL */
    const struct typing *typing;                  /* may be NULL */
    bool raw_writable;                            /* `store` takes RAW */

    /* It may lie beside another DOS of its machine, and the disk then opens as that one. */
    bool gives_way;

    /* Finding the file system */

    /* 0 if the disk has none of this backend's file systems, else 1 and a point for each structure that
     * proves sound. With a `type`, it judges the disk as that variant alone, and as leniently as it safely
     * can. */
    unsigned (*probe)(struct disk *disk, const struct fs_type *type);

    /* Optional, for a DOS whose `probe` is too slow to run at every commit: true only if that, with no type,
     * would score. It looks at little, so false says nothing. */
    bool (*is_evident)(struct disk *disk);

    /* What a disk is also said to be, as "a ProDOS disk", if `probe` finds this DOS beside the one that is
     * open. NULL for a DOS that never shares a disk. */
    const char *hybrid_name;

    /* Names a disk of this DOS that is too ruined for `probe`, if the content bears that out; else gives
     * NULL. May be NULL. */
    const char *(*identify)(struct disk *disk);

    /* Gives the disk to open: this one, or for a DOS whose sectors are not the container's, one that lies
     * over it and closes it. `probe` must take both. May be NULL. */
    struct disk *(*recut)(struct disk *disk, const struct fs_type *type);

    /* Fills in `fs`, whose `type` is the one that was probed for, or NULL. `close` follows a failure too. */
    int (*open)(struct fs *fs, struct error *error);

    /* Frees fs->state. NULL if free() does that. */
    void (*close)(struct fs *fs);

    /* Reading. Entries are those that the backend gave since it was opened, or since the last change to them.
     */

    /* Adds a folder's live entries, or else its deleted ones, in catalog order. fs->claims is set for the
     * deleted ones only. A folder that cannot be read is `damaged` in its parent's list, and is never listed.
     */
    void (*list)(struct fs *fs, uint32_t folder, bool deleted, struct entries *out);

    /* Appends a file, live or deleted. EIO says where it is broken, after appending all that can be reached.
     */
    int (*read)(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error);

    /* How many bytes RAW has past the end of the content; 0 if they are only slack. NULL if they always are.
     */
    size_t (*surplus)(struct fs *fs, const struct entry *entry);

    /* 1 if `infer` gives a file the type that it has, 0 if not, and -1 if it may be a wrapper and has to be
     * read. For a DOS whose files are too long to read just for that; else NULL. */
    int (*implies_type)(struct fs *fs, const struct entry *entry);

    /* Whether a live file is the DOS's own, which the disk may need to boot. `-o nosystem` does not list
     * these, or `structural` ones. NULL if the DOS lies outside the files. */
    bool (*is_system)(struct fs *fs, const struct entry *entry);

    /* Adds each sector that an entry owns, once, in the file's order: lists, data and whole granules; for a
     * folder, its directory. With NULL, the sectors of the disk's own structures that no entry owns. */
    void (*sectors)(struct fs *fs, const struct entry *entry, struct sector_list *out);

    /* The sector that a live entry points at without owning it, as where its chain breaks; or NO_SECTOR. It
     * is given to no file, whose bytes the entry might then seem to hold. NULL if entries own all they point
     * at. */
    uint32_t (*dangling)(struct fs *fs, const struct entry *entry);

    enum allocation (*allocation)(struct fs *fs, uint32_t sector);

    /* These two run at every write(), so their time must not grow with the disk. fs->claims is set. `cost` is
     * for storing `bytes` as `old`, or as a new file if that is NULL. It fails with EFBIG if the type cannot
     * hold them, and with ENOSPC if no entry could name the sectors. */
    void (*space)(struct fs *fs, uint32_t folder, struct space *space);
    int (*cost)(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error);

    /* Stands in for `cost` where that depends on every byte, as when zeros take no room. May be NULL. */
    int (*draft_cost)(struct fs *fs, const struct revision *revision, struct cost *cost, struct error *error);

    /* Changing. The caller has dealt with locks and with names in use. Each leaves `entry` as `list` would
     * now give it. */

    /* Stores a file with the entry's folder, name and attrs: a new one if its id is ROOT_ID, else in that
     * entry. It keeps the file's own sectors where it can, and changes no byte of them that it need not. A
     * file whose size and type stay the same also keeps all that it owns past its end. */
    int (*store)(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error);

    /* Makes the entry, a file or a folder, hold `attrs`, and keeps every sector. Returns 1, having changed
     * nothing, if they lay the content out differently, so that the file has to be stored anew. */
    int (*set_attrs)(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);

    /* Gives a file or a folder a new name and folder. `replaced`, unless NULL, is an entry there that is
     * deleted in the same step, and whose place in the catalog the entry takes if it safely can. The id may
     * change. */
    int (*rename)(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error);

    /* Deletes a file or an empty folder, as the DOS does. */
    int (*remove)(struct fs *fs, const struct entry *entry, struct error *error);

    /* Brings back, in its own folder and under `name`, a deleted entry that is not damaged. A deleted folder
     * is never given to `list`, and must be `damaged` unless it would come back with no live entry in it.
     * NULL if `list` gives no deleted entries. */
    int (*undelete)(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);

    /* Makes a folder with the entry's folder and name. Called only if fs->has_folders. */
    int (*make_folder)(struct fs *fs, struct entry *entry, struct error *error);

    /* Checking */

    /* Reports what is wrong with the DOS's own structures, and makes the `repairs` asked for, without
     * changing the content of any readable file. The caller looks for what all disks share: sectors owned
     * twice, owned but free, leaked or unreadable, and names that repeat. It marks owned sectors used before
     * this runs. */
    void (*check)(struct fs *fs, unsigned repairs, struct report *report);

    /* Marks the sector's unit used or free, and keeps stored counts and copies of the bitmap true. */
    int (*set_allocation)(struct fs *fs, uint32_t sector, bool used);

    /* Text */

    /* The form in which `.text/` shows a file, or NULL if it is binary. */
    const struct text_form *(*text_form)(const struct fs *fs, const struct attrs *attrs, struct span content);

    /* The form for a new file: a `program` or plain text, or if `typed`, the form that the type in `attrs`
     * calls for (NULL if none does). Sets that type. */
    const struct text_form *(*new_text_form)(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs);

    /* Describing. No text holds a control character, whatever the disk does. */

    /* Add what only this DOS knows of a file, what it loads where (as ranges under the key "loads") included,
     * and of the disk. The caller adds names, sizes, dates, locks, sectors and extended attributes. */
    void (*describe)(struct fs *fs, const struct entry *entry, struct facts *facts);
    void (*describe_disk)(struct fs *fs, struct facts *facts);

    /* Appends the catalog as the DOS prints it. */
    void (*catalog)(struct fs *fs, struct buf *out);

    /* Making disks */

    int (*plan)(const struct format_request *request, struct geometry *geometry, struct error *error);

    /* Lays an empty file system on a blank disk of the planned geometry. */
    int (*format)(struct disk *disk, const struct format_request *request, struct error *error);

    /* Makes a new, empty file system boot the DOS of request->system. */
    int (*install_system)(struct fs *fs, const struct format_request *request, struct error *error);
};

/* An open file system. */
struct fs {
    const struct backend *backend;
    struct disk *disk;
    uint32_t *claims;       /* NULL until fs_count_claims() */
    bool *writable;         /* beside them: the sectors that fs_allocatable() has found to be so */
    uint32_t *dangling;     /* how many entries dangle at each sector; NULL if none ever has */
    struct entries *listed; /* what fs_list_all() gives until the disk is edited; or NULL */

    /* Set by the backend when it opens. */
    const struct fs_type *type;
    const struct name_rules *names;
    const char *unit_name; /* "sector", of one sector, unless it sets another such as "granule" */
    unsigned unit_sectors;
    unsigned boot_sectors; /* how many sectors at the start of the disk `.disk/boot` shows */
    bool has_folders;
    bool has_dates;

    /* With has_folders: the root holds only the disk's volumes, as folders that cannot be changed and hold no
     * others. Each has its own free space, and the root's is the sum. */
    bool has_volumes;

    /* Another file system on the disk, as "a CP/M disk", or NULL; and if a backend reads it, which sectors
     * are its. `open` need name only one that none reads. See neighbour.h. */
    const char *neighbour;
    struct shares *shares;

    /* Why writing might ruin the disk ("its directory is only a title card"), or NULL. */
    const char *write_hazard;

    /* The hazard is plain damage, such as a wiped bitmap, on a disk whose files prove the layout and show all
     * that is in use. A repair then needs no `force`, provided that REPAIR_SAFE alone lifts the hazard. */
    bool hazard_mendable;

    /* Set by a change that may have given other files new positions or ids; the caller lists them again, and
     * clears it. The backend keeps their claims true, and still knows them by the entries that it gave
     * before. */
    bool entries_moved;

    void *state;
};

/* The place of a name among a backend's types. If it is not there, that of the last. */
static inline size_t fs_type_index(const struct fs_type *types, const char *name)
{
    size_t i = 0;
    while (types[i + 1].name && strcmp(types[i].name, name) != 0) {
        i++;
    }
    return i;
}

/* For backends to build their answers with. */
void entries_add(struct entries *entries, const struct entry *entry);
void sector_list_add(struct sector_list *list, uint32_t sector);

/* Whether no one, nor a neighbour, has the sector or dangles at it, and it can be trusted with data. Needs
 * fs->claims. */
bool fs_allocatable(struct fs *fs, uint32_t sector);

#endif
