/* A file's chain of directory entries, and the granules that their extents name. */
#include "fs/trsdos/chain.h"

#include "base/bytes.h"

/* An extent is a lump, then the first granule in it and a count. Two values of the lump mean otherwise. */
enum {
    EXTENT_SIZE = 2,
    EXTENT_OFFSET_SHIFT = 5,
    EXTENT_COUNT = 0x1F,
    EXTENT_LINK = 0xFE, /* the second byte is the DEC of an FXDE */
    EXTENT_END = 0xFF,
};

struct run trsdos_decode_extent(const struct layout *layout, uint8_t lump, uint8_t granules)
{
    unsigned offset = granules >> EXTENT_OFFSET_SHIFT;

    if (lump >= EXTENT_LINK || offset >= layout->lump_granules) {
        return (struct run){0};
    }
    return (struct run){lump * layout->lump_granules + offset,
                        (granules & EXTENT_COUNT) + layout->dos->design->count_bias};
}

struct run trsdos_first_extent(const struct layout *layout, const uint8_t *entry)
{
    return trsdos_decode_extent(layout, entry[ENTRY_EXTENTS], entry[ENTRY_EXTENTS + 1]);
}

bool trsdos_is_structural(const struct layout *layout, unsigned dec)
{
    if (!layout->dos->design->has_system_entries || dec > DEC_DIRECTORY) {
        return false;
    }
    const uint8_t *fpde = trsdos_entry(layout, dec);
    struct run run = trsdos_first_extent(layout, fpde);
    bool in_place = run.count > 0 && run.first == (dec == DEC_BOOT ? 0 : trsdos_directory_granule(layout));

    return trsdos_is_fpde(fpde) && (in_place || fpde[ENTRY_FLAGS] & FLAG_SYSTEM);
}

/* Adds as much of an extent as lies on the disk, and says whether that is all of it. */
static bool add_extent(const struct layout *layout, const uint8_t *extent, struct chain *chain)
{
    struct run run = trsdos_decode_extent(layout, extent[0], extent[1]);

    chain->extents++;
    for (unsigned granule = run.first; granule < run.first + run.count; granule++) {
        if (granule >= layout->granules || chain->granules.count == MAX_GRANULES) {
            return false;
        }
        chain->granules.items[chain->granules.count++] = (uint16_t)granule;
    }
    return extent[1] >> EXTENT_OFFSET_SHIFT < layout->lump_granules;
}

/* Adds an entry's extents, and returns the DEC that it links to, or NO_DEC. */
static unsigned add_entry(const struct layout *layout, unsigned dec, struct chain *chain)
{
    const struct design *design = layout->dos->design;
    const uint8_t *extent = trsdos_entry(layout, dec) + ENTRY_EXTENTS;

    chain->decs[chain->entries++] = (uint8_t)dec;
    for (unsigned i = 0; i < design->entry_extents && extent[0] < EXTENT_LINK; i++, extent += EXTENT_SIZE) {
        if (!add_extent(layout, extent, chain)) {
            chain->end = CHAIN_BAD_EXTENT;
            return NO_DEC;
        }
    }
    return design->has_fxdes && extent[0] == EXTENT_LINK ? extent[1] : NO_DEC;
}

/* NEWDOS+ clears all the flags of a dead FXDE, which is then known by its link back and by having no name. */
static bool is_dead_fxde(const uint8_t *entry, const struct chain *chain)
{
    return !(entry[ENTRY_FLAGS] & FLAG_ACTIVE) && entry[FXDE_PREVIOUS] == chain->decs[chain->entries - 1] &&
           (entry[ENTRY_FLAGS] & FLAG_FXDE || !trsdos_name_is_valid(entry + FPDE_NAME));
}

void trsdos_walk(const struct layout *layout, unsigned dec, struct chain *chain)
{
    bool live = trsdos_is_fpde(trsdos_entry(layout, dec));

    chain->end = CHAIN_SOUND;
    chain->extents = chain->entries = chain->granules.count = 0;
    while ((dec = add_entry(layout, dec, chain)) != NO_DEC) {
        const uint8_t *next = trsdos_entry(layout, dec);

        if (!trsdos_dec_exists(layout, dec) || memchr(chain->decs, (int)dec, chain->entries) ||
            !(live ? trsdos_is_fxde(next) : is_dead_fxde(next, chain))) {
            chain->end = CHAIN_BAD_LINK;
            chain->bad_link = dec;
            return;
        }
    }
}

struct run trsdos_next_run(const struct layout *layout, const struct granules *granules, unsigned start)
{
    unsigned limit = MIN(granules->count - start, EXTENT_COUNT + layout->dos->design->count_bias);
    struct run run = {granules->items[start], 1};

    while (run.count < limit && granules->items[start + run.count] == run.first + run.count) {
        run.count++;
    }
    return run;
}

unsigned trsdos_count_extents(const struct layout *layout, const struct granules *granules)
{
    unsigned extents = 0;

    for (unsigned done = 0; done < granules->count; done += trsdos_next_run(layout, granules, done).count) {
        extents++;
    }
    return extents;
}

unsigned trsdos_count_entries(const struct layout *layout, const struct granules *granules)
{
    unsigned extents = trsdos_count_extents(layout, granules);

    return extents ? (unsigned)pieces(extents, layout->dos->design->entry_extents) : 1;
}

void trsdos_count_visits(const struct layout *layout, uint16_t visits[DEC_COUNT])
{
    struct chain chain;

    memset(visits, 0, DEC_COUNT * sizeof *visits);
    for (unsigned dec = 0; dec < DEC_COUNT; dec++) {
        if (trsdos_is_fpde(trsdos_entry(layout, dec))) {
            trsdos_walk(layout, dec, &chain);
            for (unsigned i = 0; i < chain.entries; i++) {
                visits[chain.decs[i]]++;
            }
        }
    }
}

void trsdos_drop_shared_entries(const struct layout *layout, struct chain *chain)
{
    uint16_t visits[DEC_COUNT];

    if (chain->entries > 1) {
        trsdos_count_visits(layout, visits);
        while (visits[chain->decs[chain->entries - 1]] > 1) {
            chain->entries--;
        }
    }
}

/* Fills an entry with the extents from `done` on, and returns how many granules are then named. */
static unsigned put_extents(const struct layout *layout, uint8_t *entry, const struct granules *granules,
                            unsigned done)
{
    const struct design *design = layout->dos->design;
    uint8_t *extent = memset(entry + ENTRY_EXTENTS, EXTENT_END, design->entry_size - ENTRY_EXTENTS);

    for (unsigned i = 0; i < design->entry_extents && done < granules->count; i++, extent += EXTENT_SIZE) {
        struct run run = trsdos_next_run(layout, granules, done);

        extent[0] = (uint8_t)(run.first / layout->lump_granules);
        extent[1] = (uint8_t)(run.first % layout->lump_granules << EXTENT_OFFSET_SHIFT |
                              (run.count - design->count_bias));
        done += run.count;
    }
    return done;
}

/* Not one that a broken chain links to, which would then seem to go on with the new extents. */
static unsigned next_fxde_slot(const struct layout *layout)
{
    bool shunned[DEC_COUNT] = {false};
    struct chain chain;

    for (unsigned dec = 0; dec < DEC_COUNT; dec++) {
        if (trsdos_is_fpde(trsdos_entry(layout, dec))) {
            trsdos_walk(layout, dec, &chain);
            if (chain.end == CHAIN_BAD_LINK && chain.bad_link < DEC_COUNT) {
                shunned[chain.bad_link] = true;
            }
        }
    }
    return trsdos_next_free_slot(layout, shunned);
}

/* Makes `*entry`, in slot `*dec`, link to a new FXDE in slot `next`, and moves on to that. */
static int link_fxde(const struct layout *layout, unsigned next, unsigned *dec, uint8_t **entry,
                     struct error *error)
{
    const struct design *design = layout->dos->design;
    uint8_t *link = *entry + design->entry_size - EXTENT_SIZE;

    if (next == NO_DEC || !design->has_fxdes) {
        return fail(error, ENOSPC, "the directory is full, and the file needs another entry for its extents");
    }
    link[0] = EXTENT_LINK;
    link[1] = (uint8_t)next;
    *entry = trsdos_edit_entry(layout, next, error);
    if (!*entry) {
        return -EIO;
    }
    memset(*entry, 0, design->entry_size);
    (*entry)[ENTRY_FLAGS] = FLAG_FXDE | FLAG_ACTIVE;
    (*entry)[FXDE_PREVIOUS] = (uint8_t)*dec;
    *dec = next;
    return 0;
}

int trsdos_write_chain(const struct layout *layout, const struct chain *old, const struct granules *granules,
                       struct error *error)
{
    unsigned dec = old->decs[0];
    uint8_t *entry = trsdos_edit_entry(layout, dec, error);
    int result = entry ? 0 : -EIO;
    unsigned used = 1;
    unsigned done = 0;
    struct chain written;

    while (result == 0 && (done = put_extents(layout, entry, granules, done)) < granules->count) {
        result = link_fxde(layout, used < old->entries ? old->decs[used] : next_fxde_slot(layout), &dec,
                           &entry, error);
        used++;
    }
    for (; result == 0 && used < old->entries; used++) {
        result = trsdos_free_slot(layout, old->decs[used], KILL_WIPES, error);
    }
    if (result < 0) {
        return result;
    }
    trsdos_walk(layout, old->decs[0], &written);
    return trsdos_hash_chain(layout, &written, error);
}

int trsdos_hash_chain(const struct layout *layout, const struct chain *chain, struct error *error)
{
    uint8_t hash = trsdos_name_hash(trsdos_entry(layout, chain->decs[0]) + FPDE_NAME);
    int result = 0;

    for (unsigned i = 0; i < chain->entries && result == 0; i++) {
        result = trsdos_set_hash(layout, chain->decs[i], hash, error);
    }
    return result;
}
