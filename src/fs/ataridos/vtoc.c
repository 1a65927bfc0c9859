/* The bitmap of free sectors. It is scanned once; from then on the pool is kept in step with it. */
#include "fs/ataridos/vtoc.h"

#include <stdlib.h>

#include "fs/common/claims.h"

enum {
    WORD_BITS = 64
};

/* A byte of one of the VTOCs. */
struct place {
    uint32_t sector;
    unsigned offset;
};

static const struct place count_places[2] = {{VTOC_SECTOR, VTOC_FREE}, {VTOC2_SECTOR, VTOC2_FREE}};

static unsigned vtoc_count(const struct dos *dos)
{
    return dos->layout.has_vtoc2 ? 2 : 1;
}

static unsigned vtoc_of(const struct dos *dos, uint32_t sector)
{
    return dos->layout.has_vtoc2 && sector >= FIRST_HIGH_SECTOR ? 1 : 0;
}

static struct place place_of(const struct dos *dos, uint32_t sector)
{
    if (vtoc_of(dos, sector) == 1) {
        return (struct place){VTOC2_SECTOR, VTOC2_BITMAP + (sector - FIRST_HIGH_SECTOR) / 8};
    }
    unsigned byte = VTOC_BITMAP + sector / 8;
    return (struct place){VTOC_SECTOR - byte / dos->layout.sector_size, byte % dos->layout.sector_size};
}

static const uint8_t *byte_at(const struct dos *dos, struct place place)
{
    const uint8_t *data = ataridos_sector(dos, place.sector);
    return data ? data + place.offset : NULL;
}

/* The byte that holds the bit of a sector of the disk, or NULL. */
static const uint8_t *bitmap_byte(const struct dos *dos, uint32_t sector)
{
    return sector <= dos->layout.mapped ? byte_at(dos, place_of(dos, sector)) : NULL;
}

uint32_t ataridos_count_marked(const struct dos *dos, uint32_t first)
{
    uint32_t last = dos->layout.has_vtoc2 ? FIRST_HIGH_SECTOR - 1 : dos->layout.counted;
    uint32_t count = 0;
    for (uint32_t sector = first; sector <= last; sector = (sector | 7) + 1) {
        const uint8_t *byte = byte_at(dos, place_of(dos, sector));
        unsigned wanted = 0xFFU >> sector % 8 & 0xFFU << (7 - MIN(last, sector | 7) % 8);
        count += byte ? (uint32_t)__builtin_popcount(*byte & wanted) : 0;
    }
    return count;
}

static void flip_bit(struct dos *dos, uint32_t sector, bool used)
{
    struct place place = place_of(dos, sector);
    ataridos_edit(dos, place.sector)[place.offset] ^= bitmap_bit(sector);
    uint32_t *count = &dos->pool.marked_free[vtoc_of(dos, sector)];
    *count = used ? *count - 1 : *count + 1;
    dos->pool.changed = true;
}

void ataridos_write_vtoc_header(struct dos *dos)
{
    uint8_t *vtoc = ataridos_edit(dos, VTOC_SECTOR);
    vtoc[VTOC_CODE] = dos->layout.code;
    struct layout untrimmed = dos->layout;
    untrimmed.end = untrimmed.variant->any_size ? untrimmed.end : untrimmed.counted;
    put_le16(vtoc + VTOC_TOTAL, ataridos_capacity(&untrimmed));
}

void ataridos_format_vtoc(struct dos *dos)
{
    ataridos_write_vtoc_header(dos);
    for (uint32_t sector = 1; sector <= dos->layout.mapped; sector++) {
        if (ataridos_is_usable(&dos->layout, sector)) {
            flip_bit(dos, sector, false);
        }
    }
    ataridos_settle(dos, false);
}

bool ataridos_is_marked_free(const struct dos *dos, uint32_t sector)
{
    const uint8_t *byte = bitmap_byte(dos, sector);
    return byte && (*byte & bitmap_bit(sector));
}

/* A sector that is marked free may still be a file's, or missing from the image. */
static void update_pool(struct dos *dos, uint32_t sector, bool marked_free)
{
    struct pool *pool = &dos->pool;
    uint64_t *word = &pool->bits[sector / WORD_BITS];
    uint64_t bit = UINT64_C(1) << sector % WORD_BITS;
    bool available =
        marked_free && ataridos_is_usable(&dos->layout, sector) && fs_allocatable(dos->fs, sector - 1);
    if (available && !(*word & bit)) {
        *word |= bit;
        pool->count++;
        pool->lowest = MIN(pool->lowest, sector);
    } else if (!available && (*word & bit)) {
        *word &= ~bit;
        pool->count--;
    }
}

/* Whether all the sectors of one word of the pool are available, as most are on a large, empty disk. An image
 * of that size can lack only its end, so its last sector speaks for the others. */
static bool is_empty_stretch(struct dos *dos, uint32_t first)
{
    uint32_t last = first + WORD_BITS - 1;
    if (dos->fs->dangling || first <= ATARI_ENHANCED_SECTORS || last > dos->layout.mapped ||
        place_of(dos, first).sector != place_of(dos, last).sector) {
        return false;
    }
    const uint8_t *bytes = bitmap_byte(dos, first);
    const uint32_t *claims = &dos->fs->claims[first - 1];
    return bytes && all_bytes(bytes, WORD_BITS / 8, UINT8_MAX) &&
           all_bytes((const uint8_t *)claims, WORD_BITS * sizeof *claims, 0) &&
           disk_inspect(dos->disk, dos->layout.mapped - 1).state == SECTOR_GOOD;
}

static void load_word(struct dos *dos, uint32_t first)
{
    struct pool *pool = &dos->pool;
    if (is_empty_stretch(dos, first)) {
        pool->bits[first / WORD_BITS] = UINT64_MAX;
        pool->count += WORD_BITS;
        pool->marked_free[0] += WORD_BITS;
        return;
    }
    for (uint32_t base = first; base < first + WORD_BITS; base += 8) {
        const uint8_t *byte = bitmap_byte(dos, base);
        uint32_t last = MIN(base + 7, dos->layout.mapped);
        for (uint32_t sector = MAX(base, 1); byte && *byte && sector <= last; sector++) {
            if (*byte & bitmap_bit(sector)) {
                pool->marked_free[vtoc_of(dos, sector)]++;
                update_pool(dos, sector, true);
            }
        }
    }
}

static struct pool *loaded_pool(struct dos *dos)
{
    if (!dos->pool.bits) {
        fs_count_claims(dos->fs);
        dos->pool.bits = mem_alloc(dos->layout.mapped / WORD_BITS + 1, sizeof *dos->pool.bits);
        for (uint32_t first = 0; first <= dos->layout.mapped; first += WORD_BITS) {
            load_word(dos, first);
        }

        /* The DOS still counts the sectors that were trimmed from the image. */
        dos->pool.marked_free[0] += ataridos_count_marked(dos, dos->layout.mapped + 1);
    }
    return &dos->pool;
}

void ataridos_clear_vtoc(struct dos *dos)
{
    for (uint32_t sector = ROOT_SECTOR - dos->layout.vtoc_sectors; sector <= VTOC_SECTOR; sector++) {
        disk_replace(dos->disk, sector - 1);
    }
    uint8_t *vtoc2 = dos->layout.has_vtoc2 ? ataridos_edit(dos, VTOC2_SECTOR) : NULL;
    if (vtoc2) {
        memset(vtoc2 + VTOC2_BITMAP, 0, VTOC2_FREE - VTOC2_BITMAP);
    }
    free(dos->pool.bits);
    dos->pool = (struct pool){.changed = true};
    loaded_pool(dos);
}

uint32_t ataridos_stated_free(const struct dos *dos)
{
    uint32_t sum = 0;
    for (unsigned i = 0; i < vtoc_count(dos); i++) {
        const uint8_t *data = ataridos_sector(dos, count_places[i].sector);
        sum += data ? get_le16(data + count_places[i].offset) : 0;
    }
    return sum;
}

size_t ataridos_free_counts(struct dos *dos, struct free_count counts[2])
{
    size_t found = 0;
    for (unsigned i = 0; i < vtoc_count(dos); i++) {
        struct place place = count_places[i];
        const uint8_t *data = ataridos_sector(dos, place.sector);
        if (data) {
            counts[found++] = (struct free_count){place.sector, get_le16(data + place.offset),
                                                  loaded_pool(dos)->marked_free[i]};
        }
    }
    return found;
}

bool ataridos_copy_is_stale(const struct dos *dos)
{
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    const uint8_t *vtoc2 = dos->layout.has_vtoc2 ? ataridos_sector(dos, VTOC2_SECTOR) : NULL;
    return vtoc && vtoc2 && memcmp(vtoc2 + VTOC2_COPY, vtoc + VTOC2_COPY_SOURCE, VTOC2_BITMAP) != 0;
}

uint32_t ataridos_available(struct dos *dos)
{
    return loaded_pool(dos)->count;
}

uint32_t ataridos_next_available(struct dos *dos, uint32_t from)
{
    struct pool *pool = loaded_pool(dos);
    uint32_t start = MAX(from, pool->lowest);
    uint64_t wanted = UINT64_MAX << start % WORD_BITS;
    for (uint32_t i = start / WORD_BITS; i <= dos->layout.mapped / WORD_BITS; i++, wanted = UINT64_MAX) {
        if (pool->bits[i] & wanted) {
            uint32_t sector = i * WORD_BITS + (uint32_t)__builtin_ctzll(pool->bits[i] & wanted);
            if (from <= pool->lowest) {
                pool->lowest = sector;
            }
            return sector;
        }
    }
    return 0;
}

void ataridos_mark(struct dos *dos, uint32_t sector, bool used)
{
    loaded_pool(dos);
    const uint8_t *byte = bitmap_byte(dos, sector);
    if (!byte) {
        return;
    }
    if (used == ((*byte & bitmap_bit(sector)) != 0)) {
        flip_bit(dos, sector, used);
    }
    update_pool(dos, sector, !used);
}

void ataridos_release(struct dos *dos, uint32_t sector)
{
    if (dos->fs->claims[sector - 1] == 0 && ataridos_is_usable(&dos->layout, sector)) {
        ataridos_mark(dos, sector, false);
    }
}

void ataridos_reconsider(struct dos *dos, uint32_t index)
{
    if (index < dos->layout.mapped) {
        ataridos_mark(dos, index + 1, !ataridos_is_marked_free(dos, index + 1));
    }
}

void ataridos_settle(struct dos *dos, bool anyway)
{
    if (!dos->pool.changed && !anyway) {
        return;
    }
    dos->pool.changed = false;
    for (unsigned i = 0; i < vtoc_count(dos); i++) {
        uint8_t *data = ataridos_edit(dos, count_places[i].sector);
        if (data) {
            put_le16(data + count_places[i].offset, dos->pool.marked_free[i]);
        }
    }
    if (ataridos_copy_is_stale(dos)) {
        memcpy(ataridos_edit(dos, VTOC2_SECTOR) + VTOC2_COPY,
               ataridos_sector(dos, VTOC_SECTOR) + VTOC2_COPY_SOURCE, VTOC2_BITMAP);
    }
}

enum allocation ataridos_allocation(struct fs *fs, uint32_t index)
{
    const struct dos *dos = fs->state;
    uint32_t sector = index + 1;
    const uint8_t *byte = bitmap_byte(dos, sector);
    if (byte && (*byte & bitmap_bit(sector))) {
        return ALLOCATION_FREE;
    }
    bool for_data = byte && sector <= dos->layout.end && ataridos_is_usable(&dos->layout, sector);
    return for_data || ataridos_is_system(&dos->layout, sector) ? ALLOCATION_USED : ALLOCATION_RESERVED;
}

int ataridos_set_allocation(struct fs *fs, uint32_t index, bool used)
{
    struct dos *dos = fs->state;
    if (!bitmap_byte(dos, index + 1)) {
        return -EIO;
    }
    ataridos_mark(dos, index + 1, used);
    ataridos_settle(dos, false);
    return 0;
}
