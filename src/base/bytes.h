/* Multi-byte fields of on-disk structures, and small tests on bytes. */
#ifndef FLOP_BASE_BYTES_H
#define FLOP_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline uint16_t get_le16(const uint8_t *at)
{
    return (uint16_t)(at[0] | at[1] << 8);
}

static inline uint32_t get_le32(const uint8_t *at)
{
    return get_le16(at) | (uint32_t)get_le16(at + 2) << 16;
}

static inline uint64_t get_le64(const uint8_t *at)
{
    return get_le32(at) | (uint64_t)get_le32(at + 4) << 32;
}

static inline uint16_t get_be16(const uint8_t *at)
{
    return (uint16_t)(at[0] << 8 | at[1]);
}

static inline uint32_t get_be32(const uint8_t *at)
{
    return (uint32_t)get_be16(at) << 16 | get_be16(at + 2);
}

static inline uint64_t get_be64(const uint8_t *at)
{
    return (uint64_t)get_be32(at) << 32 | get_be32(at + 4);
}

static inline void put_le16(uint8_t *at, size_t value)
{
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
}

static inline void put_le32(uint8_t *at, size_t value)
{
    put_le16(at, value);
    put_le16(at + 2, value >> 16);
}

static inline void put_le64(uint8_t *at, uint64_t value)
{
    put_le32(at, (uint32_t)value);
    put_le32(at + 4, (uint32_t)(value >> 32));
}

static inline void put_be16(uint8_t *at, size_t value)
{
    at[0] = (uint8_t)(value >> 8);
    at[1] = (uint8_t)value;
}

static inline void put_be32(uint8_t *at, size_t value)
{
    put_be16(at, value >> 16);
    put_be16(at + 2, value);
}

static inline void put_be64(uint8_t *at, uint64_t value)
{
    put_be32(at, (uint32_t)(value >> 32));
    put_be32(at + 4, (uint32_t)value);
}

/* A word of eight bytes that are all `byte`, for working on eight at once. */
static inline uint64_t eightfold(uint8_t byte)
{
    return byte * (UINT64_MAX / UINT8_MAX);
}

/* Whether every one of `size` bytes is `value`. */
static inline bool all_bytes(const uint8_t *at, size_t size, uint8_t value)
{
    return size == 0 || (at[0] == value && memcmp(at, at + 1, size - 1) == 0);
}

/* How many of `size` bytes are zero before the first that is not. */
static inline size_t count_zeros(const uint8_t *at, size_t size)
{
    size_t count = 0;

    while (size - count >= sizeof(uint64_t) && get_le64(at + count) == 0) {
        count += sizeof(uint64_t);
    }
    while (count < size && at[count] == 0) {
        count++;
    }
    return count;
}

/* How many pieces of `piece` it takes to hold `size`. */
static inline size_t pieces(size_t size, size_t piece)
{
    return (size + piece - 1) / piece;
}

#endif
