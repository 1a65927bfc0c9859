/* How a draft becomes a file. */
#ifndef FLOP_VOLUME_CHANGE_STORE_H
#define FLOP_VOLUME_CHANGE_STORE_H

#include "volume/tree/file.h"

/* Reserves the room that the draft now needs. */
int draft_reserve(struct node *node);

/* Stores the draft as one change, or drops it. */
int draft_commit(struct node *node, bool durable);

#endif
