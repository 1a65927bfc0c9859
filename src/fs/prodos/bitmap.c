/* A set bit is a free block. */
#include "fs/prodos/bitmap.h"

/* The free space, counted once and then kept true, so that no write has to go through the bitmap. */
struct pool {
    uint32_t stated;
    uint32_t available;
    uint32_t lowest; /* no block below this can be had */
    bool open[];
};

bool prodos_has_bitmap(const struct prodos *prodos)
{
    return prodos->bitmap > ROOT_BLOCK && prodos->total > ROOT_BLOCK &&
           prodos->bitmap + bitmap_blocks(prodos) <= prodos->blocks;
}

/* The bitmap's block that has the bit of this one, or NULL. */
static const uint8_t *bits_for(const struct prodos *prodos, uint32_t block, uint8_t scratch[BLOCK_SIZE])
{
    bool mapped = prodos_has_bitmap(prodos) && block < prodos->total;
    return mapped ? block_view(prodos->disk, prodos->bitmap + block / BITMAP_SPAN, scratch) : NULL;
}

static bool is_set(const uint8_t *bits, uint32_t block)
{
    return bits && (bits[block % BITMAP_SPAN / 8] & bitmap_bit(block));
}

bool prodos_is_free(const struct prodos *prodos, uint32_t block)
{
    uint8_t scratch[BLOCK_SIZE];
    return is_set(bits_for(prodos, block, scratch), block);
}

static bool is_usable(struct prodos *prodos, uint32_t block)
{
    return block > ROOT_BLOCK && block < prodos->blocks && block_allocatable(prodos->fs, block);
}

static struct pool *pool_of(struct prodos *prodos)
{
    uint8_t scratch[BLOCK_SIZE];
    const uint8_t *bits = NULL;

    if (prodos->pool) {
        return prodos->pool;
    }
    struct pool *pool = mem_alloc(1, sizeof *pool + prodos->total * sizeof *pool->open);
    for (uint32_t block = 0; block < prodos->total; block++) {
        bits = block % BITMAP_SPAN == 0 ? bits_for(prodos, block, scratch) : bits;
        if (is_set(bits, block)) {
            pool->open[block] = is_usable(prodos, block);
            pool->available += pool->open[block];
            pool->stated++;
        }
    }
    prodos->pool = pool;
    return pool;
}

uint32_t prodos_stated_free(struct prodos *prodos)
{
    return pool_of(prodos)->stated;
}

uint32_t prodos_available(struct prodos *prodos)
{
    return pool_of(prodos)->available;
}

static void set_open(struct pool *pool, uint32_t block, bool open)
{
    pool->available = pool->available - pool->open[block] + open;
    pool->open[block] = open;
    pool->lowest = open ? MIN(pool->lowest, block) : pool->lowest;
}

int prodos_mark(struct prodos *prodos, uint32_t block, bool used, struct error *error)
{
    struct pool *pool = pool_of(prodos);
    uint8_t bytes[BLOCK_SIZE];

    if (block >= prodos->total || (!used && (block < ROOT_BLOCK || block_is_claimed(prodos->fs, block)))) {
        return 0;
    }
    const uint8_t *bits = bits_for(prodos, block, bytes);
    if (!bits) {
        return fail(error, EIO, "the volume's bitmap cannot be read");
    }
    set_open(pool, block, !used && is_usable(prodos, block));
    if (is_set(bits, block) != used) {
        return 0;
    }
    pool->stated = used ? pool->stated - 1 : pool->stated + 1;
    memmove(bytes, bits, BLOCK_SIZE);
    bytes[block % BITMAP_SPAN / 8] ^= bitmap_bit(block);
    return block_write(prodos->disk, prodos->bitmap + block / BITMAP_SPAN, bytes, error);
}

int prodos_allocate(struct prodos *prodos, uint32_t *block, struct error *error)
{
    struct pool *pool = pool_of(prodos);

    for (; pool->lowest < prodos->total && pool->available > 0; pool->lowest++) {
        if (pool->open[pool->lowest] && is_usable(prodos, pool->lowest)) {
            *block = pool->lowest;
            return prodos_mark(prodos, *block, true, error);
        }
        set_open(pool, pool->lowest, false);
    }
    return fail(error, ENOSPC, "the disk is full");
}

enum allocation prodos_allocation(struct fs *fs, uint32_t sector)
{
    const struct prodos *prodos = fs->state;
    uint32_t block = block_of_sector(fs->disk, sector);

    if (block >= prodos->blocks || !prodos_has_bitmap(prodos)) {
        return ALLOCATION_RESERVED;
    }
    if (prodos_is_free(prodos, block)) {
        return ALLOCATION_FREE;
    }
    return block < ROOT_BLOCK ? ALLOCATION_RESERVED : ALLOCATION_USED;
}

int prodos_set_allocation(struct fs *fs, uint32_t sector, bool used)
{
    return prodos_mark(fs->state, block_of_sector(fs->disk, sector), used, NULL);
}
