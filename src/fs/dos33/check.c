/* Checking and repairing the VTOC, the catalog and each file's lists. */
#include "fs/dos33/check.h"

#include "base/bytes.h"
#include "fs/common/claims.h"
#include "fs/dos33/read.h"
#include "fs/dos33/vtoc.h"

struct check {
    struct fs *fs;
    struct dos *dos;
    unsigned repairs;
    struct report *report;
};

/* The bytes of the fault's sector if it is to be repaired; else NULL. */
static uint8_t *mend(struct check *check, struct fault fault)
{
    return check->repairs & fault.remedy ? disk_edit(check->dos->disk, fault.sector) : NULL;
}

/* The disk */

static void check_vtoc(struct check *check)
{
    const struct dos *dos = check->dos;
    const uint8_t *vtoc = dos33_vtoc_read(dos);
    if (dos33_follow(dos, vtoc + NEXT_POINTER) != dos->catalog.sectors[0]) {
        report_fault(check->report, (struct fault){"lost-vtoc", dos->folder, dos->vtoc, 0, NULL}, false,
                     "the VTOC does not lead to the catalog");
        return;
    }
    if (dos->vtoc != dos_index(dos, CATALOG_TRACK, 0)) {
        report_note(check->report, "moved-vtoc", dos->folder, dos->vtoc,
                    "the VTOC is here, where only this disk's own DOS looks for it");
    }
    const struct {
        const char *what;
        unsigned stated, actual;
    } fields[] = {
        {"tracks", vtoc[VTOC_TRACKS], dos->mapped_tracks},
        {"sectors a track", vtoc[VTOC_SECTORS], dos->variant->sectors},
        {"bytes a sector", get_le16(vtoc + VTOC_SECTOR_SIZE), APPLE_SECTOR_SIZE},
        {"pairs in a track/sector list", vtoc[VTOC_LIST_PAIRS], LIST_PAIRS},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].stated != fields[i].actual) {
            report_note(check->report, "odd-vtoc", dos->folder, dos->vtoc,
                        "the VTOC says %u %s, but there are %u", fields[i].stated, fields[i].what,
                        fields[i].actual);
        }
    }
}

static void check_catalog(struct check *check)
{
    struct dos *dos = check->dos;
    const struct catalog *catalog = &dos->catalog;
    unsigned stale = 0;
    for (unsigned slot = catalog->end; slot < catalog->count * SLOTS_PER_SECTOR; slot++) {
        stale += slot_is_live(dos33_catalog_slot(dos, slot));
    }
    if (stale > 0) {
        report_note(check->report, "stale-entries", dos->folder, dos33_catalog_sector_of(dos, catalog->end),
                    "the catalog ends here, and DOS does not see %u more %s", stale,
                    stale == 1 ? "entry" : "entries");
    }
    if (catalog->breakage == INTACT) {
        return;
    }

    uint32_t link = dos33_catalog_last_link(dos);
    struct fault fault = {"broken-catalog", dos->folder, link,
                          check->fs->claims[link] <= 1 ? REPAIR_CHAINS : 0, "it now ends here"};
    uint8_t *bytes = mend(check, fault);
    if (bytes) {
        dos33_point(dos, bytes + NEXT_POINTER, NO_SECTOR);
    }
    report_fault(check->report, fault, bytes != NULL, "after this sector the catalog %s",
                 dos33_breakage_text(catalog->breakage));
}

/* Cutting a broken chain */

static bool is_sole_owner(const struct check *check, const struct piece *piece)
{
    return piece->tenure == OWNED && check->fs->claims[piece->sector] == 1;
}

/* Writes a sector with a bad checksum back as it reads, which is all that is left of it. */
static bool rescue_sector(struct check *check, const struct piece *piece)
{
    const uint8_t *read = is_sole_owner(check, piece) ? disk_salvage(check->dos->disk, piece->sector) : NULL;
    if (!read) {
        return false;
    }
    uint8_t copy[APPLE_SECTOR_SIZE];
    memcpy(copy, read, sizeof copy);
    uint8_t *bytes = disk_replace(check->dos->disk, piece->sector);
    if (bytes) {
        memcpy(bytes, copy, sizeof copy);
    }
    return bytes != NULL;
}

/* Leaves a list naming only the data, from `piece` up to `end`, that is credible and can be read. */
static void prune_list(struct check *check, uint8_t *list, const struct piece *piece, const struct piece *end)
{
    for (size_t i = 0; i < LIST_PAIRS; i++) {
        bool sound = false;
        if (piece < end && !piece->is_list && piece->place % LIST_PAIRS == i) {
            sound = piece->tenure == OWNED &&
                    (disk_read(check->dos->disk, piece->sector) || rescue_sector(check, piece));
            piece++;
        }
        if (!sound) {
            dos33_point(check->dos, list + pair_offset(i), NO_SECTOR);
        }
    }
}

/* Ends the chain at the last list that is the file's alone. False if there is none. */
static bool cut_chain(struct check *check, const struct chain *chain)
{
    const struct piece *end = chain->pieces + chain->count;
    uint8_t *last = NULL;
    for (const struct piece *piece = chain->pieces; piece < end; piece++) {
        if (!piece->is_list) {
            continue;
        }
        uint8_t *list = is_sole_owner(check, piece) ? disk_edit(check->dos->disk, piece->sector) : NULL;
        if (!list) {
            break;
        }
        prune_list(check, list, piece + 1, end);
        last = list;
    }
    if (last) {
        dos33_point(check->dos, last + NEXT_POINTER, NO_SECTOR);
    }
    return last != NULL;
}

/* Files */

static void check_broken_file(struct check *check, struct file *file)
{
    const struct chain *chain = &file->chain;
    uint32_t id = id_of_slot(check->dos, file->slot);
    bool at_entry = chain->broken_at == NO_SECTOR;
    uint32_t sector = at_entry ? dos33_catalog_sector_of(check->dos, file->slot) : chain->broken_at;
    const char *problem = dos33_breakage_text(chain->breakage);
    if (dos33_file_is_decoration(file)) {
        report_note(check->report, "catalog-art", id, sector, "the entry is only decoration, and %s",
                    problem);
        return;
    }

    struct fault fault = {"broken-chain", id, sector, REPAIR_CHAINS, "it keeps what could be read"};
    uint8_t *record = check->repairs & REPAIR_CHAINS ? dos33_catalog_edit(check->dos, file->slot) : NULL;
    if (record) {
        if (!cut_chain(check, chain)) {
            fault.cure = "nothing of it was left, so it is deleted";
            dos33_slot_delete(record);
        }
        dos33_file_load(check->dos, file->slot, file);
        put_le16(record + SLOT_COUNT, chain->owned);
    }
    report_fault(check->report, fault, record != NULL, "the %s %s", at_entry ? "entry" : "file", problem);
}

static void check_count(struct check *check, const struct file *file)
{
    size_t stated = get_le16(file->record + SLOT_COUNT);
    size_t actual = file->chain.count;
    if (stated == actual || file->chain.owned == 0) {
        return;
    }
    struct fault fault = {"wrong-count", id_of_slot(check->dos, file->slot),
                          dos33_catalog_sector_of(check->dos, file->slot), REPAIR_SAFE, NULL};
    uint8_t *record = mend(check, fault) ? dos33_catalog_edit(check->dos, file->slot) : NULL;
    enum verdict verdict = dos33_file_is_decoration(file) ? VERDICT_NOTE : VERDICT_FAULT;
    if (record) {
        put_le16(record + SLOT_COUNT, actual);
        verdict = VERDICT_REPAIRED;
    }
    report_add(check->report,
               (struct finding){verdict, fault.kind, fault.entry, fault.sector, fault.remedy, NULL, NULL},
               "the catalog gives a sector count of %zu, but the file has %zu%s", stated, actual,
               record ? "; corrected" : "");
}

/* DOS goes by a list's offset, and finds the end of the file where that is wrong. */
static void check_list_offset(struct check *check, const struct file *file, const struct piece *list)
{
    const uint8_t *bytes = disk_read(check->dos->disk, list->sector);
    unsigned stated = bytes ? get_le16(bytes + LIST_OFFSET) : list->place;
    if (stated == list->place || dos33_file_is_decoration(file)) {
        return;
    }
    struct fault fault = {"wrong-list-offset", id_of_slot(check->dos, file->slot), list->sector,
                          is_sole_owner(check, list) ? REPAIR_SAFE : 0, "corrected"};
    uint8_t *mended = mend(check, fault);
    if (mended) {
        put_le16(mended + LIST_OFFSET, list->place);
    }
    report_fault(check->report, fault, mended != NULL,
                 "this track/sector list says that it starts at sector %u of the file, not %u", stated,
                 list->place);
}

static void check_pieces(struct check *check, const struct file *file)
{
    const struct piece *repeated = NULL;
    for (size_t i = 0; i < file->chain.count; i++) {
        const struct piece *piece = &file->chain.pieces[i];
        if (piece->tenure != BORROWED && piece->is_list) {
            check_list_offset(check, file, piece);
        } else if (piece->tenure == BORROWED && !repeated) {
            repeated = piece;
        }
    }
    uint32_t id = id_of_slot(check->dos, file->slot);
    bool in_catalog = repeated && dos33_catalog_holds(check->dos, repeated->sector);
    if (in_catalog && dos33_file_is_decoration(file)) {
        report_note(check->report, "catalog-art", id, repeated->sector, "the entry %s",
                    dos33_breakage_text(INTO_CATALOG));
    } else if (in_catalog) {
        report_fault(check->report, (struct fault){"cross-link", id, repeated->sector, 0, NULL}, false,
                     "the entry %s", dos33_breakage_text(INTO_CATALOG));
    } else if (repeated) {
        report_fault(check->report, (struct fault){"repeated-sector", id, repeated->sector, 0, NULL}, false,
                     "the file names this sector more than once");
    }
}

/* A hole is for random-access text: DOS cannot load a program past one. */
static void check_length(struct check *check, const struct file *file)
{
    const struct chain *chain = &file->chain;
    uint32_t id = id_of_slot(check->dos, file->slot);
    size_t length = MIN(file->stated_length, file->room);
    size_t holes = length ? pieces(file->type->header_size + length, APPLE_SECTOR_SIZE) : 0;
    for (size_t i = 0, needed = holes; i < chain->count; i++) {
        holes -= !chain->pieces[i].is_list && chain->pieces[i].place < needed;
    }
    if (holes > 0) {
        report_note(check->report, "hole", id, chain->pieces[0].sector,
                    "the file lacks %zu of its sectors, which read as zeros; DOS stops at the first", holes);
    }
    if (length < file->stated_length) {
        report_note(check->report, "short-file", id, chain->pieces[1].sector,
                    "the header says %zu bytes, but the file's sectors hold %zu", file->stated_length,
                    file->room);
    }
}

static void check_file(struct check *check, unsigned slot)
{
    struct file file;
    dos33_file_load(check->dos, slot, &file);
    if (file.chain.breakage != INTACT) {
        check_broken_file(check, &file);
    } else {
        check_count(check, &file);
    }
    if (file.chain.breakage == INTACT && slot_is_live(file.record)) {
        check_pieces(check, &file);
        check_length(check, &file);
    }
}

static void check_volume(struct check *check)
{
    const struct dos *dos = check->dos;
    if (dos->presence == ABSENT) {
        report_note(check->report, "absent-volume", ROOT_ID, dos->vtoc, "volume %u was never formatted",
                    dos->side + 1);
        return;
    }
    if (dos->presence == RUINED) {
        report_fault(check->report, (struct fault){"lost-vtoc", dos->folder, dos->vtoc, 0, NULL}, false,
                     "the volume has neither a VTOC nor a catalog");
        return;
    }
    if (dos->hazard) {
        report_note(check->report, "read-only-volume", dos->folder, NO_SECTOR,
                    "the volume can only be read: %s", dos->hazard);
    }
    check_vtoc(check);
    check_catalog(check);
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        if (slot_is_live(dos33_catalog_slot(dos, slot))) {
            check_file(check, slot);
        }
    }
}

void dos33_check(struct fs *fs, unsigned repairs, struct report *report)
{
    fs_count_claims(fs);
    EACH_VOLUME (dos, fs) {
        check_volume(&(struct check){fs, dos, dos->hazard ? 0 : repairs, report});
    }
}
