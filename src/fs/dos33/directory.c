/* The catalog. */
#include "fs/dos33/directory.h"

#include "fs/common/fields.h"

enum {
    FIRST_SLOT = 0x0B
};

static size_t slot_offset(unsigned slot)
{
    return FIRST_SLOT + (size_t)(slot % SLOTS_PER_SECTOR) * SLOT_SIZE;
}

static unsigned all_slots(const struct dos *dos)
{
    return dos->catalog.count * SLOTS_PER_SECTOR;
}

static enum breakage follow_chain(struct dos *dos, const uint8_t *pointer)
{
    struct catalog *catalog = &dos->catalog;
    while (pointer[POINTER_TRACK] != 0) {
        uint32_t sector = dos33_follow(dos, pointer);
        if (sector == NO_SECTOR) {
            return WILD_POINTER;
        }
        if (dos33_catalog_holds(dos, sector)) {
            return LOOP;
        }
        if (catalog->count == MAX_CATALOG_SECTORS) {
            return TOO_LONG;
        }
        const uint8_t *bytes = disk_salvage(dos->disk, sector);
        if (!bytes) {
            return UNREADABLE;
        }
        catalog->sectors[catalog->count++] = sector;
        catalog->ranks[sector] = (uint8_t)catalog->count;
        pointer = bytes + NEXT_POINTER;
    }
    return INTACT;
}

void dos33_catalog_load(struct dos *dos, const uint8_t *first)
{
    struct catalog *catalog = &dos->catalog;
    memset(catalog, 0, sizeof *catalog);
    catalog->breakage = follow_chain(dos, first);
    while (catalog->end < all_slots(dos) &&
           dos33_catalog_slot(dos, catalog->end)[SLOT_LIST] != TRACK_NEVER_USED) {
        catalog->end++;
    }
}

uint32_t dos33_catalog_last_link(const struct dos *dos)
{
    return dos->catalog.count ? dos->catalog.sectors[dos->catalog.count - 1] : dos->vtoc;
}

uint32_t dos33_catalog_sector_of(const struct dos *dos, unsigned slot)
{
    return dos->catalog.sectors[slot / SLOTS_PER_SECTOR];
}

const uint8_t *dos33_catalog_slot(const struct dos *dos, unsigned slot)
{
    return sector_or_zeros(dos->disk, dos33_catalog_sector_of(dos, slot)) + slot_offset(slot);
}

uint8_t *dos33_catalog_edit(struct dos *dos, unsigned slot)
{
    uint8_t *bytes = disk_edit(dos->disk, dos33_catalog_sector_of(dos, slot));
    dos->space_known = false;
    return bytes ? bytes + slot_offset(slot) : NULL;
}

bool dos33_catalog_holds(const struct dos *dos, uint32_t sector)
{
    return sector == dos->vtoc || dos->catalog.ranks[sector] != 0;
}

bool dos33_catalog_depends_on(const struct dos *dos, uint32_t sector)
{
    return dos33_catalog_holds(dos, sector) &&
           dos->catalog.ranks[sector] <= dos->catalog.end / SLOTS_PER_SECTOR + 1;
}

/* DOS never reads the chain past the last entry, so nothing has kept that part from leading into a file, or
 * into data that a program reads by track. */
static bool can_grow_into(struct dos *dos, uint32_t sector)
{
    /* A readable file's chain may end in an empty catalog sector, and an entry there would become its pairs.
     */
    if (dos->fs->dangling && dos->fs->dangling[sector] > 0) {
        return false;
    }
    const uint8_t *bytes = disk_read(dos->disk, sector);
    if (!bytes || dos33_catalog_depends_on(dos, sector)) {
        return bytes != NULL;
    }
    bool at_home = dos_track(dos, sector) == dos_track(dos, dos->vtoc);
    return dos->fs->claims[sector] <= 1 &&
           (at_home || all_bytes(bytes + FIRST_SLOT, APPLE_SECTOR_SIZE - FIRST_SLOT, 0));
}

/* The slots below this number can be filled. */
static unsigned usable_slots(struct dos *dos)
{
    const struct catalog *catalog = &dos->catalog;
    for (unsigned i = 0; i < catalog->count; i++) {
        if (!can_grow_into(dos, catalog->sectors[i])) {
            /* One slot stays never used, so that DOS stops before that sector. */
            return i == 0 ? 0 : i * SLOTS_PER_SECTOR - 1;
        }
    }
    return all_slots(dos);
}

static bool is_vacant(const struct dos *dos, unsigned slot)
{
    return slot >= dos->catalog.end || !slot_is_live(dos33_catalog_slot(dos, slot));
}

void dos33_catalog_count_slots(struct dos *dos, struct space *space)
{
    unsigned usable = usable_slots(dos);
    space->total_slots = MAX(usable, dos->catalog.end);
    space->free_slots = 0;
    for (unsigned slot = 0; slot < usable; slot++) {
        space->free_slots += is_vacant(dos, slot);
    }
}

int dos33_catalog_take_slot(struct dos *dos, unsigned *slot, struct error *error)
{
    unsigned usable = usable_slots(dos);
    *slot = 0;
    while (*slot < usable && !is_vacant(dos, *slot)) {
        ++*slot;
    }
    if (*slot == usable) {
        return fail(error, ENOSPC, "the catalog is full");
    }
    if (*slot == dos->catalog.end && ++dos->catalog.end < all_slots(dos)) {
        /* A stale entry after the old end must not come to life. */
        uint8_t *next = dos33_catalog_edit(dos, dos->catalog.end);
        if (!next) {
            return fail(error, EIO, "the catalog %s", dos33_breakage_text(UNREADABLE));
        }
        next[SLOT_LIST] = TRACK_NEVER_USED;
    }
    return 0;
}

void dos33_slot_delete(uint8_t *slot)
{
    slot[SLOT_DELETED_TRACK] = slot[SLOT_LIST];
    slot[SLOT_LIST] = TRACK_DELETED;
}

bool dos33_slot_is_decorated(const uint8_t *slot)
{
    const uint8_t *name = slot + SLOT_NAME;
    for (size_t i = 0; i < NAME_SIZE; i++) {
        if (name[i] < NAME_PADDING) {
            return true;
        }
    }
    int first = (name[0] & ~HIGH_BIT) | ('a' - 'A');
    return first < 'a' || first > 'z';
}
