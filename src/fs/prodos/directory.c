#include "fs/prodos/directory.h"

#include <stdlib.h>

#include "fs/prodos/bitmap.h"

static void add_block(struct prodos *prodos, struct folder *folder, uint32_t block)
{
    folder->blocks = mem_grow(folder->blocks, folder->count, sizeof *folder->blocks);
    folder->blocks[folder->count++] = block;
    prodos->folders[block] = folder;
}

static struct folder *walk_folder(struct prodos *prodos, uint32_t key, uint32_t place)
{
    struct folder *folder = mem_alloc(1, sizeof *folder);
    uint8_t scratch[BLOCK_SIZE];

    *folder = (struct folder){.place = place, .first_free = 1};
    for (uint32_t block = key; block != 0;) {
        if (block >= prodos->blocks || prodos->folders[block]) {
            folder->breakage = block >= prodos->blocks ? WILD_POINTER : TANGLED;
            break;
        }
        const uint8_t *bytes = block_view(prodos->disk, block, scratch);
        if (!bytes) {
            folder->breakage = UNREADABLE;
            break;
        }
        for (size_t slot = block == key; slot < BLOCK_SLOTS; slot++) {
            folder->live += bytes[FIRST_SLOT + slot * SLOT_SIZE] >> 4 != STORAGE_NONE;
        }
        add_block(prodos, folder, block);
        block = get_le16(bytes + LINK_NEXT);
    }
    return folder;
}

struct folder *prodos_add_folder(struct prodos *prodos, const struct record *record)
{
    uint32_t key = get_le16(record->bytes + SLOT_KEY);

    if (key == 0 || key >= prodos->blocks || prodos->folders[key]) {
        return NULL;
    }
    struct record header = prodos_record(prodos, key * BLOCK_SLOTS);
    return record_storage(&header) == STORAGE_FOLDER_HEADER ? walk_folder(prodos, key, record->place) : NULL;
}

void prodos_load_folders(struct prodos *prodos)
{
    struct sector_list keys = {0};

    prodos->folders = mem_alloc(prodos->blocks, sizeof(struct folder *));
    walk_folder(prodos, ROOT_BLOCK, 0);
    sector_list_add(&keys, ROOT_BLOCK);
    for (size_t i = 0; i < keys.count; i++) {
        for (struct slots slots = {.prodos = prodos, .folder = prodos->folders[keys.items[i]]};
             prodos_next_slot(&slots);) {
            if (record_storage(&slots.record) == STORAGE_FOLDER && prodos_add_folder(prodos, &slots.record)) {
                sector_list_add(&keys, get_le16(slots.record.bytes + SLOT_KEY));
            }
        }
    }
    free(keys.items);
}

void prodos_drop_folder(struct prodos *prodos, struct folder *folder)
{
    for (uint32_t i = 0; i < folder->count; i++) {
        prodos->folders[folder->blocks[i]] = NULL;
    }
    free(folder->blocks);
    free(folder);
}

void prodos_free_folders(struct prodos *prodos)
{
    for (uint32_t block = 0; prodos->folders && block < prodos->blocks; block++) {
        if (prodos->folders[block]) {
            prodos_drop_folder(prodos, prodos->folders[block]);
        }
    }
    free(prodos->folders);
}

struct folder *prodos_folder_of(const struct prodos *prodos, const struct record *record)
{
    uint32_t key = get_le16(record->bytes + SLOT_KEY);
    bool leads = record_storage(record) == STORAGE_FOLDER && key < prodos->blocks;
    struct folder *folder = leads ? prodos->folders[key] : NULL;

    return folder && folder->place == record->place ? folder : NULL;
}

struct folder *prodos_folder(const struct prodos *prodos, uint32_t id)
{
    if (id == ROOT_ID) {
        return prodos->folders[ROOT_BLOCK];
    }
    struct record record = prodos_record(prodos, place_of_id(id));
    return prodos_folder_of(prodos, &record);
}

bool prodos_next_slot(struct slots *slots)
{
    uint32_t number = ++slots->number;

    if (!slots->folder || number > folder_slots(slots->folder)) {
        return false;
    }
    uint32_t block = slots->folder->blocks[number / BLOCK_SLOTS];
    if (record_block(&slots->record) != block) {
        block_read(slots->prodos->disk, block, slots->block);
    }
    slots->record = prodos_record_in(slots->block, block, number % BLOCK_SLOTS);
    return true;
}

static int grow(struct prodos *prodos, struct folder *folder, struct error *error)
{
    uint32_t last = folder->blocks[folder->count - 1];
    uint8_t bytes[BLOCK_SIZE] = {0};
    uint32_t block = 0;

    if (!folder_can_grow(folder)) {
        return fail(error, ENOSPC, "the directory is full");
    }
    put_le16(bytes + LINK_PREVIOUS, last);
    int status = prodos_allocate(prodos, &block, error);
    status = status < 0 ? status : block_write(prodos->disk, block, bytes, error);
    if (status < 0) {
        return status;
    }
    block_read(prodos->disk, last, bytes);
    put_le16(bytes + LINK_NEXT, block);
    status = block_write(prodos->disk, last, bytes, error);
    add_block(prodos, folder, block);
    block_claim(prodos->fs, block, true);

    struct record record = prodos_record(prodos, folder->place);
    put_le16(record.bytes + SLOT_USED, folder->count);
    put_length(record.bytes + SLOT_LENGTH, folder->count * BLOCK_SIZE);
    return status < 0 ? status : prodos_write_record(prodos, &record, error);
}

int prodos_take_slot(struct prodos *prodos, struct folder *folder, struct record *record, uint32_t *number,
                     struct error *error)
{
    if (!folder) {
        return fail(error, EIO, "the folder cannot be read");
    }
    int status = folder->live >= folder_slots(folder) ? grow(prodos, folder, error) : 0;
    struct slots slots = {.prodos = prodos, .folder = folder, .number = folder->first_free - 1};

    while (status == 0 && prodos_next_slot(&slots)) {
        if (record_storage(&slots.record) == STORAGE_NONE) {
            *number = slots.number;
            folder->first_free = slots.number + 1;
            record->place = slots.record.place;
            put_le16(record->bytes + SLOT_HEADER, folder->blocks[0]);
            return prodos_count_slot(prodos, record->place, true, error);
        }
    }
    return status < 0 ? status : fail(error, ENOSPC, "the directory is full");
}

int prodos_count_slot(struct prodos *prodos, uint32_t place, bool live, struct error *error)
{
    struct folder *folder = prodos->folders[place / BLOCK_SLOTS];

    if (!folder) {
        return fail(error, EIO, "the folder cannot be read");
    }
    struct record header = prodos_record(prodos, folder->blocks[0] * BLOCK_SLOTS);
    unsigned stated = get_le16(header.bytes + HEADER_COUNT);

    folder->live = live ? folder->live + 1 : folder->live - 1;
    for (uint32_t i = 0; !live && i * BLOCK_SLOTS < folder->first_free && i < folder->count; i++) {
        if (folder->blocks[i] == place / BLOCK_SLOTS) {
            folder->first_free = MIN(folder->first_free, i * BLOCK_SLOTS + place % BLOCK_SLOTS);
        }
    }
    /* ProDOS fails on a wrong count, so it is put right unless some entries are out of reach. */
    stated = live ? stated + 1 : MAX(stated, 1) - 1;
    put_le16(header.bytes + HEADER_COUNT, folder->breakage == INTACT ? folder->live : stated);
    return prodos_write_record(prodos, &header, error);
}

struct record prodos_new_header(uint32_t block, enum storage storage, const struct stored_name *name,
                                struct date date)
{
    struct record header = {.place = block * BLOCK_SLOTS};

    record_set_storage(&header, storage);
    prodos_put_name(&header, name);
    prodos_put_date(header.bytes + SLOT_CREATED, date);
    header.bytes[HEADER_MARK] = storage == STORAGE_FOLDER_HEADER ? FOLDER_MARK : 0;
    header.bytes[SLOT_ACCESS] = ACCESS_OF_HEADER;
    header.bytes[HEADER_SLOT_SIZE] = SLOT_SIZE;
    header.bytes[HEADER_BLOCK_SLOTS] = BLOCK_SLOTS;
    return header;
}

int prodos_tie_header(struct prodos *prodos, const struct record *record, struct error *error)
{
    struct record header = prodos_record(prodos, get_le16(record->bytes + SLOT_KEY) * (uint32_t)BLOCK_SLOTS);
    struct stored_name name = prodos_get_name(record);

    record_set_storage(&header, STORAGE_FOLDER_HEADER);
    prodos_put_name(&header, &name);
    put_le16(header.bytes + HEADER_PARENT_BLOCK, record_block(record));
    header.bytes[HEADER_PARENT_SLOT] = (uint8_t)(record->place % BLOCK_SLOTS + 1);
    header.bytes[HEADER_PARENT_SLOT_SIZE] = SLOT_SIZE;
    return prodos_write_record(prodos, &header, error);
}
