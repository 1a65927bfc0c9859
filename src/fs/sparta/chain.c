#include "fs/sparta/chain.h"

#include <stdlib.h>

static void start_walk(struct sdfs *sdfs)
{
    if (!sdfs->met || sdfs->walks == UINT32_MAX) {
        free(sdfs->met);
        sdfs->met = mem_alloc(sdfs->total + 1, sizeof *sdfs->met);
        sdfs->walks = 0;
    }
    sdfs->walks++;
}

static enum chain_fault judge(const struct sdfs *sdfs, uint32_t sector)
{
    if (sector == 0 || sector > sdfs->total) {
        return CHAIN_OUTSIDE;
    }
    if (sparta_is_system(sdfs, sector)) {
        return CHAIN_SYSTEM;
    }
    if (sdfs->met[sector] == sdfs->walks) {
        return CHAIN_REPEATS;
    }
    return disk_inspect(sdfs->disk, sector - 1).state == SECTOR_GOOD ? CHAIN_SOUND : CHAIN_UNREADABLE;
}

/* Whether the sector, which comes at `place` in the file, is the file's. An unreadable one is. */
static bool take(struct sdfs *sdfs, struct chain *chain, uint32_t sector, uint32_t place)
{
    enum chain_fault fault = judge(sdfs, sector);

    if (fault != CHAIN_SOUND && chain->fault == CHAIN_SOUND) {
        chain->fault = fault;
        chain->bad_sector = sector;
        chain->sound_places = place;
    }
    if (fault != CHAIN_SOUND && fault != CHAIN_UNREADABLE) {
        return false;
    }
    sdfs->met[sector] = sdfs->walks;
    chain->units++;
    return true;
}

static bool take_data(struct sdfs *sdfs, struct chain *chain, const uint8_t *map, uint32_t first_place)
{
    size_t used = pieces(field_length(map + MAP_SLOTS, sdfs->sector_size - MAP_SLOTS, 0), SLOT_SIZE);

    for (uint32_t slot = 0; slot < used; slot++) {
        uint32_t sector = get_le16(map + MAP_SLOTS + (size_t)slot * SLOT_SIZE);

        if (sector == 0) {
            continue;
        }
        if (!take(sdfs, chain, sector, first_place + slot)) {
            return false;
        }
        while (chain->data.count < first_place + slot) {
            sector_list_add(&chain->data, 0);
        }
        sector_list_add(&chain->data, sector);
    }
    return true;
}

struct chain sparta_chain(struct sdfs *sdfs, uint32_t first)
{
    struct chain chain = {0};
    uint32_t previous = 0;
    uint32_t place = 0;

    start_walk(sdfs);
    for (uint32_t sector = first; take(sdfs, &chain, sector, place);) {
        const uint8_t *map = sparta_sector(sdfs, sector);

        sector_list_add(&chain.maps, sector);
        if (map && chain.unlinked == 0 && get_le16(map + MAP_PREVIOUS) != previous) {
            chain.unlinked = sector;
        }
        if (!map || !take_data(sdfs, &chain, map, place)) {
            break;
        }
        place += sdfs->map_slots;
        previous = sector;
        sector = get_le16(map + MAP_NEXT);
        if (sector == 0) {
            break;
        }
    }
    if (chain.fault == CHAIN_SOUND) {
        chain.sound_places = place;
    }
    return chain;
}

void sparta_chain_free(struct chain *chain)
{
    free(chain->maps.items);
    free(chain->data.items);
    *chain = (struct chain){0};
}

bool sparta_chain_covers(const struct sdfs *sdfs, const struct chain *chain, size_t size)
{
    return sparta_places(sdfs, size) <= chain->sound_places;
}

void sparta_chain_read(const struct sdfs *sdfs, const struct chain *chain, size_t size, struct buf *out)
{
    size = MIN(size, (size_t)chain->sound_places * sdfs->sector_size);
    uint8_t *bytes = buf_extend(out, size);

    for (size_t at = 0, place = 0; at < size; at += sdfs->sector_size, place++) {
        uint32_t sector = chain_sector_at(chain, place);

        if (sector != 0) {
            memcpy(bytes + at, sector_or_zeros(sdfs->disk, sector - 1), MIN(size - at, sdfs->sector_size));
        }
    }
}

void sparta_chain_sectors(const struct sdfs *sdfs, const struct chain *chain, struct sector_list *out)
{
    for (size_t map = 0, place = 0; map < chain->maps.count; map++) {
        sector_list_add(out, chain->maps.items[map] - 1);
        for (; place < MIN(chain->data.count, (map + 1) * sdfs->map_slots); place++) {
            if (chain->data.items[place] != 0) {
                sector_list_add(out, chain->data.items[place] - 1);
            }
        }
    }
}

void sparta_chain_explain(const struct chain *chain, struct error *error)
{
    static const char *const texts[] = {
        [CHAIN_OUTSIDE] = "is not on the disk",
        [CHAIN_SYSTEM] = "is a boot, DOS or bitmap sector",
        [CHAIN_REPEATS] = "came earlier in the file",
        [CHAIN_UNREADABLE] = "is missing or unreadable",
    };

    if (chain->fault == CHAIN_SOUND) {
        error_set(error, "its sector map is broken: it ends before the stated length");
    } else {
        error_set(error, "its sector map is broken: sector %u %s", chain->bad_sector, texts[chain->fault]);
    }
}

void sparta_chain_write(const struct sdfs *sdfs, const struct chain *chain)
{
    const struct sector_list *maps = &chain->maps;

    for (size_t i = 0; i < maps->count; i++) {
        uint8_t *map = sparta_edit(sdfs, maps->items[i]);

        put_le16(map + MAP_NEXT, i + 1 < maps->count ? maps->items[i + 1] : 0);
        put_le16(map + MAP_PREVIOUS, i > 0 ? maps->items[i - 1] : 0);
        for (size_t slot = 0; slot < sdfs->map_slots; slot++) {
            put_le16(map + MAP_SLOTS + slot * SLOT_SIZE, chain_sector_at(chain, i * sdfs->map_slots + slot));
        }
    }
}
