/* The Granule Allocation Table: which granules are in use or locked out. */
#include "fs/trsdos/gat.h"

#include "fs/trsdos/directory.h"

static uint8_t spare_mask(const struct layout *layout)
{
    return (uint8_t)(0xFF << layout->lump_granules);
}

uint8_t trsdos_empty_lump(const struct layout *layout)
{
    return spare_mask(layout) & layout->dos->design->spare_bits;
}

unsigned trsdos_count_odd_lumps(const struct layout *layout, const uint8_t *table)
{
    unsigned count = 0;

    for (unsigned lump = trsdos_lumps(layout); lump-- > 0;) {
        count += (table[lump] & spare_mask(layout)) != trsdos_empty_lump(layout);
    }
    return count;
}

bool trsdos_is_used(const struct layout *layout, const uint8_t *gat, unsigned granule)
{
    return gat[granule / layout->lump_granules] >> granule % layout->lump_granules & 1;
}

bool trsdos_is_locked_out(const struct layout *layout, const uint8_t *gat, unsigned granule)
{
    return layout->has_lockout && trsdos_is_used(layout, gat + GAT_LOCKOUT, granule);
}

void trsdos_set_used(const struct layout *layout, uint8_t *gat, unsigned granule, bool used)
{
    uint8_t *byte = &gat[granule / layout->lump_granules];
    unsigned bit = 1U << granule % layout->lump_granules;

    *byte = (uint8_t)(used ? *byte | bit : *byte & ~bit);
}

bool trsdos_is_available(struct fs *fs, const uint8_t *gat, unsigned granule)
{
    const struct layout *layout = fs->state;
    bool available = !layout->lost_gat && !trsdos_is_used(layout, gat, granule) &&
                     !trsdos_is_locked_out(layout, gat, granule);

    for (unsigned sector = 0; available && sector < layout->granule_sectors; sector++) {
        available = fs_allocatable(fs, trsdos_granule_index(layout, granule, sector));
    }
    return available;
}

/* Whether a granule is rightly in use even if no file owns it. */
static bool is_reserved(const struct layout *layout, const uint8_t *gat, unsigned granule)
{
    return granule < layout->boot_granules || trsdos_is_locked_out(layout, gat, granule);
}

void trsdos_release(struct fs *fs, uint8_t *gat, unsigned granule)
{
    const struct layout *layout = fs->state;
    uint32_t index = trsdos_granule_index(layout, granule, 0);

    if (!is_reserved(layout, gat, granule) && (index == NO_SECTOR || fs->claims[index] == 0)) {
        trsdos_set_used(layout, gat, granule, false);
    }
}

unsigned trsdos_stated_free(const struct layout *layout)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    unsigned count = 0;

    for (unsigned granule = 0; granule < layout->granules; granule++) {
        count += !trsdos_is_used(layout, gat, granule);
    }
    return count;
}

enum allocation trsdos_allocation(struct fs *fs, uint32_t sector)
{
    const struct layout *layout = fs->state;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    unsigned granule;

    if (layout->lost_gat || !trsdos_granule_of(layout, sector, &granule)) {
        return ALLOCATION_RESERVED;
    }
    if (!trsdos_is_used(layout, gat, granule)) {
        return ALLOCATION_FREE;
    }
    /* With entries lost, a granule with no known owner is no leak. */
    return layout->lost_entries || is_reserved(layout, gat, granule) ? ALLOCATION_RESERVED : ALLOCATION_USED;
}

int trsdos_set_allocation(struct fs *fs, uint32_t sector, bool used)
{
    const struct layout *layout = fs->state;
    uint8_t *gat = trsdos_edit_table(layout, GAT_SECTOR);
    unsigned granule;

    if (!gat || !trsdos_granule_of(layout, sector, &granule)) {
        return -EIO;
    }
    trsdos_set_used(layout, gat, granule, used);
    return 0;
}

void trsdos_space(struct fs *fs, uint32_t folder, struct space *space)
{
    const struct layout *layout = fs->state;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);

    (void)folder;
    *space = (struct space){.total_units = layout->granules,
                            .stated_units = trsdos_stated_free(layout),
                            .total_slots = trsdos_slots(layout) - layout->dos->reserved_slots,
                            .free_slots = trsdos_free_slots(layout)};
    for (unsigned granule = 0; granule < layout->granules; granule++) {
        space->free_units += trsdos_is_available(fs, gat, granule);
    }
}
