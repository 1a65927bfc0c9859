/* Keeping a node's bytes in memory: for as long as it is open, or until the next node is loaded. */
#ifndef FLOP_VOLUME_CHANGE_LOAD_H
#define FLOP_VOLUME_CHANGE_LOAD_H

#include "volume/tree/options.h"

/* ESTALE if another program has changed the image, which the volume has then followed. */
int node_load(struct node *node);

/* The bytes of a file, with any draft; they hold until the next call on the volume. */
int node_bytes(struct node *node, struct span *bytes);

/* Loads the files in and below a folder, but none over `largest` bytes, until they have `most` together. They
 * stay loaded until they change. Gives what they have. */
size_t node_preload(struct node *folder, size_t largest, size_t most);

/* node_read() into an empty buffer, for a caller who keeps the bytes, so that the node need not. */
int node_take(struct node *node, struct buf *out);

#endif
