/* Writing a file's bytes into a chain. */
#include "fs/ataridos/store.h"

#include <stdlib.h>

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/vtoc.h"

/* The sectors that a file is to have, in order. The first `kept` were its own already. */
struct plan {
    uint32_t *sectors;
    uint32_t count;
    uint32_t kept;
};

void ataridos_space(struct fs *fs, uint32_t folder, struct space *space)
{
    struct dos *dos = fs->state;
    space->free_units = ataridos_available(dos);
    space->total_units = MAX(ataridos_capacity(&dos->layout), space->free_units);
    space->stated_units = ataridos_stated_free(dos);
    ataridos_count_slots(dos, folder, space);
}

/* Even an empty file owns a sector. */
static uint32_t sectors_for(const struct dos *dos, size_t size)
{
    return (uint32_t)MAX(pieces(size, dos->layout.data_size), 1);
}

static bool keeps_shape(const struct entry *old, struct span bytes)
{
    return old && old->id != ROOT_ID && !old->damaged && old->size == bytes.size;
}

int ataridos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                  struct span bytes, struct cost *cost, struct error *error)
{
    (void)attrs, (void)extent, (void)error;
    cost->units = keeps_shape(old, bytes) ? old->units : sectors_for(fs->state, bytes.size);
    cost->slots = old ? 0 : 1;
    return 0;
}

static bool is_cross_linked(struct dos *dos, const struct entry *entry)
{
    for (struct chain chain = ataridos_file_chain(dos, entry); ataridos_step(&chain);) {
        if (dos->fs->claims[chain.sector - 1] != 0) {
            return true;
        }
    }
    return false;
}

/* Leaves the trailers alone: programs that use NOTE and POINT remember where in the chain their data is. */
static int overwrite(struct dos *dos, const struct entry *entry, struct span bytes, struct error *error)
{
    struct chain chain = ataridos_file_chain(dos, entry);
    for (chain.reads = true; ataridos_step(&chain);) {
        const uint8_t *part = bytes.data + chain.size - chain.used;
        if (memcmp(chain.data, part, chain.used) != 0) {
            memcpy(ataridos_edit(dos, chain.sector), part, chain.used);
        }
    }
    return chain.size == bytes.size ? 0 : fail(error, EIO, "sector %u cannot be read", chain.next);
}

static void keep_own_sectors(struct dos *dos, const struct entry *entry, struct plan *plan)
{
    for (struct chain chain = ataridos_file_chain(dos, entry); ataridos_step(&chain);) {
        if (plan->kept < plan->count && ataridos_is_usable(&dos->layout, chain.sector) &&
            fs_allocatable(dos->fs, chain.sector - 1)) {
            plan->sectors[plan->kept++] = chain.sector;
            ataridos_mark(dos, chain.sector, true);
        } else {
            ataridos_release(dos, chain.sector);
        }
    }
}

static int take_new_sectors(struct dos *dos, struct plan *plan, struct error *error)
{
    if (plan->count - plan->kept > ataridos_available(dos)) {
        return fail(error, ENOSPC, "the disk is full: the file needs %u sectors, and there is room for %u",
                    plan->count, plan->kept + ataridos_available(dos));
    }
    for (uint32_t i = plan->kept; i < plan->count; i++) {
        plan->sectors[i] = ataridos_next_available(dos, 0);
        ataridos_mark(dos, plan->sectors[i], true);
    }
    return 0;
}

static int write_chain(struct dos *dos, const struct plan *plan, struct slot *slot, struct span bytes,
                       struct error *error)
{
    bool high = false;
    slot->flags = dos->layout.file_flags;
    for (uint32_t i = 0; i < plan->count; i++) {
        uint32_t sector = plan->sectors[i];
        uint8_t *data = i < plan->kept ? ataridos_edit(dos, sector) : disk_replace(dos->disk, sector - 1);
        if (!data) {
            return fail(error, EIO, "sector %u cannot be written", sector);
        }
        size_t offset = (size_t)i * dos->layout.data_size;
        size_t used = MIN(bytes.size - offset, dos->layout.data_size);
        memcpy(data, bytes.data + offset, used);
        ataridos_put_trailer(dos, data, slot, i, i + 1 < plan->count ? plan->sectors[i + 1] : 0, used);
        ataridos_footprint(dos, sector)->entry = slot->id;
        high |= sector >= FIRST_HIGH_SECTOR;
    }
    slot->flags = ataridos_closed_flags(dos, slot->flags, high);
    slot->count = plan->count;
    slot->start = plan->sectors[0];
    return 0;
}

static int rewrite(struct dos *dos, struct entry *entry, struct slot *slot, struct span bytes,
                   struct error *error)
{
    struct plan plan = {.count = sectors_for(dos, bytes.size)};
    plan.sectors = mem_alloc(plan.count, sizeof *plan.sectors);
    if (entry->id != ROOT_ID) {
        ataridos_reconsider(dos, ataridos_dangling(dos->fs, entry));
        keep_own_sectors(dos, entry, &plan);
    }
    int status = take_new_sectors(dos, &plan, error);
    if (status == 0) {
        status = write_chain(dos, &plan, slot, bytes, error);
        ataridos_settle(dos, false);
        entry->units = plan.count;
    }
    free(plan.sectors);
    return status;
}

int ataridos_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes,
                   struct error *error)
{
    (void)extent;
    struct dos *dos = fs->state;
    struct slot slot = {.id = entry->id};
    int status = entry->id == ROOT_ID ? ataridos_take_slot(dos, entry->folder, &slot.id, error) : 0;
    if (status < 0) {
        return status;
    }
    if (keeps_shape(entry, bytes) && !is_cross_linked(dos, entry)) {
        slot = ataridos_slot(dos, entry->id);
        status = overwrite(dos, entry, bytes, error);
    } else {
        status = rewrite(dos, entry, &slot, bytes, error);
    }
    if (status < 0) {
        return status;
    }
    slot.flags = ataridos_with_lock(slot.flags, entry->attrs.locked);
    status = ataridos_write_slot(dos, &slot, &entry->name, error);
    ataridos_follow_dos_sys(dos, entry->folder, &entry->name);
    entry->id = slot.id;
    entry->position = ataridos_slot_number(slot.id);
    entry->size = (uint32_t)bytes.size;
    entry->attrs = (struct attrs){.locked = entry->attrs.locked};
    entry->damaged = false;
    return status;
}
