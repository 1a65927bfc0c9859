/* Looking at a volume as a whole: what it is, what is wrong with it, and who owns each sector. */
#ifndef FLOP_VOLUME_SURVEY_SURVEY_H
#define FLOP_VOLUME_SURVEY_SURVEY_H

#include "map/map.h"
#include "volume/tree/options.h"

/* Adds the container, the file system, the geometry, the free space and what the DOS knows of the disk. */
void survey_disk(struct volume *volume, struct facts *facts);

/* The key of an extended attribute among facts: "type" for "user.apple.type". */
const char *attribute_word(const char *name);

/* Appends the catalog as the DOS prints it. */
void survey_catalog(struct volume *volume, struct buf *out);

/* fs_check(), with each finding's file named by its path. The caller commits any repairs. */
int survey_findings(struct volume *volume, unsigned repairs, struct report *report);

/* Whether a repair has to be forced, since what it would go by is a guess. */
bool survey_repair_is_hazardous(struct volume *volume);

/* Appends a finding as one line: its verdict, file, sector and text. */
void survey_print_finding(struct volume *volume, const struct finding *finding, struct buf *out);

/* The disk, for naming its sectors. */
struct disk *survey_sectors(struct volume *volume);

void survey_map(struct volume *volume, struct map *map);

#endif
