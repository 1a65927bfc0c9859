#include "fs/prodos/store.h"

#include <stdlib.h>

#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/placement.h"

void prodos_claim(struct prodos *prodos, const struct file *file, bool claimed)
{
    struct sector_list blocks = {0};

    prodos_file_blocks(prodos, file, &blocks);
    for (size_t i = 0; i < blocks.count; i++) {
        block_claim(prodos->fs, blocks.items[i], claimed);
    }
    free(blocks.items);
}

static int new_record(struct prodos *prodos, const struct entry *entry, struct record *record,
                      uint32_t *number, struct error *error)
{
    *record = (struct record){0};
    prodos_put_name(record, &entry->name);
    prodos_put_date(record->bytes + SLOT_CREATED, entry->attrs.date);
    return prodos_take_slot(prodos, prodos_folder(prodos, entry->folder), record, number, error);
}

/* Finds the file that a new resource fork belongs to, or makes an empty one. */
static int find_owner(struct prodos *prodos, struct entry *entry, struct record *record, uint32_t *number,
                      struct error *error)
{
    struct fork empty = {0};

    for (struct slots slots = {.prodos = prodos, .folder = prodos_folder(prodos, entry->folder)};
         prodos_next_slot(&slots);) {
        enum storage storage = record_storage(&slots.record);
        if (storage != STORAGE_NONE &&
            memcmp(prodos_get_name(&slots.record).bytes, entry->name.bytes, NAME_SIZE) == 0) {
            *record = slots.record;
            *number = slots.number;
            entry->attrs.locked |= prodos_get_attrs(record).locked;
            return storage <= STORAGE_TREE ? 0
                                           : fail(error, EINVAL, "only a plain file can get a resource fork");
        }
    }
    int status = new_record(prodos, entry, record, number, error);
    status = status < 0 ? status : prodos_place(prodos, &empty, &entry->attrs, span_of_text(""), error);
    if (status == 0) {
        prodos_set_fork(prodos, record, false, empty, NULL);
        prodos_claim(prodos, &(struct file){.record = *record}, true);
    }
    return status;
}

/* Puts a block that describes two forks between the entry and its data. */
static int add_key_block(struct prodos *prodos, struct record *record, struct error *error)
{
    static const uint8_t zeros[BLOCK_SIZE];
    struct fork data = prodos_entry_fork(record);
    struct fork key = {.storage = STORAGE_FORKED, .length = BLOCK_SIZE};

    int status = prodos_allocate(prodos, &key.key, error);
    status = status < 0 ? status : block_write(prodos->disk, key.key, zeros, error);
    status = status < 0 ? status : prodos_set_fork(prodos, record, false, key, error);
    return status < 0 ? status : prodos_set_fork(prodos, record, false, data, error);
}

static int find_record(struct prodos *prodos, struct entry *entry, struct file *file, uint32_t *number,
                       struct error *error)
{
    if (entry->id != ROOT_ID) {
        *file = prodos_file(prodos, entry);
        *number = entry_number(entry);
        /* The key block is out of the claims now, and must not be handed out if the bitmap calls it free. */
        return file->resource ? prodos_mark(prodos, get_le16(file->record.bytes + SLOT_KEY), true, error) : 0;
    }
    *file = (struct file){.resource = name_is_fork(&entry->name)};
    if (!file->resource) {
        return new_record(prodos, entry, &file->record, number, error);
    }
    int status = find_owner(prodos, entry, &file->record, number, error);
    return status < 0 ? status : add_key_block(prodos, &file->record, error);
}

int prodos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error)
{
    struct prodos *prodos = fs->state;
    struct file file;
    uint32_t number = 0;
    int status = find_record(prodos, entry, &file, &number, error);

    (void)extent;
    if (status < 0) {
        return status;
    }
    struct fork fork = prodos_fork(prodos, &file.record, file.resource);
    status = prodos_place(prodos, &fork, &entry->attrs, bytes, error);
    status = status < 0 ? status : prodos_set_fork(prodos, &file.record, file.resource, fork, error);
    if (status < 0) {
        return status;
    }
    prodos_put_attrs(&file.record, &entry->attrs);
    file.record.bytes[SLOT_ACCESS] |= entry->id == ROOT_ID ? 0 : ACCESS_CHANGED;
    status = prodos_write_record(prodos, &file.record, error);
    *entry = prodos_entry(prodos, &file, entry->folder, number);
    return status;
}

int prodos_make_folder(struct fs *fs, struct entry *entry, struct error *error)
{
    static const uint8_t zeros[BLOCK_SIZE];
    struct prodos *prodos = fs->state;
    struct fork fork = {.storage = STORAGE_FOLDER, .used = 1, .length = BLOCK_SIZE};
    struct file file = {0};
    uint32_t number = 0;

    if (name_is_fork(&entry->name)) {
        return fail(error, EINVAL, "this is the name of a resource fork");
    }
    int status = new_record(prodos, entry, &file.record, &number, error);
    status = status < 0 ? status : prodos_allocate(prodos, &fork.key, error);
    if (status < 0) {
        return status;
    }
    struct record header =
        prodos_new_header(fork.key, STORAGE_FOLDER_HEADER, &entry->name, entry->attrs.date);
    prodos_set_fork(prodos, &file.record, false, fork, NULL);
    prodos_put_attrs(&file.record, &entry->attrs);
    file.record.bytes[SLOT_TYPE] = TYPE_FOLDER;
    status = block_write(prodos->disk, fork.key, zeros, error);
    status = status < 0 ? status : prodos_write_record(prodos, &header, error);
    status = status < 0 ? status : prodos_tie_header(prodos, &file.record, error);
    status = status < 0 ? status : prodos_write_record(prodos, &file.record, error);
    prodos_add_folder(prodos, &file.record);
    *entry = prodos_entry(prodos, &file, entry->folder, number);
    return status;
}
