/* An open Apple DOS volume: its variant, where its VTOC and catalog are, and how it names a sector. */
#ifndef FLOP_FS_DOS33_LAYOUT_H
#define FLOP_FS_DOS33_LAYOUT_H

#include "container/apple/halves.h"
#include "fs/common/backend.h"

enum {
    MAX_VOLUMES = 2,
    MAX_SECTORS = WIDE_VOLUME_SECTORS,     /* of a volume */
    MAX_INDEX = MAX_VOLUMES * MAX_SECTORS, /* of a disk, whose sectors have indices below this */
    BOOT_TRACKS = 3,
    CATALOG_TRACK = 17,
    MAX_CATALOG_SECTORS = 128, /* more entries than a disk has sectors */
    VOLUME_IDS = 1024,         /* for the slots of a volume */
    FIRST_FOLDER_ID = ROOT_ID + 1 + MAX_VOLUMES * VOLUME_IDS,

    /* A pointer is a track and a sector. Track 0 means none. */
    POINTER_TRACK = 0,
    POINTER_SECTOR = 1,
    POINTER_SIZE = 2,
    NEXT_POINTER = 0x01, /* in the VTOC, a catalog sector and a T/S list alike */

    HIGH_BIT = 0x80, /* set in ordinary characters */
};

/* Where on track 1 a DOS names the program to run at boot. Sector 0 means nowhere. */
struct greeting_place {
    unsigned sector, offset;
};

struct variant {
    const struct fs_type *type;
    unsigned sectors;      /* on a track */
    uint8_t release;       /* what INIT puts in the VTOC */
    uint8_t vtoc_mark;     /* and in its first byte, which nothing reads */
    uint8_t first_catalog; /* the sector at which a new catalog starts */
    enum cut cut;          /* with 32 sectors a track: how the volumes lie in the blocks */
    struct greeting_place greetings[4];
};

/* Why a chain of sectors stops short. */
enum breakage {
    INTACT,
    WILD_POINTER,
    LOOP,
    UNREADABLE,
    INTO_CATALOG,
    TOO_LONG,
};

struct catalog {
    uint32_t sectors[MAX_CATALOG_SECTORS];
    unsigned count;
    unsigned end; /* the first slot that was never used, where DOS stops reading; or the number of slots */
    enum breakage breakage;
    uint8_t ranks[MAX_INDEX]; /* each sector's place in the chain, from 1; else 0 */
};

/* Only one of two volumes can be other than present. It then has no tracks and no catalog. */
enum presence {
    PRESENT,
    RUINED,
    ABSENT, /* never formatted */
};

/* A volume. The state of an open file system is one of these for each side of its disk. */
struct dos {
    struct fs *fs; /* NULL while probing or formatting */
    struct disk *disk;
    unsigned side;
    uint32_t folder; /* that its files are in */
    enum presence presence;

    /* Why this volume is not written, where fs->write_hazard does not say it of the whole disk; or NULL. */
    const char *hazard;
    bool hazard_mendable;

    const struct variant *variant;
    unsigned tracks;        /* that a pointer may name */
    unsigned mapped_tracks; /* that the bitmap speaks for */
    unsigned max_lists;     /* that one file may have */
    uint32_t vtoc;
    struct catalog catalog;

    bool space_known; /* cleared by every change to the bitmap or the catalog */
    struct space space;
};

extern const struct fs_type dos33_types[];

/* The first variant with this many sectors a track, or NULL; and that of one of this backend's types. */
const struct variant *dos33_variant_with(unsigned sectors);
const struct variant *dos33_variant_named(const char *name);

/* The variant with 32 sectors a track that has this cut, and if there is a choice, this start of the catalog.
 */
const struct variant *dos33_variant_cut(enum cut cut, unsigned first_catalog);

static inline bool variant_is_wide(const struct variant *variant)
{
    return variant->sectors == WIDE_SECTORS;
}

/* The first volume. */
static inline struct dos *dos_of(const struct fs *fs)
{
    return fs->state;
}

#define EACH_VOLUME(each, fs)                                                                                \
    for (struct dos * (each) = dos_of(fs); (each) < dos_of(fs) + (fs)->disk->geometry.sides; (each)++)

/* The volume that is this folder; for the root, the first. */
static inline struct dos *dos_in(const struct fs *fs, uint32_t folder)
{
    return dos_of(fs) + (folder == ROOT_ID ? 0 : folder - FIRST_FOLDER_ID);
}

static inline struct dos *dos33_first_present(const struct fs *fs)
{
    return dos_of(fs) + (dos_of(fs)->presence != PRESENT);
}

static inline unsigned side_of(const struct disk *disk, uint32_t index)
{
    return index / disk->geometry.track_sectors % disk->geometry.sides;
}

static inline uint32_t dos_index(const struct dos *dos, unsigned track, unsigned sector)
{
    const struct geometry *geometry = &dos->disk->geometry;
    return (track * geometry->sides + dos->side) * geometry->track_sectors + sector;
}

static inline unsigned dos_track(const struct dos *dos, uint32_t index)
{
    return index / (dos->disk->geometry.track_sectors * dos->disk->geometry.sides);
}

static inline unsigned dos_sector(const struct dos *dos, uint32_t index)
{
    return index % dos->disk->geometry.track_sectors;
}

/* The most sectors that a volume of this kind can have. */
static inline size_t dos_capacity(const struct dos *dos)
{
    return (size_t)APPLE_MAX_TRACKS * MAX(dos->variant->sectors, DOS33_SECTORS);
}

/* EROFS if the volume has a hazard of its own. */
int dos33_writable(const struct dos *dos, struct error *error);

/* The index, below MAX_INDEX, that a pointer names. NO_SECTOR if it names none, or one off the disk. */
uint32_t dos33_follow(const struct dos *dos, const uint8_t *pointer);

/* Makes a pointer name the sector. For NO_SECTOR, one that names none already is left as it is. */
void dos33_point(const struct dos *dos, uint8_t *pointer, uint32_t index);

/* Words for a breakage, to follow "the catalog" or "the file". */
const char *dos33_breakage_text(enum breakage breakage);

#endif
