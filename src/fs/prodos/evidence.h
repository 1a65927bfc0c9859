/* How well the volume directory, its files and the bitmap bear each other out. It reads a few blocks however
 * large the volume is, since every change asks again. */
#ifndef FLOP_FS_PRODOS_EVIDENCE_H
#define FLOP_FS_PRODOS_EVIDENCE_H

#include "fs/prodos/layout.h"

struct evidence {
    bool shaped;          /* the header has a name, and ProDOS's size of entry */
    bool counted;         /* its count is that of the entries */
    unsigned links;       /* directory blocks that point back to the one before */
    unsigned entries;     /* live ones */
    unsigned files;       /* those that have a name and point back to the header */
    unsigned marked_free; /* those of them whose key block the bitmap calls free */
    unsigned score;       /* 0 if this is no ProDOS volume */
};

struct evidence prodos_weigh(const struct prodos *prodos);

#endif
