/* The rest of a directory entry: the lock, the date and the extended attributes. */
#ifndef FLOP_VOLUME_CHANGE_ATTRIBUTES_H
#define FLOP_VOLUME_CHANGE_ATTRIBUTES_H

#include "volume/tree/options.h"

int node_set_locked(struct node *node, bool locked);

/* Does nothing where the DOS cannot hold the date. */
int node_set_date(struct node *node, struct date date);

/* Sets that date, and remembers the exact time. NULL stands for now. */
int node_set_time(struct node *node, const struct timespec *time);

/* Appends the names of the extended attributes, each with its terminator. */
void node_list_attributes(struct node *node, struct buf *names);

/* ENODATA for one that the node lacks, ENOTSUP for setting one that the DOS lacks. */
int node_get_attribute(struct node *node, const char *name, struct buf *value);
int node_set_attribute(struct node *node, const char *name, struct span value);

/* They are fields of the entry, so none can be taken out: EPERM. One that the DOS has for other files is as
 * good as removed, which is what rsync expects after it has changed the type. */
int node_remove_attribute(struct node *node, const char *name);

#endif
