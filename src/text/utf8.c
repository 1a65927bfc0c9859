#include "text/utf8.h"

#include <string.h>

/* By the number of continuation bytes. */
static const struct {
    uint8_t lead, lead_mask;
    uint32_t least;
} sequences[UTF8_LONGEST] = {{0x00, 0x80, 0}, {0xC0, 0xE0, 0x80}, {0xE0, 0xF0, 0x800}, {0xF0, 0xF8, 0x10000}};

size_t utf8_encode(uint32_t character, uint8_t bytes[UTF8_LONGEST])
{
    size_t more = 0;

    while (more + 1 < UTF8_LONGEST && character >= sequences[more + 1].least) {
        more++;
    }
    for (size_t i = more; i > 0; i--, character >>= 6) {
        bytes[i] = (uint8_t)(0x80 | (character & 0x3F));
    }
    bytes[0] = (uint8_t)(sequences[more].lead | character);
    return more + 1;
}

void utf8_add(struct buf *out, uint32_t character)
{
    uint8_t bytes[UTF8_LONGEST];

    buf_add(out, bytes, utf8_encode(character, bytes));
}

uint32_t utf8_next(struct span text, size_t *at)
{
    uint8_t lead = text.data[(*at)++];
    size_t more = 0;

    if (lead < 0x80) {
        return lead;
    }
    while (more < UTF8_LONGEST && (lead & sequences[more].lead_mask) != sequences[more].lead) {
        more++;
    }
    if (more == UTF8_LONGEST || more > text.size - *at) {
        return UTF8_INVALID;
    }
    uint32_t character = (uint32_t)(lead - sequences[more].lead);
    for (size_t i = 0; i < more; i++) {
        if ((text.data[*at + i] & 0xC0) != 0x80) {
            return UTF8_INVALID;
        }
        character = character << 6 | (text.data[*at + i] & 0x3FU);
    }
    bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
    if (character < sequences[more].least || character >= UTF8_INVALID || is_surrogate) {
        return UTF8_INVALID;
    }
    *at += more;
    return character;
}

bool utf8_next_line(struct span *rest, struct span *line)
{
    if (rest->size == 0) {
        return false;
    }
    const uint8_t *end = memchr(rest->data, '\n', rest->size);
    *line = (struct span){rest->data, end ? (size_t)(end - rest->data) : rest->size};
    size_t taken = line->size + (end ? 1 : 0);
    *rest = (struct span){rest->data + taken, rest->size - taken};
    return true;
}
