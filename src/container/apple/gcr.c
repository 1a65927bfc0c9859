#include "container/apple/gcr.h"

#include <string.h>

#include "container/apple/apple.h"

enum {
    TWOS = 86,    /* 6&2: the values that hold each byte's two low bits */
    THREES = 154, /* 5&3: the values that hold each byte's three low bits */
    GROUPS = 51,  /* 5&3: groups of five bytes; one byte is left over */
    LAST_BYTE = APPLE_SECTOR_SIZE - 1,
    NO_VALUE = 0x80,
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

static void join_6and2(const uint8_t *values, uint8_t *sector)
{
    for (unsigned i = 0; i < APPLE_SECTOR_SIZE; i++) {
        unsigned low = swap_low_bits((unsigned)values[i % TWOS] >> 2 * (i / TWOS));
        sector[i] = (uint8_t)((unsigned)values[TWOS + i] << 2 | low);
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
        for (unsigned k = 0; k < 5; k++) {
            bytes[k] = (uint8_t)(values[high_place(group, k)] << 3);
        }
        for (unsigned k = 0; k < 3; k++) {
            uint8_t low = values[low_place(group, k)];
            bytes[k] |= low >> 2;
            bytes[3] |= (uint8_t)((low >> 1 & 1) << (2 - k));
            bytes[4] |= (uint8_t)((low & 1) << (2 - k));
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

bool gcr_decode(const struct gcr *gcr, const uint8_t *nibbles, uint8_t *sector)
{
    uint8_t value_of[UINT8_MAX + 1];
    memset(value_of, NO_VALUE, sizeof value_of);
    for (unsigned value = 0; value < gcr->table_size; value++) {
        value_of[gcr->table[value]] = (uint8_t)value;
    }

    uint8_t values[GCR_MAX_NIBBLES] = {0};
    uint8_t running = 0;
    bool valid = true;
    for (unsigned i = 0; i < gcr->nibbles; i++) {
        if (value_of[nibbles[i]] == NO_VALUE) {
            valid = false;
        } else {
            running ^= value_of[nibbles[i]];
        }
        values[i] = running;
    }
    gcr->join(values, sector);
    return valid && running == 0;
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
