/* A drive's head on a circular track of any Apple disk: reading nibbles, and writing bits. Positions count
 * bits from the track's start, and go on past its end. All is inline, since it runs for every nibble. */
#ifndef FLOP_CONTAINER_APPLE_HEAD_H
#define FLOP_CONTAINER_APPLE_HEAD_H

#include "base/bytes.h"
#include "container/apple/track.h"

enum {
    SYNC = 0xFF,
    FIELD_START = 0xD5AA, /* no code uses these two nibbles, so they are found only before a field */
    DATA_PROLOGUE = 0xD5AAAD,
    DATA_SEARCH = 48,      /* how many nibbles after an address field its data field may start */
    LONGEST_SILENCE = 16,  /* zero bits that are read as a nibble of 0, so that every read moves on */
    OVERLAP_BITS = 8 * 64, /* read again after a turn, since the reader starts out of step */
    RUN_NIBBLES = 8,
};

struct head {
    const struct track *track;
    uint32_t position;
    uint32_t recent; /* the last nibbles read, the latest in the low byte */
};

static inline uint32_t on_track(const struct track *track, uint32_t position)
{
    return position < track->bit_count ? position : position % MAX(track->bit_count, 1);
}

static inline unsigned bit_at(const struct track *track, uint32_t position)
{
    position = on_track(track, position);
    return track->bits[position / 8] >> (7 - position % 8) & 1;
}

static inline uint8_t byte_at(const struct track *track, uint32_t position)
{
    position = on_track(track, position);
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

static inline bool at_field_start(const struct head *head)
{
    return (head->recent & 0xFFFF) == FIELD_START;
}

/* Reads the next eight nibbles as one word, if each follows the last with no zeros between and none can be
 * part of a prologue, which is true nearly everywhere in a data field. Else the head stays where it is. */
static inline bool read_eight(struct head *head, uint64_t *nibbles)
{
    uint32_t position = on_track(head->track, head->position);
    if (position + 8 * (RUN_NIBBLES + 1) > head->track->bit_count) {
        return false;
    }
    const uint8_t *at = head->track->bits + position / 8;
    unsigned shift = position % 8;
    uint64_t word = get_be64(at) << shift | (uint64_t)at[RUN_NIBBLES] >> (8 - shift);

    /* A byte of this lacks its top bit only where the nibble ends as a prologue's second does. */
    uint64_t others = ((word ^ eightfold((uint8_t)FIELD_START)) & eightfold(0x7F)) + eightfold(0x7F);
    if ((word & others & eightfold(0x80)) != eightfold(0x80)) {
        return false;
    }
    head->position += 8 * RUN_NIBBLES;
    head->recent = (uint32_t)word;
    *nibbles = word;
    return true;
}

/* Reads the nibbles of a field. False if another field starts among them. */
static inline bool read_field(struct head *head, uint8_t *nibbles, size_t count)
{
    struct head ahead = *head;
    for (size_t i = 0; i < count;) {
        uint64_t word;
        if (count - i >= RUN_NIBBLES && read_eight(&ahead, &word)) {
            put_be64(nibbles + i, word);
            i += RUN_NIBBLES;
            continue;
        }
        nibbles[i++] = read_nibble(&ahead);
        if (at_field_start(&ahead)) {
            return false;
        }
    }
    *head = ahead;
    return true;
}

static inline bool just_read(const struct head *head, uint32_t prologue)
{
    return (head->recent & 0xFFFFFF) == prologue;
}

/* Moves the head just past the next such prologue. False after a whole turn. */
static inline bool find_prologue(struct head *head, uint32_t prologue)
{
    struct head ahead = *head;
    bool found = false;
    while (!found && ahead.position < ahead.track->bit_count + OVERLAP_BITS) {
        uint64_t passed;
        if (at_field_start(&ahead) || !read_eight(&ahead, &passed)) {
            read_nibble(&ahead);
            found = just_read(&ahead, prologue);
        }
    }
    *head = ahead;
    return found;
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

/* Puts a nibble where the head finds the next one, so that any zero bits between nibbles stay. The last
 * of a damaged field may be the first of the next field, and that stays too. */
static inline void replace_nibble(struct pen *pen, struct head *head, uint8_t nibble)
{
    read_nibble(head);
    struct head ahead = *head;
    read_nibble(&ahead);
    if (!at_field_start(&ahead)) {
        pen->position = head->position - 8;
        write_bits(pen, nibble, 8);
    }
}

#endif
