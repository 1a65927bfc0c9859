/* Who owns each sector of a disk. */
#ifndef FLOP_MAP_MAP_H
#define FLOP_MAP_MAP_H

#include "fs/common/backend.h"

enum sector_use {
    USE_ABSENT,
    USE_FREE,
    USE_SYSTEM, /* the DOS's own structures, and what it reserves */
    USE_FILE,
    USE_LEAKED,
};

enum sector_fault {
    FAULT_NONE,
    FAULT_UNREADABLE,
    FAULT_SHARED,   /* has more than one owner */
    FAULT_UNMARKED, /* owned, but free in the bitmap */
};

struct map_cell {
    enum sector_use use;
    enum sector_fault fault;
    uint32_t file; /* for USE_FILE, an index into `files` */
};

struct map_file {
    char *path;
    uint32_t sectors;
    uint32_t first; /* the sector that it starts with, or NO_SECTOR */
    bool damaged;
};

struct map {
    const char *system; /* the title of the DOS */
    struct geometry geometry;
    struct map_cell *cells; /* by sector index */
    struct map_file *files; /* in catalog order */
    size_t file_count;
};

/* Makes a map with no files on it yet. */
void map_start(struct map *map, struct fs *fs);

/* Gives a file those of its sectors that no earlier one has. The map takes over `path`. */
void map_add_file(struct map *map, struct fs *fs, const struct entry *entry, char *path);
void map_free(struct map *map);

#endif
