/* A node is a file or folder in one view. It lasts until the next change to the volume, or for as long as it
 * has an owner or an open handle. This is what a cache above the volume needs to know of it. */
#ifndef FLOP_VOLUME_TREE_NODE_H
#define FLOP_VOLUME_TREE_NODE_H

#include "volume/tree/options.h"

struct volume *node_volume(const struct node *node);
bool node_is_folder(const struct node *node);
bool node_is_deleted(const struct node *node); /* and not a live folder on the way to what is */
bool node_is_gone(const struct node *node);
bool node_is_pending(const struct node *node); /* created, but not yet on the disk */

/* How many handles it has. */
unsigned node_open_count(const struct node *node);
bool node_has_writers(const struct node *node);

/* No two nodes of a volume ever have the same number. */
uint64_t node_number(const struct node *node);

/* A number that no node will have. */
uint64_t volume_spare_number(struct volume *volume);

/* A node with an owner stays in memory, and the watcher hears of its changes. */
void *node_owner(const struct node *node);
void node_set_owner(struct node *node, void *owner);

#endif
