#include "fs/sparta/store.h"

#include "fs/sparta/bitmap.h"
#include "fs/sparta/read.h"

void sparta_space(struct fs *fs, uint32_t folder, struct space *space)
{
    struct sdfs *sdfs = fs->state;
    const struct vacancy *vacancy = sparta_vacancy(sdfs, folder);

    *space = (struct space){.total_units = sdfs->total,
                            .free_units = sparta_available(sdfs),
                            .stated_units = get_le16(sparta_sector(sdfs, 1) + HEADER_FREE),
                            .total_slots = vacancy->total_slots,
                            .free_slots = vacancy->free_slots};
}

/* Even an empty file owns a map. */
static uint32_t maps_for(const struct sdfs *sdfs, uint32_t places)
{
    return (uint32_t)MAX(pieces(places, sdfs->map_slots), 1);
}

static int check_size(size_t size, struct error *error)
{
    return size > MAX_LENGTH ? fail(error, EFBIG, "a SpartaDOS file holds at most %d bytes", MAX_LENGTH) : 0;
}

static bool keeps_size(const struct entry *old, struct span bytes)
{
    return old && old->id != ROOT_ID && !old->damaged && old->size == bytes.size;
}

int sparta_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error)
{
    const struct sdfs *sdfs = fs->state;
    uint32_t places = sparta_places(sdfs, bytes.size);

    (void)attrs, (void)extent;
    cost->units = MAX(places + maps_for(sdfs, places), keeps_size(old, bytes) ? old->units : 0);
    cost->units += !old && sdfs->vacancy.known ? sdfs->vacancy.growth : 0;
    cost->slots = old ? 0 : 1;
    return check_size(bytes.size, error);
}

/* Makes the list `count` long, with the sectors that can stay and zeros for the rest, which it counts. */
static uint32_t keep_own(struct sdfs *sdfs, struct sector_list *list, size_t count)
{
    uint32_t lacking = 0;

    while (list->count < count) {
        sector_list_add(list, 0);
    }
    for (size_t i = 0; i < list->count; i++) {
        uint32_t sector = list->items[i];
        bool kept =
            i < count && sector != 0 && sparta_sector(sdfs, sector) && fs_allocatable(sdfs->fs, sector - 1);

        sparta_mark(sdfs, sector, kept);
        list->items[i] = kept ? sector : 0;
        lacking += i < count && !kept;
    }
    list->count = count;
    return lacking;
}

/* Each map comes before its data, as the DOS has it. Zeros get sectors too, since it cannot read a hole. */
static void fill_gaps(struct sdfs *sdfs, struct chain *chain, unsigned hint)
{
    for (size_t map = 0, place = 0; map < chain->maps.count; map++) {
        if (chain->maps.items[map] == 0) {
            chain->maps.items[map] = sparta_allocate(sdfs, hint);
        }
        for (; place < MIN(chain->data.count, (map + 1) * sdfs->map_slots); place++) {
            if (chain->data.items[place] == 0) {
                chain->data.items[place] = sparta_allocate(sdfs, hint);
            }
        }
    }
}

static void write_data(const struct sdfs *sdfs, const struct chain *chain, struct span bytes)
{
    for (size_t at = 0, place = 0; at < bytes.size; at += sdfs->sector_size, place++) {
        uint32_t sector = chain->data.items[place];
        size_t size = MIN(bytes.size - at, sdfs->sector_size);

        if (memcmp(sparta_sector(sdfs, sector), bytes.data + at, size) != 0) {
            memcpy(sparta_edit(sdfs, sector), bytes.data + at, size);
        }
    }
}

/* Puts the bytes into the record's chain, or into a new one, and makes the record say so. */
static int write_file(struct sdfs *sdfs, uint8_t *record, struct span bytes, bool same_size,
                      struct error *error)
{
    struct chain chain = sparta_chain(sdfs, record_map(record));
    bool dense = chain.units == chain.maps.count + chain.data.count;
    size_t places = sparta_places(sdfs, bytes.size);
    size_t maps = maps_for(sdfs, (uint32_t)places);
    int status = 0;

    if (same_size && dense && chain.fault == CHAIN_SOUND) {
        places = MAX(places, chain.data.count);
        maps = MAX(maps, chain.maps.count);
    }
    uint32_t lacking = keep_own(sdfs, &chain.maps, maps) + keep_own(sdfs, &chain.data, places);
    if (lacking > sparta_available(sdfs)) {
        status = fail(error, ENOSPC, "the disk is full: this takes %u more sectors, and %u are free", lacking,
                      sparta_available(sdfs));
    } else {
        fill_gaps(sdfs, &chain, record[RECORD_FLAGS] & FLAG_FOLDER ? HEADER_FOLDER_HINT : HEADER_FILE_HINT);
        sparta_chain_write(sdfs, &chain);
        write_data(sdfs, &chain, bytes);
        sparta_move_boot_file(sdfs, record_map(record), chain.maps.items[0]);
        put_le16(record + RECORD_MAP, chain.maps.items[0]);
        record_set_length(record, bytes.size);
    }
    sparta_chain_free(&chain);
    return status;
}

static struct record new_record(const struct entry *entry, uint8_t flags)
{
    struct record record = {{flags}};

    memcpy(record.bytes + RECORD_NAME, entry->name.bytes, NAME_SIZE);
    sparta_put_attrs(record.bytes, &entry->attrs);
    return record;
}

static int store_as(struct sdfs *sdfs, struct entry *entry, struct record record, struct span bytes,
                    struct error *error)
{
    uint32_t id = entry->id;
    int status = id == ROOT_ID ? sparta_take_record(sdfs, entry->folder, &id, error) : 0;

    status = status < 0 ? status : write_file(sdfs, record.bytes, bytes, keeps_size(entry, bytes), error);
    status = status < 0 ? status : sparta_write_record(sdfs, id, &record, error);
    if (status == 0) {
        sparta_conclude(sdfs);
        *entry = sparta_entry(sdfs, entry->folder, id);
    }
    return status;
}

int sparta_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                 struct error *error)
{
    struct record record = new_record(entry, FLAG_IN_USE);
    int status = check_size(bytes.size, error);

    (void)extent;
    if (entry->id != ROOT_ID) {
        record = sparta_record(fs->state, entry->id);
        struct attrs attrs = entry->attrs;

        /* As under the DOS, a file that has changed is no longer archived. */
        attrs.own[OWN_FLAGS] &= (uint8_t) ~(record.bytes[RECORD_FLAGS] & FLAG_ARCHIVED);
        memcpy(record.bytes + RECORD_NAME, entry->name.bytes, NAME_SIZE);
        sparta_put_attrs(record.bytes, &attrs);
    }
    return status < 0 ? status : store_as(fs->state, entry, record, bytes, error);
}

int sparta_make_folder(struct fs *fs, struct entry *entry, struct error *error)
{
    struct record record = new_record(entry, FLAG_IN_USE | FLAG_FOLDER);
    struct record header = record;

    put_le16(header.bytes + RECORD_MAP, sparta_first_map(fs->state, entry->folder));
    record_set_length(header.bytes, RECORD_SIZE);
    return store_as(fs->state, entry, record, (struct span){header.bytes, RECORD_SIZE}, error);
}
