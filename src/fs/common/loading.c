#include "fs/common/loading.h"

#include <string.h>

enum {
    ADDRESS_SPACE = 0x10000,
};

void loading_free(struct loading *loading)
{
    buf_free(&loading->memory);
    buf_free(&loading->marks);
}

void loading_add(struct loading *loading, size_t address, struct span bytes)
{
    size_t size = MIN(bytes.size, ADDRESS_SPACE - address);
    size_t end = MAX(address + size, loading->memory.size);

    loading->past_top += bytes.size - size;
    if (size == 0) {
        return;
    }
    loading->first = loading->loaded > 0 ? MIN(loading->first, address) : address;
    buf_resize(&loading->memory, end);
    buf_resize(&loading->marks, end);
    for (size_t i = 0; i < size; i++, address++) {
        bool is_loaded = loading->marks.data[address];

        loading->loaded += !is_loaded;
        loading->overwritten += is_loaded && loading->memory.data[address] != bytes.data[i];
        loading->marks.data[address] = true;
        loading->memory.data[address] = bytes.data[i];
    }
}

void loading_set_entry(struct loading *loading, uint16_t entry)
{
    loading->has_entry = true;
    loading->entry = entry;
}

struct span loading_bytes(const struct loading *loading)
{
    struct span all = buf_span(&loading->memory);

    return (struct span){all.data + loading->first, all.size - loading->first};
}

void loading_describe(const struct loading *loading, struct facts *facts)
{
    bool lacks_entry = true;

    for (size_t i = 0; i < facts->count; i++) {
        lacks_entry &= strcmp(facts->items[i].key, "entry_point") != 0;
    }
    if (loading->has_entry && lacks_entry) {
        facts_address(facts, "entry_point", loading->entry);
    }
    facts_address(facts, "first_address", (long long)loading->first);
    facts_address(facts, "last_address", (long long)loading->memory.size - 1);
}
