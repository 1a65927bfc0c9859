/* A set of structures that start with their name as a `const char *`. Start one as NULL; it is NULL again
 * when it is empty. */
#ifndef FLOP_MOUNT_INDEX_H
#define FLOP_MOUNT_INDEX_H

void index_add(void **index, const void *item);
void *index_find(void *const *index, const char *name);
void index_remove(void **index, const void *item);

#endif
