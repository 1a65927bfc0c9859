/* What a deleted entry was. ProDOS wipes its storage type and the length of its name, so both are worked out
 * from the rest. */
#ifndef FLOP_FS_PRODOS_DELETED_H
#define FLOP_FS_PRODOS_DELETED_H

#include "fs/prodos/chain.h"

/* Whether a free slot has ever held a file. */
bool prodos_was_used(const struct record *record);

/* Fills in the first byte of a deleted record. True if every block that it then names is free and unowned,
 * and their number is the entry's; `swapped` then says how its index blocks lie. Needs fs->claims. */
bool prodos_revive(struct prodos *prodos, struct record *record, bool *swapped);

#endif
