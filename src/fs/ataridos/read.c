/* Listing and reading files, live and deleted. */
#include "fs/ataridos/read.h"

#include "fs/ataridos/vtoc.h"
#include "fs/common/claims.h"

uint8_t ataridos_closed_flags(const struct dos *dos, uint8_t flags, bool high)
{
    return flags == FLAGS_DOS2_FILE && high && dos->layout.has_vtoc2 ? FLAGS_HIGH_FILE : flags;
}

/* Whether a deleted entry's sectors form a whole chain of this kind, of the length that it counts. */
static bool is_whole(struct chain *chain)
{
    ataridos_measure(chain);
    return chain->fault == CHAIN_SOUND && chain->length == chain->slot.count && !chain->unnumbered &&
           ((chain->slot.flags & FLAG_DOS2) || ataridos_has_dos1_end(chain));
}

/* Deleting wipes out the flags that say how a file is linked, so each way is tried, the disk's own first. */
static bool recover_flags(struct dos *dos, struct slot *slot)
{
    const uint8_t kinds[] = {dos->layout.file_flags, FLAGS_DOS2_FILE, FLAGS_DOS1_FILE};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        slot->flags = kinds[i];
        struct chain chain = ataridos_chain(dos, *slot, slot->count);
        if (is_whole(&chain)) {
            return true;
        }
    }
    slot->flags = kinds[0];
    return false;
}

static bool is_untouched(struct dos *dos, uint32_t sector)
{
    return ataridos_is_marked_free(dos, sector) && dos->fs->claims[sector - 1] == 0;
}

/* Only an empty subdirectory can be deleted, so it has deleted entries, which are counted, and then zeros. */
static bool holds_emptied_directory(struct dos *dos, uint32_t start, unsigned *entries)
{
    struct slots slots = ataridos_slots(dos->disk, start);
    for (*entries = 0; ataridos_next_slot(&slots); ++*entries) {
        if (!(slots.slot.flags & FLAG_DELETED) || !ataridos_can_be_typed(slots.raw + ENTRY_NAME)) {
            return false;
        }
    }
    for (uint32_t id = slots.next; id < slots.end; id++) {
        const uint8_t *sector = ataridos_sector(dos, ataridos_slot_sector(id));
        if (!sector || !all_bytes(sector + (size_t)(id % SECTOR_SLOTS) * ENTRY_SIZE, ENTRY_SIZE, 0)) {
            return false;
        }
    }
    return true;
}

/* Deleting wipes out the flag, so a subdirectory is known by what its sectors hold. */
static bool was_folder(struct dos *dos, struct slot slot)
{
    unsigned entries;
    if (slot.count != DIRECTORY_SECTORS || !ataridos_can_hold_folder(dos, slot.start)) {
        return false;
    }
    for (uint32_t sector = slot.start; sector < slot.start + DIRECTORY_SECTORS; sector++) {
        if (!is_untouched(dos, sector) || !ataridos_sector(dos, sector)) {
            return false;
        }
    }
    return holds_emptied_directory(dos, slot.start, &entries) && (entries > 0 || dos->fs->has_folders);
}

static void measure_deleted(struct dos *dos, struct slot slot, struct entry *entry)
{
    entry->deleted = true;
    entry->damaged = true;
    if (!is_untouched(dos, MAX(slot.start, 1))) {
        return;
    }
    bool whole = recover_flags(dos, &slot);
    if (!whole && was_folder(dos, slot)) {
        entry->is_folder = true;
        entry->damaged = false;
        entry->units = DIRECTORY_SECTORS;
        return;
    }
    struct chain chain = ataridos_chain(dos, slot, slot.count);
    ataridos_measure(&chain);
    chain = ataridos_chain(dos, slot, chain.length);
    while (ataridos_step(&chain) && !chain.unnumbered && is_untouched(dos, chain.sector)) {
        entry->units = chain.length;
        entry->size = chain.size;
    }
    entry->damaged = !whole || entry->units != slot.count;
}

static void measure_live(struct dos *dos, struct slot slot, struct entry *entry)
{
    entry->attrs.locked = slot.flags & FLAG_LOCKED;
    entry->is_folder = slot.flags & FLAG_FOLDER;
    if (entry->is_folder) {
        entry->damaged = !ataridos_can_hold_folder(dos, slot.start);
        entry->units = entry->damaged ? 0 : DIRECTORY_SECTORS;
        return;
    }
    struct chain chain = ataridos_chain(dos, slot, UINT32_MAX);
    ataridos_measure_live(&chain);
    entry->units = chain.length;
    entry->size = chain.size;
    entry->damaged = chain.fault != CHAIN_SOUND && !ataridos_is_label(&chain);
}

void ataridos_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out)
{
    struct dos *dos = fs->state;
    for (struct slots slots = ataridos_slots(fs->disk, ataridos_folder_start(dos, folder));
         ataridos_next_slot(&slots);) {
        struct slot slot = slots.slot;
        if (deleted ? !(slot.flags & FLAG_DELETED) : !ataridos_is_listed(slot.flags)) {
            continue;
        }
        struct entry entry = {.id = slot.id, .folder = folder, .position = ataridos_slot_number(slot.id)};
        memcpy(entry.name.bytes, slots.raw + ENTRY_NAME, NAME_SIZE);
        (deleted ? measure_deleted : measure_live)(dos, slot, &entry);
        entries_add(out, &entry);
    }
}

struct chain ataridos_file_chain(struct dos *dos, const struct entry *entry)
{
    struct slot slot = ataridos_slot(dos, entry->id);
    if (entry->deleted) {
        recover_flags(dos, &slot);
    }
    return ataridos_chain(dos, slot, entry->units);
}

int ataridos_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                  struct error *error)
{
    struct dos *dos = fs->state;
    struct chain chain = ataridos_file_chain(dos, entry);
    chain.reads = true;
    buf_reserve(out, entry->size);
    while (ataridos_step(&chain)) {
        buf_add(out, chain.data, extent == RAW ? dos->layout.sector_size : chain.used);
    }
    if (entry->deleted) {
        return entry->damaged ? fail(error, EIO, "its sectors have been used again since it was deleted") : 0;
    }
    if (chain.fault != CHAIN_SOUND && !ataridos_is_label(&chain)) {
        return fail(error, EIO, "its chain is broken: sector %u %s", chain.next, ataridos_fault_text(&chain));
    }
    return 0;
}

static void add_run(const struct dos *dos, uint32_t first, uint32_t count, struct sector_list *out)
{
    for (uint32_t sector = first; sector < first + count && sector <= dos->layout.last; sector++) {
        sector_list_add(out, sector - 1);
    }
}

void ataridos_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out)
{
    struct dos *dos = fs->state;
    const struct layout *layout = &dos->layout;
    const struct route *route = entry ? ataridos_route(dos, entry->id) : NULL;
    if (route) {
        for (size_t i = 0; i < route->sectors.count; i++) {
            sector_list_add(out, route->sectors.items[i]);
        }
    } else if (!entry) {
        add_run(dos, 1, layout->variant->boot_sectors, out);
        add_run(dos, ROOT_SECTOR - layout->vtoc_sectors, layout->vtoc_sectors + DIRECTORY_SECTORS, out);
        add_run(dos, VTOC2_SECTOR, layout->has_vtoc2 ? 1 : 0, out);
    } else if (entry->is_folder) {
        add_run(dos, ataridos_slot(dos, entry->id).start, entry->units, out);
    } else {
        for (struct chain chain = ataridos_file_chain(dos, entry); ataridos_step(&chain);) {
            sector_list_add(out, chain.sector - 1);
        }
    }
}

uint32_t ataridos_dangling(struct fs *fs, const struct entry *entry)
{
    if (entry->is_folder || (!entry->damaged && entry->units > 0)) {
        return NO_SECTOR;
    }
    struct chain chain = ataridos_file_chain(fs->state, entry);
    ataridos_finish(&chain);
    return chain.next != 0 ? chain.next - 1 : NO_SECTOR;
}
