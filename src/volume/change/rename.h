/* Renaming, over another file too, and undeleting. */
#ifndef FLOP_VOLUME_CHANGE_RENAME_H
#define FLOP_VOLUME_CHANGE_RENAME_H

#include "volume/tree/options.h"

/* Renames within a volume, over another file only if `replace`. Moving a node of the deleted view into the
 * files view undeletes it. EXDEV between other views. */
int node_rename(struct node *node, struct node *folder, const char *name, bool replace);

#endif
