#include "base/library.h"

#include <dlfcn.h>
#include <string.h>

void *library_load(const char *soname)
{
    return dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
}

bool library_find(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);

    /* ISO C has no cast from an object's address to a function's. */
    memcpy(function, &address, sizeof address);
    return address != NULL;
}
