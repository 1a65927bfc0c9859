#include "container/apple/gcr.h"

#include <string.h>

#include "base/bytes.h"
#include "container/apple/apple.h"

enum {
    TWOS = 86,    /* 6&2: the values that hold each byte's two low bits */
    THREES = 154, /* 5&3: the values that hold each byte's three low bits */
    GROUPS = 51,  /* 5&3: groups of five bytes; one byte is left over */
    LAST_BYTE = APPLE_SECTOR_SIZE - 1,
};

static const uint8_t nibbles_6and2[] = {
    0x96, 0x97, 0x9A, 0x9B, 0x9D, 0x9E, 0x9F, 0xA6, 0xA7, 0xAB, 0xAC, 0xAD, 0xAE, 0xAF, 0xB2, 0xB3,
    0xB4, 0xB5, 0xB6, 0xB7, 0xB9, 0xBA, 0xBB, 0xBC, 0xBD, 0xBE, 0xBF, 0xCB, 0xCD, 0xCE, 0xCF, 0xD3,
    0xD6, 0xD7, 0xD9, 0xDA, 0xDB, 0xDC, 0xDD, 0xDE, 0xDF, 0xE5, 0xE6, 0xE7, 0xE9, 0xEA, 0xEB, 0xEC,
    0xED, 0xEE, 0xEF, 0xF2, 0xF3, 0xF4, 0xF5, 0xF6, 0xF7, 0xF9, 0xFA, 0xFB, 0xFC, 0xFD, 0xFE, 0xFF,
};

static const uint8_t nibbles_5and3[] = {
    0xAB, 0xAD, 0xAE, 0xAF, 0xB5, 0xB6, 0xB7, 0xBA, 0xBB, 0xBD, 0xBE, 0xBF, 0xD6, 0xD7, 0xDA, 0xDB,
    0xDD, 0xDE, 0xDF, 0xEA, 0xEB, 0xED, 0xEE, 0xEF, 0xF5, 0xF6, 0xF7, 0xFA, 0xFB, 0xFD, 0xFE, 0xFF,
};

static unsigned swap_low_bits(unsigned bits)
{
    return (bits & 1) << 1 | (bits >> 1 & 1);
}

static void split_6and2(const uint8_t *sector, uint8_t *values)
{
    memset(values, 0, TWOS);
    for (unsigned i = 0; i < APPLE_SECTOR_SIZE; i++) {
        values[i % TWOS] |= (uint8_t)(swap_low_bits(sector[i]) << 2 * (i / TWOS));
        values[TWOS + i] = sector[i] >> 2;
    }
}

/* Eight bytes at a time. The last word of each third overlaps the one before. */
static void join_6and2(const uint8_t *values, uint8_t *sector)
{
    for (size_t third = 0; third < 3; third++) {
        size_t start = third * TWOS;
        size_t count = MIN(TWOS, APPLE_SECTOR_SIZE - start);
        for (size_t done = 0; done < count; done += sizeof(uint64_t)) {
            size_t i = MIN(done, count - sizeof(uint64_t));
            uint64_t low = get_le64(values + i) >> 2 * third;
            uint64_t high = get_le64(values + TWOS + start + i) << 2;
            put_le64(sector + start + i, high | (low & eightfold(1)) << 1 | (low >> 1 & eightfold(1)));
        }
    }
}

/* Where the high bits of a group's byte `k` go. Groups are counted from the end of the sector. */
static unsigned high_place(unsigned group, unsigned k)
{
    return THREES + (GROUPS - 1 - group) + GROUPS * k;
}

/* The low bits are written backwards. Those of bytes 3 and 4 are spread over the values of bytes 0 to 2. */
static unsigned low_place(unsigned group, unsigned k)
{
    return THREES - 1 - (GROUPS - 1 - group) - GROUPS * k;
}

static void split_5and3(const uint8_t *sector, uint8_t *values)
{
    for (unsigned group = 0; group < GROUPS; group++) {
        const uint8_t *bytes = sector + 5 * (size_t)group;
        for (unsigned k = 0; k < 5; k++) {
            values[high_place(group, k)] = bytes[k] >> 3;
        }
        for (unsigned k = 0; k < 3; k++) {
            int spread = (bytes[3] >> (2 - k) & 1) << 1 | (bytes[4] >> (2 - k) & 1);
            values[low_place(group, k)] = (uint8_t)((bytes[k] & 7) << 2 | spread);
        }
    }
    values[THREES + LAST_BYTE] = sector[LAST_BYTE] >> 3;
    values[0] = sector[LAST_BYTE] & 7;
}

static void join_5and3(const uint8_t *values, uint8_t *sector)
{
    for (unsigned group = 0; group < GROUPS; group++) {
        uint8_t *bytes = sector + 5 * (size_t)group;
        unsigned a = values[low_place(group, 0)];
        unsigned b = values[low_place(group, 1)];
        unsigned c = values[low_place(group, 2)];
        const unsigned lows[] = {a >> 2, b >> 2, c >> 2, (a & 2) << 1 | (b & 2) | (c & 2) >> 1,
                                 (a & 1) << 2 | (b & 1) << 1 | (c & 1)};
#pragma GCC unroll 5
        for (unsigned k = 0; k < 5; k++) {
            bytes[k] = (uint8_t)((unsigned)values[high_place(group, k)] << 3 | lows[k]);
        }
    }
    sector[LAST_BYTE] = (uint8_t)(values[THREES + LAST_BYTE] << 3 | (values[0] & 7));
}

const struct gcr gcr_6and2 = {
    .nibbles = TWOS + APPLE_SECTOR_SIZE + 1,
    .table = nibbles_6and2,
    .table_size = COUNT_OF(nibbles_6and2),
    .split = split_6and2,
    .join = join_6and2,
};

const struct gcr gcr_5and3 = {
    .nibbles = THREES + APPLE_SECTOR_SIZE + 1,
    .table = nibbles_5and3,
    .table_size = COUNT_OF(nibbles_5and3),
    .split = split_5and3,
    .join = join_5and3,
};

/* Each nibble stands for a value XOR the one before, so a last value of zero makes the checksum. */
void gcr_encode(const struct gcr *gcr, const uint8_t *sector, uint8_t *nibbles)
{
    uint8_t values[GCR_MAX_NIBBLES] = {0};
    gcr->split(sector, values);
    uint8_t previous = 0;
    for (unsigned i = 0; i < gcr->nibbles; i++) {
        nibbles[i] = gcr->table[values[i] ^ previous];
        previous = values[i];
    }
}

void gcr_invert(const struct gcr *gcr, uint8_t value_of[UINT8_MAX + 1])
{
    memset(value_of, GCR_NO_VALUE, UINT8_MAX + 1);
    for (unsigned value = 0; value < gcr->table_size; value++) {
        value_of[gcr->table[value]] = (uint8_t)value;
    }
}

bool gcr_decode(const struct gcr *gcr, const uint8_t *nibbles, uint8_t *sector)
{
    uint8_t value_of[UINT8_MAX + 1];
    gcr_invert(gcr, value_of);

    uint8_t values[GCR_MAX_NIBBLES] = {0};
    unsigned running = 0;
    unsigned met = 0;
#pragma GCC unroll 4
    for (size_t i = 0, count = gcr->nibbles; i < count; i++) {
        met |= value_of[nibbles[i]];
        running ^= value_of[nibbles[i]];
        values[i] = (uint8_t)(running % GCR_NO_VALUE);
    }
    gcr->join(values, sector);
    return !(met & GCR_NO_VALUE) && running == 0;
}

bool gcr_reorder_boot_sector(const uint8_t *sector, uint8_t *reordered)
{
    static const uint8_t start_in_memory[] = {0x99, 0xB9, 0x00, 0x08, 0x0A, 0x0A, 0x0A, 0x99};
    if (memcmp(sector, start_in_memory, sizeof start_in_memory) != 0) {
        return false;
    }
    for (unsigned i = 0; i < LAST_BYTE; i++) {
        reordered[i] = sector[high_place(i / 5, i % 5) - THREES];
    }
    /* The ROM leaves the last byte as its five high bits, not yet moved into place. */
    reordered[LAST_BYTE] = (uint8_t)(sector[LAST_BYTE] << 3);
    return true;
}

/* 3.5-inch disks. Each three bytes are scrambled with three running sums, and become four values. */

struct sums {
    uint8_t of[3];
    unsigned carry;
};

/* What the byte at this place in its group is XORed with. Each group starts by rotating the last sum. */
static uint8_t next_mask(struct sums *sums, unsigned place)
{
    if (place == 0) {
        sums->carry = sums->of[2] >> 7;
        sums->of[2] = (uint8_t)((unsigned)sums->of[2] << 1 | sums->carry);
    }
    return sums->of[(place + 2) % 3];
}

static void add_to_sums(struct sums *sums, unsigned place, uint8_t plain)
{
    unsigned sum = (unsigned)sums->of[place] + plain + sums->carry;
    sums->of[place] = (uint8_t)sum;
    sums->carry = sum >> 8;
}

/* The first value of a group holds the top two bits of each byte. Returns where the next group goes. */
static uint8_t *spread_group(const uint8_t *bytes, unsigned count, uint8_t *nibbles)
{
    unsigned tops = 0;
    for (unsigned i = 0; i < count; i++) {
        tops |= (unsigned)(bytes[i] >> 6) << (4 - 2 * i);
        nibbles[1 + i] = nibbles_6and2[bytes[i] & 0x3F];
    }
    nibbles[0] = nibbles_6and2[tops];
    return nibbles + 1 + count;
}

static const uint8_t *gather_group(const uint8_t *values, unsigned count, uint8_t *bytes)
{
    for (unsigned i = 0; i < count; i++) {
        bytes[i] = (uint8_t)((values[0] >> (4 - 2 * i) & 3) << 6 | (values[1 + i] & 0x3F));
    }
    return values + 1 + count;
}

void gcr_encode_tagged(const uint8_t sector[GCR_TAGGED_SIZE], uint8_t nibbles[GCR_TAGGED_NIBBLES])
{
    struct sums sums = {{0}, 0};
    for (unsigned start = 0; start < GCR_TAGGED_SIZE; start += 3) {
        unsigned count = MIN(3, GCR_TAGGED_SIZE - start);
        uint8_t group[3];
        for (unsigned i = 0; i < count; i++) {
            group[i] = sector[start + i] ^ next_mask(&sums, i);
            add_to_sums(&sums, i, sector[start + i]);
        }
        nibbles = spread_group(group, count, nibbles);
    }
    spread_group(sums.of, 3, nibbles);
}

bool gcr_decode_tagged(const uint8_t nibbles[GCR_TAGGED_NIBBLES], uint8_t sector[GCR_TAGGED_SIZE])
{
    uint8_t value_of[UINT8_MAX + 1];
    uint8_t values[GCR_TAGGED_NIBBLES];
    bool valid = true;
    gcr_invert(&gcr_6and2, value_of);
    for (unsigned i = 0; i < GCR_TAGGED_NIBBLES; i++) {
        values[i] = value_of[nibbles[i]];
        valid &= values[i] != GCR_NO_VALUE;
    }

    struct sums sums = {{0}, 0};
    const uint8_t *next = values;
    for (unsigned start = 0; start < GCR_TAGGED_SIZE; start += 3) {
        unsigned count = MIN(3, GCR_TAGGED_SIZE - start);
        next = gather_group(next, count, sector + start);
        for (unsigned i = 0; i < count; i++) {
            sector[start + i] ^= next_mask(&sums, i);
            add_to_sums(&sums, i, sector[start + i]);
        }
    }
    uint8_t stated[3];
    gather_group(next, 3, stated);
    return valid && memcmp(stated, sums.of, sizeof stated) == 0;
}
