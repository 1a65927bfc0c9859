/* A file's chain of track/sector lists. */
#include "fs/dos33/chain.h"

#include "fs/common/fields.h"
#include "fs/dos33/directory.h"

enum {
    GARBLED_PAIRS = 4,  /* a sector with this many impossible pairs holds something other than a list */
    LISTS_A_SECTOR = 4, /* the most that the sparse files of a volume may have between them */
};

struct walk {
    const struct dos *dos;
    struct chain *chain;
    bool in_doubt;
    size_t data_sectors;
    uint8_t met[MAX_INDEX / 8];
};

/* Adds a sector to a set of them, and says whether it was there already. */
static bool meet(uint8_t set[MAX_INDEX / 8], uint32_t sector)
{
    bool met = set[sector / 8] & bitmap_bit(sector);
    set[sector / 8] |= bitmap_bit(sector);
    return met;
}

static void note_breakage(struct walk *walk, enum breakage breakage, uint32_t sector)
{
    if (walk->chain->breakage == INTACT) {
        walk->chain->breakage = breakage;
        walk->chain->broken_at = sector;
    }
}

static void add_piece(struct walk *walk, struct piece piece, bool borrowed)
{
    struct chain *chain = walk->chain;
    if (meet(walk->met, piece.sector) || borrowed ||
        (walk->in_doubt && dos33_catalog_holds(walk->dos, piece.sector))) {
        piece.tenure = BORROWED;
    } else {
        piece.tenure = walk->in_doubt ? DOUBTFUL : OWNED;
        chain->owned++;
    }
    chain->pieces[chain->count++] = piece;
    if (disk_inspect(walk->dos->disk, piece.sector).state != SECTOR_GOOD) {
        note_breakage(walk, UNREADABLE, piece.sector);
    }
}

/* How many pairs come before the zeros that most lists end in. */
static size_t count_pairs(const uint8_t *list)
{
    const size_t pairs_a_word = sizeof(uint64_t) / POINTER_SIZE;
    size_t count = LIST_PAIRS;
    while (count >= pairs_a_word && get_le64(list + pair_offset(count - pairs_a_word)) == 0) {
        count -= pairs_a_word;
    }
    while (count > 0 && get_le16(list + pair_offset(count - 1)) == 0) {
        count--;
    }
    return count;
}

/* How many of the sector's pairs can be believed: all, unless it is garbled. Some tools leave junk after the
 * last pair of a true list, so the pairs before a first hole are believed even then. */
static size_t credible_pairs(const struct dos *dos, const uint8_t *list, size_t pairs)
{
    size_t wild = 0;
    size_t first_gap = pairs;
    for (size_t i = pairs; i-- > 0;) {
        const uint8_t *pair = list + pair_offset(i);
        if (pair[POINTER_TRACK] == 0) {
            first_gap = i;
        } else if (dos33_follow(dos, pair) == NO_SECTOR) {
            first_gap = 0;
            wild++;
        }
    }
    return wild < GARBLED_PAIRS ? LIST_PAIRS : first_gap;
}

/* False if the file has more data than any disk. */
static bool add_data(struct walk *walk, struct piece list, const uint8_t *bytes, size_t pairs,
                     size_t credible)
{
    for (uint32_t i = 0; i < pairs; i++) {
        const uint8_t *pair = bytes + pair_offset(i);
        walk->in_doubt |= i >= credible;
        if (pair[POINTER_TRACK] == 0) {
            continue;
        }
        struct piece data = {.sector = dos33_follow(walk->dos, pair), .place = list.place + i};
        if (data.sector == NO_SECTOR) {
            note_breakage(walk, WILD_POINTER, list.sector);
        } else if (walk->data_sectors++ == dos_capacity(walk->dos) || data.place >= MAX_PLACES) {
            note_breakage(walk, TOO_LONG, list.sector);
            return false;
        } else {
            add_piece(walk, data, false);
            walk->chain->span = data.place + 1;
        }
    }
    walk->in_doubt |= credible < LIST_PAIRS;
    return true;
}

/* Returns the list's link, or NULL if the walk cannot go on. */
static const uint8_t *add_list(struct walk *walk, struct piece list, uint32_t named_by)
{
    const struct dos *dos = walk->dos;
    const uint8_t *bytes = disk_salvage(dos->disk, list.sector);
    size_t pairs = bytes ? count_pairs(bytes) : 0;
    bool empty = bytes && pairs == 0;
    if (!empty && dos33_catalog_depends_on(dos, list.sector)) {
        note_breakage(walk, INTO_CATALOG, named_by);
        return NULL;
    }

    size_t credible = pairs > 0 ? credible_pairs(dos, bytes, pairs) : LIST_PAIRS;
    walk->in_doubt |= credible == 0;
    /* Decorative entries often point at a catalog sector that is still empty. */
    add_piece(walk, list, empty && dos33_catalog_holds(dos, list.sector));
    walk->chain->lists++;
    if (!bytes) {
        return NULL;
    }
    walk->in_doubt |= !disk_read(dos->disk, list.sector);
    return empty || add_data(walk, list, bytes, pairs, credible) ? bytes + NEXT_POINTER : NULL;
}

static uint8_t list_track(const uint8_t *slot)
{
    return slot[slot_is_live(slot) ? SLOT_LIST : SLOT_DELETED_TRACK];
}

void dos33_chain_load(const struct dos *dos, const uint8_t *slot, struct chain *chain)
{
    memset(chain, 0, offsetof(struct chain, pieces));
    struct walk walk = {.dos = dos, .chain = chain};
    uint8_t lists[MAX_INDEX / 8] = {0};

    const uint8_t first[POINTER_SIZE] = {list_track(slot), slot[SLOT_LIST + POINTER_SECTOR]};
    const uint8_t *pointer = first;
    uint32_t named_by = NO_SECTOR;
    do {
        struct piece list = {
            .sector = dos33_follow(dos, pointer),
            .place = (uint32_t)chain->lists * LIST_PAIRS,
            .is_list = true,
        };
        if (list.sector == NO_SECTOR || meet(lists, list.sector)) {
            note_breakage(&walk, list.sector == NO_SECTOR ? WILD_POINTER : LOOP, named_by);
            return;
        }
        if (chain->lists == dos->max_lists) {
            note_breakage(&walk, TOO_LONG, named_by);
            return;
        }
        pointer = add_list(&walk, list, named_by);
        named_by = list.sector;
    } while (pointer && pointer[POINTER_TRACK] != 0);
}

static bool has_second_list(const struct dos *dos, const uint8_t *slot)
{
    const uint8_t first[POINTER_SIZE] = {list_track(slot), slot[SLOT_LIST + POINTER_SECTOR]};
    return sector_or_zeros(dos->disk, dos33_follow(dos, first))[NEXT_POINTER + POINTER_TRACK] != 0;
}

/* Entries that all share one long run of lists would pass a floppy off as gigabytes of sparse files. On such
 * a disk no file may span more than the disk could hold. */
void dos33_chain_set_limit(struct dos *dos)
{
    dos->max_lists = MAX_LISTS;
    size_t budget = LISTS_A_SECTOR * dos_capacity(dos);
    unsigned dense_lists = (unsigned)dos_capacity(dos) / LIST_PAIRS + 1;
    size_t lists = 0;
    for (unsigned slot = 0; slot < dos->catalog.end && lists <= budget; slot++) {
        if (!has_second_list(dos, dos33_catalog_slot(dos, slot))) {
            continue;
        }
        struct chain chain;
        dos33_chain_load(dos, dos33_catalog_slot(dos, slot), &chain);
        lists += chain.lists > dense_lists ? chain.lists : 0;
    }
    if (lists > budget) {
        dos->max_lists = dense_lists;
    }
}

bool dos33_chain_has_data(const struct chain *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        if (!chain->pieces[i].is_list && chain->pieces[i].tenure == OWNED) {
            return true;
        }
    }
    return false;
}

const uint8_t *dos33_chain_head(const struct dos *dos, const struct chain *chain)
{
    const struct piece *first = &chain->pieces[1];
    return sector_or_zeros(dos->disk, chain->count > 1 && first->place == 0 ? first->sector : NO_SECTOR);
}
