/* Listing files, live and deleted, reading them, and saying which sectors they own. */
#include "fs/trsdos/read.h"

#include "base/bytes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/gat.h"

static bool is_readable(const struct layout *layout, const struct chain *chain, size_t size)
{
    bool readable = size <= trsdos_held_size(layout, chain);

    for (size_t sector = 0; readable && sector < pieces(size, SECTOR_SIZE); sector++) {
        readable = disk_inspect(layout->disk, trsdos_file_sector(layout, &chain->granules, sector)).state ==
                   SECTOR_GOOD;
    }
    return readable;
}

/* Whether a deleted file could have all its entries and granules back, without taking one from anyone. */
static bool is_recoverable(struct fs *fs, const struct chain *chain)
{
    const struct layout *layout = fs->state;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    bool seen[MAX_GRANULES] = {false};
    bool recoverable = chain->end == CHAIN_SOUND;

    for (unsigned i = 0; recoverable && i < chain->entries; i++) {
        recoverable = disk_read(layout->disk, trsdos_dec_index(layout, chain->decs[i])) != NULL;
    }
    for (unsigned i = 0; recoverable && i < chain->granules.count; i++) {
        unsigned granule = chain->granules.items[i];

        recoverable = !seen[granule] && trsdos_is_available(fs, gat, granule);
        seen[granule] = true;
    }
    return recoverable;
}

void trsdos_load_entry(struct fs *fs, unsigned dec, struct entry *entry)
{
    const struct layout *layout = fs->state;
    const uint8_t *fpde = trsdos_entry(layout, dec);
    size_t size = trsdos_stated_size(layout, fpde);
    struct chain chain;

    trsdos_walk(layout, dec, &chain);
    memset(entry, 0, sizeof *entry);
    entry->id = trsdos_id_of(dec);
    entry->position = trsdos_dec_slot(layout, dec);
    entry->size = (uint32_t)MIN(size, trsdos_held_size(layout, &chain));
    entry->units = chain.granules.count;
    memcpy(entry->name.bytes, fpde + FPDE_NAME, NAME_SIZE);
    trsdos_get_attrs(layout, fpde, &entry->attrs);
    entry->structural = trsdos_is_structural(layout, dec);
    entry->attrs.locked |= entry->structural;
    entry->deleted = !trsdos_is_fpde(fpde);
    entry->damaged = !is_readable(layout, &chain, size) || (entry->deleted && !is_recoverable(fs, &chain));
}

static bool is_deleted_fpde(const uint8_t *entry)
{
    return !(entry[ENTRY_FLAGS] & (FLAG_ACTIVE | FLAG_FXDE)) && trsdos_name_is_valid(entry + FPDE_NAME);
}

void trsdos_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out)
{
    const struct layout *layout = fs->state;

    (void)folder;
    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);
        struct entry entry;

        if ((deleted ? is_deleted_fpde : trsdos_is_fpde)(trsdos_entry(layout, dec))) {
            trsdos_load_entry(fs, dec, &entry);
            entries_add(out, &entry);
        }
    }
}

static int fail_sector(struct disk *disk, uint32_t index, struct error *error)
{
    if (index == NO_SECTOR) {
        return fail(error, EIO, "part of the file lies on a track that the image does not have");
    }
    return fail(error, EIO, "%s %s", disk_sector_name(disk, index).text,
                disk_inspect(disk, index).state == SECTOR_BAD_CRC ? "has a bad CRC" : "is missing");
}

static int fail_short(const struct chain *chain, size_t held, size_t size, struct error *error)
{
    static const char *const causes[] = {
        [CHAIN_SOUND] = "its extents end",
        [CHAIN_BAD_EXTENT] = "an extent leaves the disk",
        [CHAIN_BAD_LINK] = "the link to more extents is broken",
    };

    return fail(error, EIO, "%s after %zu of the file's %zu bytes", causes[chain->end], held, size);
}

int trsdos_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error)
{
    const struct layout *layout = fs->state;
    size_t stated = trsdos_stated_size(layout, trsdos_entry(layout, trsdos_dec_of(entry)));
    struct chain chain;
    int result = 0;

    trsdos_walk(layout, trsdos_dec_of(entry), &chain);
    size_t held = trsdos_held_size(layout, &chain);
    size_t size = extent == RAW ? held : MIN(stated, held);
    uint8_t *to = buf_extend(out, size);

    for (size_t done = 0; done < size; done += SECTOR_SIZE) {
        uint32_t index = trsdos_file_sector(layout, &chain.granules, done / SECTOR_SIZE);
        const uint8_t *data = disk_salvage(layout->disk, index);

        if (data) {
            memcpy(to + done, data, MIN(size - done, SECTOR_SIZE));
        }
        /* What lies past the end of the file cannot make it damaged. */
        if (result == 0 && done < stated && disk_inspect(layout->disk, index).state != SECTOR_GOOD) {
            result = fail_sector(layout->disk, index, error);
        }
    }
    return result == 0 && stated > held ? fail_short(&chain, held, stated, error) : result;
}

/* Adds the sectors of a granule, unless it has been `seen`. */
static void add_granule(const struct layout *layout, unsigned granule, bool *seen, struct sector_list *out)
{
    if (granule >= layout->granules || seen[granule]) {
        return;
    }
    seen[granule] = true;
    for (unsigned sector = 0; sector < layout->granule_sectors; sector++) {
        uint32_t index = trsdos_granule_index(layout, granule, sector);

        if (index != NO_SECTOR) {
            sector_list_add(out, index);
        }
    }
}

static void add_run(const struct layout *layout, struct run run, bool *seen, struct sector_list *out)
{
    for (unsigned i = 0; i < run.count; i++) {
        add_granule(layout, run.first + i, seen, out);
    }
}

static void mark_granules(const struct layout *layout, unsigned dec, bool *seen)
{
    struct chain chain;

    trsdos_walk(layout, dec, &chain);
    for (unsigned i = 0; i < chain.granules.count; i++) {
        seen[chain.granules.items[i]] = true;
    }
}

static void add_structures(const struct layout *layout, bool *seen, struct sector_list *out)
{
    const uint8_t *hit = trsdos_table(layout, HIT_SECTOR);

    for (unsigned dec = DEC_BOOT; dec <= DEC_DIRECTORY; dec++) {
        if (trsdos_is_structural(layout, dec)) {
            mark_granules(layout, dec, seen);
        }
    }
    add_granule(layout, 0, seen, out);
    add_run(layout, (struct run){trsdos_directory_granule(layout), trsdos_directory_granules(layout)}, seen,
            out);
    for (size_t at = HIT_OVERLAYS; !layout->dos->design->has_system_entries && at < SECTOR_SIZE; at += 2) {
        add_run(layout, trsdos_decode_extent(layout, hit[at + 1], hit[at]), seen, out);
    }
}

/* Model I LDOS 5.3.1 is shipped with a BOOT/SYS whose second granule is really SYS7/SYS. */
static void disown_overlays(const struct layout *layout, bool *seen)
{
    for (unsigned number = 0; number < layout->dos->overlays; number++) {
        if (trsdos_is_overlay(layout, trsdos_overlay_dec(number))) {
            mark_granules(layout, trsdos_overlay_dec(number), seen);
        }
    }
    seen[0] = false;
}

void trsdos_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out)
{
    const struct layout *layout = fs->state;
    bool seen[MAX_GRANULES] = {false};
    struct chain chain;

    if (!entry) {
        add_structures(layout, seen, out);
        return;
    }
    if (entry->structural && trsdos_dec_of(entry) == DEC_BOOT && layout->dos->scheme == SCHEME_CYLINDERS) {
        disown_overlays(layout, seen);
    }
    trsdos_walk(layout, trsdos_dec_of(entry), &chain);
    for (unsigned i = 0; i < chain.granules.count; i++) {
        add_granule(layout, chain.granules.items[i], seen, out);
    }
}
