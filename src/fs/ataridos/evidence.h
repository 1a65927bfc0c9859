/* What bears out that a disk has an Atari file system: fields that agree with each other, as chance does not
 * make them. */
#ifndef FLOP_FS_ATARIDOS_EVIDENCE_H
#define FLOP_FS_ATARIDOS_EVIDENCE_H

#include "fs/ataridos/directory.h"

/* What the root directory holds. */
struct census {
    unsigned listed;
    unsigned sane;    /* of those, the ones whose fields are possible */
    unsigned started; /* of those, the ones with data or a directory where they say */
    unsigned begun;   /* of those, the well-formed ones whose first sector is full and has their number */
    unsigned formed;  /* the entries, deleted ones too, with flags, name and numbers such as the DOS writes */
};

struct census ataridos_take_census(struct dos *dos);

/* Whether an entry has flags, a name and numbers such as the DOS writes. */
bool ataridos_is_well_formed(const struct dos *dos, const struct slots *slots);

/* Whether the root lists a folder, or a file whose chain is sound and just as long as its entry says. */
bool ataridos_has_whole_file(struct dos *dos);

/* The same, among the files that take less time to walk than a full directory takes to weigh. */
bool ataridos_has_short_whole_file(struct dos *dos);

/* Whether such a file, and not one that is listed, has its entry past the end of the root directory. */
bool ataridos_has_unlisted_file(struct dos *dos);

/* Whether the bitmap reserves the VTOC and the directory, and has just as many sectors free as the count
 * says. */
bool ataridos_bitmap_fits_count(const struct dos *dos);

/* Whether the VTOC proves itself, with no help from files: its total, count and bitmap agree. */
bool ataridos_vtoc_agrees(const struct dos *dos);

#endif
