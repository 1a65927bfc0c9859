/* What there is to say about one file. */
#ifndef FLOP_VOLUME_NODES_DESCRIBE_H
#define FLOP_VOLUME_NODES_DESCRIBE_H

#include "fs/common/loading.h"
#include "volume/tree/options.h"

/* Adds a file's entry: name, size, lock, date, and its extended attributes under their last words ("type").
 * With `deep`, also its sectors and what it loads where. */
void survey_file(struct node *node, bool deep, struct facts *facts);

/* The memory that a file of machine code loads. Fails for any other file. The caller frees `loading`. */
int node_memory(struct node *node, struct loading *loading);

#endif
