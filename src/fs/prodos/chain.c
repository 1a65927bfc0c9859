/* Seedlings, saplings and trees. */
#include "fs/prodos/chain.h"

enum {
    RESOURCE_FIELDS = 0x100,
    FORK_STORAGE = 0,
    FORK_KEY = 1,
    FORK_USED = 3,
    FORK_LENGTH = 5,
};

struct walk {
    struct prodos *prodos;
    struct chain chain;
    bool swapped;
};

const char *prodos_breakage_text(enum breakage breakage)
{
    static const char *const texts[] = {
        [INTACT] = "is sound",
        [WILD_POINTER] = "points to a block that is not on the disk",
        [UNREADABLE] = "has a block that cannot be read",
        [TOO_LONG] = "names more blocks than the disk has",
        [UNKNOWN_STORAGE] = "is not stored in any way that ProDOS knows",
        [TANGLED] = "runs in a loop, or into another directory",
    };
    return texts[breakage];
}

struct fork prodos_entry_fork(const struct record *record)
{
    return (struct fork){record_storage(record), get_le16(record->bytes + SLOT_KEY),
                         get_le16(record->bytes + SLOT_USED), get_length(record->bytes + SLOT_LENGTH)};
}

struct fork prodos_fork(const struct prodos *prodos, const struct record *record, bool resource)
{
    struct fork own = prodos_entry_fork(record);
    uint8_t scratch[BLOCK_SIZE];

    if (own.storage != STORAGE_FORKED) {
        return resource ? (struct fork){0} : own;
    }
    const uint8_t *key =
        own.key > 0 && own.key < prodos->blocks ? block_view(prodos->disk, own.key, scratch) : NULL;
    const uint8_t *fields = key && resource ? key + RESOURCE_FIELDS : key;
    if (!fields || fields[FORK_STORAGE] < STORAGE_SEEDLING || fields[FORK_STORAGE] > STORAGE_TREE) {
        return (struct fork){0};
    }
    return (struct fork){(enum storage)fields[FORK_STORAGE], get_le16(fields + FORK_KEY),
                         get_le16(fields + FORK_USED), get_length(fields + FORK_LENGTH)};
}

int prodos_set_fork(struct prodos *prodos, struct record *record, bool resource, struct fork fork,
                    struct error *error)
{
    uint32_t block = get_le16(record->bytes + SLOT_KEY);
    uint8_t key[BLOCK_SIZE];

    if (record_storage(record) != STORAGE_FORKED) {
        record_set_storage(record, fork.storage);
        put_le16(record->bytes + SLOT_KEY, fork.key);
        put_le16(record->bytes + SLOT_USED, fork.used);
        put_length(record->bytes + SLOT_LENGTH, fork.length);
        return 0;
    }
    if (block <= ROOT_BLOCK || block >= prodos->blocks || !block_read(prodos->disk, block, key)) {
        return fail(error, EIO, "the block that describes its forks cannot be read; delete the file first");
    }
    uint8_t *fields = resource ? key + RESOURCE_FIELDS : key;
    fields[FORK_STORAGE] = (uint8_t)fork.storage;
    put_le16(fields + FORK_KEY, fork.key);
    put_le16(fields + FORK_USED, fork.used);
    put_length(fields + FORK_LENGTH, fork.length);
    put_le16(record->bytes + SLOT_USED,
             1U + get_le16(key + FORK_USED) + get_le16(key + RESOURCE_FIELDS + FORK_USED));
    return block_write(prodos->disk, block, key, error);
}

static void break_at(struct chain *chain, enum breakage breakage, uint32_t number)
{
    uint32_t offset = number * BLOCK_SIZE;

    if (offset >= chain->fork.length && number > 0) {
        chain->stray = true;
    } else if (chain->breakage == INTACT) {
        chain->breakage = breakage;
        chain->reach = offset;
    }
}

/* Adds a block that leads to the data from block `first` on. False if it cannot be followed. */
static bool add_piece(struct walk *walk, uint32_t block, enum role role, uint32_t first)
{
    struct prodos *prodos = walk->prodos;
    struct chain *chain = &walk->chain;

    if (block == 0 || block >= prodos->blocks || chain->count >= prodos->blocks) {
        break_at(chain, chain->count >= prodos->blocks ? TOO_LONG : WILD_POINTER, first);
        return false;
    }
    bool repeated = prodos->visits[block] == prodos->walk;
    prodos->visits[block] = prodos->walk;
    chain->pieces = mem_grow(chain->pieces, chain->count, sizeof *chain->pieces);
    chain->pieces[chain->count++] =
        (struct piece){(uint16_t)block, (uint16_t)(role == ROLE_DATA ? first : first / INDEX_POINTERS),
                       (uint8_t)role, repeated};
    chain->owned += !repeated;
    chain->span = role == ROLE_DATA ? first + 1 : chain->span;
    if (!block_is_good(prodos->disk, block)) {
        break_at(chain, UNREADABLE, first);
        return false;
    }
    return true;
}

static void follow(struct walk *walk, uint32_t block, enum role role, uint32_t first)
{
    uint8_t scratch[BLOCK_SIZE];

    if (!add_piece(walk, block, role, first) || role == ROLE_DATA) {
        return;
    }
    const uint8_t *index = block_view(walk->prodos->disk, block, scratch);
    if (!index) {
        break_at(&walk->chain, UNREADABLE, first);
        return;
    }
    for (uint32_t i = 0; i < (role == ROLE_MASTER ? MASTER_POINTERS : INDEX_POINTERS); i++) {
        uint32_t next = index_get(index, i);
        next = walk->swapped ? (next >> 8 | next << 8) & UINT16_MAX : next;
        if (next != 0 && role == ROLE_MASTER) {
            follow(walk, next, ROLE_INDEX, i * INDEX_POINTERS);
        } else if (next != 0) {
            follow(walk, next, ROLE_DATA, first + i);
        }
    }
}

/* A partition for Apple Pascal is a run of blocks. */
static void follow_area(struct walk *walk)
{
    const struct fork *fork = &walk->chain.fork;

    for (uint32_t i = 0; i < fork->used && i < MAX_BLOCKS && fork->key + i <= walk->prodos->blocks; i++) {
        add_piece(walk, fork->key + i, ROLE_DATA, i);
    }
}

struct chain prodos_chain(struct prodos *prodos, struct fork fork, bool swapped)
{
    struct walk walk = {prodos, {.fork = fork, .reach = fork.length}, swapped};

    if (!prodos->visits) {
        prodos->visits = mem_alloc(prodos->blocks, sizeof *prodos->visits);
    }
    prodos->walk++;
    if (fork.storage >= STORAGE_SEEDLING && fork.storage <= STORAGE_TREE) {
        follow(&walk, fork.key, (enum role)(ROLE_DATA + fork.storage - STORAGE_SEEDLING), 0);
    } else if (fork.storage == STORAGE_PASCAL_AREA) {
        follow_area(&walk);
    } else {
        break_at(&walk.chain, UNKNOWN_STORAGE, 0);
    }
    return walk.chain;
}

int prodos_swap_indexes(struct prodos *prodos, const struct chain *chain, struct error *error)
{
    uint8_t old[BLOCK_SIZE];
    uint8_t swapped[BLOCK_SIZE];
    int status = 0;

    for (size_t i = 0; i < chain->count && status == 0; i++) {
        const struct piece *piece = &chain->pieces[i];
        if (piece->role != ROLE_DATA && !piece->repeated && !block_is_claimed(prodos->fs, piece->block) &&
            block_read(prodos->disk, piece->block, old)) {
            memcpy(swapped, old + INDEX_POINTERS, INDEX_POINTERS);
            memcpy(swapped + INDEX_POINTERS, old, INDEX_POINTERS);
            status = block_write(prodos->disk, piece->block, swapped, error);
        }
    }
    return status;
}
