/* A fork of a file: how its entry describes it, and the blocks that it owns. */
#ifndef FLOP_FS_PRODOS_CHAIN_H
#define FLOP_FS_PRODOS_CHAIN_H

#include "fs/prodos/layout.h"

enum {
    INDEX_POINTERS = 256,
    MASTER_POINTERS = 128,
    FORK_FIELDS_SIZE = 8, /* in the key block of a forked file */
};

struct fork {
    enum storage storage;
    uint32_t key;
    uint32_t used;
    uint32_t length;
};

enum role {
    ROLE_DATA,
    ROLE_INDEX,
    ROLE_MASTER,
};

struct piece {
    uint16_t block;
    uint16_t number; /* among the fork's data blocks, or its index blocks */
    uint8_t role;
    bool repeated; /* the fork has named this block before */
};

enum breakage {
    INTACT,
    WILD_POINTER,
    UNREADABLE,
    TOO_LONG,
    UNKNOWN_STORAGE,
    TANGLED, /* a directory runs into itself or another */
};

struct chain {
    struct fork fork;
    struct piece *pieces; /* each index block before what it points to */
    size_t count;
    uint32_t owned;         /* the pieces that are not repeated */
    uint32_t span;          /* one more than the number of the last data block */
    enum breakage breakage; /* the first that lies within the fork's length */
    uint32_t reach;         /* the bytes before that */
    bool stray;             /* something past the length is wrong */
};

/* What a breakage is, to follow "it". */
const char *prodos_breakage_text(enum breakage breakage);

static inline uint32_t index_get(const uint8_t *index, size_t i)
{
    return index[i] | (uint32_t)index[INDEX_POINTERS + i] << 8;
}

static inline void index_put(uint8_t *index, size_t i, uint32_t block)
{
    index[i] = (uint8_t)block;
    index[INDEX_POINTERS + i] = (uint8_t)(block >> 8);
}

/* The fields of the entry itself. Those of a forked file describe the block that describes its forks. */
struct fork prodos_entry_fork(const struct record *record);

/* One fork of a file. It has no storage if the file's key block cannot be read. */
struct fork prodos_fork(const struct prodos *prodos, const struct record *record, bool resource);

/* Describes a fork anew: in the record, which the caller writes, and in a forked file's key block. */
int prodos_set_fork(struct prodos *prodos, struct record *record, bool resource, struct fork fork,
                    struct error *error);

/* Walks a fork. With `swapped`, the halves of its index blocks are taken as deleting leaves them. The caller
 * frees `pieces`. */
struct chain prodos_chain(struct prodos *prodos, struct fork fork, bool swapped);

/* Swaps the halves of the chain's index blocks, but for those that have an owner. */
int prodos_swap_indexes(struct prodos *prodos, const struct chain *chain, struct error *error);

#endif
