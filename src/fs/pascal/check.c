#include "fs/pascal/check.h"

#include "fs/pascal/read.h"

/* One pass over the directory. Repairs are made in memory, and saved at its end. */
struct audit {
    struct pascal *pascal;
    struct report *report;
    unsigned repairs;
    bool changed;
    uint32_t ids[MAX_FILES];
};

/* Whether a fault is to be mended. */
static bool mends(struct audit *audit, const struct fault *fault)
{
    bool mending = (audit->repairs & fault->remedy) != 0;
    audit->changed |= mending;
    return mending;
}

static void check_header(struct audit *audit)
{
    const struct pascal *pascal = audit->pascal;
    uint32_t sector = block_sector(pascal->disk, DIRECTORY_BLOCK);
    if (pascal_total(pascal) > block_count(pascal->disk)) {
        report_fault(audit->report, (struct fault){"short-image", ROOT_ID, NO_SECTOR, 0, NULL}, false,
                     "the volume has %u blocks, and the image only %u", pascal_total(pascal),
                     block_count(pascal->disk));
    }
    if (!pascal_header_is_sound(pascal)) {
        report_fault(audit->report, (struct fault){"header", ROOT_ID, sector, 0, NULL}, false,
                     "the directory's header is damaged, and Pascal will not know the disk");
    }
}

static void check_name(struct audit *audit, unsigned slot)
{
    struct record *record = &audit->pascal->directory.files[slot];
    struct stored_name name = pascal_name(record, NAME_SIZE);
    unsigned length = record->bytes[RECORD_NAME_LENGTH];
    if (length < 1 || length > NAME_SIZE) {
        struct fault fault = {"bad-name", audit->ids[slot], NO_SECTOR, REPAIR_SAFE,
                              "now that of the name as listed"};
        bool mending = mends(audit, &fault);
        report_fault(audit->report, fault, mending,
                     "the length of its name is %u, for which Pascal drops the entry", length);
        if (mending) {
            pascal_set_name(record, &name, NAME_SIZE);
        }
    } else if (strpbrk((const char *)name.bytes, "abcdefghijklmnopqrstuvwxyz")) {
        report_note(audit->report, "bad-name", audit->ids[slot], NO_SECTOR,
                    "its name has lower-case letters, so Pascal lists it but cannot open it");
    }
}

/* With no bytes in its last block, a file may or may not have been meant to include that block. */
static void check_length(struct audit *audit, unsigned slot)
{
    struct record *record = &audit->pascal->directory.files[slot];
    unsigned bytes = get_le16(record->bytes + RECORD_LAST_BYTES);
    if (bytes >= 1 && bytes <= BLOCK_SIZE) {
        return;
    }
    bool certain = bytes > 0 || run_length(record_run(record)) == 0;
    struct fault fault = {"bad-length", audit->ids[slot], NO_SECTOR, certain ? REPAIR_SAFE : 0, "now 512"};
    bool mending = mends(audit, &fault);
    report_fault(audit->report, fault, mending,
                 "its last block is said to hold %u bytes, for which Pascal drops the entry%s", bytes,
                 certain ? "" : "; if that block is full, copy the file from .raw/ over it");
    if (mending) {
        put_le16(record->bytes + RECORD_LAST_BYTES, BLOCK_SIZE);
    }
}

/* Pascal gives a file the year 100 until it is closed, but some tools write 2026 as 126. Beside a finished
 * file of its name it is the former, and to keep it would make Pascal open the wrong one. */
static void check_year(struct audit *audit, unsigned slot)
{
    struct record *record = &audit->pascal->directory.files[slot];
    if (!record_is_unfinished(record)) {
        return;
    }
    unsigned remedy = pascal_has_namesake(audit->pascal, slot) ? 0 : REPAIR_SAFE;
    struct fault fault = {"unclosed", audit->ids[slot], NO_SECTOR, remedy, "its year is now 100 less"};
    uint16_t date = get_le16(record->bytes + RECORD_DATE);
    bool mending = mends(audit, &fault);
    report_fault(audit->report, fault, mending,
                 "its year is %d, so Pascal takes it for a file that was never closed, and drops it",
                 date >> YEAR_SHIFT);
    if (mending) {
        put_le16(record->bytes + RECORD_DATE, date - ((size_t)UNFINISHED_YEAR << YEAR_SHIFT));
    }
}

/* A file that starts in the volume is cut at the next one. Returns false for one that is to be dropped. */
static bool check_run(struct audit *audit, unsigned slot)
{
    struct pascal *pascal = audit->pascal;
    struct record *record = &pascal->directory.files[slot];
    struct run run = record_run(record);
    if (pascal_is_in_range(pascal, record)) {
        return true;
    }
    bool starts_inside = run.first >= pascal->room.first && run.first < pascal->room.end;
    struct fault fault = {"broken-chain", audit->ids[slot], NO_SECTOR, REPAIR_CHAINS,
                          starts_inside ? "now it ends at the next file, or with the volume"
                                        : "the entry is dropped"};
    bool mending = mends(audit, &fault);
    report_fault(audit->report, fault, mending,
                 "it is said to run from block %u up to block %u, in a volume of %u", run.first, run.end,
                 pascal_total(pascal));
    if (mending && starts_inside) {
        record_set_run(record, pascal_owned(pascal, record));
    }
    return !mending || starts_inside;
}

static void check_order(struct audit *audit)
{
    struct pascal *pascal = audit->pascal;
    uint32_t previous = 0;
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        const struct record *record = &pascal->directory.files[slot];
        if (!pascal_is_in_range(pascal, record)) {
            continue;
        }
        if (record_run(record).first < previous) {
            struct fault fault = {"out-of-order", ROOT_ID, block_sector(pascal->disk, DIRECTORY_BLOCK),
                                  REPAIR_SAFE, "now they are"};
            bool mending = mends(audit, &fault);
            report_fault(
                audit->report, fault, mending,
                "the entries are not in the order of their blocks, so Pascal would write over files");
            if (mending) {
                pascal_sort(pascal);
            }
            return;
        }
        previous = record_run(record).first;
    }
}

void pascal_check(struct fs *fs, unsigned repairs, struct report *report)
{
    struct pascal *pascal = pascal_of(fs);
    struct audit audit = {pascal, report, pascal->readable == DIRECTORY_BLOCKS ? repairs : 0, false, {0}};
    bool kept[MAX_FILES] = {false};

    pascal_ids(pascal, audit.ids);
    check_header(&audit);
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        check_name(&audit, slot);
        check_length(&audit, slot);
        check_year(&audit, slot);
        kept[slot] = check_run(&audit, slot);
    }
    for (unsigned slot = pascal->count; slot-- > 0;) {
        if (!kept[slot]) {
            pascal_delete(pascal, slot);
        }
    }
    check_order(&audit);
    if (audit.changed && pascal_save(pascal, NULL) < 0) {
        report_fault(report, (struct fault){"unreadable", ROOT_ID, NO_SECTOR, 0, NULL}, false,
                     "the copy of the directory cannot be written");
    }
}

/* There is no bitmap that could disagree with the files, so nothing ever asks for this. */
int pascal_set_allocation(struct fs *fs, uint32_t sector, bool used)
{
    return (pascal_allocation(fs, sector) != ALLOCATION_FREE) == used ? 0 : -EIO;
}
