/* Reading and writing the slots of directories. */
#include "fs/ataridos/directory.h"

#include "fs/common/claims.h"

static size_t slot_offset(uint32_t id)
{
    return (size_t)(id % SECTOR_SLOTS) * ENTRY_SIZE;
}

static struct slot parse(uint32_t id, const uint8_t *raw)
{
    return (struct slot){id, raw[ENTRY_FLAGS], get_le16(raw + ENTRY_COUNT), get_le16(raw + ENTRY_START)};
}

struct slots ataridos_slots(struct disk *disk, uint32_t first_sector)
{
    uint32_t first = first_sector * DIRECTORY_SLOTS;
    return (struct slots){.disk = disk, .next = first, .end = first + DIRECTORY_SLOTS};
}

bool ataridos_next_slot(struct slots *slots)
{
    for (; slots->next < slots->end; slots->next += SECTOR_SLOTS) {
        slots->raw = slot_offset(slots->next) == 0
                         ? disk_read(slots->disk, ataridos_slot_sector(slots->next) - 1)
                         : slots->raw + ENTRY_SIZE;
        if (slots->raw) {
            if (slots->raw[ENTRY_FLAGS] == 0) {
                return false;
            }
            slots->slot = parse(slots->next++, slots->raw);
            return true;
        }
    }
    return false;
}

bool ataridos_pass_end(struct slots *slots)
{
    return slots->next < slots->end && ++slots->next < slots->end;
}

bool ataridos_can_be_typed(const uint8_t *name)
{
    for (size_t i = 0; i < NAME_SIZE; i++) {
        uint8_t c = name[i];
        bool after_blank = i != 0 && i != STEM_SIZE && name[i - 1] == ' ';
        bool ordinary =
            (c >= '0' && c <= '9') || (c >= '@' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_';
        if (c == ' ' ? i == 0 : !ordinary || after_blank) {
            return false;
        }
    }
    return true;
}

struct slot ataridos_slot(const struct dos *dos, uint32_t id)
{
    const uint8_t *sector = ataridos_sector(dos, ataridos_slot_sector(id));
    return sector ? parse(id, sector + slot_offset(id)) : (struct slot){.id = id};
}

uint32_t ataridos_folder_start(const struct dos *dos, uint32_t folder)
{
    return folder == ROOT_ID ? ROOT_SECTOR : ataridos_slot(dos, folder).start;
}

bool ataridos_can_hold_folder(const struct dos *dos, uint32_t start)
{
    for (uint32_t sector = start; sector < start + DIRECTORY_SECTORS; sector++) {
        if (sector > dos->layout.last || ataridos_is_system(&dos->layout, sector)) {
            return false;
        }
    }
    return ataridos_sector(dos, start) != NULL;
}

void ataridos_count_slots(const struct dos *dos, uint32_t folder, struct space *space)
{
    uint32_t start = ataridos_folder_start(dos, folder);
    space->total_slots = DIRECTORY_SLOTS;
    space->free_slots = 0;
    struct slots slots = ataridos_slots(dos->disk, start);
    while (ataridos_next_slot(&slots)) {
        space->free_slots += slots.slot.flags & FLAG_DELETED ? 1 : 0;
    }
    for (uint32_t id = slots.next; id < slots.end && ataridos_sector(dos, ataridos_slot_sector(id));) {
        uint32_t rest = SECTOR_SLOTS - id % SECTOR_SLOTS;
        space->free_slots += rest;
        id += rest;
    }
}

static bool holds_file_data(struct dos *dos, uint32_t sector)
{
    if (ataridos_is_system(&dos->layout, sector)) {
        return false;
    }
    fs_count_claims(dos->fs);
    return dos->fs->claims[sector - 1] > 1 && ataridos_footprint(dos, sector)->entry != ROOT_ID;
}

static int edit_slot(struct dos *dos, uint32_t id, uint8_t **raw, struct error *error)
{
    uint32_t number = ataridos_slot_sector(id);
    if (holds_file_data(dos, number)) {
        return fail(error, EIO, "sector %u of the directory is also part of a file", number);
    }
    uint8_t *sector = ataridos_edit(dos, number);
    if (!sector) {
        return fail(error, EIO, "sector %u of the directory cannot be read", number);
    }
    *raw = sector + slot_offset(id);
    return 0;
}

/* Whatever lies past the end of a directory must not come into view when the end moves. */
static int end_directory_at(struct dos *dos, uint32_t id, struct error *error)
{
    if (ataridos_slot_number(id) == 0 || ataridos_slot(dos, id).flags == 0) {
        return 0;
    }
    uint8_t *raw;
    int status = edit_slot(dos, id, &raw, error);
    if (status == 0) {
        raw[ENTRY_FLAGS] = 0;
    }
    return status;
}

int ataridos_take_slot(struct dos *dos, uint32_t folder, uint32_t *id, struct error *error)
{
    struct slots slots = ataridos_slots(dos->disk, ataridos_folder_start(dos, folder));
    while (ataridos_next_slot(&slots)) {
        if (slots.slot.flags & FLAG_DELETED) {
            *id = slots.slot.id;
            return 0;
        }
    }
    if (slots.next == slots.end) {
        return fail(error, ENOSPC, "the directory is full: it holds %d entries", DIRECTORY_SLOTS);
    }
    *id = slots.next;
    return end_directory_at(dos, *id + 1, error);
}

int ataridos_write_slot(struct dos *dos, const struct slot *slot, const struct stored_name *name,
                        struct error *error)
{
    uint8_t *raw;
    int status = edit_slot(dos, slot->id, &raw, error);
    if (status < 0) {
        return status;
    }
    raw[ENTRY_FLAGS] = slot->flags;
    put_le16(raw + ENTRY_COUNT, slot->count);
    put_le16(raw + ENTRY_START, slot->start);
    if (name) {
        memcpy(raw + ENTRY_NAME, name->bytes, NAME_SIZE);
    }
    return 0;
}
