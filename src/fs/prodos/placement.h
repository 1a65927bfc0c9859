/* Giving a fork its blocks. */
#ifndef FLOP_FS_PRODOS_PLACEMENT_H
#define FLOP_FS_PRODOS_PLACEMENT_H

#include "fs/prodos/chain.h"

/* Makes `fork`, which has no storage if it is new, hold the bytes. It keeps the blocks that are its alone,
 * and takes others in the order in which ProDOS would. */
int prodos_place(struct prodos *prodos, struct fork *fork, const struct attrs *attrs, struct span bytes,
                 struct error *error);

#endif
