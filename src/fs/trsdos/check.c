/* What NEWDOS's DIRCHECK looks for in the boot sector, the GAT, the HIT and the entries, and the repairs. */
#include "fs/trsdos/check.h"

#include "base/bytes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/gat.h"

struct checker {
    const struct layout *layout;
    unsigned repairs;
    struct report *report;
    uint16_t visits[DEC_COUNT];
};

/* A fault in a sector of the directory. Only the GAT and the HIT can be rewritten if their CRC is bad. */
static struct fault fault_in(const struct checker *checker, unsigned sector, const char *kind,
                             const char *cure)
{
    const struct layout *layout = checker->layout;
    uint32_t index = trsdos_directory_index(layout, sector);
    bool writable = (sector < FIRST_ENTRY_SECTOR ? disk_salvage : disk_read)(layout->disk, index) != NULL;

    return (struct fault){kind, ROOT_ID, index, writable ? REPAIR_SAFE : 0, cure};
}

static bool is_wanted(const struct checker *checker, struct fault fault)
{
    return (checker->repairs & fault.remedy) != 0;
}

/* Sets a byte of a directory sector if that repair is wanted, and says whether it was. */
static bool mend_table(const struct checker *checker, struct fault fault, unsigned sector, size_t offset,
                       unsigned value)
{
    uint8_t *table = is_wanted(checker, fault) ? trsdos_edit_table(checker->layout, sector) : NULL;

    if (table) {
        table[offset] = (uint8_t)value;
    }
    return table != NULL;
}

/* The same for the start of a boot sector. */
static bool mend_boot(const struct checker *checker, struct fault fault)
{
    if (is_wanted(checker, fault)) {
        trsdos_put_boot_header(checker->layout, disk_edit(checker->layout->disk, fault.sector));
    }
    return is_wanted(checker, fault);
}

static void check_boot_sector(struct checker *checker)
{
    const struct layout *layout = checker->layout;
    struct fault fault = {"boot-sector", ROOT_ID, trsdos_index(layout, 0), REPAIR_SAFE,
                          "now it points there"};
    const uint8_t *boot = disk_read(layout->disk, fault.sector);
    unsigned at = layout->dos->design->boot_prefix;
    uint8_t header[BOOT_HEADER_SIZE];

    if (!boot) {
        return;
    }
    trsdos_put_boot_header(layout, header);
    unsigned stated = boot[at];
    bool usual_start = memcmp(boot, header, at) == 0;

    /* Without the usual start it is someone's own loader, and that byte may be part of an instruction. */
    if (!usual_start && !all_bytes(boot, SECTOR_SIZE, boot[0])) {
        report_note(checker->report, fault.kind, ROOT_ID, fault.sector,
                    "the boot sector does not start in the usual way");
    } else if (!usual_start || (stated != header[at] && (stated & BOOT_LUMP_MASK) != header[at])) {
        report_fault(checker->report, fault, mend_boot(checker, fault),
                     "the boot sector puts the directory at %s %u, but it is at %u", trsdos_lump_word(layout),
                     stated, layout->directory_lump);
    }
}

/* Unless TRSDOS 6 finds the directory where it expects it, it asks this sector, and else says "No Disk". */
static void check_second_boot_sector(struct checker *checker)
{
    const struct layout *layout = checker->layout;
    struct fault fault = {"boot-sector", ROOT_ID, trsdos_index(layout, SECOND_BOOT_SECTOR), REPAIR_SAFE,
                          "now it points there"};
    const uint8_t *boot = layout->dos->model4 ? disk_read(layout->disk, fault.sector) : NULL;
    bool expected =
        layout->disk->geometry.double_density && layout->directory_lump == layout->dos->usual_tracks / 2;

    if (boot && !expected && all_bytes(boot, SECTOR_SIZE, boot[0])) {
        report_fault(checker->report, fault, mend_boot(checker, fault),
                     "the second boot sector is blank, so TRSDOS 6 cannot find the directory at track %u",
                     layout->directory_lump);
    }
}

static void check_marks(struct checker *checker)
{
    const struct layout *layout = checker->layout;
    struct fault fault = {"directory-mark", ROOT_ID, NO_SECTOR, REPAIR_SAFE, "now marked"};
    unsigned wrong = 0;

    for (unsigned sector = 0; sector < layout->directory_sectors && !layout->disk->marks_implied; sector++) {
        uint32_t index = trsdos_directory_index(layout, sector);

        if (disk_read(layout->disk, index) && !trsdos_has_directory_mark(layout, index)) {
            fault.sector = wrong++ == 0 ? index : fault.sector;
            if (is_wanted(checker, fault)) {
                disk_set_mark(layout->disk, index, trsdos_directory_mark(layout));
            }
        }
    }
    if (wrong > 0) {
        report_fault(
            checker->report, fault, is_wanted(checker, fault),
            "the directory's data address mark, without which the DOS rejects it, is lacking on %u sector%s",
            wrong, wrong == 1 ? "" : "s");
    }
}

/* Both tables can be rebuilt from the entries, so it loses nothing to give them a good CRC. */
static void check_table_crc(struct checker *checker, unsigned sector, const char *name)
{
    struct fault fault = fault_in(checker, sector, "table-crc", "now rewritten");

    if (disk_inspect(checker->layout->disk, fault.sector).state == SECTOR_BAD_CRC) {
        report_fault(checker->report, fault,
                     is_wanted(checker, fault) && trsdos_edit_table(checker->layout, sector),
                     "the %s has a bad CRC", name);
    }
}

static void check_spare_bits(struct checker *checker, size_t table, const char *name)
{
    const struct layout *layout = checker->layout;
    const uint8_t *bytes = trsdos_table(layout, GAT_SECTOR) + table;
    struct fault fault = fault_in(checker, GAT_SECTOR, "gat-spare-bits", "now set right");
    unsigned real_bits = (1U << layout->lump_granules) - 1;
    unsigned wrong = trsdos_count_odd_lumps(layout, bytes);

    if (2 * wrong > trsdos_lumps(layout)) {
        report_note(
            checker->report, fault.kind, ROOT_ID, fault.sector,
            "the %s has unusual bits throughout for granules that do not exist, as some DOSes write it",
            name);
    } else if (wrong > 0) {
        for (unsigned lump = 0; lump < trsdos_lumps(layout); lump++) {
            mend_table(checker, fault, GAT_SECTOR, table + lump,
                       (bytes[lump] & real_bits) | trsdos_empty_lump(layout));
        }
        report_fault(checker->report, fault, is_wanted(checker, fault),
                     "the %s has wrong bits, for granules that do not exist, in %u byte%s", name, wrong,
                     wrong == 1 ? "" : "s");
    }
}

static void check_lockouts(struct checker *checker)
{
    const struct layout *layout = checker->layout;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);

    for (unsigned granule = 0; granule < layout->granules; granule++) {
        if (trsdos_is_locked_out(layout, gat, granule) && !trsdos_is_used(layout, gat, granule)) {
            struct fault fault = fault_in(checker, GAT_SECTOR, "locked-out-free", "now marked used");

            if (is_wanted(checker, fault)) {
                trsdos_set_used(layout, trsdos_edit_table(layout, GAT_SECTOR), granule, true);
            }
            fault.sector = trsdos_granule_index(layout, granule, 0);
            report_fault(checker->report, fault, is_wanted(checker, fault),
                         "this granule is locked out as flawed, but marked free");
        }
    }
}

static void check_gat(struct checker *checker)
{
    const struct layout *layout = checker->layout;

    if (layout->lost_gat) {
        return;
    }
    check_table_crc(checker, GAT_SECTOR, "GAT");
    check_spare_bits(checker, 0, "GAT");
    if (layout->has_lockout) {
        check_spare_bits(checker, GAT_LOCKOUT, "lockout table");
    }
    check_lockouts(checker);
    if (layout->granules > trsdos_capacity(layout) || layout->sides > layout->disk->geometry.sides) {
        report_note(checker->report, "short-image", ROOT_ID, NO_SECTOR,
                    "the file system has tracks that the image lacks; their granules are never used");
    }
}

/* The sector of the chain's last entry, or with `remedy` 0 if any of its entries cannot be changed. */
static struct fault chain_fault(const struct checker *checker, const struct chain *chain, const char *kind,
                                const char *cure)
{
    const struct layout *layout = checker->layout;
    struct fault fault = {kind, trsdos_id_of(chain->decs[0]), NO_SECTOR, REPAIR_CHAINS, cure};

    for (unsigned i = 0; i < chain->entries; i++) {
        fault.sector = trsdos_dec_index(layout, chain->decs[i]);
        if (!disk_read(layout->disk, fault.sector) || checker->visits[chain->decs[i]] > 1) {
            fault.remedy = 0;
        }
    }
    return fault;
}

static void check_links(struct checker *checker, const struct chain *chain)
{
    const struct layout *layout = checker->layout;
    const uint8_t *fpde = trsdos_entry(layout, chain->decs[0]);
    uint8_t hash = trsdos_name_hash(fpde + FPDE_NAME);

    /* An FXDE that two files share cannot be right for both. Their granules are reported as cross-linked. */
    for (unsigned i = 0; i < chain->entries && checker->visits[chain->decs[i]] == 1; i++) {
        unsigned dec = chain->decs[i];
        uint8_t stored = trsdos_table(layout, HIT_SECTOR)[dec];
        uint8_t previous = trsdos_entry(layout, dec)[FXDE_PREVIOUS];
        struct fault fault = fault_in(checker, HIT_SECTOR, "hit-mismatch", "now recomputed");

        fault.entry = trsdos_id_of(chain->decs[0]);
        if (!trsdos_hash_fits(dec, fpde, stored)) {
            report_fault(checker->report, fault, mend_table(checker, fault, HIT_SECTOR, dec, hash),
                         "HIT byte %02X is %02X and not the name's hash %02X, so the DOS %s", dec, stored,
                         hash, i == 0 ? "cannot find the file" : "may reuse the slot of an extension entry");
        }
        if (i > 0 && previous != chain->decs[i - 1] && previous != chain->decs[0]) {
            fault = fault_in(checker, trsdos_dec_sector(layout, dec), "back-link", "now corrected");
            fault.entry = trsdos_id_of(chain->decs[0]);
            if (is_wanted(checker, fault)) {
                trsdos_edit_entry(layout, dec, NULL)[FXDE_PREVIOUS] = chain->decs[i - 1];
            }
            report_fault(checker->report, fault, is_wanted(checker, fault),
                         "extension entry %02X links back to %02X and not to %02X", dec, previous,
                         chain->decs[i - 1]);
        }
    }
}

static void check_granules(struct checker *checker, const struct chain *chain)
{
    const struct layout *layout = checker->layout;
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    struct fault fault = {.entry = trsdos_id_of(chain->decs[0])};
    bool seen[MAX_GRANULES] = {false};

    for (unsigned i = 0; i < chain->granules.count; i++) {
        unsigned granule = chain->granules.items[i];
        const char *what = NULL;

        fault.sector = trsdos_granule_index(layout, granule, 0);
        if (seen[granule]) {
            fault.kind = "cross-link";
            what = "this granule is in the file twice";
        } else if (fault.sector == NO_SECTOR) {
            fault.kind = "unreadable";
            what = "part of the file lies on a track that the image does not have";
        } else if (trsdos_is_locked_out(layout, gat, granule) &&
                   !trsdos_is_structural(layout, chain->decs[0])) {
            fault.kind = "locked-out-owned";
            what = "this granule is in the file, but locked out as flawed";
        }
        if (what) {
            report_fault(checker->report, fault, false, "%s", what);
            return;
        }
        seen[granule] = true;
    }
}

static void check_ends(struct checker *checker, const struct chain *chain)
{
    const struct layout *layout = checker->layout;
    size_t size = trsdos_stated_size(layout, trsdos_entry(layout, chain->decs[0]));
    size_t held = trsdos_held_size(layout, chain);

    if (chain->end != CHAIN_SOUND) {
        bool extent = chain->end == CHAIN_BAD_EXTENT;
        struct fault fault =
            chain_fault(checker, chain, extent ? "bad-extent" : "broken-chain", "now cut there");

        report_fault(checker->report, fault,
                     is_wanted(checker, fault) &&
                         trsdos_write_chain(layout, chain, &chain->granules, NULL) == 0,
                     extent ? "extent %u lies outside the disk"
                            : "the link after extent %u leads to no extension entry, or back into the chain",
                     chain->extents);
    }
    if (size > held) {
        struct fault fault = chain_fault(checker, chain, "eof-past-extents", "now it ends there");

        if (is_wanted(checker, fault)) {
            trsdos_put_size(layout, trsdos_edit_entry(layout, chain->decs[0], NULL), held);
        }
        report_fault(checker->report, fault, is_wanted(checker, fault),
                     "the file is said to have %zu bytes, but its extents hold %zu", size, held);
    }
}

static void check_orphan_fxde(struct checker *checker, unsigned dec)
{
    const struct layout *layout = checker->layout;
    struct fault fault =
        fault_in(checker, trsdos_dec_sector(layout, dec), "orphan-fxde", "now its slot is free");

    /* The entry that links to it may be among those that are lost. Its extents stay, as KILL leaves them. */
    fault.remedy = layout->lost_entries ? 0 : fault.remedy;
    report_fault(checker->report, fault,
                 is_wanted(checker, fault) && trsdos_free_slot(layout, dec, KILL_CLEARS_ACTIVE, NULL) == 0,
                 "no file links to extension entry %02X", dec);
}

static void check_orphan_hash(struct checker *checker, unsigned dec)
{
    const struct layout *layout = checker->layout;
    struct fault fault = fault_in(checker, HIT_SECTOR, "orphan-hit", "now cleared");
    bool exists = trsdos_dec_exists(layout, dec);

    /* Model III LDOS 5.3.1 is shipped with one for SYS13/SYS, and some DOSes keep settings past the slots. */
    if (!exists || (layout->dos->scheme == SCHEME_CYLINDERS && trsdos_slot_is_reserved(layout, dec))) {
        report_note(checker->report, fault.kind, ROOT_ID, fault.sector,
                    "HIT byte %02X is set for %s, which does no harm", dec,
                    exists ? "an overlay that the disk does not have"
                           : "a slot that the directory does not have");
        return;
    }
    /* In a damaged sector it may be the entry that is wrong. */
    fault.remedy = disk_read(layout->disk, trsdos_dec_index(layout, dec)) ? fault.remedy : 0;
    report_fault(checker->report, fault, mend_table(checker, fault, HIT_SECTOR, dec, 0),
                 "HIT byte %02X has no active entry", dec);
}

static void check_directory_size(struct checker *checker)
{
    const struct layout *layout = checker->layout;
    struct fault fault = fault_in(checker, HIT_SECTOR, "directory-size", "now corrected");
    unsigned stated = trsdos_table(layout, HIT_SECTOR)[HIT_EXTRA_SECTORS];
    unsigned extra = layout->directory_sectors - MIN_DIRECTORY_SECTORS;

    if (stated != extra) {
        report_fault(checker->report, fault, mend_table(checker, fault, HIT_SECTOR, HIT_EXTRA_SECTORS, extra),
                     "the HIT gives the directory %u sectors, but it has %u", MIN_DIRECTORY_SECTORS + stated,
                     layout->directory_sectors);
    }
}

static void check_slot(struct checker *checker, unsigned dec)
{
    const struct layout *layout = checker->layout;
    const uint8_t *entry = trsdos_entry(layout, dec);
    struct chain chain;

    if (trsdos_is_fpde(entry)) {
        trsdos_walk(layout, dec, &chain);
        check_links(checker, &chain);
        check_granules(checker, &chain);
        check_ends(checker, &chain);
    } else if (trsdos_is_fxde(entry)) {
        if (checker->visits[dec] == 0) {
            check_orphan_fxde(checker, dec);
        }
    } else if (dec == HIT_EXTRA_SECTORS && layout->dos->scheme == SCHEME_LUMPS) {
        check_directory_size(checker);
    } else if (trsdos_table(layout, HIT_SECTOR)[dec] != 0) {
        check_orphan_hash(checker, dec);
    }
}

void trsdos_check(struct fs *fs, unsigned repairs, struct report *report)
{
    const struct layout *layout = fs->state;
    struct checker checker = {.layout = layout, .repairs = repairs, .report = report};

    trsdos_count_visits(layout, checker.visits);
    check_boot_sector(&checker);
    check_second_boot_sector(&checker);
    check_gat(&checker);
    check_table_crc(&checker, HIT_SECTOR, "HIT");
    check_marks(&checker);
    for (unsigned dec = 0; dec < (layout->dos->design->has_system_entries ? DEC_COUNT : HIT_OVERLAYS);
         dec++) {
        check_slot(&checker, dec);
    }
}
