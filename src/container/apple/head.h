/* A drive's head on a circular track of any Apple disk: reading nibbles, and writing bits. Positions count
 * bits from the track's start, and go on past its end. All is inline, since it runs for every nibble. */
#ifndef FLOP_CONTAINER_APPLE_HEAD_H
#define FLOP_CONTAINER_APPLE_HEAD_H

#include "container/apple/track.h"

enum {
    SYNC = 0xFF,
    FIELD_START = 0xD5AA, /* no code uses these two nibbles, so they are found only before a field */
    DATA_PROLOGUE = 0xD5AAAD,
    DATA_SEARCH = 48,      /* how many nibbles after an address field its data field may start */
    LONGEST_SILENCE = 16,  /* zero bits that are read as a nibble of 0, so that every read moves on */
    OVERLAP_BITS = 8 * 64, /* read again after a turn, since the reader starts out of step */
};

struct head {
    const struct track *track;
    uint32_t position;
    uint32_t recent; /* the last nibbles read, the latest in the low byte */
};

static inline unsigned bit_at(const struct track *track, uint32_t position)
{
    position %= track->bit_count;
    return track->bits[position / 8] >> (7 - position % 8) & 1;
}

static inline uint8_t byte_at(const struct track *track, uint32_t position)
{
    if (position + 16 <= track->bit_count) {
        const uint8_t *at = track->bits + position / 8;
        return (uint8_t)((at[0] << 8 | at[1]) >> (8 - position % 8));
    }
    unsigned byte = 0;
    for (unsigned i = 0; i < 8; i++) {
        byte = byte << 1 | bit_at(track, position + i);
    }
    return (uint8_t)byte;
}

/* The nibble is the eight bits before the head's new position. */
static inline uint8_t read_nibble(struct head *head)
{
    uint8_t nibble = byte_at(head->track, head->position);
    if (!head->track->whole_bytes) {
        for (unsigned zeros = 0; nibble < 0x80 && zeros < LONGEST_SILENCE; zeros++) {
            nibble = byte_at(head->track, ++head->position);
        }
    }
    head->position += 8;
    head->recent = head->recent << 8 | nibble;
    return nibble;
}

/* Reads ahead for as long as each nibble follows the last with no zeros between, and cannot be part of a
 * prologue, which is true of nearly every data field. Returns how many of the `most` it has read. */
static inline unsigned read_run(struct head *head, uint8_t *nibbles, unsigned most)
{
    if (head->position + 8 * (most + 1) > head->track->bit_count) {
        return 0;
    }
    const uint8_t *at = head->track->bits + head->position / 8;
    unsigned shift = 8 - head->position % 8;
    unsigned count = 0;
    for (unsigned window = at[0]; count < most; count++) {
        window = window << 8 | at[count + 1];
        uint8_t nibble = (uint8_t)(window >> shift);
        if (nibble < 0x80 || nibble == (uint8_t)FIELD_START) {
            break;
        }
        nibbles[count] = nibble;
    }
    head->position += 8 * count;
    for (unsigned i = count - MIN(count, (unsigned)sizeof head->recent); i < count; i++) {
        head->recent = head->recent << 8 | nibbles[i];
    }
    return count;
}

static inline bool just_read(const struct head *head, uint32_t prologue)
{
    return (head->recent & 0xFFFFFF) == prologue;
}

static inline bool at_field_start(const struct head *head)
{
    return (head->recent & 0xFFFF) == FIELD_START;
}

static inline bool find_data_prologue(struct head *head)
{
    for (unsigned i = 0; i < DATA_SEARCH && !at_field_start(head); i++) {
        read_nibble(head);
    }
    read_nibble(head);
    return just_read(head, DATA_PROLOGUE);
}

struct pen {
    const struct track *track;
    uint8_t *bits;
    uint32_t position;
};

static inline void write_bits(struct pen *pen, uint32_t value, unsigned count)
{
    while (count-- > 0) {
        uint32_t position = pen->position++ % pen->track->bit_count;
        uint8_t mask = (uint8_t)(0x80 >> position % 8);
        uint8_t *byte = pen->bits + position / 8;
        *byte = (uint8_t)(value >> count & 1 ? *byte | mask : *byte & ~mask);
    }
}

/* A sync is $FF and then zeros, to make up `width` bits. */
static inline void write_syncs_of(struct pen *pen, unsigned width, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        write_bits(pen, (uint32_t)SYNC << (width - 8), width);
    }
}

/* Puts a nibble where the head finds the next one, so that any zero bits between nibbles stay. */
static inline void replace_nibble(struct pen *pen, struct head *head, uint8_t nibble)
{
    read_nibble(head);
    pen->position = head->position - 8;
    write_bits(pen, nibble, 8);
}

#endif
