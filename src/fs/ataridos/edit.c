/* Locking, renaming, moving, deleting and undeleting entries, and making subdirectories. */
#include "fs/ataridos/edit.h"

#include <stdlib.h>

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/vtoc.h"

int ataridos_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    struct slot slot = ataridos_slot(fs->state, entry->id);
    slot.flags = ataridos_with_lock(slot.flags, attrs->locked);
    entry->attrs = (struct attrs){.locked = attrs->locked};
    return ataridos_write_slot(fs->state, &slot, NULL, error);
}

static void mark_sectors(struct dos *dos, const struct entry *entry, bool used)
{
    struct sector_list list = {0};
    ataridos_sectors(dos->fs, entry, &list);
    for (size_t i = 0; i < list.count; i++) {
        if (used) {
            ataridos_mark(dos, list.items[i] + 1, true);
        } else {
            ataridos_release(dos, list.items[i] + 1);
        }
    }
    free(list.items);
    ataridos_settle(dos, false);
}

/* The DOS leaves the name, the count, the start and the chain as they are. */
static int delete_slot(struct dos *dos, struct slot slot, struct error *error)
{
    slot.flags = FLAG_DELETED;
    return ataridos_write_slot(dos, &slot, NULL, error);
}

int ataridos_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    struct dos *dos = fs->state;
    ataridos_reconsider(dos, ataridos_dangling(fs, entry));
    mark_sectors(dos, entry, false);
    int status = delete_slot(dos, ataridos_slot(dos, entry->id), error);
    ataridos_follow_dos_sys(dos, entry->folder, &entry->name);
    return status;
}

/* Makes an entry's sectors fit for another slot. A new number in the sectors of a broken or cross-linked
 * chain would change what it, or the other file, holds. */
static bool adapt_to_slot(struct dos *dos, const struct entry *entry, uint32_t id)
{
    struct slot slot = ataridos_slot(dos, entry->id);
    if (entry->is_folder || (slot.count == 0 && slot.start == 0)) {
        return true;
    }
    bool same_number = ataridos_slot_number(id) == ataridos_slot_number(entry->id);
    if (entry->damaged || entry->units == 0) {
        return same_number || (slot.flags & FLAG_LONG_LINKS);
    }
    return ataridos_renumber(dos, slot, entry->units, id, 0) || same_number;
}

/* Chooses the slot that a renamed entry is to have, and makes its sectors fit for it. */
static int find_new_slot(struct dos *dos, const struct entry *entry, uint32_t folder,
                         const struct entry *replaced, uint32_t *id, struct error *error)
{
    *id = replaced ? replaced->id : entry->id;
    int status = !replaced && folder != entry->folder ? ataridos_take_slot(dos, folder, id, error) : 0;
    if (status < 0 || *id == entry->id || adapt_to_slot(dos, entry, *id)) {
        return status;
    }
    if (folder != entry->folder) {
        return fail(error, EIO, "its chain is broken or cross-linked, so it cannot move to another folder");
    }
    *id = entry->id;
    return 0;
}

int ataridos_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                    const struct entry *replaced, struct error *error)
{
    struct dos *dos = fs->state;
    int status = 0;
    if (replaced) {
        status = ataridos_remove(fs, replaced, error);
        mark_sectors(dos, entry, true); /* the claims do not show sectors that the two had in common */
    }
    struct slot old = ataridos_slot(dos, entry->id);
    struct slot moved = old;
    if (status == 0) {
        status = find_new_slot(dos, entry, folder, replaced, &moved.id, error);
    }
    if (status == 0 && moved.id != old.id) {
        status = delete_slot(dos, old, error);
    }
    if (status < 0) {
        return status;
    }
    status = ataridos_write_slot(dos, &moved, name, error);
    ataridos_follow_dos_sys(dos, entry->folder, &entry->name);
    ataridos_follow_dos_sys(dos, folder, name);
    entry->id = moved.id;
    entry->position = ataridos_slot_number(moved.id);
    entry->folder = folder;
    entry->name = *name;
    return status;
}

static struct slot revive_file(struct dos *dos, const struct entry *entry)
{
    struct chain chain = ataridos_file_chain(dos, entry);
    ataridos_finish(&chain);
    chain.slot.flags = ataridos_closed_flags(dos, chain.slot.flags, chain.high);
    return chain.slot;
}

static struct slot revive_folder(struct dos *dos, const struct entry *entry)
{
    struct slot slot = ataridos_slot(dos, entry->id);
    slot.flags = FLAG_FOLDER;
    for (uint32_t sector = slot.start; sector < slot.start + DIRECTORY_SECTORS; sector++) {
        ataridos_footprint(dos, sector)->entry = ROOT_ID;
    }
    dos->fs->has_folders = true;
    return slot;
}

int ataridos_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error)
{
    struct dos *dos = fs->state;
    struct slot slot = (entry->is_folder ? revive_folder : revive_file)(dos, entry);
    int status = ataridos_write_slot(dos, &slot, name, error);
    if (status < 0) {
        return status;
    }
    entry->deleted = false;
    entry->name = *name;
    mark_sectors(dos, entry, true);
    ataridos_follow_dos_sys(dos, entry->folder, &entry->name);
    return 0;
}

/* The first sector of the first run from `from` on that can hold a directory, or 0. */
static uint32_t find_run(struct dos *dos, uint32_t from)
{
    uint32_t start = ataridos_next_available(dos, from);
    for (uint32_t length = 1; start != 0 && length < DIRECTORY_SECTORS; length++) {
        uint32_t next = ataridos_next_available(dos, start + length);
        if (next != start + length) {
            start = next;
            length = 0;
        }
    }
    return start;
}

int ataridos_make_folder(struct fs *fs, struct entry *entry, struct error *error)
{
    struct dos *dos = fs->state;

    /* MyDOS itself looks only past the root, but it reads a directory anywhere. */
    struct slot slot = {.flags = ataridos_with_lock(FLAG_FOLDER, entry->attrs.locked),
                        .count = DIRECTORY_SECTORS,
                        .start = find_run(dos, AFTER_ROOT)};
    if (slot.start == 0) {
        slot.start = find_run(dos, 0);
    }
    if (slot.start == 0) {
        return fail(error, ENOSPC, "the disk is full: a folder needs %d free sectors in a row",
                    DIRECTORY_SECTORS);
    }
    int status = ataridos_take_slot(dos, entry->folder, &slot.id, error);
    if (status < 0) {
        return status;
    }
    for (uint32_t sector = slot.start; sector < slot.start + DIRECTORY_SECTORS; sector++) {
        if (!disk_replace(fs->disk, sector - 1)) {
            return fail(error, EIO, "sector %u cannot be written", sector);
        }
        ataridos_footprint(dos, sector)->entry = ROOT_ID;
        ataridos_mark(dos, sector, true);
    }
    ataridos_settle(dos, false);
    *entry = (struct entry){.id = slot.id,
                            .folder = entry->folder,
                            .position = ataridos_slot_number(slot.id),
                            .units = DIRECTORY_SECTORS,
                            .name = entry->name,
                            .attrs.locked = entry->attrs.locked,
                            .is_folder = true};
    return ataridos_write_slot(dos, &slot, &entry->name, error);
}
