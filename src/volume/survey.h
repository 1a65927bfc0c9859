/* Looking inside a volume: what it is, what is wrong with it, and who owns each sector. */
#ifndef FLOP_VOLUME_SURVEY_H
#define FLOP_VOLUME_SURVEY_H

#include "volume/node.h"

/* Adds the container, the file system, the geometry, the free space and all that the DOS knows of the disk.
 */
void survey_disk(struct volume *volume, struct facts *facts);

/* Adds a file's entry: name, size, lock, date, and its extended attributes under their last words ("type").
 * With `deep`, also its sectors and what it loads where. */
void survey_file(struct node *node, bool deep, struct facts *facts);

/* Checks the volume and makes the `repairs` (see enum repair) in one commit. */
int survey_check(struct volume *volume, unsigned repairs, struct report *report);

/* Whether a repair has to be forced, since what it would go by is a guess. */
bool survey_repair_is_hazardous(struct volume *volume);

/* Appends a finding as one line: its verdict, file, sector and text. */
void survey_print_finding(struct volume *volume, const struct finding *finding, struct buf *out);

/* The disk, for naming its sectors. */
struct disk *survey_sectors(struct volume *volume);

/* Appends the catalog as the DOS prints it. */
void survey_catalog(struct volume *volume, struct buf *out);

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
    bool damaged;
};

/* Who owns each sector. */
struct map {
    struct geometry geometry;
    struct map_cell *cells; /* by sector index */
    struct map_file *files; /* in catalog order */
    size_t file_count;
};

void survey_map(struct volume *volume, struct map *map);
void map_free(struct map *map);

#endif
