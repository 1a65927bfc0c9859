#include "fs/sparta/edit.h"

#include "fs/sparta/bitmap.h"
#include "fs/sparta/read.h"

int sparta_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    struct record record = sparta_record(fs->state, entry->id);

    sparta_put_attrs(record.bytes, attrs);
    entry->attrs = sparta_attrs(record.bytes);
    sparta_conclude(fs->state);
    return sparta_write_record(fs->state, entry->id, &record, error);
}

static bool is_whole_directory(struct sdfs *sdfs, uint32_t first)
{
    struct directory directory = sparta_directory(sdfs, first);
    bool whole = directory.whole;

    sparta_directory_free(&directory);
    return whole;
}

/* `heir` is the first map of the file that the disk boots from now on, if it booted this one. */
static int delete_entry(struct sdfs *sdfs, const struct entry *entry, uint32_t heir, struct error *error)
{
    struct record record = sparta_record(sdfs, entry->id);
    uint32_t first = record_map(record.bytes);

    if (entry->is_folder && !is_whole_directory(sdfs, first)) {
        return fail(error, EIO, "the folder is damaged, and may hold files; `flop check` says more");
    }
    if (entry->units > 0) {
        sparta_mark_chain(sdfs, first, false);
    }
    sparta_move_boot_file(sdfs, first, heir);
    record.bytes[RECORD_FLAGS] = FLAG_DELETED | (record.bytes[RECORD_FLAGS] & FLAG_FOLDER);
    return sparta_write_record(sdfs, entry->id, &record, error);
}

int sparta_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    sparta_conclude(fs->state);
    return delete_entry(fs->state, entry, 0, error);
}

/* Writes the record under a name, and makes a folder's header agree with it. */
static int place(struct sdfs *sdfs, struct entry *entry, struct record *record,
                 const struct stored_name *name, struct error *error)
{
    memcpy(record->bytes + RECORD_NAME, name->bytes, NAME_SIZE);
    int status = sparta_write_record(sdfs, entry->id, record, error);

    if (status == 0 && entry->is_folder && !entry->damaged) {
        uint32_t id = id_of(record_map(record->bytes), 0);
        struct record header = sparta_record(sdfs, id);

        put_le16(header.bytes + RECORD_MAP, entry->id >> ID_SHIFT);
        memcpy(header.bytes + RECORD_NAME, name->bytes, NAME_SIZE);
        status = sparta_write_record(sdfs, id, &header, error);
    }
    entry->name = *name;
    entry->position = entry->id & MAX_NUMBER;
    entry->attrs = sparta_attrs(record->bytes);
    sparta_conclude(sdfs);
    return status;
}

/* Leaves nothing that could be taken for a deleted file. */
static int vacate(struct sdfs *sdfs, uint32_t id, struct record record, struct error *error)
{
    record.bytes[RECORD_FLAGS] = FLAG_DELETED;
    put_le16(record.bytes + RECORD_MAP, 0);
    record_set_length(record.bytes, 0);
    return sparta_write_record(sdfs, id, &record, error);
}

int sparta_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error)
{
    struct sdfs *sdfs = fs->state;
    struct record record = sparta_record(sdfs, entry->id);
    uint32_t id = replaced ? replaced->id : entry->id;
    int status = replaced ? delete_entry(sdfs, replaced, record_map(record.bytes), error) : 0;

    /* The entry has no claims now, so only the bitmap keeps its sectors from being freed or taken. */
    if (replaced || folder != entry->folder) {
        sparta_mark_chain(sdfs, record_map(record.bytes), true);
    }
    if (!replaced && folder != entry->folder) {
        status = sparta_take_record(sdfs, folder, &id, error);
    }
    if (status == 0 && id != entry->id) {
        status = vacate(sdfs, entry->id, record, error);
    }
    if (status < 0) {
        return status;
    }
    entry->id = id;
    entry->folder = folder;
    return place(sdfs, entry, &record, name, error);
}

int sparta_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error)
{
    struct record record = sparta_record(fs->state, entry->id);
    uint8_t *flags = &record.bytes[RECORD_FLAGS];

    *flags = (uint8_t)((*flags & (FLAG_HIDDEN | FLAG_ARCHIVED)) | FLAG_IN_USE |
                       (entry->is_folder ? FLAG_FOLDER : 0));
    entry->deleted = false;
    sparta_mark_chain(fs->state, record_map(record.bytes), true);
    return place(fs->state, entry, &record, name, error);
}
