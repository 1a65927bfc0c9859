/* A set by name, on the C library's balanced tree. It is a file of its own because <search.h> has a
 * `struct entry` too. */
#include "mount/index.h"

#include <search.h>
#include <string.h>

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void index_add(void **index, const void *item)
{
    tsearch(item, index, compare_names);
}

void *index_find(void *const *index, const char *name)
{
    void *const *found = tfind(&name, index, compare_names);

    return found ? *found : NULL;
}

void index_remove(void **index, const void *item)
{
    tdelete(item, index, compare_names);
}
