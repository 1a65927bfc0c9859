/* Finding files on a job's disk by their paths. What is not found fails the job, with advice. */
#ifndef FLOP_CLI_TREE_H
#define FLOP_CLI_TREE_H

#include "cli/job.h"

/* The node at a path below `top`, or NULL. `listed`, unless NULL, gets the path as flop ls spells it, less
 * any hidden folder. */
struct node *tree_find(struct job *job, struct node *top, const char *path, struct buf *listed);

/* The folder that is to hold a new file at the path, or NULL. */
struct node *tree_find_parent(struct job *job, struct node *top, const char *path);

/* Calls `visit` for everything below a folder, in catalog order, a folder before what it holds. */
void tree_visit(struct node *folder, void (*visit)(struct node *node, const char *path, void *context),
                void *context);

#endif
