/* Finding nodes by name and by place, in any view. Names are single path parts. Listed names are printable
 * ASCII, never empty, with no '/' and no leading '.'; but with the option `typed`, they are whatever was
 * typed. */
#ifndef FLOP_VOLUME_NODES_LOOKUP_H
#define FLOP_VOLUME_NODES_LOOKUP_H

#include "volume/tree/names.h"
#include "volume/tree/options.h"

const char *node_name(const struct node *node);

/* Takes an exact match first, then a name as it was typed at creation, then ignores case. */
int node_lookup(struct node *folder, const char *name, struct node **node);

/* The same for a path with '/' between its parts. */
int node_walk(struct node *folder, const char *path, struct node **node);

/* The next node of a folder in catalog order, or NULL. Start with *cursor at 0; it stays good across changes.
 * `everything` includes the deleted files that cannot be undeleted, which the mount does not show. */
struct node *node_next(struct node *folder, uint64_t *cursor, bool everything);

/* What finds a node in its folder again after the same, unchanged image has been closed and opened. */
uint64_t node_key(const struct node *node);
struct node *node_find(struct node *folder, uint64_t key);

/* Whether the node's view has it. */
bool node_is_shown(struct node *node, bool everything);

/* Splits a name for a change in a folder, after checking that the folder can be changed. */
int folder_prepare(struct node *folder, const char *name, struct typed_name *typed);

#endif
