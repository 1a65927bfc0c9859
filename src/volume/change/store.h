/* How a draft becomes a file. */
#ifndef FLOP_VOLUME_CHANGE_STORE_H
#define FLOP_VOLUME_CHANGE_STORE_H

#include "volume/tree/file.h"

/* Reserves the room that the draft now needs. */
int draft_reserve(struct node *node);

/* Stores the draft as one change, or drops it. */
int draft_commit(struct node *node, bool durable);

/* For a draft that has just grown by `added` bytes: fails if they complete a line that cannot be converted.
 */
int draft_vet(struct node *node, size_t added);

#endif
