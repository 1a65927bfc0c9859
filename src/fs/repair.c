/* Repairing a disk: the order of the repairs, and the proof that they have harmed no readable file. */
#include <stdlib.h>
#include <zlib.h>

#include "base/bytes.h"
#include "fs/check.h"
#include "fs/common/neighbour.h"

enum {
    /* One repair can make another possible, as when a cut chain leaks its tail. */
    MAX_ROUNDS = 8,
};

uint64_t fs_fingerprint(struct fs *fs, const struct entry *entry)
{
    struct buf content = {0};
    uint64_t print = 0;

    if (!entry->is_folder && !entry->structural && !entry->damaged &&
        fs->backend->read(fs, entry, CONTENT, &content, NULL) == 0) {
        print = (uint64_t)(content.size + 1) << 32 | crc32(0, buf_span(&content).data, (uInt)content.size);
    }
    buf_free(&content);
    return print;
}

static bool has_room(struct fs *fs, const struct entry *entry, enum extent extent, struct span bytes)
{
    struct space space;
    struct cost cost;

    fs_space(fs, entry->folder, &space);
    return fs->backend->cost(fs, entry, &entry->attrs, extent, bytes, &cost, NULL) == 0 &&
           cost.slots <= space.free_slots && cost.units <= space.free_units + fs_units_held(fs, entry);
}

/* Storing a file never writes a sector that has another owner, so that is all it takes to part the two. */
static int give_own_copy(struct fs *fs, struct entry *entry, struct report *report, struct error *error)
{
    enum extent extent = fs->backend->raw_writable ? RAW : CONTENT;
    struct buf bytes = {0};
    int result = 0;

    if (check_can_copy(fs, entry) && neighbour_check_apart(fs, entry, NULL) == 0 && fs_is_shared(fs, entry) &&
        fs->backend->read(fs, entry, extent, &bytes, NULL) == 0 &&
        has_room(fs, entry, extent, buf_span(&bytes))) {
        result = fs_store(fs, entry, extent, buf_span(&bytes), error);
        struct fault fault = {"cross-link", entry->id, NO_SECTOR, REPAIR_SAFE, "now has its own copy"};
        report_fault(report, fault, true, "shared sectors with another owner");
    }
    buf_free(&bytes);
    return result;
}

static int repair_ownership(struct fs *fs, bool copy, struct report *report, struct error *error)
{
    struct entries all = {0};
    int result = check_marked(fs, NULL, true, report);

    fs_list_all(fs, &all);
    for (size_t i = 0; i < all.count && result == 0; i++) {
        result = check_marked(fs, &all.items[i], true, report);
    }
    if (result < 0) {
        error_set(error, "the bitmap cannot be written");
    }
    /* From the end, since system files come first and are best left where they are. */
    for (size_t i = all.count; copy && i-- > 0 && result == 0;) {
        result = give_own_copy(fs, &all.items[i], report, error);
    }
    free(all.items);
    return result;
}

static int repair_round(struct fs *fs, unsigned repairs, bool copy, struct report *report,
                        struct error *error)
{
    fs_count_claims(fs);
    int result = repairs & REPAIR_SAFE ? repair_ownership(fs, copy, report, error) : 0;

    if (result == 0) {
        fs->backend->check(fs, repairs, report);
        result = neighbour_check_unharmed(fs, error);
        result = result < 0 ? result : fs_reopen(fs, error);
    }
    if (result == 0 && repairs & REPAIR_LEAKS) {
        fs_count_claims(fs);
        if (check_leaks(fs, true, report) < 0) {
            return fail(error, EIO, "the bitmap cannot be written");
        }
    }
    return result;
}

static int repair(struct fs *fs, unsigned repairs, bool copy, struct report *report, struct error *error)
{
    size_t repaired = 1;
    int result = 0;

    for (int round = 0; round < MAX_ROUNDS && repaired > 0 && result == 0; round++) {
        struct report found = {0};

        result = repair_round(fs, repairs, copy, &found, error);
        repaired = report_count(&found, VERDICT_REPAIRED);
        for (size_t i = 0; i < found.count; i++) {
            if (found.items[i].verdict == VERDICT_REPAIRED) {
                report_add(report, found.items[i], "%s", found.items[i].text);
            }
        }
        report_free(&found);
    }
    /* A ruined entry may take the directory for its index, and so claim each new copy too. */
    return result == 0 && copy && repaired > 0 ? fail(error, EIO, "the copies stay cross-linked") : result;
}

static int compare_entries(const void *a, const void *b)
{
    uint32_t first = ((const struct entry *)a)->id;
    uint32_t second = ((const struct entry *)b)->id;

    return (first > second) - (first < second);
}

static bool files_intact(struct fs *fs, const struct entries *before, const uint64_t *prints)
{
    struct entries after = {0};
    bool intact = true;

    fs_list_all(fs, &after);
    if (after.items) {
        qsort(after.items, after.count, sizeof *after.items, compare_entries);
    }
    for (size_t i = 0; i < before->count && intact; i++) {
        const struct entry *now =
            after.items ? bsearch(&before->items[i], after.items, after.count, sizeof *now, compare_entries)
                        : NULL;

        intact = prints[i] == 0 || (now && fs_fingerprint(fs, now) == prints[i]);
    }
    free(after.items);
    return intact;
}

static uint64_t *list_with_fingerprints(struct fs *fs, struct entries *all)
{
    fs_list_all(fs, all);
    uint64_t *prints = mem_alloc(all->count, sizeof *prints);
    for (size_t i = 0; i < all->count; i++) {
        prints[i] = fs_fingerprint(fs, &all->items[i]);
    }
    return prints;
}

bool fs_survives_reopening(struct fs *fs, const char *type)
{
    struct entries all = {0};
    uint64_t *prints = list_with_fingerprints(fs, &all);
    bool intact = all_bytes((const uint8_t *)prints, all.count * sizeof *prints, 0);

    struct fs *fresh;

    if (!intact && fs_open(fs->disk->image, type, &fresh, NULL) == 0) {
        intact = fresh->backend == fs->backend && files_intact(fresh, &all, prints);
        fs_close(fresh);
    }
    free(prints);
    free(all.items);
    return intact;
}

/* Tries with copies for cross-linked files, then without, then gives up and leaves the disk as it was. */
static int repair_safely(struct fs *fs, unsigned repairs, struct report *report, struct error *error)
{
    struct entries before = {0};
    bool done = false;
    int result = 0;

    uint64_t *prints = list_with_fingerprints(fs, &before);
    for (int copy = 1; copy >= 0 && !done && result == 0; copy--) {
        struct report made = {0};

        done = repair(fs, repairs, copy, &made, error) == 0 && files_intact(fs, &before, prints);
        for (size_t i = 0; i < made.count && done; i++) {
            report_add(report, made.items[i], "%s", made.items[i].text);
        }
        report_free(&made);
        if (!done) {
            disk_rollback(fs->disk);
            result = fs_reopen(fs, error);
        }
    }
    if (!done) {
        report_note(report, "not-repaired", ROOT_ID, NO_SECTOR,
                    "nothing was repaired, since that could not be done without changing a readable file");
    }
    free(prints);
    free(before.items);
    return result;
}

bool fs_repair_lifts_hazard(struct fs *fs)
{
    struct report report = {0};

    if (!fs->hazard_mendable) {
        return false;
    }
    bool lifted = repair_safely(fs, REPAIR_SAFE, &report, NULL) == 0 && !fs->write_hazard;

    report_free(&report);
    disk_rollback(fs->disk);
    return fs_reopen(fs, NULL) == 0 && lifted;
}

int fs_check(struct fs *fs, unsigned repairs, struct report *report, struct error *error)
{
    int result = repairs ? repair_safely(fs, repairs, report, error) : 0;

    if (result == 0) {
        check_all(fs, report);
    }
    return result;
}
