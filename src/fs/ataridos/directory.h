/* Directories: eight sectors of eight slots. An entry's id is its directory's first sector and its slot. */
#ifndef FLOP_FS_ATARIDOS_DIRECTORY_H
#define FLOP_FS_ATARIDOS_DIRECTORY_H

#include "fs/ataridos/state.h"

enum {
    ID_LIMIT = (ATARI_MAX_SECTORS + 1) * DIRECTORY_SLOTS
};

/* A slot's fields, apart from the name. */
struct slot {
    uint32_t id;
    uint8_t flags;
    uint32_t count;
    uint32_t start;
};

/* A walk over the slots that have been used, deleted ones included. It passes over unreadable sectors. */
struct slots {
    struct disk *disk;
    uint32_t next; /* an id; after the walk, that of the slot which ended the directory, or `end` */
    uint32_t end;
    struct slot slot;
    const uint8_t *raw;
};

struct slots ataridos_slots(struct disk *disk, uint32_t first_sector);
bool ataridos_next_slot(struct slots *slots);

/* Lets a walk that has ended go on behind the slot that ended it. False if there is nothing there. */
bool ataridos_pass_end(struct slots *slots);

/* Whether the 11 bytes are a name that some DOS lets its user type. */
bool ataridos_can_be_typed(const uint8_t *name);

/* The slot's number, which is also the file number in the file's sectors. */
static inline unsigned ataridos_slot_number(uint32_t id)
{
    return id % DIRECTORY_SLOTS;
}

static inline uint32_t ataridos_slot_sector(uint32_t id)
{
    return id / DIRECTORY_SLOTS + ataridos_slot_number(id) / SECTOR_SLOTS;
}

static inline bool ataridos_is_high(uint8_t flags)
{
    return (flags & ~FLAG_LOCKED) == FLAGS_HIGH_FILE;
}

/* Whether the DOS shows an entry with these flags: it is neither deleted nor open. */
static inline bool ataridos_is_listed(uint8_t flags)
{
    return !(flags & FLAG_DELETED) && (!(flags & FLAG_OPEN) || ataridos_is_high(flags));
}

/* Flags of 0 would end the directory, so an entry that has only its lock gets another flag in its place. */
static inline uint8_t ataridos_with_lock(uint8_t flags, bool locked)
{
    uint8_t result = locked ? flags | FLAG_LOCKED : flags & (uint8_t)~FLAG_LOCKED;
    return result ? result : FLAG_IN_USE;
}

/* The slot of an entry that has been listed. */
struct slot ataridos_slot(const struct dos *dos, uint32_t id);

/* The first sector of a folder's directory. */
uint32_t ataridos_folder_start(const struct dos *dos, uint32_t folder);

/* Whether a subdirectory can start at this sector. */
bool ataridos_can_hold_folder(const struct dos *dos, uint32_t start);

/* Sets the slot counts in `space`. */
void ataridos_count_slots(const struct dos *dos, uint32_t folder, struct space *space);

/* Finds the slot that the DOS would use next, which the caller must then write. ENOSPC if there is none. */
int ataridos_take_slot(struct dos *dos, uint32_t folder, uint32_t *id, struct error *error);

/* Writes a slot, and its name unless that is NULL. EIO if a file runs through the directory's sector. */
int ataridos_write_slot(struct dos *dos, const struct slot *slot, const struct stored_name *name,
                        struct error *error);

#endif
