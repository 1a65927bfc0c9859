#include "fs/sparta/bitmap.h"

#include "fs/common/claims.h"

static uint32_t holder_of(const struct sdfs *sdfs, uint32_t sector)
{
    return sdfs->bitmap + sector / 8 / sdfs->sector_size;
}

/* NULL if the sector has no bit that can be read. */
static const uint8_t *bitmap_byte(const struct sdfs *sdfs, uint32_t sector)
{
    const uint8_t *bytes = sector <= sdfs->mapped ? sparta_sector(sdfs, holder_of(sdfs, sector)) : NULL;

    return bytes ? bytes + sector / 8 % sdfs->sector_size : NULL;
}

bool sparta_is_marked_free(const struct sdfs *sdfs, uint32_t sector)
{
    const uint8_t *byte = bitmap_byte(sdfs, sector);

    return byte && (*byte & bitmap_bit(sector));
}

/* The bits of the eight sectors from `first` on, less those of sectors that are not there. */
static unsigned free_bits(const struct sdfs *sdfs, uint32_t first)
{
    const uint8_t *byte = bitmap_byte(sdfs, first);
    unsigned mask = (first == 0 ? INT8_MAX : UINT8_MAX) & 0xFF00U >> MIN(sdfs->mapped - first + 1, 8);

    return byte ? *byte & mask : 0;
}

uint32_t sparta_count_marked(const struct sdfs *sdfs)
{
    uint32_t count = 0;

    for (uint32_t first = 0; first <= sdfs->mapped; first += 8) {
        count += (uint32_t)__builtin_popcount(free_bits(sdfs, first));
    }
    return count;
}

static void update_pool(struct sdfs *sdfs, uint32_t sector, bool marked_free)
{
    struct pool *pool = &sdfs->pool;
    bool available = marked_free && fs_allocatable(sdfs->fs, sector - 1);

    if (available != ((pool->bits[sector / 8] & bitmap_bit(sector)) != 0)) {
        pool->bits[sector / 8] ^= bitmap_bit(sector);
        pool->count = available ? pool->count + 1 : pool->count - 1;
    }
}

static struct pool *loaded_pool(struct sdfs *sdfs)
{
    struct pool *pool = &sdfs->pool;

    if (pool->bits) {
        return pool;
    }
    fs_count_claims(sdfs->fs);
    pool->bits = mem_alloc(sdfs->mapped / 8 + 1, 1);
    for (uint32_t first = 0; first <= sdfs->mapped; first += 8) {
        unsigned bits = free_bits(sdfs, first);

        for (uint32_t sector = first; bits != 0 && sector < first + 8; sector++) {
            if (bits & bitmap_bit(sector)) {
                pool->marked_free++;
                update_pool(sdfs, sector, true);
            }
        }
    }
    return pool;
}

uint32_t sparta_available(struct sdfs *sdfs)
{
    return loaded_pool(sdfs)->count;
}

static void set_bit(struct sdfs *sdfs, uint32_t sector, bool used)
{
    struct pool *pool = loaded_pool(sdfs);

    if (used == sparta_is_marked_free(sdfs, sector)) {
        sparta_edit(sdfs, holder_of(sdfs, sector))[sector / 8 % sdfs->sector_size] ^= bitmap_bit(sector);
        pool->marked_free = used ? pool->marked_free - 1 : pool->marked_free + 1;
        put_le16(sparta_edit(sdfs, 1) + HEADER_FREE, pool->marked_free);
    }
    update_pool(sdfs, sector, !used);
}

void sparta_mark(struct sdfs *sdfs, uint32_t sector, bool used)
{
    if (sector != 0 && bitmap_byte(sdfs, sector) &&
        (used || sector > sdfs->disk->geometry.sectors || sdfs->fs->claims[sector - 1] == 0)) {
        set_bit(sdfs, sector, used);
    }
}

void sparta_mark_chain(struct sdfs *sdfs, uint32_t first, bool used)
{
    struct chain chain = sparta_chain(sdfs, first);

    for (size_t i = 0; i < chain.maps.count; i++) {
        sparta_mark(sdfs, chain.maps.items[i], used);
    }
    for (size_t i = 0; i < chain.data.count; i++) {
        sparta_mark(sdfs, chain.data.items[i], used);
    }
    sparta_chain_free(&chain);
}

uint32_t sparta_allocate(struct sdfs *sdfs, unsigned hint)
{
    const uint8_t *bits = loaded_pool(sdfs)->bits;
    uint8_t *header = sparta_edit(sdfs, 1);
    uint32_t sector = MIN(get_le16(header + hint), sdfs->mapped);

    while (!(bits[sector / 8] & bitmap_bit(sector))) {
        sector = bits[sector / 8] ? sector + 1 : (sector | 7) + 1;
        sector = sector > sdfs->mapped ? 0 : sector;
    }
    put_le16(header + hint, sector);
    set_bit(sdfs, sector, true);
    disk_replace(sdfs->disk, sector - 1);
    return sector;
}

void sparta_conclude(struct sdfs *sdfs)
{
    uint8_t *header = sparta_edit(sdfs, 1);

    for (unsigned hint = HEADER_FILE_HINT; hint <= HEADER_FOLDER_HINT; hint += SLOT_SIZE) {
        if (get_le16(header + hint) > sdfs->total) {
            put_le16(header + hint, sdfs->bitmap);
        }
    }
    if (sdfs->version != VERSION_1_1) {
        header[HEADER_SEQUENCE]++;
    }
    sdfs->vacancy.known = false;
}

/* SpartaDOS 3.2 marks the last sector used when it formats. */
enum allocation sparta_allocation(struct fs *fs, uint32_t index)
{
    const struct sdfs *sdfs = fs->state;
    uint32_t sector = index + 1;

    if (sparta_is_marked_free(sdfs, sector)) {
        return ALLOCATION_FREE;
    }
    return bitmap_byte(sdfs, sector) && sector != sdfs->total ? ALLOCATION_USED : ALLOCATION_RESERVED;
}

int sparta_set_allocation(struct fs *fs, uint32_t index, bool used)
{
    if (!bitmap_byte(fs->state, index + 1)) {
        return -EIO;
    }
    set_bit(fs->state, index + 1, used);
    return 0;
}
