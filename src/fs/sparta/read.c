#include "fs/sparta/read.h"

#include "fs/sparta/deleted.h"

enum {
    /* A folder's entries may own this many times the disk between them. That is far more than any accident
     * gives; further ones are not followed. */
    MOST_SHARING = 8,
};

static struct entry name_entry(uint32_t folder, uint32_t id, const uint8_t *record)
{
    struct entry entry = {
        .id = id, .folder = folder, .position = id & MAX_NUMBER, .attrs = sparta_attrs(record)};

    memcpy(entry.name.bytes, record + RECORD_NAME, NAME_SIZE);
    entry.is_folder = record[RECORD_FLAGS] & FLAG_FOLDER;
    return entry;
}

/* Part of a directory is worth listing if its header shows that it is one. */
static void measure_folder(struct sdfs *sdfs, const uint8_t *record, struct entry *entry)
{
    struct directory directory = sparta_directory(sdfs, record_map(record));

    entry->units = directory.chain.units;
    entry->damaged = directory.count == 0 ||
                     (!directory.whole && record_map(directory.bytes.data) != entry->id >> ID_SHIFT);
    sparta_directory_free(&directory);
}

static void measure_file(struct sdfs *sdfs, const uint8_t *record, struct entry *entry)
{
    struct chain chain = sparta_chain(sdfs, record_map(record));

    entry->units = chain.units;
    entry->damaged = !sparta_chain_covers(sdfs, &chain, record_length(record));
    entry->size = entry->damaged ? chain.sound_places * sdfs->sector_size : record_length(record);
    sparta_chain_free(&chain);
}

struct entry sparta_entry(struct sdfs *sdfs, uint32_t folder, uint32_t id)
{
    struct record record = sparta_record(sdfs, id);
    struct entry entry = name_entry(folder, id, record.bytes);

    (entry.is_folder ? measure_folder : measure_file)(sdfs, record.bytes, &entry);
    return entry;
}

/* A record that has moved away leaves no map behind. */
static bool is_deleted(const uint8_t *record)
{
    return (record[RECORD_FLAGS] & (FLAG_IN_USE | FLAG_DELETED)) == FLAG_DELETED && record_map(record) != 0;
}

void sparta_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out)
{
    struct sdfs *sdfs = fs->state;
    struct directory directory = sparta_directory(sdfs, sparta_first_map(sdfs, folder));
    size_t start = out->count;
    uint32_t units = 0;

    for (uint32_t number = 1; number < directory.count; number++) {
        const uint8_t *record = directory_record(&directory, number);

        if (!(deleted ? is_deleted(record) : record_is_live(record))) {
            continue;
        }
        struct entry entry = name_entry(folder, id_of(directory.first, number), record);
        if (units > MOST_SHARING * sdfs->total) {
            entry.deleted = deleted;
            entry.damaged = true;
        } else if (deleted) {
            sparta_measure_deleted(sdfs, record, &entry);
        } else {
            (entry.is_folder ? measure_folder : measure_file)(sdfs, record, &entry);
        }
        units += entry.units;
        entries_add(out, &entry);
    }
    if (deleted && out->count > start + 1) {
        sparta_weigh_rivals(sdfs, out->items + start, out->count - start);
    }
    sparta_directory_free(&directory);
}

int sparta_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error)
{
    struct sdfs *sdfs = fs->state;

    if (entry->deleted && entry->damaged) {
        return fail(error, EIO, "its sectors have been used again since it was deleted");
    }
    struct record record = sparta_record(sdfs, entry->id);
    struct chain chain = sparta_chain(sdfs, record_map(record.bytes));
    size_t size = record_length(record.bytes);
    size_t raw_size = MAX(sparta_places(sdfs, size), chain.data.count) * sdfs->sector_size;
    int status = 0;

    if (entry->units == 0 && chain.units > 0) {
        status = fail(error, EIO, "it is one of too many files that are cross-linked");
    } else {
        sparta_chain_read(sdfs, &chain, extent == RAW ? MIN(raw_size, FILE_MAX_SIZE) : size, out);
    }
    if (!sparta_chain_covers(sdfs, &chain, size)) {
        sparta_chain_explain(&chain, error);
        status = -EIO;
    }
    sparta_chain_free(&chain);
    return status;
}

void sparta_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out)
{
    struct sdfs *sdfs = fs->state;

    if (entry && entry->units == 0) {
        return;
    }
    for (uint32_t sector = 1; !entry && sector < sdfs->bitmap + sdfs->bitmap_sectors; sector++) {
        if (sparta_is_system(sdfs, sector)) {
            sector_list_add(out, sector - 1);
        }
    }
    struct chain chain = sparta_chain(sdfs, sparta_first_map(sdfs, entry ? entry->id : ROOT_ID));
    sparta_chain_sectors(sdfs, &chain, out);
    sparta_chain_free(&chain);
}
