/* Walking and linking the sectors of a file. */
#include "fs/ataridos/chain.h"

#include <stdlib.h>

enum {
    TRAILER_LINK = 0, /* big-endian; in a short link, the file number takes the top six bits */
    TRAILER_USED = 2,
    FILE_NUMBER_SHIFT = 10,

    /* DOS 1 counts sectors in the last byte, and bytes only in the last sector. */
    DOS1_LAST = 0x80,
    DOS1_VALUE = 0x7F,

    /* Far more than any accident gives, and few enough to walk in a hundredth of a second. */
    SHARED_STEPS_MAX = 1 << 19,

    SHORTEST_ROUTE = 64,
    ROUTES_MAX = ATARI_MAX_SECTORS / SHORTEST_ROUTE,
};

/* Seven bits cannot count the bytes of a double-density sector, so such disks have no DOS 1 files. */
static bool is_dos1(const struct dos *dos, uint8_t flags)
{
    return !(flags & FLAG_DOS2) && dos->layout.sector_size == ATARI_SINGLE_SIZE;
}

struct chain ataridos_chain(struct dos *dos, struct slot slot, uint32_t limit)
{
    struct trails *trails = &dos->trails;
    if (++trails->walks == 0) {
        for (uint32_t sector = 0; sector <= dos->layout.last; sector++) {
            ataridos_footprint(dos, sector)->walk = 0;
        }
        trails->walks = 1;
    }
    return (struct chain){.dos = dos, .slot = slot, .limit = limit, .next = slot.start};
}

/* DOS II+/D writes file number 0 throughout its double-density files. */
static bool has_right_number(struct chain *chain, unsigned number)
{
    unsigned own = ataridos_slot_number(chain->slot.id);
    if (chain->length == 0 && number == 0 && own != 0 && chain->slot.count != 0) {
        chain->unnumbered = chain->dos->layout.sector_size == ATARI_DOUBLE_SIZE;
    }
    return number == (chain->unnumbered ? 0 : own);
}

static enum chain_fault take_next(struct chain *chain)
{
    struct dos *dos = chain->dos;
    const struct layout *layout = &dos->layout;
    uint32_t sector = chain->next;
    if (sector == 0 || sector > layout->last) {
        return CHAIN_OUTSIDE;
    }
    if (ataridos_is_system(layout, sector)) {
        return CHAIN_SYSTEM;
    }
    if (ataridos_footprint(dos, sector)->walk == dos->trails.walks) {
        return CHAIN_LOOP;
    }
    const uint8_t *data = chain->reads ? ataridos_sector(dos, sector) : NULL;
    const uint8_t *trailer = data ? data + layout->data_size : NULL;
    trailer = chain->reads ? trailer : disk_read_end(dos->disk, sector - 1, TRAILER_SIZE);
    if (!trailer) {
        return CHAIN_UNREADABLE;
    }
    uint32_t link = get_be16(trailer + TRAILER_LINK);
    if (!(chain->slot.flags & FLAG_LONG_LINKS)) {
        if (!has_right_number(chain, link >> FILE_NUMBER_SHIFT)) {
            return CHAIN_FILE_NUMBER;
        }
        link &= SHORT_LINK_MAX;
    }
    unsigned used = trailer[TRAILER_USED];
    if (is_dos1(dos, chain->slot.flags)) {
        used = used & DOS1_LAST ? used & DOS1_VALUE : layout->data_size;
    }
    if (used > layout->data_size) {
        return CHAIN_BYTE_COUNT;
    }
    if (chain->length == chain->limit) {
        return CHAIN_TANGLED;
    }
    ataridos_footprint(dos, sector)->walk = dos->trails.walks;
    chain->sector = sector;
    chain->data = data;
    chain->last_byte = trailer[TRAILER_USED];
    chain->used = used;
    chain->next = link;
    chain->length++;
    chain->size += used;
    chain->high |= sector >= FIRST_HIGH_SECTOR;
    return CHAIN_SOUND;
}

bool ataridos_step(struct chain *chain)
{
    if (chain->next == 0 && chain->length > 0) {
        return false;
    }
    chain->fault = take_next(chain);
    return chain->fault == CHAIN_SOUND;
}

void ataridos_finish(struct chain *chain)
{
    while (ataridos_step(chain)) {
    }
}

static bool is_sharer(const struct trails *trails, uint32_t id)
{
    return trails->sharers && (trails->sharers[id / 8] & 1U << id % 8);
}

static void add_sharer(struct trails *trails, uint32_t id, uint32_t length)
{
    if (!trails->sharers) {
        trails->sharers = mem_alloc(ID_LIMIT / 8, 1);
    }
    trails->sharers[id / 8] |= (uint8_t)(1U << id % 8);
    trails->shared_steps += length;
}

/* Adds the sectors to the list, unless that is NULL. */
static void measure(struct chain *chain, struct sector_list *sectors)
{
    struct trails *trails = &chain->dos->trails;
    uint32_t id = chain->slot.id;
    bool known = is_sharer(trails, id);
    bool may_share = known || trails->shared_steps < SHARED_STEPS_MAX;
    bool shares = false;
    for (;;) {
        uint32_t other = ataridos_footprint(chain->dos, chain->next)->entry;
        bool foreign = other != ROOT_ID && other != id;
        if (foreign && !may_share) {
            chain->limit = chain->length;
        }
        if (!ataridos_step(chain)) {
            break;
        }
        if (sectors) {
            sector_list_add(sectors, chain->sector - 1);
        }
        shares |= foreign;
        if (!foreign) {
            ataridos_footprint(chain->dos, chain->sector)->entry = id;
        }
    }
    if (shares && !known) {
        add_sharer(trails, id, chain->length);
    }
}

void ataridos_measure(struct chain *chain)
{
    measure(chain, NULL);
}

const struct route *ataridos_route(const struct dos *dos, uint32_t id)
{
    for (size_t i = 0; !dos->disk->edited && i < dos->trails.route_count; i++) {
        if (dos->trails.routes[i].id == id) {
            return &dos->trails.routes[i];
        }
    }
    return NULL;
}

void ataridos_measure_live(struct chain *chain)
{
    struct trails *trails = &chain->dos->trails;
    struct sector_list sectors = {0};
    bool keeps = chain->slot.count >= SHORTEST_ROUTE && trails->route_count < ROUTES_MAX &&
                 !chain->dos->disk->edited && !ataridos_route(chain->dos, chain->slot.id);
    measure(chain, keeps ? &sectors : NULL);
    if (keeps && chain->fault == CHAIN_SOUND) {
        trails->routes = mem_grow(trails->routes, trails->route_count, sizeof *trails->routes);
        trails->routes[trails->route_count++] =
            (struct route){chain->slot.id, chain->high, chain->unnumbered, sectors};
    } else {
        free(sectors.items);
    }
}

bool ataridos_is_label(const struct chain *chain)
{
    return chain->slot.count == 0 && chain->length == 0;
}

bool ataridos_has_dos1_end(const struct chain *chain)
{
    return is_dos1(chain->dos, chain->slot.flags) && (chain->last_byte & DOS1_LAST);
}

const char *ataridos_fault_text(const struct chain *chain)
{
    static const char *const texts[] = {
        [CHAIN_SOUND] = "is sound",
        [CHAIN_OUTSIDE] = "is not on the disk",
        [CHAIN_SYSTEM] = "is a boot, VTOC or directory sector",
        [CHAIN_LOOP] = "came earlier in the file, so the chain loops",
        [CHAIN_UNREADABLE] = "is missing or unreadable",
        [CHAIN_FILE_NUMBER] = "has another file's number (file number mismatch)",
        [CHAIN_BYTE_COUNT] = "has a byte count larger than a sector holds",
        [CHAIN_TANGLED] = "is cross-linked with other files",
    };
    return texts[chain->fault];
}

void ataridos_put_trailer(const struct dos *dos, uint8_t *data, const struct slot *slot, uint32_t index,
                          uint32_t next, size_t used)
{
    uint8_t *trailer = data + dos->layout.data_size;
    unsigned number = slot->flags & FLAG_LONG_LINKS ? 0 : ataridos_slot_number(slot->id);
    put_be16(trailer + TRAILER_LINK, number << FILE_NUMBER_SHIFT | next);
    if (is_dos1(dos, slot->flags)) {
        used = next == 0 ? DOS1_LAST | used : index & DOS1_VALUE;
    }
    trailer[TRAILER_USED] = (uint8_t)used;
}

bool ataridos_renumber(struct dos *dos, struct slot slot, uint32_t length, uint32_t id, uint32_t claims)
{
    bool numbered = !(slot.flags & FLAG_LONG_LINKS);
    for (struct chain chain = ataridos_chain(dos, slot, length); numbered && ataridos_step(&chain);) {
        if (dos->fs->claims[chain.sector - 1] > claims || !ataridos_sector(dos, chain.sector)) {
            return false;
        }
    }
    for (struct chain chain = ataridos_chain(dos, slot, length); ataridos_step(&chain);) {
        ataridos_footprint(dos, chain.sector)->entry = id;
        if (numbered) {
            put_be16(ataridos_edit(dos, chain.sector) + dos->layout.data_size + TRAILER_LINK,
                     ataridos_slot_number(id) << FILE_NUMBER_SHIFT | chain.next);
        }
    }
    return true;
}
