#include "fs/prodos/check.h"

#include <stdlib.h>

#include "fs/prodos/bitmap.h"
#include "fs/prodos/read.h"

enum {
    MARK_BITS = 5 /* ProDOS tests a subdirectory's mark by counting its bits */
};

struct audit {
    struct prodos *prodos;
    unsigned repairs;
    struct report *report;
    uint32_t id; /* of what is being checked */
};

/* Reports a fault in a block. True if the caller is to mend it, which it never may in a shared block. */
static bool found(struct audit *audit, struct fault fault, uint32_t block, const char *text)
{
    const struct fs *fs = audit->prodos->fs;

    fault.entry = audit->id;
    fault.sector = block_sector(fs->disk, block);
    fault.remedy = fs->claims[fault.sector] > 1 ? 0 : fault.remedy;
    report_fault(audit->report, fault, audit->repairs & fault.remedy, "%s", text);
    return audit->repairs & fault.remedy;
}

static struct fault safe(const char *kind)
{
    return (struct fault){.kind = kind, .remedy = REPAIR_SAFE, .cure = "corrected"};
}

static struct fault lossy(const char *cure)
{
    return (struct fault){.kind = "broken-chain", .remedy = REPAIR_CHAINS, .cure = cure};
}

static void check_word(struct audit *audit, struct record *record, size_t offset, uint32_t right,
                       const char *kind, const char *what)
{
    struct error text;

    if (get_le16(record->bytes + offset) == right) {
        return;
    }
    error_set(&text, "%s is %u, and should be %u", what, get_le16(record->bytes + offset), right);
    if (found(audit, safe(kind), record_block(record), text.text)) {
        put_le16(record->bytes + offset, right);
        prodos_write_record(audit->prodos, record, NULL);
    }
}

static void set_link(struct prodos *prodos, uint32_t block, size_t link, uint32_t target)
{
    uint8_t bytes[BLOCK_SIZE];

    if (block_read(prodos->disk, block, bytes)) {
        put_le16(bytes + link, target);
        block_write(prodos->disk, block, bytes, NULL);
    }
}

static void check_links(struct audit *audit, const struct folder *folder)
{
    uint32_t last = folder->blocks[folder->count - 1];
    uint8_t bytes[BLOCK_SIZE];
    struct error text;

    for (uint32_t i = 0; i < folder->count; i++) {
        uint32_t previous = i > 0 ? folder->blocks[i - 1] : 0;
        block_read(audit->prodos->disk, folder->blocks[i], bytes);
        if (get_le16(bytes + LINK_PREVIOUS) != previous &&
            found(audit, safe("back-link"), folder->blocks[i], "the directory's link backwards is wrong")) {
            set_link(audit->prodos, folder->blocks[i], LINK_PREVIOUS, previous);
        }
    }
    if (folder->breakage != INTACT) {
        error_set(&text, "the directory %s, so entries may be missing",
                  prodos_breakage_text(folder->breakage));
        if (found(audit, lossy("it now ends here"), last, text.text)) {
            set_link(audit->prodos, last, LINK_NEXT, 0);
        }
    }
}

static void check_subdirectory(struct audit *audit, const struct folder *folder)
{
    struct prodos *prodos = audit->prodos;
    struct record header = prodos_record(prodos, folder->blocks[0] * BLOCK_SLOTS);
    struct record record = prodos_record(prodos, folder->place);
    bool shaped =
        header.bytes[HEADER_SLOT_SIZE] == SLOT_SIZE && header.bytes[HEADER_BLOCK_SLOTS] == BLOCK_SLOTS;

    if ((!shaped || __builtin_popcount(header.bytes[HEADER_MARK]) != MARK_BITS) &&
        found(audit, safe("folder-header"), folder->blocks[0], "ProDOS would not know the folder's header")) {
        header.bytes[HEADER_MARK] = FOLDER_MARK;
        header.bytes[HEADER_SLOT_SIZE] = SLOT_SIZE;
        header.bytes[HEADER_BLOCK_SLOTS] = BLOCK_SLOTS;
        prodos_write_record(prodos, &header, NULL);
    }
    if ((get_le16(header.bytes + HEADER_PARENT_BLOCK) != record_block(&record) ||
         header.bytes[HEADER_PARENT_SLOT] != record.place % BLOCK_SLOTS + 1) &&
        found(audit, safe("parent-pointer"), folder->blocks[0],
              "the header does not lead to its own entry")) {
        prodos_tie_header(prodos, &record, NULL);
    }
    if (folder->breakage != INTACT) {
        return;
    }
    check_word(audit, &record, SLOT_USED, folder->count, "wrong-count", "the count of its blocks");
    if (get_length(record.bytes + SLOT_LENGTH) != (folder->count * BLOCK_SIZE & MAX_LENGTH) &&
        found(audit, safe("wrong-length"), record_block(&record), "its length is not that of its blocks")) {
        put_length(record.bytes + SLOT_LENGTH, folder->count * BLOCK_SIZE);
        prodos_write_record(prodos, &record, NULL);
    }
}

/* Zeroes the pointers of an index block that lead past the first `reach` bytes. */
static void cut_index(struct prodos *prodos, const struct piece *piece, uint32_t reach)
{
    size_t step = piece->role == ROLE_MASTER ? INDEX_POINTERS : 1;
    uint8_t bytes[BLOCK_SIZE];

    if (prodos->fs->claims[block_sector(prodos->disk, piece->block)] > 1 ||
        !block_read(prodos->disk, piece->block, bytes)) {
        return;
    }
    for (size_t i = 0; i < INDEX_POINTERS; i++) {
        if (((size_t)piece->number * INDEX_POINTERS + i * step) * BLOCK_SIZE >= reach) {
            index_put(bytes, i, 0);
        }
    }
    block_write(prodos->disk, piece->block, bytes, NULL);
}

static void cut(struct prodos *prodos, struct file *file, struct chain *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        if (chain->pieces[i].role != ROLE_DATA) {
            cut_index(prodos, &chain->pieces[i], MAX(chain->reach, 1));
        }
    }
    chain->fork.length = chain->reach;
    prodos_set_fork(prodos, &file->record, file->resource, chain->fork, NULL);
    prodos_write_record(prodos, &file->record, NULL);
}

static void drop(struct prodos *prodos, struct record *record)
{
    record->bytes[SLOT_KIND] = 0;
    prodos_write_record(prodos, record, NULL);
    prodos_count_slot(prodos, record->place, false, NULL);
}

static void check_breakage(struct audit *audit, struct file *file, struct chain *chain)
{
    bool hopeless = chain->reach == 0;
    struct fault fault = lossy(hopeless ? "its entry is deleted" : "it now ends there");
    struct error text;

    /* Deleting the entry would take the other fork with it. */
    fault.remedy = hopeless && record_storage(&file->record) == STORAGE_FORKED ? 0 : fault.remedy;
    error_set(&text, "after %u bytes the file %s", chain->reach, prodos_breakage_text(chain->breakage));
    if (!found(audit, fault, record_block(&file->record), text.text)) {
        return;
    }
    if (hopeless) {
        drop(audit->prodos, &file->record);
    } else {
        cut(audit->prodos, file, chain);
    }
}

static bool has_first_block(const struct chain *chain)
{
    size_t first = chain->fork.storage - STORAGE_SEEDLING; /* after one index block for each level */
    return first < chain->count && chain->pieces[first].role == ROLE_DATA && chain->pieces[first].number == 0;
}

static void check_whole_fork(struct audit *audit, struct file *file, struct chain *chain)
{
    uint32_t block = record_block(&file->record);
    struct error text;

    if (chain->owned < chain->count) {
        found(audit, (struct fault){.kind = "cross-link"}, block, "the file names one of its blocks twice");
    } else if (chain->stray) {
        if (found(audit, lossy("its index now ends with it"), block, "its index is broken past its end")) {
            cut(audit->prodos, file, chain);
        }
    } else if (chain->fork.used != chain->owned) {
        error_set(&text, "the count of its blocks is %u, and should be %u", chain->fork.used, chain->owned);
        if (found(audit, safe("wrong-count"), block, text.text)) {
            chain->fork.used = chain->owned;
            prodos_set_fork(audit->prodos, &file->record, file->resource, chain->fork, NULL);
            prodos_write_record(audit->prodos, &file->record, NULL);
        }
    }
    if (!has_first_block(chain)) {
        report_note(audit->report, "first-block-hole", audit->id, NO_SECTOR,
                    "its first block is a hole, which ProDOS 8 may read wrongly");
    }
}

static void check_fork(struct audit *audit, struct file *file)
{
    struct chain chain = prodos_file_chain(audit->prodos, file);

    audit->id = id_of_place(file->record.place, file->resource);
    if (chain.breakage != INTACT) {
        check_breakage(audit, file, &chain);
    } else {
        check_whole_fork(audit, file, &chain);
    }
    free(chain.pieces);
}

static void check_entry(struct audit *audit, const struct folder *folder, struct file *file)
{
    struct record *record = &file->record;
    enum storage storage = record_storage(record);
    size_t length = record->bytes[SLOT_KIND] & 0xFU;

    audit->id = id_of_place(record->place, false);
    check_word(audit, record, SLOT_HEADER, folder->blocks[0], "header-pointer",
               "its pointer to its directory");
    if (length == 0 || prodos_name_span(record->bytes + SLOT_NAME, length) < length) {
        report_note(audit->report, "odd-name", audit->id, NO_SECTOR,
                    "ProDOS cannot open a file of this name");
    }
    if (storage == STORAGE_FOLDER && !prodos_folder_of(audit->prodos, record)) {
        if (found(audit, lossy("its entry is deleted"), record_block(record),
                  "the entry leads to no directory of its own")) {
            drop(audit->prodos, record);
        }
    } else if (storage != STORAGE_FOLDER && storage != STORAGE_PASCAL_AREA) {
        check_fork(audit, file);
    }
    if (storage == STORAGE_FORKED) {
        file->resource = true;
        check_fork(audit, file);
        struct fork data = prodos_fork(audit->prodos, record, false);
        struct fork resource = prodos_fork(audit->prodos, record, true);
        if (data.storage != STORAGE_NONE && resource.storage != STORAGE_NONE) {
            check_word(audit, record, SLOT_USED, (1 + data.used + resource.used) & UINT16_MAX, "wrong-count",
                       "the count of both forks' blocks");
        }
    }
}

static void check_folder(struct audit *audit, const struct folder *folder)
{
    uint32_t id = id_of_place(folder->place, false);

    for (struct slots slots = {.prodos = audit->prodos, .folder = folder}; prodos_next_slot(&slots);) {
        audit->id = id;
        if (record_storage(&slots.record) != STORAGE_NONE) {
            check_entry(audit, folder, &(struct file){.record = slots.record});
        } else if (slots.record.bytes[SLOT_KIND] != 0 &&
                   found(audit, safe("half-deleted"), record_block(&slots.record),
                         "a free slot still has the length of a name, at which ProDOS fails")) {
            slots.record.bytes[SLOT_KIND] = 0;
            prodos_write_record(audit->prodos, &slots.record, NULL);
        }
    }
    audit->id = id;
    check_links(audit, folder);
    if (folder->place != 0) {
        check_subdirectory(audit, folder);
    }
    if (folder->breakage == INTACT) {
        struct record header = prodos_record(audit->prodos, folder->blocks[0] * BLOCK_SLOTS);
        check_word(audit, &header, HEADER_COUNT, folder->live & UINT16_MAX, "file-count",
                   "the directory's count of files");
    }
}

/* ProDOS would hand out blocks that the image lacks. Marking them used stops that, and loses nothing. */
static void check_size(struct audit *audit)
{
    struct prodos *prodos = audit->prodos;
    uint32_t offered = 0;
    struct error text;

    for (uint32_t block = prodos->blocks; block < prodos->total; block++) {
        offered += prodos_is_free(prodos, block);
    }
    error_set(&text, "the header counts %u blocks, and the image has %u", prodos->total, prodos->blocks);
    if (offered == 0 && prodos->total > prodos->blocks) {
        report_note(audit->report, "volume-size", ROOT_ID, NO_SECTOR, "%s", text.text);
    }
    struct fault fault = {
        .kind = "volume-size", .remedy = REPAIR_SAFE, .cure = "the rest are now marked used"};
    if (offered > 0 && found(audit, fault, ROOT_BLOCK, text.text)) {
        for (uint32_t block = prodos->blocks; block < prodos->total; block++) {
            prodos_mark(prodos, block, true, NULL);
        }
    }
}

void prodos_check(struct fs *fs, unsigned repairs, struct report *report)
{
    struct prodos *prodos = fs->state;
    struct audit audit = {prodos, repairs, report, ROOT_ID};

    if (!prodos_has_bitmap(prodos)) {
        found(&audit, (struct fault){.kind = "bitmap"}, ROOT_BLOCK, "the header leads to no bitmap");
    } else if (prodos_is_free(prodos, 1) && !block_is_claimed(fs, 1) &&
               found(&audit, safe("marked-free"), 1, "this boot block is marked free")) {
        prodos_mark(prodos, 1, true, NULL);
    }
    check_size(&audit);
    for (uint32_t block = 0; block < prodos->blocks; block++) {
        if (prodos->folders[block] && prodos->folders[block]->blocks[0] == block) {
            check_folder(&audit, prodos->folders[block]);
        }
    }
}
