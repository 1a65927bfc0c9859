/* Directories: their blocks, their slots, and their growth.
 *
 * All are walked when the volume opens, and each block goes to the first that reaches it. So no loop or
 * cross-link makes a walk longer than the disk, and finding a free slot takes no search. */
#ifndef FLOP_FS_PRODOS_DIRECTORY_H
#define FLOP_FS_PRODOS_DIRECTORY_H

#include "fs/prodos/chain.h"

struct folder {
    uint32_t place; /* of its entry; 0 for the volume directory */
    uint32_t *blocks;
    uint32_t count;
    uint32_t live;          /* its entries */
    uint32_t first_free;    /* no slot before this one is free; the header is slot 0 */
    enum breakage breakage; /* what ends its chain */
};

static inline uint32_t folder_slots(const struct folder *folder)
{
    return folder->count * BLOCK_SLOTS - 1;
}

/* The volume directory never grows, and nor does one whose end is lost. */
static inline bool folder_can_grow(const struct folder *folder)
{
    return folder->place != 0 && folder->breakage == INTACT;
}

/* Walks the volume directory, which must be readable, and every one below it. */
void prodos_load_folders(struct prodos *prodos);
void prodos_free_folders(struct prodos *prodos);

/* The directory that an entry leads to, or that has this id. NULL if it cannot be read, or is another's. */
struct folder *prodos_folder_of(const struct prodos *prodos, const struct record *record);
struct folder *prodos_folder(const struct prodos *prodos, uint32_t id);

/* Walks the directory of a folder that has just been made or undeleted, and forgets a deleted one. */
struct folder *prodos_add_folder(struct prodos *prodos, const struct record *record);
void prodos_drop_folder(struct prodos *prodos, struct folder *folder);

/* The loop over a directory's slots, free ones included. Start it as {prodos, folder}. */
struct slots {
    const struct prodos *prodos;
    const struct folder *folder;
    uint32_t number;
    struct record record;
    uint8_t block[BLOCK_SIZE];
};

bool prodos_next_slot(struct slots *slots);

/* Fills in the place of the first free slot and the pointer to its header, and counts it as taken. A full
 * subdirectory gets another block. */
int prodos_take_slot(struct prodos *prodos, struct folder *folder, struct record *record, uint32_t *number,
                     struct error *error);

/* Counts one entry more or less in the directory that has this slot. */
int prodos_count_slot(struct prodos *prodos, uint32_t place, bool live, struct error *error);

/* A directory's header as ProDOS writes it, but for where the bitmap or the parent is. */
struct record prodos_new_header(uint32_t block, enum storage storage, const struct stored_name *name,
                                struct date date);

/* Makes a subdirectory's header agree with its entry: in name, and in where that is. */
int prodos_tie_header(struct prodos *prodos, const struct record *record, struct error *error);

#endif
