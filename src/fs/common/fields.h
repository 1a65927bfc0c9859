/* Small things that every DOS keeps in its sectors: padded names, labels, bitmaps and numbers. */
#ifndef FLOP_FS_COMMON_FIELDS_H
#define FLOP_FS_COMMON_FIELDS_H

#include "base/bytes.h"
#include "container/disk.h"
#include "text/text.h"

static inline bool is_printable(int byte)
{
    return byte >= ' ' && byte <= '~';
}

/* A sector of up to 512 bytes, also if its checksum is bad; zeros if it is missing. */
static inline const uint8_t *sector_or_zeros(struct disk *disk, uint32_t sector)
{
    static const uint8_t zeros[512];
    const uint8_t *bytes = disk_salvage(disk, sector);
    return bytes ? bytes : zeros;
}

/* Whether the bytes are there, and more than one repeated byte. */
static inline bool holds_data(const uint8_t *bytes, size_t size)
{
    return bytes && !all_bytes(bytes, size, bytes[0]);
}

/* A unit's bit within its byte, in a bitmap that starts each byte at the top. */
static inline uint8_t bitmap_bit(uint32_t unit)
{
    return (uint8_t)(0x80U >> unit % 8);
}

/* The size of a field without the padding at its end. */
size_t field_length(const uint8_t *bytes, size_t size, uint8_t padding);

/* These append a field as text, without the blanks at its end. The first stops at a zero, and has '?' for
 * what is not printable ASCII; the second shows the Atari's characters. */
typedef void field_writer(struct buf *out, const uint8_t *bytes, size_t size);
field_writer field_add_ascii, field_add_atascii;

/* Appends a name of 8 and 3 bytes, with the separator only if it has an extension. */
void field_add_name(struct buf *out, const uint8_t *name, char separator, field_writer *add);

/* Reads an attribute's value: decimal, or hex after "0x" or "$". EINVAL gives the range. */
int field_parse_number(const char *text, unsigned least, unsigned most, unsigned *number,
                       struct error *error);

#endif
