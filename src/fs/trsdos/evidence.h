/* What bears a layout out, and what speaks against it. The search finds the layout that fits best; this says
 * whether that is a directory at all. */
#ifndef FLOP_FS_TRSDOS_EVIDENCE_H
#define FLOP_FS_TRSDOS_EVIDENCE_H

#include "fs/trsdos/layout.h"

/* How the entries and the HIT agree. */
struct tally {
    unsigned active;
    unsigned matches; /* files that the HIT knows */
    bool plausible;   /* one of them has a name that the DOS allows, and extents that end */
};

struct tally trsdos_tally(const struct layout *layout);

/* Whether the hashes prove a directory by themselves. */
bool trsdos_hashes_agree(struct tally tally);

/* The granules of DIR/SYS, or 0 if its entry does not lead to the directory that it is in. */
unsigned trsdos_stated_directory_granules(const struct layout *layout);

/* Whether the directory says that it lies here, which needs neither the HIT nor any files. */
bool trsdos_is_signed(const struct layout *layout);

/* Whether there is a directory. If `lenient`, one file that the HIT knows is enough. */
bool trsdos_has_directory(const struct layout *layout, struct tally tally, bool lenient);

/* Whether the GAT is plainly for lumps of another size, so that files would be read from the wrong sectors.
 */
bool trsdos_gat_contradicts(const struct layout *layout);

/* Whether the GAT has all the granules of the directory in use. */
bool trsdos_gat_covers_directory(const struct layout *layout);

#endif
