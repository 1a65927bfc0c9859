#include "fs/sparta/directory.h"

#include "fs/sparta/bitmap.h"

enum {
    MAX_ENTRIES = 1423,
    MAX_ENTRIES_1_1 = 126,
};

struct directory sparta_directory(struct sdfs *sdfs, uint32_t first)
{
    struct directory directory = {.first = first, .chain = sparta_chain(sdfs, first)};
    const struct chain *chain = &directory.chain;
    uint32_t places = 0;

    while (places < chain->sound_places && chain_sector_at(chain, places) != 0) {
        places++;
    }
    if (places == 0) {
        return directory;
    }
    size_t length = record_length(sector_or_zeros(sdfs->disk, chain->data.items[0] - 1));
    size_t reach = MIN((size_t)places * sdfs->sector_size, (size_t)MAX_NUMBER * RECORD_SIZE);

    sparta_chain_read(sdfs, chain, MIN(length, reach), &directory.bytes);
    directory.whole = length >= RECORD_SIZE && length <= reach;
    while (directory.count < directory.bytes.size / RECORD_SIZE &&
           (directory.count == 0 || directory_record(&directory, directory.count)[RECORD_FLAGS] != 0)) {
        directory.count++;
    }
    return directory;
}

void sparta_directory_free(struct directory *directory)
{
    sparta_chain_free(&directory->chain);
    buf_free(&directory->bytes);
}

uint32_t sparta_first_map(struct sdfs *sdfs, uint32_t id)
{
    return id == ROOT_ID ? sdfs->root : record_map(sparta_record(sdfs, id).bytes);
}

/* The part of a record that lies in one sector. */
struct part {
    uint32_t sector;
    size_t offset;
    size_t size;
};

/* Only the links are followed, so that one record costs far less than its directory. */
static struct part find_part(const struct sdfs *sdfs, uint32_t id, size_t done)
{
    size_t at = (size_t)(id & MAX_NUMBER) * RECORD_SIZE + done;
    size_t place = at / sdfs->sector_size;
    const uint8_t *map = sector_or_zeros(sdfs->disk, (id >> ID_SHIFT) - 1);

    for (; place >= sdfs->map_slots; place -= sdfs->map_slots) {
        map = sector_or_zeros(sdfs->disk, get_le16(map + MAP_NEXT) - 1U);
    }
    at %= sdfs->sector_size;
    return (struct part){get_le16(map + MAP_SLOTS + place * SLOT_SIZE), at,
                         MIN(RECORD_SIZE - done, sdfs->sector_size - at)};
}

struct record sparta_record(struct sdfs *sdfs, uint32_t id)
{
    struct record record;

    for (size_t done = 0; done < RECORD_SIZE;) {
        struct part part = find_part(sdfs, id, done);

        memcpy(record.bytes + done, sector_or_zeros(sdfs->disk, part.sector - 1) + part.offset, part.size);
        done += part.size;
    }
    return record;
}

int sparta_write_record(struct sdfs *sdfs, uint32_t id, const struct record *record, struct error *error)
{
    for (size_t done = 0; done < RECORD_SIZE;) {
        struct part part = find_part(sdfs, id, done);
        uint8_t *bytes = sparta_is_system(sdfs, part.sector) ? NULL : sparta_edit(sdfs, part.sector);

        if (!bytes) {
            return fail(error, EIO, "sector %u of the directory cannot be read", part.sector);
        }
        memcpy(bytes + part.offset, record->bytes + done, part.size);
        done += part.size;
    }
    return 0;
}

static uint32_t most_entries(const struct sdfs *sdfs)
{
    return sdfs->version == VERSION_1_1 ? MAX_ENTRIES_1_1 : MAX_ENTRIES;
}

/* The first record from `number` on that is not in use, or the one after the last. */
static uint32_t next_unused(const struct directory *directory, uint32_t number)
{
    while (number < directory->count && (directory_record(directory, number)[RECORD_FLAGS] & FLAG_IN_USE)) {
        number++;
    }
    return number;
}

static uint32_t last_place(const struct sdfs *sdfs, uint32_t number)
{
    return sparta_places(sdfs, (size_t)(number + 1) * RECORD_SIZE) - 1;
}

/* How many sectors the directory lacks to hold this record. */
static uint32_t growth(const struct sdfs *sdfs, const struct chain *chain, uint32_t number)
{
    uint32_t place = last_place(sdfs, number);

    return chain_sector_at(chain, place) != 0 ? 0 : place < chain->maps.count * sdfs->map_slots ? 1 : 2;
}

const struct vacancy *sparta_vacancy(struct sdfs *sdfs, uint32_t folder)
{
    struct vacancy *vacancy = &sdfs->vacancy;

    if (vacancy->known && vacancy->folder == folder) {
        return vacancy;
    }
    struct directory directory = sparta_directory(sdfs, sparta_first_map(sdfs, folder));
    uint32_t records = MAX(directory.count, 1) - 1;
    uint32_t total = MAX(most_entries(sdfs), records);

    *vacancy = (struct vacancy){true, folder, total, total - records,
                                growth(sdfs, &directory.chain, next_unused(&directory, 1))};
    for (uint32_t number = 0; (number = next_unused(&directory, number + 1)) < directory.count;) {
        vacancy->free_slots++;
    }
    sparta_directory_free(&directory);
    return vacancy;
}

/* The folder's claims were counted before it had this sector. */
static uint32_t allocate_for_directory(struct sdfs *sdfs)
{
    uint32_t sector = sparta_allocate(sdfs, HEADER_FOLDER_HINT);

    sdfs->fs->claims[sector - 1]++;
    return sector;
}

static int grow(struct sdfs *sdfs, struct chain *chain, uint32_t number, struct error *error)
{
    uint32_t lacking = growth(sdfs, chain, number);
    uint32_t place = last_place(sdfs, number);

    if (lacking > sparta_available(sdfs)) {
        return fail(error, ENOSPC, "the disk is full: there is no room for the directory to grow");
    }
    if (lacking == 0) {
        return 0;
    }
    if (lacking > 1) {
        sector_list_add(&chain->maps, allocate_for_directory(sdfs));
    }
    if (place == chain->data.count) {
        sector_list_add(&chain->data, 0);
    }
    chain->data.items[place] = allocate_for_directory(sdfs);
    sparta_chain_write(sdfs, chain);
    return 0;
}

static int append(struct sdfs *sdfs, struct directory *directory, struct error *error)
{
    if (!directory->whole || directory->chain.fault != CHAIN_SOUND) {
        return fail(error, EIO, "the directory is damaged, and cannot grow; `flop check` says more");
    }
    if (directory->count > most_entries(sdfs)) {
        return fail(error, ENOSPC, "the directory is full: it holds %u entries", most_entries(sdfs));
    }
    struct record header = sparta_record(sdfs, id_of(directory->first, 0));
    int status = grow(sdfs, &directory->chain, directory->count, error);

    record_set_length(header.bytes, (size_t)(directory->count + 1) * RECORD_SIZE);
    return status < 0 ? status : sparta_write_record(sdfs, id_of(directory->first, 0), &header, error);
}

int sparta_take_record(struct sdfs *sdfs, uint32_t folder, uint32_t *id, struct error *error)
{
    struct directory directory = sparta_directory(sdfs, sparta_first_map(sdfs, folder));
    uint32_t number = next_unused(&directory, 1);
    int status = number < directory.count ? 0 : append(sdfs, &directory, error);

    *id = id_of(directory.first, number);
    sparta_directory_free(&directory);
    return status;
}
