/* Choosing the granules of a file. Nothing here changes the disk. */
#include "fs/trsdos/placement.h"

#include <string.h>

#include "fs/trsdos/gat.h"

enum standing {
    UNKNOWN, /* looking at a granule costs the CRCs of its sectors, so it is put off */
    FREE,
    OWN, /* the file's, and no one else's */
    TAKEN,
    UNUSABLE,
};

struct pool {
    struct fs *fs;
    const struct layout *layout;
    const uint8_t *gat;
    uint8_t standing[MAX_GRANULES];
};

/* Writing mends a bad CRC, so a file can keep such a sector. */
static bool can_keep(const struct pool *pool, unsigned granule, unsigned own_claims)
{
    bool keep = !trsdos_is_locked_out(pool->layout, pool->gat, granule);

    for (unsigned sector = 0; keep && sector < pool->layout->granule_sectors; sector++) {
        uint32_t index = trsdos_granule_index(pool->layout, granule, sector);
        enum sector_state state = disk_inspect(pool->fs->disk, index).state;

        keep = state != SECTOR_MISSING && state != SECTOR_ABSENT && pool->fs->claims[index] <= own_claims;
    }
    return keep;
}

static void fill_pool(struct pool *pool, const struct demand *demand)
{
    const struct granules *old = &demand->old->granules;

    memset(pool->standing, UNKNOWN, sizeof pool->standing);
    for (unsigned i = 0; i < old->count; i++) {
        pool->standing[old->items[i]] = can_keep(pool, old->items[i], demand->own_claims) ? OWN : UNUSABLE;
    }
}

static bool can_take(struct pool *pool, unsigned granule)
{
    if (granule >= pool->layout->granules) {
        return false;
    }
    if (pool->standing[granule] == UNKNOWN) {
        pool->standing[granule] = trsdos_is_available(pool->fs, pool->gat, granule) ? FREE : UNUSABLE;
    }
    return pool->standing[granule] == FREE || pool->standing[granule] == OWN;
}

static uint16_t take(struct pool *pool, unsigned granule)
{
    pool->standing[granule] = TAKEN;
    return (uint16_t)granule;
}

/* How many granules can be taken from `first` on, up to `most`. */
static unsigned run_length(struct pool *pool, unsigned first, unsigned most)
{
    unsigned count = 0;

    while (count < most && can_take(pool, first + count)) {
        count++;
    }
    return count;
}

static void take_run(struct pool *pool, struct run run, struct granules *out)
{
    for (unsigned i = 0; i < run.count; i++) {
        out->items[out->count++] = take(pool, run.first + i);
    }
}

/* The first run of `wanted` granules, or else the longest there is. */
static struct run longest_run(struct pool *pool, unsigned wanted)
{
    struct run best = {0};

    for (unsigned first = 0; first < pool->layout->granules && best.count < wanted;) {
        unsigned count = run_length(pool, first, wanted);

        best = count > best.count ? (struct run){first, count} : best;
        first += count + 1;
    }
    return best;
}

/* The DOS lengthens the last extent if it can, and else starts one at the lowest free granule. */
static bool place_as_the_dos_does(struct pool *pool, const struct demand *demand, struct granules *out)
{
    const struct granules *old = &demand->old->granules;
    const uint16_t hole = MAX_GRANULES;
    unsigned lowest = 0;

    out->count = demand->granules;
    for (unsigned i = 0; i < out->count; i++) {
        out->items[i] =
            i < old->count && pool->standing[old->items[i]] == OWN ? take(pool, old->items[i]) : hole;
    }
    for (unsigned i = 0; i < out->count; i++) {
        if (out->items[i] != hole) {
            continue;
        }
        if (i > 0 && can_take(pool, out->items[i - 1] + 1U)) {
            out->items[i] = take(pool, out->items[i - 1] + 1U);
            continue;
        }
        while (!can_take(pool, lowest)) {
            if (++lowest >= pool->layout->granules) {
                return false;
            }
        }
        out->items[i] = take(pool, lowest);
    }
    for (unsigned i = out->count; demand->keep_surplus && i < old->count; i++) {
        if (pool->standing[old->items[i]] == OWN) {
            out->items[out->count++] = take(pool, old->items[i]);
        }
    }
    return true;
}

/* There are known to be enough granules. */
static void place_in_longest_runs(struct pool *pool, const struct demand *demand, struct granules *out)
{
    fill_pool(pool, demand);
    out->count = 0;
    while (out->count < demand->granules) {
        take_run(pool, longest_run(pool, demand->granules - out->count), out);
    }
}

static enum placement place_overlay(struct pool *pool, const struct demand *demand, struct granules *out)
{
    const struct granules *old = &demand->old->granules;
    struct run run = {demand->start,
                      demand->keep_surplus ? MAX(demand->granules, old->count) : demand->granules};

    if (run.first == 0 || run_length(pool, run.first, run.count) < run.count) {
        run = demand->must_start ? (struct run){0} : longest_run(pool, demand->granules);
    }
    take_run(pool, run, out);
    return out->count >= demand->granules && trsdos_count_extents(pool->layout, out) <= 1 ? PLACED
                                                                                          : LACKS_RUN;
}

static enum placement judge_extents(const struct layout *layout, const struct demand *demand,
                                    const struct granules *granules)
{
    unsigned entries = trsdos_count_entries(layout, granules);

    if (entries <= demand->old->entries) {
        return PLACED;
    }
    if (!layout->dos->design->has_fxdes) {
        return LACKS_EXTENTS;
    }
    return entries - demand->old->entries + demand->slots_to_take <= trsdos_free_slots(layout) ? PLACED
                                                                                               : LACKS_SLOTS;
}

enum placement trsdos_place(struct fs *fs, const struct demand *demand, struct granules *out)
{
    struct pool pool;

    pool.fs = fs;
    pool.layout = fs->state;
    pool.gat = trsdos_table(pool.layout, GAT_SECTOR);
    out->count = 0;
    if (demand->granules > pool.layout->granules) {
        return LACKS_GRANULES;
    }
    fill_pool(&pool, demand);
    if (demand->single_extent) {
        return place_overlay(&pool, demand, out);
    }
    if (!place_as_the_dos_does(&pool, demand, out)) {
        return LACKS_GRANULES;
    }
    if (judge_extents(pool.layout, demand, out) == PLACED) {
        return PLACED;
    }
    place_in_longest_runs(&pool, demand, out);
    return judge_extents(pool.layout, demand, out);
}

int trsdos_fail_placement(const struct layout *layout, enum placement placement, struct error *error)
{
    switch (placement) {
    case LACKS_SLOTS:
        return fail(error, ENOSPC, "the directory is full, and the file needs more entries for its extents");
    case LACKS_EXTENTS:
        return fail(error, ENOSPC,
                    "the free space is in too many pieces: a file of %s has at most %u extents",
                    layout->dos->type->title, layout->dos->design->entry_extents);
    case LACKS_RUN:
        return fail(
            error, ENOSPC,
            "a system overlay must lie in one piece where the DOS looks for it, and there is no such room");
    default:
        return fail(error, ENOSPC, "the disk is full");
    }
}
