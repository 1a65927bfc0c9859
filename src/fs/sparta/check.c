#include "fs/sparta/check.h"

#include <stdlib.h>

#include "fs/common/claims.h"
#include "fs/sparta/attributes.h"
#include "fs/sparta/bitmap.h"
#include "fs/sparta/directory.h"

struct checker {
    struct sdfs *sdfs;
    unsigned repairs;
    struct report *report;
};

static const char dropped[] = "deleted the entry";

static bool drop(struct checker *checker, uint32_t id)
{
    struct record record = sparta_record(checker->sdfs, id);

    record.bytes[RECORD_FLAGS] = FLAG_DELETED;
    return (checker->repairs & REPAIR_CHAINS) && sparta_write_record(checker->sdfs, id, &record, NULL) == 0;
}

/* Maps are mended only if they can be read, and are no one else's. */
static bool may_rewrite(const struct checker *checker, const struct chain *chain, unsigned repair)
{
    for (size_t i = 0; i < chain->maps.count; i++) {
        uint32_t map = chain->maps.items[i];

        if (!sparta_sector(checker->sdfs, map) || checker->sdfs->fs->claims[map - 1] > 1) {
            return false;
        }
    }
    return checker->repairs & repair;
}

/* Ends the chain after its last sector that is sound. `id` is the record that states the length. */
static bool cut(struct checker *checker, uint32_t id, struct chain *chain, size_t length)
{
    struct sdfs *sdfs = checker->sdfs;
    struct record record = sparta_record(sdfs, id);

    if (!may_rewrite(checker, chain, REPAIR_CHAINS)) {
        return false;
    }
    chain->data.count = MIN(chain->data.count, chain->sound_places);
    sparta_chain_write(sdfs, chain);
    record_set_length(record.bytes, length);
    return sparta_write_record(sdfs, id, &record, NULL) == 0;
}

static void check_links(struct checker *checker, uint32_t id, const struct chain *chain)
{
    if (chain->unlinked != 0) {
        bool mended = may_rewrite(checker, chain, REPAIR_SAFE);

        if (mended) {
            sparta_chain_write(checker->sdfs, chain);
        }
        report_fault(checker->report,
                     (struct fault){"back-link", id, chain->unlinked - 1, REPAIR_SAFE, "now it does"}, mended,
                     "this map does not link back to the one before it");
    }
}

static void report_broken(struct checker *checker, uint32_t id, const struct chain *chain, bool mended)
{
    size_t maps = chain->maps.count;
    struct fault fault = {"broken-chain", id, maps > 0 ? chain->maps.items[maps - 1] - 1 : NO_SECTOR,
                          REPAIR_CHAINS, maps > 0 ? "cut it there" : dropped};
    struct error why;

    sparta_chain_explain(chain, &why);
    report_fault(checker->report, fault, mended, "%s", why.text);
}

static void check_file(struct checker *checker, const struct entry *entry)
{
    struct sdfs *sdfs = checker->sdfs;
    struct record record = sparta_record(sdfs, entry->id);
    struct chain chain = sparta_chain(sdfs, record_map(record.bytes));
    size_t length = record_length(record.bytes);
    size_t sound = MIN(chain.data.count, chain.sound_places) * sdfs->sector_size;

    if (chain.maps.count == 0) {
        report_broken(checker, entry->id, &chain, length > 0 && drop(checker, entry->id));
    } else if (!sparta_chain_covers(sdfs, &chain, length)) {
        report_broken(checker, entry->id, &chain, cut(checker, entry->id, &chain, sound));
    } else if (chain.fault != CHAIN_SOUND) {
        report_broken(checker, entry->id, &chain, cut(checker, entry->id, &chain, length));
    } else {
        check_links(checker, entry->id, &chain);
    }
    sparta_chain_free(&chain);
}

/* An entry that is still open has no host name, so the text gives the stored one. */
static void check_open_entries(struct checker *checker, uint32_t folder, const struct directory *directory)
{
    for (uint32_t number = 1; number < directory->count; number++) {
        const uint8_t *record = directory_record(directory, number);
        struct buf name = {0};

        if ((record[RECORD_FLAGS] & FLAG_IN_USE) && !record_is_live(record)) {
            field_add_name(&name, record + RECORD_NAME, '.', field_add_atascii);
            report_fault(checker->report,
                         (struct fault){"open-file", folder, NO_SECTOR, REPAIR_CHAINS, dropped},
                         drop(checker, id_of(directory->first, number)),
                         "%s was opened for writing and never closed", buf_text(&name));
        }
        buf_free(&name);
    }
}

static void check_parent(struct checker *checker, uint32_t folder, const struct directory *directory)
{
    uint32_t id = id_of(directory->first, 0);
    struct record header = sparta_record(checker->sdfs, id);
    uint32_t stated = record_map(header.bytes);
    uint32_t parent = folder >> ID_SHIFT;

    if (stated != parent) {
        put_le16(header.bytes + RECORD_MAP, parent);
        report_fault(checker->report,
                     (struct fault){"parent-link", folder, directory->chain.data.items[0] - 1, REPAIR_SAFE,
                                    "now it is"},
                     (checker->repairs & REPAIR_SAFE) &&
                         sparta_write_record(checker->sdfs, id, &header, NULL) == 0,
                     "the directory's link to its parent is %u, and should be %u", stated, parent);
    }
}

static void check_directory(struct checker *checker, uint32_t folder)
{
    struct directory directory = sparta_directory(checker->sdfs, sparta_first_map(checker->sdfs, folder));

    if (directory.count > 0) {
        check_parent(checker, folder, &directory);
        check_open_entries(checker, folder, &directory);
    }
    if (!directory.whole || directory.chain.fault != CHAIN_SOUND) {
        report_broken(checker, folder, &directory.chain,
                      directory.count > 0 && cut(checker, id_of(directory.first, 0), &directory.chain,
                                                 (size_t)directory.count * RECORD_SIZE));
    } else {
        check_links(checker, folder, &directory.chain);
    }
    sparta_directory_free(&directory);
}

static void check_entry(struct checker *checker, const struct entry *entry)
{
    if (!entry->is_folder) {
        check_file(checker, entry);
    } else if (!entry->damaged) {
        check_directory(checker, entry->id);
    } else {
        report_fault(checker->report,
                     (struct fault){"broken-folder", entry->id, NO_SECTOR, REPAIR_CHAINS, dropped},
                     drop(checker, entry->id),
                     "the folder has no directory, contains itself, shares its directory or lies too deep");
    }
}

/* Says whether the repair was asked for, and then makes it. */
static bool mend_header(struct checker *checker, unsigned offset, uint32_t value)
{
    if (checker->repairs & REPAIR_SAFE) {
        put_le16(sparta_edit(checker->sdfs, 1) + offset, value);
    }
    return checker->repairs & REPAIR_SAFE;
}

static void check_header(struct checker *checker)
{
    struct sdfs *sdfs = checker->sdfs;
    uint32_t stated = get_le16(sparta_sector(sdfs, 1) + HEADER_FREE);
    uint32_t marked = sparta_count_marked(sdfs);
    uint32_t boot = sparta_boot_file(sdfs);
    struct entry file;

    if (stated != marked) {
        report_fault(checker->report, (struct fault){"free-count", ROOT_ID, 0, REPAIR_SAFE, "corrected"},
                     mend_header(checker, HEADER_FREE, marked),
                     "the free count is %u, but the bitmap has %u free sectors", stated, marked);
    }
    if (sdfs->total > sdfs->disk->geometry.sectors) {
        report_note(checker->report, "short-image", ROOT_ID, 0,
                    "the volume has %u sectors, but the image holds only %u", sdfs->total,
                    sdfs->disk->geometry.sectors);
    }
    /* BW-DOS leaves this behind when it deletes the file. */
    if (boot != 0 && !sparta_find_boot_file(sdfs->fs, &file, NULL)) {
        report_note(checker->report, "boot-pointer", ROOT_ID, 0,
                    "the disk boots the file whose map is sector %u, but no entry has that map", boot);
    }
}

void sparta_check(struct fs *fs, unsigned repairs, struct report *report)
{
    struct checker checker = {fs->state, repairs, report};
    struct entries all = {0};

    fs_count_claims(fs);
    fs_list_all(fs, &all);
    check_header(&checker);
    check_directory(&checker, ROOT_ID);
    for (size_t i = 0; i < all.count; i++) {
        check_entry(&checker, &all.items[i]);
    }
    free(all.items);
    if (repairs && report_count(report, VERDICT_REPAIRED) > 0) {
        sparta_conclude(checker.sdfs);
    }
}
