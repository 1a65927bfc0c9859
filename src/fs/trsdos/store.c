/* Storing bytes as a file. */
#include "fs/trsdos/store.h"

#include "base/bytes.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/placement.h"
#include "fs/trsdos/read.h"

/* NEWDOS/80's boot sector does not read the directory: it loads SYS0/SYS from the granule after its own. */
enum {
    SYS0_GRANULE = 1
};

void trsdos_walk_own(const struct layout *layout, unsigned dec, struct chain *chain)
{
    trsdos_walk(layout, dec, chain);
    trsdos_drop_shared_entries(layout, chain);
}

static unsigned first_granule(const struct chain *chain)
{
    return chain->granules.count > 0 ? chain->granules.items[0] : 0;
}

/* What it takes for the file of `old` to hold `size` bytes. If it is an overlay, it last began at `start`. */
static struct demand demand_for(const struct layout *layout, const struct chain *old, size_t size,
                                unsigned start)
{
    unsigned dec = old->decs[0];
    const uint8_t *fpde = trsdos_entry(layout, dec);
    struct demand demand = {
        .old = old,
        .granules = (unsigned)pieces(size, trsdos_granule_size(layout)),
        .keep_surplus =
            size == trsdos_stated_size(layout, fpde) || fpde[FPDE_STATUS] & layout->dos->no_shrink_flag,
        /* LDOS can load an overlay of several extents, and some of its own are. */
        .single_extent =
            trsdos_is_overlay(layout, dec) && (layout->dos->scheme != SCHEME_CYLINDERS || old->extents <= 1),
        .start = start,
    };

    if (dec == DEC_SYS0 && layout->dos->scheme == SCHEME_LUMPS) {
        demand.must_start = start == SYS0_GRANULE;
        demand.start = SYS0_GRANULE;
    }
    return demand;
}

int trsdos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error)
{
    const struct layout *layout = fs->state;
    struct granules granules;
    struct chain chain;
    struct demand demand = {.old = &chain,
                            .slots_to_take = 1,
                            .granules = (unsigned)pieces(bytes.size, trsdos_granule_size(layout))};

    (void)attrs;
    (void)extent;
    chain.entries = 1;
    chain.granules.count = 0;
    if (old) {
        trsdos_walk_own(layout, trsdos_dec_of(old), &chain);
        demand = demand_for(layout, &chain, bytes.size, first_granule(&chain));
        demand.own_claims = 1;
    }
    enum placement placement = trsdos_place(fs, &demand, &granules);
    *cost = (struct cost){.units = demand.granules, .slots = demand.slots_to_take};
    if (placement == PLACED || placement == LACKS_SLOTS) {
        unsigned entries = trsdos_count_entries(layout, &granules);

        cost->units = granules.count;
        cost->slots += MAX(entries, chain.entries) - chain.entries;
    }
    return placement == LACKS_EXTENTS || placement == LACKS_RUN
               ? trsdos_fail_placement(layout, placement, error)
               : 0;
}

/* Returns whether any byte has changed. What lies past the end in the last sector stays. */
static bool write_data(const struct layout *layout, const struct granules *granules, struct span bytes)
{
    bool changed = false;

    for (size_t done = 0; done < bytes.size; done += SECTOR_SIZE) {
        size_t size = MIN(bytes.size - done, SECTOR_SIZE);
        uint32_t index = trsdos_file_sector(layout, granules, done / SECTOR_SIZE);
        const uint8_t *old = disk_read(layout->disk, index);

        if (!old || memcmp(old, bytes.data + done, size) != 0) {
            memcpy((old ? disk_edit : disk_replace)(layout->disk, index), bytes.data + done, size);
            changed = true;
        }
    }
    return changed;
}

int trsdos_update_gat(struct fs *fs, const struct granules *old, const struct granules *now,
                      struct error *error)
{
    const struct layout *layout = fs->state;
    uint8_t *gat = trsdos_edit_table(layout, GAT_SECTOR);

    if (!gat) {
        return trsdos_fail_directory(layout, GAT_SECTOR, error);
    }
    for (unsigned i = 0; old && i < old->count; i++) {
        trsdos_release(fs, gat, old->items[i]);
    }
    for (unsigned i = 0; now && i < now->count; i++) {
        trsdos_set_used(layout, gat, now->items[i], true);
    }
    return 0;
}

static bool same_granules(const struct granules *a, const struct granules *b)
{
    return a->count == b->count && memcmp(a->items, b->items, a->count * sizeof *a->items) == 0;
}

int trsdos_write_content(struct fs *fs, unsigned dec, struct span bytes, unsigned start, struct error *error)
{
    const struct layout *layout = fs->state;
    uint8_t *fpde = trsdos_edit_entry(layout, dec, error);
    struct granules granules;
    struct chain old;

    if (!fpde) {
        return -EIO;
    }
    trsdos_walk_own(layout, dec, &old);
    struct demand demand = demand_for(layout, &old, bytes.size, start ? start : first_granule(&old));
    enum placement placement = trsdos_place(fs, &demand, &granules);
    if (placement != PLACED) {
        return trsdos_fail_placement(layout, placement, error);
    }
    if (write_data(layout, &granules, bytes) || bytes.size != trsdos_stated_size(layout, fpde)) {
        trsdos_put_size(layout, fpde, bytes.size);
        fpde[FPDE_STATUS] |= layout->dos->updated_flag;
    }
    bool chain_stays = old.end == CHAIN_SOUND && same_granules(&old.granules, &granules) &&
                       (!demand.single_extent || old.extents <= 1);
    int result = chain_stays ? trsdos_hash_chain(layout, &old, error)
                             : trsdos_write_chain(layout, &old, &granules, error);
    return result < 0 ? result : trsdos_update_gat(fs, &old.granules, &granules, error);
}

unsigned trsdos_free_overlay_slot(const struct layout *layout, const struct stored_name *name)
{
    unsigned dec = trsdos_overlay_dec_for(layout, name->bytes);

    return trsdos_slot_is_free(layout, dec) ? dec : NO_DEC;
}

/* Makes a free slot the FPDE of an empty file with no name. */
static uint8_t *start_fpde(const struct layout *layout, unsigned dec, struct error *error)
{
    const struct design *design = layout->dos->design;
    uint8_t *fpde = trsdos_edit_entry(layout, dec, error);

    if (fpde) {
        memset(fpde, 0, ENTRY_EXTENTS);
        memset(fpde + ENTRY_EXTENTS, 0xFF, design->entry_size - ENTRY_EXTENTS);
        fpde[ENTRY_FLAGS] = FLAG_ACTIVE;
        fpde[FPDE_STATUS] = layout->dos->updated_flag;
        put_le16(fpde + FPDE_ACCESS_PASSWORD, design->blank_password);
    }
    return fpde;
}

void trsdos_flag_if_overlay(const struct layout *layout, unsigned dec, uint8_t *fpde)
{
    if (trsdos_overlay_dec_for(layout, fpde + FPDE_NAME) == dec) {
        fpde[ENTRY_FLAGS] |= FLAG_SYSTEM;
    }
}

int trsdos_reload(struct fs *fs, unsigned dec, struct entry *entry, int result)
{
    if (result == 0) {
        trsdos_load_entry(fs, dec, entry);
    }
    return result;
}

int trsdos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error)
{
    const struct layout *layout = fs->state;
    bool is_new = entry->id == ROOT_ID;
    unsigned dec = is_new ? trsdos_free_overlay_slot(layout, &entry->name) : trsdos_dec_of(entry);

    (void)extent;
    dec = dec == NO_DEC ? trsdos_next_free_slot(layout, NULL) : dec;
    if (dec == NO_DEC) {
        return fail(error, ENOSPC, "the directory is full");
    }
    uint8_t *fpde = (is_new ? start_fpde : trsdos_edit_entry)(layout, dec, error);
    if (!fpde) {
        return -EIO;
    }
    memcpy(fpde + FPDE_NAME, entry->name.bytes, NAME_SIZE);
    trsdos_put_attrs(layout, fpde, &entry->attrs);
    if (is_new) {
        trsdos_flag_if_overlay(layout, dec, fpde);
    }
    return trsdos_reload(fs, dec, entry, trsdos_write_content(fs, dec, bytes, 0, error));
}

int trsdos_copy_overlay(struct fs *fs, struct fs *from, unsigned dec, struct error *error)
{
    const uint8_t *original = trsdos_entry(from->state, dec);
    uint8_t *fpde = start_fpde(fs->state, dec, error);
    struct buf bytes = {0};
    struct entry entry;

    /* Whole granules are copied, since the loader reads on to the end record whatever the entry says. */
    trsdos_load_entry(from, dec, &entry);
    int result = fpde ? trsdos_read(from, &entry, RAW, &bytes, error) : -EIO;
    if (result == 0) {
        memcpy(fpde, original, ENTRY_EXTENTS);
        result = trsdos_write_content(fs, dec, buf_span(&bytes),
                                      trsdos_first_extent(from->state, original).first, error);
        memcpy(fpde, original, ENTRY_EXTENTS);
    }
    buf_free(&bytes);
    return result;
}
