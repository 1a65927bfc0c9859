#include "fs/sparta/deleted.h"

#include <stdlib.h>

#include "fs/sparta/bitmap.h"

static bool are_untouched(const struct sdfs *sdfs, const struct sector_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        uint32_t sector = list->items[i];

        if (sector != 0 && (!sparta_is_marked_free(sdfs, sector) || sdfs->fs->claims[sector - 1] > 0)) {
            return false;
        }
    }
    return true;
}

/* Maps that list more or less than the length needs have been another file's since. */
static bool is_undisturbed(const struct sdfs *sdfs, const struct chain *chain, size_t size)
{
    return chain->fault == CHAIN_SOUND && chain->unlinked == 0 &&
           chain->data.count == sparta_places(sdfs, size) && are_untouched(sdfs, &chain->maps) &&
           are_untouched(sdfs, &chain->data);
}

static bool is_emptied(const struct directory *directory)
{
    for (uint32_t number = 1; number < directory->count; number++) {
        if (directory_record(directory, number)[RECORD_FLAGS] & FLAG_IN_USE) {
            return false;
        }
    }
    return true;
}

/* Only SpartaDOS X leaves the flag of a folder, so else one is known by its header. */
static bool has_own_header(const struct directory *directory, const uint8_t *record, uint32_t parent)
{
    const uint8_t *header = directory->bytes.data;

    return directory->whole && record_map(header) == parent && record_length(header) % RECORD_SIZE == 0 &&
           (record_length(record) == 0 || memcmp(header + RECORD_NAME, record + RECORD_NAME, STEM_SIZE) == 0);
}

void sparta_measure_deleted(struct sdfs *sdfs, const uint8_t *record, struct entry *entry)
{
    entry->deleted = true;
    entry->damaged = true;
    entry->is_folder = record[RECORD_FLAGS] & FLAG_FOLDER;
    entry->attrs.locked = false;
    if (!sparta_is_marked_free(sdfs, record_map(record))) {
        return;
    }
    struct directory directory = sparta_directory(sdfs, record_map(record));
    bool folder = has_own_header(&directory, record, entry->id >> ID_SHIFT);

    entry->is_folder |= folder;
    if (entry->is_folder) {
        entry->damaged = !folder || !is_emptied(&directory) ||
                         !is_undisturbed(sdfs, &directory.chain, directory.bytes.size);
    } else {
        entry->damaged = !is_undisturbed(sdfs, &directory.chain, record_length(record));
    }
    if (!entry->damaged) {
        entry->units = directory.chain.units;
        entry->size = entry->is_folder ? 0 : record_length(record);
    }
    sparta_directory_free(&directory);
}

/* Counts up to two for each sector, and says whether one had `enough` already. */
static bool tally(uint8_t *counts, const struct sector_list *list, bool add, unsigned enough)
{
    bool reached = false;

    for (size_t i = 0; i < list->count; i++) {
        uint8_t *count = &counts[list->items[i]];

        reached |= list->items[i] != 0 && *count >= enough;
        *count = (uint8_t)MIN(*count + add, 2);
    }
    return reached;
}

/* A map that is whole was written after any data in its sector. Of two that list one sector otherwise,
 * nothing says which came later. */
void sparta_weigh_rivals(struct sdfs *sdfs, struct entry *entries, size_t count)
{
    struct chain *chains = mem_alloc(count, sizeof *chains);
    uint8_t *maps = mem_alloc(sdfs->total + 1, 1);
    uint8_t *data = mem_alloc(sdfs->total + 1, 1);

    for (size_t i = 0; i < count; i++) {
        if (!entries[i].damaged) {
            chains[i] = sparta_chain(sdfs, sparta_first_map(sdfs, entries[i].id));
            tally(maps, &chains[i].maps, true, 0);
        }
    }
    for (size_t i = 0; i < count; i++) {
        entries[i].damaged |= tally(maps, &chains[i].data, false, 1);
        tally(data, &chains[i].data, !entries[i].damaged, 0);
    }
    for (size_t i = 0; i < count; i++) {
        entries[i].damaged |=
            tally(maps, &chains[i].maps, false, 2) || tally(data, &chains[i].data, false, 2);
        sparta_chain_free(&chains[i]);
    }
    free(chains);
    free(maps);
    free(data);
}
