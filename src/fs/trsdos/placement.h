/* Choosing the granules of a file. Nothing here changes the disk. */
#ifndef FLOP_FS_TRSDOS_PLACEMENT_H
#define FLOP_FS_TRSDOS_PLACEMENT_H

#include "fs/trsdos/chain.h"

struct demand {
    const struct chain *old; /* what the file has now; a new one has its FPDE and no granules */
    unsigned own_claims;     /* 1 if fs->claims counts the file itself, else 0 */
    unsigned slots_to_take;  /* 1 if the FPDE has yet to take its slot, else 0 */
    unsigned granules;
    bool keep_surplus; /* the file keeps what it has past these */

    /* A system overlay has to be a single extent. */
    bool single_extent;
    unsigned start;  /* where that had best begin; 0 for anywhere */
    bool must_start; /* and nowhere else */
};

enum placement {
    PLACED,
    LACKS_GRANULES,
    LACKS_SLOTS,   /* the list is then the one that needs the fewest */
    LACKS_EXTENTS, /* the free space is in more pieces than an entry can name */
    LACKS_RUN,     /* for an overlay */
};

/* Lists the file's granules: its own where it can keep them, and others as the DOS would pick them. Only if
 * the directory could not hold the extents of those is the file moved to the longest runs. */
enum placement trsdos_place(struct fs *fs, const struct demand *demand, struct granules *out);

/* Says why a file could not be placed, and gives -ENOSPC. */
int trsdos_fail_placement(const struct layout *layout, enum placement placement, struct error *error);

#endif
