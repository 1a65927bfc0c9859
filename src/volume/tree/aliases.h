/* Names as they were typed, for files that had to be stored under another. The memory brings them back. */
#ifndef FLOP_VOLUME_TREE_ALIASES_H
#define FLOP_VOLUME_TREE_ALIASES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct alias {
    uint32_t folder;
    char *typed;
    char *listed;
};

/* Start one as {0}. */
struct aliases {
    struct alias *items;
    size_t count;
};

void aliases_add(struct aliases *aliases, uint32_t folder, const char *typed, const char *listed);

/* The listed name that was typed like this, or NULL. */
const char *aliases_find(const struct aliases *aliases, uint32_t folder, const char *typed, bool ignore_case);

/* A name that was typed for a listed one, or NULL. */
const char *aliases_typed(const struct aliases *aliases, uint32_t folder, const char *listed);

/* Forgets the names of a file. */
void aliases_drop(struct aliases *aliases, uint32_t folder, const char *listed);

/* Follows a folder whose id has changed. */
void aliases_move(struct aliases *aliases, uint32_t from, uint32_t to);

void aliases_free(struct aliases *aliases);

#endif
