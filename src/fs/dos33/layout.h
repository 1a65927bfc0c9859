/* An open Apple DOS disk: its variant, where its VTOC and catalog are, and how it names a sector. */
#ifndef FLOP_FS_DOS33_LAYOUT_H
#define FLOP_FS_DOS33_LAYOUT_H

#include "container/apple/apple.h"
#include "fs/common/backend.h"

enum {
    MAX_SECTORS = APPLE_MAX_TRACKS * DOS33_SECTORS,
    BOOT_TRACKS = 3,
    CATALOG_TRACK = 17,
    MAX_CATALOG_SECTORS = 128, /* more entries than a disk has sectors */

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
    unsigned sectors;  /* on a track */
    uint8_t release;   /* what INIT puts in the VTOC */
    uint8_t vtoc_mark; /* and in its first byte, which nothing reads */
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
    uint8_t ranks[MAX_SECTORS]; /* each sector's place in the chain, from 1; else 0 */
};

struct dos {
    struct disk *disk;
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

/* The variant with this many sectors a track, or NULL; and that of one of this backend's types. */
const struct variant *dos33_variant_with(unsigned sectors);
const struct variant *dos33_variant_named(const char *name);

static inline struct dos *dos_of(const struct fs *fs)
{
    return fs->state;
}

static inline uint32_t dos_index(const struct dos *dos, unsigned track, unsigned sector)
{
    return track * dos->disk->geometry.track_sectors + sector;
}

static inline unsigned dos_track(const struct dos *dos, uint32_t index)
{
    return index / dos->disk->geometry.track_sectors;
}

static inline unsigned dos_sector(const struct dos *dos, uint32_t index)
{
    return index % dos->disk->geometry.track_sectors;
}

/* The index, below MAX_SECTORS, that a pointer names. NO_SECTOR if it names none, or one off the disk. */
uint32_t dos33_follow(const struct dos *dos, const uint8_t *pointer);

/* Makes a pointer name the sector. For NO_SECTOR, one that names none already is left as it is. */
void dos33_point(const struct dos *dos, uint8_t *pointer, uint32_t index);

/* Words for a breakage, to follow "the catalog" or "the file". */
const char *dos33_breakage_text(enum breakage breakage);

#endif
