#include "fs/prodos/read.h"

#include <stdlib.h>

#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/deleted.h"

static struct file file_in(struct prodos *prodos, struct record record, bool resource, bool deleted)
{
    struct file file = {.record = record, .resource = resource};

    file.lost = deleted && (!prodos_was_used(&record) || !prodos_revive(prodos, &file.record, &file.swapped));
    return file;
}

struct file prodos_file(struct prodos *prodos, const struct entry *entry)
{
    return file_in(prodos, prodos_record(prodos, place_of_id(entry->id)), id_is_resource(entry->id),
                   entry->deleted);
}

struct chain prodos_file_chain(struct prodos *prodos, const struct file *file)
{
    return prodos_chain(prodos, prodos_fork(prodos, &file->record, file->resource), file->swapped);
}

static void add_folder_blocks(const struct folder *folder, struct sector_list *blocks)
{
    for (uint32_t i = 0; i < folder->count; i++) {
        sector_list_add(blocks, folder->blocks[i]);
    }
}

void prodos_file_blocks(struct prodos *prodos, const struct file *file, struct sector_list *blocks)
{
    const struct folder *folder = prodos_folder_of(prodos, &file->record);
    struct fork own = prodos_entry_fork(&file->record);
    bool has_key =
        (file->resource || own.storage == STORAGE_FOLDER) && own.key > 0 && own.key < prodos->blocks;

    if (folder) {
        add_folder_blocks(folder, blocks);
        return;
    }
    if (has_key) {
        sector_list_add(blocks, own.key);
    }
    struct chain chain = prodos_file_chain(prodos, file);
    for (size_t i = 0; i < chain.count; i++) {
        if (!chain.pieces[i].repeated && !(has_key && chain.pieces[i].block == own.key)) {
            sector_list_add(blocks, chain.pieces[i].block);
        }
    }
    free(chain.pieces);
}

void prodos_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out)
{
    struct prodos *prodos = fs->state;
    struct sector_list blocks = {0};

    if (entry) {
        struct file file = prodos_file(prodos, entry);
        prodos_file_blocks(prodos, &file, &blocks);
    } else {
        sector_list_add(&blocks, 0);
        add_folder_blocks(prodos_folder(prodos, ROOT_ID), &blocks);
        for (uint32_t i = 0; prodos_has_bitmap(prodos) && i < bitmap_blocks(prodos); i++) {
            sector_list_add(&blocks, prodos->bitmap + i);
        }
    }
    for (size_t i = 0; i < blocks.count; i++) {
        block_list_add(fs->disk, out, blocks.items[i]);
    }
    free(blocks.items);
}

static struct entry named_entry(const struct file *file, uint32_t folder, uint32_t number)
{
    struct entry entry = {
        .id = id_of_place(file->record.place, file->resource),
        .folder = folder,
        .position = 2 * number + file->resource,
        .name = prodos_get_name(&file->record),
        .attrs = prodos_get_attrs(&file->record),
        .is_folder = record_storage(&file->record) == STORAGE_FOLDER,
        .forked = record_storage(&file->record) == STORAGE_FORKED,
        .structural = record_storage(&file->record) == STORAGE_PASCAL_AREA,
    };
    name_set_fork(&entry.name, file->resource);
    return entry;
}

struct entry prodos_entry(struct prodos *prodos, const struct file *file, uint32_t folder, uint32_t number)
{
    struct entry entry = named_entry(file, folder, number);

    if (entry.is_folder) {
        const struct folder *own = prodos_folder_of(prodos, &file->record);
        entry.units = own ? own->count : 0;
        entry.damaged = !own;
        return entry;
    }
    struct chain chain = prodos_file_chain(prodos, file);
    entry.size = chain.fork.length;
    entry.units = chain.owned + file->resource;
    entry.damaged = chain.breakage != INTACT;
    free(chain.pieces);
    return entry;
}

static struct entry deleted_entry(const struct prodos *prodos, const struct file *file, uint32_t folder,
                                  uint32_t number)
{
    struct entry entry = named_entry(file, folder, number);
    struct fork fork = prodos_fork(prodos, &file->record, file->resource);

    entry.size = entry.is_folder ? 0 : fork.length;
    entry.units = fork.used + file->resource;
    entry.deleted = true;
    entry.damaged = file->lost;
    return entry;
}

void prodos_list(struct fs *fs, uint32_t id, bool deleted, struct entries *out)
{
    struct prodos *prodos = fs->state;
    const struct folder *folder = prodos_folder(prodos, id);

    for (struct slots slots = {.prodos = prodos, .folder = folder}; prodos_next_slot(&slots);) {
        if (deleted ? !prodos_was_used(&slots.record) : record_storage(&slots.record) == STORAGE_NONE) {
            continue;
        }
        struct file file = file_in(prodos, slots.record, false, deleted);
        for (int fork = 0; fork <= (record_storage(&file.record) == STORAGE_FORKED); fork++) {
            file.resource = fork;
            struct entry entry = deleted ? deleted_entry(prodos, &file, id, slots.number)
                                         : prodos_entry(prodos, &file, id, slots.number);
            entries_add(out, &entry);
        }
    }
}

/* Copies the part of the fork from `offset` on into `out`, which holds zeros. Holes are not touched, so that
 * they take no memory. False if the host failed to give a block. */
static bool copy_part(struct prodos *prodos, const struct chain *chain, size_t offset, uint8_t *out,
                      size_t size)
{
    uint8_t scratch[BLOCK_SIZE];
    bool whole = true;

    for (size_t i = 0; i < chain->count; i++) {
        size_t start = (size_t)chain->pieces[i].number * BLOCK_SIZE;
        size_t from = MAX(start, offset);
        size_t to = MIN(start + BLOCK_SIZE, offset + size);
        if (chain->pieces[i].role == ROLE_DATA && from < to) {
            const uint8_t *bytes = block_view(prodos->disk, chain->pieces[i].block, scratch);
            whole &= bytes != NULL;
            if (bytes) {
                memcpy(out + (from - offset), bytes + (from - start), to - from);
            }
        }
    }
    return whole;
}

static size_t raw_size(const struct chain *chain)
{
    return MAX(pieces(chain->fork.length, BLOCK_SIZE), chain->span) * BLOCK_SIZE;
}

int prodos_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error)
{
    struct prodos *prodos = fs->state;
    struct file file = prodos_file(prodos, entry);

    if (file.lost) {
        return fail(error, EIO, "its blocks have been used again, or its index was wiped");
    }
    struct chain chain = prodos_file_chain(prodos, &file);
    size_t size = extent == RAW ? raw_size(&chain) : chain.fork.length;
    size = chain.breakage == INTACT ? size : MIN(size, (size_t)chain.span * BLOCK_SIZE);
    bool whole = copy_part(prodos, &chain, 0, buf_extend(out, size), size);
    free(chain.pieces);
    if (chain.breakage != INTACT) {
        return fail(error, EIO, "after %u bytes the file %s", chain.reach,
                    prodos_breakage_text(chain.breakage));
    }
    return whole ? 0 : fail(error, EIO, "the file %s", prodos_breakage_text(UNREADABLE));
}

size_t prodos_surplus(struct fs *fs, const struct entry *entry)
{
    struct file file = prodos_file(fs->state, entry);
    struct chain chain = prodos_file_chain(fs->state, &file);
    bool beyond = !file.lost && chain.span > MAX(pieces(chain.fork.length, BLOCK_SIZE), 1);

    free(chain.pieces);
    return beyond ? raw_size(&chain) - chain.fork.length : 0;
}

int prodos_implies_type(struct fs *fs, const struct entry *entry)
{
    struct attrs implied = entry->attrs;
    struct buf sample = {0};

    if (id_is_resource(entry->id) || !prodos_could_be_implied(&entry->attrs)) {
        return 0;
    }
    struct file file = prodos_file(fs->state, entry);
    struct chain chain = prodos_file_chain(fs->state, &file);
    size_t head = MIN(chain.fork.length, TYPED_HEAD);
    copy_part(fs->state, &chain, 0, buf_extend(&sample, head), head);
    if (chain.fork.length > head) {
        copy_part(fs->state, &chain, chain.fork.length - 1, buf_extend(&sample, 1), 1);
    }
    struct span bytes = buf_span(&sample);
    prodos_typing.infer(bytes, &implied);
    bool wrapper = prodos_typing.unwrap(&bytes, &(struct attrs){0}, NULL) != 0;
    buf_free(&sample);
    free(chain.pieces);
    return wrapper ? -1 : prodos_type(&implied) == prodos_type(&entry->attrs);
}
