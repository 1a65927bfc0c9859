/* The faults that every kind of disk can have, found by comparing who owns each sector with the bitmap. */
#include "fs/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "fs/common/neighbour.h"
#include "fs/hybrid.h"

/* The sectors of which something is true. */
struct tally {
    uint32_t first;
    size_t count;
};

static void tally_add(struct tally *tally, uint32_t sector)
{
    if (tally->count++ == 0) {
        tally->first = sector;
    }
}

struct amount {
    char text[64];
};

/* "this sector is", "this and 2 more granules are". */
static struct amount amount(size_t count, const char *unit)
{
    struct amount words;

    if (count <= 1) {
        snprintf(words.text, sizeof words.text, "this %s is", unit);
    } else {
        snprintf(words.text, sizeof words.text, "this and %zu more %s%s are", count - 1, unit,
                 count > 2 ? "s" : "");
    }
    return words;
}

static struct amount units(const struct fs *fs, const struct tally *tally)
{
    return amount(pieces(tally->count, fs->unit_sectors), fs->unit_name);
}

static bool is_unreadable(struct fs *fs, uint32_t sector)
{
    enum sector_state state = disk_inspect(fs->disk, sector).state;

    return state == SECTOR_BAD_CRC || state == SECTOR_MISSING;
}

int check_marked(struct fs *fs, const struct entry *entry, bool repair, struct report *report)
{
    struct sector_list list = fs_sectors(fs, entry);
    struct tally unmarked = {0};
    int result = 0;

    for (size_t i = 0; i < list.count; i++) {
        if (fs->backend->allocation(fs, list.items[i]) == ALLOCATION_FREE) {
            tally_add(&unmarked, list.items[i]);
        }
    }
    for (size_t i = 0; i < list.count && repair && result == 0; i++) {
        if (fs->backend->allocation(fs, list.items[i]) == ALLOCATION_FREE) {
            result = fs->backend->set_allocation(fs, list.items[i], true);
        }
    }
    if (unmarked.count > 0) {
        struct fault fault = {"marked-free", entry ? entry->id : ROOT_ID, unmarked.first, REPAIR_SAFE,
                              "now marked used"};
        report_fault(report, fault, repair, "%s in use%s but marked free", units(fs, &unmarked).text,
                     entry ? "" : " by the DOS");
    }
    free(list.items);
    return result;
}

int check_leaks(struct fs *fs, bool repair, struct report *report)
{
    struct tally leaked = {0};
    int result = 0;

    for (int freeing = 0; freeing <= repair; freeing++) {
        for (uint32_t sector = 0; sector < fs->disk->geometry.sectors && result == 0; sector++) {
            if (fs->claims[sector] > 0 || fs_allocation(fs, sector) != ALLOCATION_USED) {
                continue;
            }
            if (freeing) {
                result = fs->backend->set_allocation(fs, sector, false);
            } else {
                tally_add(&leaked, sector);
            }
        }
    }
    if (leaked.count > 0) {
        report_add(report,
                   (struct finding){repair ? VERDICT_REPAIRED : VERDICT_NOTE, "leaked", ROOT_ID, leaked.first,
                                    REPAIR_LEAKS, NULL, NULL},
                   "%s marked used but in no file%s", units(fs, &leaked).text,
                   repair ? "; now free" : "; a program may keep data there");
    }
    return result;
}

static void check_owned(struct fs *fs, const struct entry *entry, struct report *report)
{
    struct sector_list list = fs_sectors(fs, entry);
    uint32_t id = entry ? entry->id : ROOT_ID;
    struct tally unreadable = {0};
    struct tally shared = {0};

    for (size_t i = 0; i < list.count; i++) {
        if (is_unreadable(fs, list.items[i])) {
            tally_add(&unreadable, list.items[i]);
        }
        if (entry && fs->claims[list.items[i]] > 1) {
            tally_add(&shared, list.items[i]);
        }
    }
    free(list.items);
    if (unreadable.count > 0) {
        report_fault(report, (struct fault){"unreadable", id, unreadable.first, 0, NULL}, false,
                     "%s unreadable (missing, or with a bad CRC)", amount(unreadable.count, "sector").text);
    }
    if (shared.count > 0) {
        struct fault fault = {"cross-link", id, shared.first, check_can_copy(fs, entry) ? REPAIR_SAFE : 0,
                              NULL};
        report_fault(report, fault, false, "%s also part of another file or of the directory (a cross-link)",
                     units(fs, &shared).text);
    }
}

static void check_unowned(struct fs *fs, struct report *report)
{
    struct tally unreadable = {0};

    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors; sector++) {
        if (fs->claims[sector] == 0 && is_unreadable(fs, sector)) {
            tally_add(&unreadable, sector);
        }
    }
    if (unreadable.count > 0) {
        report_note(report, "unreadable", ROOT_ID, unreadable.first, "%s unreadable, but in no file",
                    amount(unreadable.count, "sector").text);
    }
}

static int compare_names(const struct entry *a, const struct entry *b)
{
    if (a->folder != b->folder) {
        return a->folder < b->folder ? -1 : 1;
    }
    return memcmp(&a->name, &b->name, sizeof a->name);
}

static int compare_by_name_and_place(const void *left, const void *right)
{
    const struct entry *a = *(const struct entry *const *)left;
    const struct entry *b = *(const struct entry *const *)right;
    int order = compare_names(a, b);

    return order ? order : (a > b) - (a < b);
}

/* For each entry, whether an earlier one in its folder has the same name. */
static bool *find_duplicates(const struct entries *all)
{
    const struct entry **sorted = mem_alloc(all->count, sizeof(struct entry *));
    bool *duplicates = mem_alloc(all->count, sizeof *duplicates);

    for (size_t i = 0; i < all->count; i++) {
        sorted[i] = &all->items[i];
    }
    qsort(sorted, all->count, sizeof(struct entry *), compare_by_name_and_place);
    for (size_t i = 1; i < all->count; i++) {
        duplicates[sorted[i] - all->items] = compare_names(sorted[i - 1], sorted[i]) == 0;
    }
    free(sorted);
    return duplicates;
}

static void report_duplicate(const struct fs *fs, const struct entry *entry, struct report *report)
{
    report_add(report,
               (struct finding){fs->names->unique ? VERDICT_FAULT : VERDICT_NOTE, "duplicate-name", entry->id,
                                NO_SECTOR, 0, NULL, NULL},
               "an earlier entry has the same name, and the DOS opens only one of them");
}

static int compare_ids(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

static bool explains_damage(const struct finding *finding)
{
    return strcmp(finding->kind, "duplicate-name") != 0;
}

/* A damaged entry always gets a finding, also when the backend's check has had nothing to say of it. */
static void check_damaged(struct fs *fs, const struct entries *all, struct report *report)
{
    size_t count = report->count;
    uint32_t *mentioned = mem_alloc(count, sizeof *mentioned);

    for (size_t i = 0; i < count; i++) {
        mentioned[i] = explains_damage(&report->items[i]) ? report->items[i].entry : ROOT_ID;
    }
    qsort(mentioned, count, sizeof *mentioned, compare_ids);
    for (size_t i = 0; i < all->count; i++) {
        const struct entry *entry = &all->items[i];
        struct error why = {"the folder contains itself, shares its directory, or lies more than 32 deep"};
        struct buf content = {0};

        if (!entry->damaged || bsearch(&entry->id, mentioned, count, sizeof *mentioned, compare_ids)) {
            continue;
        }
        if (!entry->is_folder) {
            fs->backend->read(fs, entry, CONTENT, &content, &why);
        }
        buf_free(&content);
        report_fault(report, (struct fault){"damaged", entry->id, NO_SECTOR, 0, NULL}, false, "%s", why.text);
    }
    free(mentioned);
}

void check_all(struct fs *fs, struct report *report)
{
    struct entries all = {0};

    fs_count_claims(fs);
    fs_list_all(fs, &all);
    if (fs->disk->flaw[0]) {
        report_fault(report, (struct fault){"image", ROOT_ID, NO_SECTOR, 0, NULL}, false, "%s",
                     fs->disk->flaw);
    }
    fs->backend->check(fs, 0, report);
    hybrid_check(fs, report);
    check_marked(fs, NULL, false, report);
    check_owned(fs, NULL, report);
    bool *duplicates = find_duplicates(&all);
    for (size_t i = 0; i < all.count; i++) {
        check_marked(fs, &all.items[i], false, report);
        check_owned(fs, &all.items[i], report);
        if (duplicates[i]) {
            report_duplicate(fs, &all.items[i], report);
        }
    }
    free(duplicates);
    check_damaged(fs, &all, report);
    check_unowned(fs, report);
    check_leaks(fs, false, report);
    free(all.items);
}

static bool has_faulty_sector(struct fs *fs)
{
    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors; sector++) {
        uint32_t claims = fs->claims[sector];

        if (claims > 1 || is_unreadable(fs, sector) ||
            (claims > 0 && fs->backend->allocation(fs, sector) == ALLOCATION_FREE)) {
            return true;
        }
    }
    return false;
}

static bool has_faulty_entry(struct fs *fs)
{
    struct entries all = {0};
    bool faulty = false;

    fs_list_all(fs, &all);
    bool *duplicates = find_duplicates(&all);
    for (size_t i = 0; i < all.count; i++) {
        faulty |= all.items[i].damaged || (duplicates[i] && fs->names->unique);
    }
    free(duplicates);
    free(all.items);
    return faulty;
}

bool fs_shows_damage(struct fs *fs)
{
    struct report report = {0};

    fs_count_claims(fs);
    if (fs->disk->flaw[0] || has_faulty_entry(fs) || has_faulty_sector(fs)) {
        return true;
    }
    fs->backend->check(fs, 0, &report);
    bool damaged = report_count(&report, VERDICT_FAULT) > 0;
    report_free(&report);
    return damaged;
}

bool check_can_copy(struct fs *fs, const struct entry *entry)
{
    return !entry->damaged && !entry->structural && !entry->is_folder && !fs->write_hazard;
}
