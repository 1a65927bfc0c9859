/* Shared libraries that are loaded when they are first needed, so that other work does not wait for them. */
#ifndef FLOP_BASE_LIBRARY_H
#define FLOP_BASE_LIBRARY_H

#include <stdbool.h>

/* NULL if it is not installed. The loader does the work once for all threads, and the library then stays. */
void *library_load(const char *soname);

/* Sets the function pointer that `function` points at. False if the library lacks the name. */
bool library_find(void *library, const char *name, void *function);

#endif
