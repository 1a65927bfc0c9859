/* Checking and repairing chains, entries, the VTOC's own fields and the boot pointer. */
#include "fs/ataridos/check.h"

#include <stdlib.h>

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/rebuild.h"
#include "fs/ataridos/vtoc.h"
#include "fs/common/claims.h"

struct checker {
    struct dos *dos;
    unsigned repairs;
    struct report *report;
};

/* A fault in a sector that goes by the DOS's number. */
static struct fault fault_at(const char *kind, uint32_t entry, uint32_t sector, unsigned remedy,
                             const char *cure)
{
    return (struct fault){kind, entry, sector - 1, remedy, cure};
}

/* Writes the slot if that repair is asked for, and says whether it did. */
static bool mend_slot(struct checker *checker, unsigned remedy, struct slot slot)
{
    return (checker->repairs & remedy) && ataridos_write_slot(checker->dos, &slot, NULL, NULL) == 0;
}

static const char dropped[] = "deleted the entry";

static bool drop_slot(struct checker *checker, struct slot slot)
{
    slot.flags = FLAG_DELETED;
    return mend_slot(checker, REPAIR_CHAINS, slot);
}

/* The flags of a sound file, put right as to whether it has sectors that only DOS 2.5 knows. */
static uint8_t fitting_flags(const struct dos *dos, const struct chain *chain)
{
    uint8_t flags = chain->slot.flags;
    if (ataridos_is_high(flags) && chain->high) {
        return flags;
    }
    uint8_t plain = ataridos_is_high(flags) ? FLAGS_DOS2_FILE : ataridos_with_lock(flags, false);
    uint8_t fitting = ataridos_closed_flags(dos, plain, chain->high);
    return fitting == plain && !ataridos_is_high(flags) ? flags
                                                        : ataridos_with_lock(fitting, flags & FLAG_LOCKED);
}

static void check_sound_file(struct checker *checker, const struct chain *chain)
{
    struct dos *dos = checker->dos;
    struct slot slot = chain->slot;
    uint32_t at = ataridos_slot_sector(slot.id);
    if (slot.count != chain->length) {
        slot.count = chain->length;
        report_fault(checker->report,
                     fault_at("sector-count", slot.id, at, REPAIR_SAFE, "corrected the entry"),
                     mend_slot(checker, REPAIR_SAFE, slot),
                     "the entry counts %u sectors, but the chain has %u", chain->slot.count, chain->length);
    }
    slot.flags = fitting_flags(dos, chain);
    if (slot.flags != chain->slot.flags) {
        report_fault(checker->report, fault_at("high-flag", slot.id, at, REPAIR_SAFE, "corrected the flag"),
                     mend_slot(checker, REPAIR_SAFE, slot), "%s",
                     chain->high ? "it has sectors above 719, but lacks the flag that hides it from DOS 2.0S"
                                 : "it is flagged as having sectors above 719, but has none");
    }
    if (chain->unnumbered) {
        bool done =
            (checker->repairs & REPAIR_SAFE) && ataridos_renumber(dos, slot, chain->length, slot.id, 1);
        report_fault(checker->report,
                     fault_at("unnumbered", slot.id, slot.start, REPAIR_SAFE, "numbered them"), done,
                     "its sectors have file number 0, as DOS II+/D writes them, which other DOSes refuse");
    }
}

/* Ends the chain at its last good sector, unless that is another file's too. */
static bool cut(struct checker *checker, const struct chain *chain)
{
    struct dos *dos = checker->dos;
    if (!(checker->repairs & REPAIR_CHAINS) || dos->fs->claims[chain->sector - 1] > 1 ||
        !ataridos_sector(dos, chain->sector)) {
        return false;
    }
    struct slot slot = chain->slot;
    slot.count = chain->length;
    slot.flags = fitting_flags(dos, chain);
    bool done = mend_slot(checker, REPAIR_CHAINS, slot);
    if (done) {
        struct slot numbered = slot;
        numbered.id = chain->unnumbered ? ROOT_ID : slot.id;
        ataridos_put_trailer(dos, ataridos_edit(dos, chain->sector), &numbered, chain->length - 1, 0,
                             chain->used);
        if (chain->unnumbered) {
            ataridos_renumber(dos, slot, slot.count, slot.id, 1);
        }
    }
    return done;
}

/* An entry with a false start and count is a line of a title if it was never meant to be opened. */
static bool is_decoration(const struct dos *dos, const struct entry *entry)
{
    return entry->units == 0 && (!ataridos_can_be_typed(entry->name.bytes) ||
                                 (dos->title_card && ataridos_boot_code(dos) == BOOT_FOREIGN));
}

static void add_label(struct checker *checker, const struct entry *entry)
{
    report_note(checker->report, "label", entry->id, ataridos_slot_sector(entry->id) - 1,
                "the entry is only a label, with no sectors of its own");
}

static void check_file(struct checker *checker, const struct entry *entry)
{
    struct chain chain = ataridos_file_chain(checker->dos, entry);
    const struct route *route = ataridos_route(checker->dos, entry->id);
    if (route) {
        chain.length = (uint32_t)route->sectors.count;
        chain.high = route->high;
        chain.unnumbered = route->unnumbered;
    } else {
        ataridos_finish(&chain);
    }
    if (chain.fault == CHAIN_SOUND) {
        check_sound_file(checker, &chain);
    } else if (ataridos_is_label(&chain) ||
               (chain.fault != CHAIN_UNREADABLE && is_decoration(checker->dos, entry))) {
        add_label(checker, entry);
    } else if (chain.length == 0) {
        bool done = drop_slot(checker, chain.slot);
        if (done) {
            ataridos_follow_dos_sys(checker->dos, entry->folder, &entry->name);
        }
        report_fault(
            checker->report,
            fault_at("broken-chain", entry->id, ataridos_slot_sector(entry->id), REPAIR_CHAINS, dropped),
            done, "the entry starts at sector %u, which %s", chain.next, ataridos_fault_text(&chain));
    } else {
        report_fault(checker->report,
                     fault_at("broken-chain", entry->id, chain.sector, REPAIR_CHAINS, "cut the file there"),
                     cut(checker, &chain), "the chain goes on to sector %u, which %s", chain.next,
                     ataridos_fault_text(&chain));
    }
}

/* An entry that is still open has no host name, so the text gives the stored one. */
static void check_open_entries(struct checker *checker, uint32_t folder)
{
    struct dos *dos = checker->dos;
    for (struct slots slots = ataridos_slots(dos->disk, ataridos_folder_start(dos, folder));
         ataridos_next_slot(&slots);) {
        struct slot slot = slots.slot;
        if (!(slot.flags & FLAG_DELETED) && !ataridos_is_listed(slot.flags)) {
            struct buf name = {0};
            field_add_name(&name, slots.raw + ENTRY_NAME, '.', field_add_atascii);
            report_fault(checker->report,
                         fault_at("open-file", folder, ataridos_slot_sector(slot.id), REPAIR_CHAINS, dropped),
                         drop_slot(checker, slot), "%s was opened for writing and never closed",
                         buf_text(&name));
            buf_free(&name);
        }
    }
}

static void check_folder(struct checker *checker, const struct entry *entry)
{
    struct dos *dos = checker->dos;
    struct slot slot = ataridos_slot(dos, entry->id);
    uint32_t at = ataridos_slot_sector(entry->id);
    if (is_decoration(dos, entry)) {
        add_label(checker, entry);
    } else if (entry->units == 0) {
        report_fault(checker->report, fault_at("broken-folder", entry->id, at, REPAIR_CHAINS, dropped),
                     drop_slot(checker, slot), "the entry starts at sector %u, where no directory can be",
                     slot.start);
    } else if (!entry->damaged) {
        check_open_entries(checker, entry->id);
    } else if (dos->fs->claims[slot.start - 1] > 1) {
        report_fault(checker->report, fault_at("broken-folder", entry->id, at, REPAIR_CHAINS, dropped),
                     drop_slot(checker, slot),
                     "the folder contains itself, or shares its directory at sector %u with another",
                     slot.start);
    }
}

static void check_vtoc_header(struct checker *checker)
{
    struct dos *dos = checker->dos;
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    if (!vtoc || ataridos_has_vtoc(dos->disk)) {
        return;
    }
    unsigned code = vtoc[VTOC_CODE];
    unsigned total = get_le16(vtoc + VTOC_TOTAL);
    const char *cure = dos->bitmap_lost ? "made a new VTOC, in which every sector that holds data is in use"
                                        : "rewrote them";
    bool repair = checker->repairs & REPAIR_SAFE;
    if (repair) {
        if (dos->bitmap_lost) {
            ataridos_rebuild_bitmap(dos);
        }
        ataridos_write_vtoc_header(dos);
    }
    report_fault(checker->report, fault_at("vtoc-header", ROOT_ID, VTOC_SECTOR, REPAIR_SAFE, cure), repair,
                 "the VTOC has code %u and a total of %u sectors, which no DOS writes", code, total);
}

/* Tools trim an image after its last used sector, and make its header say so. */
static void check_length(struct checker *checker)
{
    const struct layout *layout = &checker->dos->layout;
    bool lacks_vtoc2 =
        layout->variant->has_vtoc2 && !layout->has_vtoc2 && layout->last != ATARI_USUAL_SECTORS;
    if (layout->last < layout->counted || lacks_vtoc2) {
        report_note(checker->report, "short-image", ROOT_ID, NO_SECTOR,
                    "the image is short: it ends at sector %u, before its file system does; "
                    "the missing sectors are never allocated",
                    layout->last);
    }
}

static void check_vtoc_counts(struct checker *checker)
{
    struct dos *dos = checker->dos;
    bool repair = checker->repairs & REPAIR_SAFE;
    struct free_count counts[2];
    size_t vtocs = ataridos_free_counts(dos, counts);
    for (size_t i = 0; i < vtocs; i++) {
        if (counts[i].stated != counts[i].marked) {
            report_fault(
                checker->report,
                fault_at("free-count", ROOT_ID, counts[i].sector, REPAIR_SAFE, "corrected the count"), repair,
                "the free count is %u, but the bitmap has %u free", counts[i].stated, counts[i].marked);
        }
    }
    if (ataridos_copy_is_stale(dos)) {
        report_fault(checker->report,
                     fault_at("vtoc-copy", ROOT_ID, VTOC2_SECTOR, REPAIR_SAFE, "copied it again"), repair,
                     "the second VTOC's copy of the bitmap is out of date");
    }
    ataridos_settle(dos, repair);
}

/* Some disks boot a DOS that has no entry, or another name, on purpose. */
static void check_boot_pointer(struct checker *checker)
{
    uint32_t pointer = ataridos_boot_pointer(checker->dos);
    struct slot file;
    if (pointer != 0 && ataridos_find_file(checker->dos, &ataridos_dos_sys, &file) && file.start != pointer) {
        report_note(checker->report, "boot-pointer", file.id, 0,
                    "the boot code loads from sector %u, but the file starts at %u", pointer, file.start);
    }
}

void ataridos_check(struct fs *fs, unsigned repairs, struct report *report)
{
    struct checker checker = {fs->state, repairs, report};
    struct entries entries = {0};
    fs_count_claims(fs);
    fs_list_all(fs, &entries);
    check_length(&checker);
    check_vtoc_header(&checker);
    check_vtoc_counts(&checker);
    check_open_entries(&checker, ROOT_ID);
    for (size_t i = 0; i < entries.count; i++) {
        (entries.items[i].is_folder ? check_folder : check_file)(&checker, &entries.items[i]);
    }
    check_boot_pointer(&checker);
    free(entries.items);
}
