/* What a file takes on the disk. A block of zeros is a hole, as under GS/OS, unless it is the first. */
#ifndef FLOP_FS_PRODOS_SHAPE_H
#define FLOP_FS_PRODOS_SHAPE_H

#include "fs/prodos/chain.h"

/* Which of a fork's data blocks exist. All zeros describe a fork with none. */
struct shape {
    uint32_t length;
    uint32_t blocks;
    uint16_t counts[MASTER_POINTERS]; /* for each index block */
    uint8_t bits[MASTER_POINTERS * INDEX_POINTERS / 8];
};

static inline bool shape_has(const struct shape *shape, uint32_t number)
{
    return shape->bits[number / 8] & bitmap_bit(number);
}

void prodos_shape_set(struct shape *shape, uint32_t number, bool exists);

/* The shape of the bytes in a file with these attrs. They are no longer than MAX_LENGTH. */
void prodos_shape_of(struct shape *shape, const struct attrs *attrs, struct span bytes);

/* Whether a file of this type and length must have no holes: the boot blocks cannot load one that does. */
bool prodos_is_solid(const struct attrs *attrs, size_t length);

enum storage prodos_shape_storage(const struct shape *shape);

/* The data blocks and the index blocks. */
uint32_t prodos_shape_cost(const struct shape *shape);

#define prodos_refuse_length(error) fail((error), EFBIG, "a ProDOS file holds at most 16,777,215 bytes")

/* The members of `struct backend` of the same names. */
void prodos_space(struct fs *fs, uint32_t folder, struct space *space);
int prodos_cost(struct fs *fs, const struct entry *old, const struct attrs *attrs, enum extent extent,
                struct span bytes, struct cost *cost, struct error *error);
int prodos_draft_cost(struct fs *fs, const struct revision *revision, struct cost *cost, struct error *error);

#endif
