/* How far the structures of a disk bear each other out, once a VTOC is assumed and its catalog loaded. */
#ifndef FLOP_FS_DOS33_EVIDENCE_H
#define FLOP_FS_DOS33_EVIDENCE_H

#include "fs/dos33/layout.h"

enum {
    CONVINCING_LINKS = 5,
    CONVINCING_FILES = 2,
};

struct evidence {
    unsigned links;   /* of the catalog, that step down one sector as INIT lays them */
    unsigned entries; /* that are live */
    unsigned named;   /* of those, with a name such as DOS stores */
    unsigned broken;  /* of those, whose chain is broken and that are not just decoration */

    /* Proved files: they have data, and sound lists that name as many sectors as their entries say. */
    unsigned files;
    unsigned sectors;     /* that they own */
    unsigned marked_free; /* of those */

    bool order_proved; /* something agrees that would not in the other order of sectors */
    unsigned score;    /* as `probe` gives it */
};

struct evidence dos33_evidence_weigh(const struct dos *dos);

/* The links alone, which is quicker. */
unsigned dos33_evidence_links(const struct dos *dos);

/* Whether the VTOC has a plausible number of tracks, and the disk's sectors a track. */
bool dos33_evidence_states_geometry(const struct dos *dos);

/* How many of the two values that every DOS writes a VTOC has: the size of a sector, and of a list. */
unsigned dos33_evidence_constants(const uint8_t *vtoc);

#endif
