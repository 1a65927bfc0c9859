#include "fs/pascal/store.h"

#include <stdlib.h>

#include "fs/pascal/attributes.h"
#include "fs/pascal/placement.h"
#include "fs/pascal/read.h"

void pascal_space(struct fs *fs, uint32_t folder, struct space *space)
{
    (void)folder;
    struct pascal *pascal = pascal_of(fs);
    *space = (struct space){
        .total_units = pascal_total(pascal),
        .free_units = pascal_free_blocks(pascal),
        .total_slots = MAX_FILES,
        .free_slots = MAX_FILES - pascal->count,
    };
    for (unsigned slot = 0; slot <= pascal->count; slot++) {
        space->stated_units += run_length(pascal_gap(pascal, slot));
    }
    space->stated_units = MIN(space->stated_units, space->total_units);
}

static int count_blocks(struct span bytes, uint32_t *blocks, struct error *error)
{
    if (pieces(bytes.size, BLOCK_SIZE) > MAX_BLOCKS) {
        return fail(error, EFBIG, "a Pascal file holds at most %d blocks", MAX_BLOCKS);
    }
    *blocks = (uint32_t)pieces(bytes.size, BLOCK_SIZE);
    return 0;
}

int pascal_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error)
{
    (void)attrs, (void)extent;
    struct pascal *pascal = pascal_of(fs);
    struct placement placement;
    int slot = old ? pascal_find(pascal, old, NULL) : NO_SLOT;

    *cost = (struct cost){.slots = !old};
    int status = count_blocks(bytes, &cost->units, error);
    return status < 0 ? status : pascal_place(pascal, MAX(slot, NO_SLOT), cost->units, &placement, error);
}

/* Writes bytes from a block on. The end of the last block is zeros, unless it is to stay as it is. */
static int write_run(struct disk *disk, uint32_t block, struct span bytes, bool keep_slack,
                     struct error *error)
{
    int status = 0;
    for (size_t at = 0; at < bytes.size && status == 0; at += BLOCK_SIZE, block++) {
        uint8_t data[BLOCK_SIZE] = {0};
        if (keep_slack && bytes.size - at < BLOCK_SIZE) {
            block_read(disk, block, data);
        }
        memcpy(data, bytes.data + at, MIN(bytes.size - at, BLOCK_SIZE));
        status = block_write(disk, block, data, error);
    }
    return status;
}

static void claim_run(struct fs *fs, struct run run, bool owned)
{
    struct sector_list sectors = {0};
    for (uint32_t block = run.first; block < run.end; block++) {
        block_list_add(fs->disk, &sectors, block);
    }
    for (size_t i = 0; i < sectors.count; i++) {
        fs->claims[sectors.items[i]] = owned;
    }
    free(sectors.items);
}

/* All are read before any is written, since one may go where another was. */
static int move_others(struct fs *fs, const struct placement *placement, struct error *error)
{
    struct pascal *pascal = pascal_of(fs);
    struct record *files = pascal->directory.files;
    struct buf lifted = {0};
    int status = 0;

    for (unsigned slot = 0; slot < pascal->count; slot++) {
        struct run run = record_run(&files[slot]);
        if (run.first == placement->firsts[slot]) {
            continue;
        }
        for (uint32_t block = run.first; block < run.end; block++) {
            if (!block_read(pascal->disk, block, buf_extend(&lifted, BLOCK_SIZE))) {
                status = fail(error, EIO, "block %u cannot be read, so its file cannot be moved", block);
            }
        }
        claim_run(fs, run, false);
    }
    size_t at = 0;
    for (unsigned slot = 0; slot < pascal->count && status == 0; slot++) {
        struct run run = record_run(&files[slot]);
        if (run.first != placement->firsts[slot]) {
            struct span bytes = {buf_span(&lifted).data + at, (size_t)run_length(run) * BLOCK_SIZE};
            run = (struct run){placement->firsts[slot], placement->firsts[slot] + run_length(run)};
            status = write_run(pascal->disk, run.first, bytes, false, error);
            record_set_run(&files[slot], run);
            claim_run(fs, run, true);
            fs->entries_moved = true;
            at += bytes.size;
        }
    }
    buf_free(&lifted);
    return status;
}

/* An empty file has a place but no blocks. Pascal would see a gap in any file that had come to lie around it.
 */
static void move_empty_files(struct pascal *pascal)
{
    struct record *files = pascal->directory.files;
    for (struct record *empty = files; empty < files + pascal->count; empty++) {
        struct run place = record_run(empty);
        for (unsigned slot = 0; slot < pascal->count && place.first == place.end; slot++) {
            struct run run = pascal_owned(pascal, &files[slot]);
            if (run.first < place.first && place.first < run.end) {
                record_set_run(empty, (struct run){run.end, run.end});
                pascal->fs->entries_moved = true;
            }
        }
    }
}

static int save(struct fs *fs, struct error *error)
{
    struct pascal *pascal = pascal_of(fs);
    bool plain = pascal_is_plain(pascal);

    fs->entries_moved |= !plain || !pascal->was_plain;
    pascal->was_plain = plain;
    return pascal_save(pascal, error);
}

/* Saves the directory, and gives the entry that the record has in it. */
static int save_with(struct fs *fs, struct record record, struct entry *entry, struct error *error)
{
    const struct pascal *pascal = pascal_of(fs);
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        if (memcmp(&pascal->directory.files[slot], &record, sizeof record) == 0) {
            *entry = pascal_entry(pascal, slot);
        }
    }
    return save(fs, error);
}

int pascal_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error)
{
    (void)extent;
    struct pascal *pascal = pascal_of(fs);
    struct placement placement;
    struct record record = {{0}};
    uint32_t blocks = 0;
    int slot = NO_SLOT;

    if (entry->id != ROOT_ID) {
        slot = pascal_find(pascal, entry, error);
        if (slot < 0) {
            return slot;
        }
        record = pascal->directory.files[slot];
    } else if (pascal->count == MAX_FILES) {
        return fail(error, ENOSPC, "the directory is full");
    }
    int status = count_blocks(bytes, &blocks, error);
    status = status < 0 ? status : pascal_place(pascal, slot, blocks, &placement, error);
    status = status < 0 ? status : move_others(fs, &placement, error);
    if (status < 0) {
        return status;
    }
    struct run old = record_run(&record);
    struct run run = {placement.first, placement.first + blocks};
    if (run.end > pascal_total(pascal)) {
        return fail(error, ENOSPC, "the volume is said to end before block %u", run.end);
    }
    status = write_run(pascal->disk, run.first, bytes, run.first == old.first && run.end <= old.end, error);

    /* Pascal drops an entry whose last block has no bytes, so even an empty file says that it is full. */
    record_set_run(&record, run);
    put_le16(record.bytes + RECORD_LAST_BYTES, (bytes.size + BLOCK_SIZE - 1) % BLOCK_SIZE + 1);
    pascal_apply_attrs(&record, &entry->attrs);
    if (slot == NO_SLOT || !pascal_name_is_sound(&record, NAME_SIZE)) {
        pascal_set_name(&record, &entry->name, NAME_SIZE);
    }
    pascal->directory.files[slot == NO_SLOT ? pascal->count++ : (unsigned)slot] = record;
    if (blocks > 0) {
        move_empty_files(pascal);
    }
    pascal_sort(pascal);
    return status < 0 ? status : save_with(fs, record, entry, error);
}

int pascal_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    struct pascal *pascal = pascal_of(fs);
    int slot = pascal_find(pascal, entry, error);
    if (slot < 0) {
        return slot;
    }
    pascal_apply_attrs(&pascal->directory.files[slot], attrs);
    return save_with(fs, pascal->directory.files[slot], entry, error);
}

int pascal_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error)
{
    (void)folder;
    struct pascal *pascal = pascal_of(fs);
    int slot = pascal_find(pascal, entry, error);
    int lost = replaced ? pascal_find(pascal, replaced, error) : 0;
    if (slot < 0 || lost < 0) {
        return -ENOENT;
    }
    pascal_set_name(&pascal->directory.files[slot], name, NAME_SIZE);
    struct record record = pascal->directory.files[slot];
    if (replaced) {
        pascal_delete(pascal, (unsigned)lost);
    }
    return save_with(fs, record, entry, error);
}

int pascal_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    int slot = pascal_find(pascal_of(fs), entry, error);
    if (slot < 0) {
        return slot;
    }
    pascal_delete(pascal_of(fs), (unsigned)slot);
    return save(fs, error);
}
