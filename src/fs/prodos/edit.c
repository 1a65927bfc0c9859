/* Locking, renaming, moving, deleting and undeleting. */
#include "fs/prodos/edit.h"

#include <stdlib.h>

#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/shape.h"
#include "fs/prodos/store.h"

static bool is_forked(const struct file *file)
{
    return record_storage(&file->record) == STORAGE_FORKED;
}

static struct file other_fork(struct file file)
{
    file.resource = !file.resource;
    return file;
}

int prodos_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    struct file file = prodos_file(fs->state, entry);
    bool has_holes = entry->size > BLOCK_SIZE && entry->units <= pieces(entry->size, BLOCK_SIZE);

    if (has_holes && !entry->damaged && prodos_type(attrs) != prodos_type(&entry->attrs) &&
        prodos_is_solid(attrs, entry->size)) {
        return 1;
    }
    prodos_put_attrs(&file.record, attrs);
    entry->attrs = prodos_get_attrs(&file.record);
    return prodos_write_record(fs->state, &file.record, error);
}

/* Marks all that a fork or a folder owns. Its index blocks are then turned round if `swap`. */
static int mark_blocks(struct prodos *prodos, const struct file *file, bool used, bool swap,
                       struct error *error)
{
    struct chain chain = prodos_file_chain(prodos, file);
    struct sector_list blocks = {0};
    int status = 0;

    prodos_file_blocks(prodos, file, &blocks);
    for (size_t i = 0; i < blocks.count && status == 0; i++) {
        status = prodos_mark(prodos, blocks.items[i], used, error);
    }
    /* What a broken file takes for an index may be something else. */
    if (status == 0 && swap && chain.breakage == INTACT) {
        status = prodos_swap_indexes(prodos, &chain, error);
    }
    free(blocks.items);
    free(chain.pieces);
    return status;
}

static int free_blocks(struct prodos *prodos, const struct file *file, struct error *error)
{
    return mark_blocks(prodos, file, false, true, error);
}

/* The file becomes a plain one again. */
static int remove_resource(struct prodos *prodos, struct file *file, struct error *error)
{
    struct fork data = prodos_fork(prodos, &file->record, false);

    if (data.storage == STORAGE_NONE) {
        return fail(error, EIO, "the block that describes its forks is damaged; delete the whole file");
    }
    int status = free_blocks(prodos, file, error);
    record_set_storage(&file->record, STORAGE_NONE);
    prodos_set_fork(prodos, &file->record, false, data, NULL);
    return status < 0 ? status : prodos_write_record(prodos, &file->record, error);
}

static int close_folder(struct prodos *prodos, struct folder *folder, struct error *error)
{
    struct record header = prodos_record(prodos, folder->blocks[0] * BLOCK_SLOTS);

    if (folder->breakage != INTACT) {
        return fail(error, EIO, "the folder is damaged, and may hold files; `flop check` says more");
    }
    prodos_drop_folder(prodos, folder);
    header.bytes[SLOT_KIND] = 0;
    return prodos_write_record(prodos, &header, error);
}

/* Frees the blocks of a whole file or folder, and leaves its slot alone. */
static int discard(struct prodos *prodos, const struct file *file, struct error *error)
{
    struct folder *folder = prodos_folder_of(prodos, &file->record);
    struct file resource = other_fork(*file);

    if (is_forked(file)) {
        prodos_claim(prodos, &resource, false);
    }
    int status = free_blocks(prodos, file, error);
    if (status == 0 && is_forked(file)) {
        status = free_blocks(prodos, &resource, error);
    }
    return status == 0 && folder ? close_folder(prodos, folder, error) : status;
}

static int vacate(struct prodos *prodos, struct record record, struct error *error)
{
    record.bytes[SLOT_KIND] = 0;
    int status = prodos_write_record(prodos, &record, error);
    return status < 0 ? status : prodos_count_slot(prodos, record.place, false, error);
}

int prodos_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    struct prodos *prodos = fs->state;
    struct file file = prodos_file(prodos, entry);

    if (file.resource) {
        return remove_resource(prodos, &file, error);
    }
    int status = discard(prodos, &file, error);

    /* With its length gone, only zeros can show where the name ends. */
    size_t length = file.record.bytes[SLOT_KIND] & 0xFU;
    memset(file.record.bytes + SLOT_NAME + length, 0, NAME_SIZE - length);
    return status < 0 ? status : vacate(prodos, file.record, error);
}

/* A resource fork has no entry of its own to rename, so its bytes are stored anew. */
static int transplant(struct fs *fs, struct entry *entry, struct entry to, struct error *error)
{
    struct buf bytes = {0};

    if (entry->is_folder || (entry->forked && !id_is_resource(entry->id))) {
        return fail(error, EINVAL, "neither a folder nor a file with two forks can become a resource fork");
    }
    int status = prodos_read(fs, entry, CONTENT, &bytes, error);
    status = status < 0 ? status : prodos_remove(fs, entry, error);
    to.attrs = to.id == ROOT_ID ? entry->attrs : to.attrs;
    status = status < 0 ? status : prodos_store(fs, &to, CONTENT, buf_span(&bytes), error);
    *entry = to;
    buf_free(&bytes);
    return status;
}

/* Saving by rename replaces the data alone, so the new file takes over the old one's resource fork. */
static int take_over(struct prodos *prodos, struct file *file, const struct file *old, struct error *error)
{
    struct fork data = prodos_entry_fork(&file->record);

    put_le16(file->record.bytes + SLOT_HEADER, get_le16(old->record.bytes + SLOT_HEADER));
    file->record.place = old->record.place;
    if (!is_forked(old) || data.storage > STORAGE_TREE) {
        return discard(prodos, old, error);
    }
    int status = free_blocks(prodos, old, error);
    prodos_set_fork(prodos, &file->record, false, prodos_entry_fork(&old->record), NULL);
    return status < 0 ? status : prodos_set_fork(prodos, &file->record, false, data, error);
}

/* Gives the record the place that it is to have. */
static int find_slot(struct prodos *prodos, struct file *file, uint32_t folder, const struct entry *replaced,
                     uint32_t *number, struct error *error)
{
    struct file moving = *file;
    int status = 0;

    prodos_claim(prodos, &moving, true);
    if (replaced) {
        struct file old = prodos_file(prodos, replaced);
        *number = entry_number(replaced);
        status = take_over(prodos, file, &old, error);
    } else {
        status = prodos_take_slot(prodos, prodos_folder(prodos, folder), &file->record, number, error);
    }
    prodos_claim(prodos, &moving, false);

    /* Wiped, since the file is not there to be undeleted. */
    return status < 0 ? status : vacate(prodos, (struct record){.place = moving.record.place}, error);
}

int prodos_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error)
{
    struct prodos *prodos = fs->state;
    struct file file = prodos_file(prodos, entry);
    struct folder *own = prodos_folder_of(prodos, &file.record);
    uint32_t number = entry_number(entry);

    if (file.resource || name_is_fork(name)) {
        return transplant(fs, entry, replaced ? *replaced : (struct entry){.folder = folder, .name = *name},
                          error);
    }
    int status =
        replaced || folder != entry->folder ? find_slot(prodos, &file, folder, replaced, &number, error) : 0;
    prodos_put_name(&file.record, name);
    status = status < 0 ? status : prodos_write_record(prodos, &file.record, error);
    if (status == 0 && own) {
        own->place = file.record.place;
        status = prodos_tie_header(prodos, &file.record, error);
    }
    *entry = prodos_entry(prodos, &file, folder, number);
    return status;
}

int prodos_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error)
{
    struct prodos *prodos = fs->state;
    struct file file = prodos_file(prodos, entry);
    struct file other = other_fork(file);

    if (file.lost) {
        return fail(error, EIO, "its blocks have been used again");
    }
    if (file.resource) {
        return fail(error, EINVAL, "a resource fork comes back with its file; undelete that");
    }
    prodos_put_name(&file.record, name);
    int status = prodos_count_slot(prodos, file.record.place, true, error);
    if (status == 0 && entry->is_folder) {
        status = prodos_tie_header(prodos, &file.record, error);
        prodos_add_folder(prodos, &file.record);
    }
    status = status < 0 ? status : mark_blocks(prodos, &file, true, file.swapped, error);
    if (status == 0 && is_forked(&file)) {
        status = mark_blocks(prodos, &other, true, file.swapped, error);
        other.swapped = false;
        prodos_claim(prodos, &other, true);
    }
    file.swapped = false;
    status = status < 0 ? status : prodos_write_record(prodos, &file.record, error);
    *entry = prodos_entry(prodos, &file, entry->folder, entry_number(entry));
    return status;
}
