#include "volume/tree/aliases.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/mem.h"

static void remove_at(struct aliases *aliases, size_t index)
{
    free(aliases->items[index].typed);
    free(aliases->items[index].listed);
    aliases->items[index] = aliases->items[--aliases->count];
}

void aliases_add(struct aliases *aliases, uint32_t folder, const char *typed, const char *listed)
{
    aliases->items = mem_grow(aliases->items, aliases->count, sizeof *aliases->items);
    aliases->items[aliases->count++] = (struct alias){folder, mem_string(typed), mem_string(listed)};
}

const char *aliases_find(const struct aliases *aliases, uint32_t folder, const char *typed, bool ignore_case)
{
    for (size_t i = aliases->count; i-- > 0;) {
        const struct alias *alias = &aliases->items[i];

        if (alias->folder == folder && (ignore_case ? strcasecmp : strcmp)(alias->typed, typed) == 0) {
            return alias->listed;
        }
    }
    return NULL;
}

const char *aliases_typed(const struct aliases *aliases, uint32_t folder, const char *listed)
{
    for (size_t i = aliases->count; i-- > 0;) {
        if (aliases->items[i].folder == folder && strcmp(aliases->items[i].listed, listed) == 0) {
            return aliases->items[i].typed;
        }
    }
    return NULL;
}

void aliases_drop(struct aliases *aliases, uint32_t folder, const char *listed)
{
    for (size_t i = aliases->count; i-- > 0;) {
        if (aliases->items[i].folder == folder && strcmp(aliases->items[i].listed, listed) == 0) {
            remove_at(aliases, i);
        }
    }
}

void aliases_move(struct aliases *aliases, uint32_t from, uint32_t to)
{
    for (size_t i = 0; i < aliases->count; i++) {
        if (aliases->items[i].folder == from) {
            aliases->items[i].folder = to;
        }
    }
}

void aliases_free(struct aliases *aliases)
{
    while (aliases->count > 0) {
        remove_at(aliases, aliases->count - 1);
    }
    free(aliases->items);
    aliases->items = NULL;
}
