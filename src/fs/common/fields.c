/* Padded names, labels and numbers. */
#include "fs/common/fields.h"

#include <ctype.h>
#include <stdlib.h>

enum {
    STEM_SIZE = 8,
    EXTENSION_SIZE = 3,
};

size_t field_length(const uint8_t *bytes, size_t size, uint8_t padding)
{
    uint64_t padded_word = padding * (UINT64_MAX / UINT8_MAX);

    while (size >= sizeof padded_word && get_le64(bytes + size - sizeof padded_word) == padded_word) {
        size -= sizeof padded_word;
    }
    while (size > 0 && bytes[size - 1] == padding) {
        size--;
    }
    return size;
}

void field_add_ascii(struct buf *out, const uint8_t *bytes, size_t size)
{
    size = field_length(bytes, strnlen((const char *)bytes, size), ' ');
    for (size_t i = 0; i < size; i++) {
        buf_add_byte(out, is_printable(bytes[i]) ? bytes[i] : '?');
    }
}

void field_add_atascii(struct buf *out, const uint8_t *bytes, size_t size)
{
    size = field_length(bytes, size, ' ');
    for (size_t i = 0; i < size; i++) {
        buf_add_text(out, atari_glyph(bytes[i]).text);
    }
}

void field_add_name(struct buf *out, const uint8_t *name, char separator, field_writer *add)
{
    add(out, name, STEM_SIZE);
    if (!all_bytes(name + STEM_SIZE, EXTENSION_SIZE, ' ')) {
        buf_add_byte(out, (uint8_t)separator);
        add(out, name + STEM_SIZE, EXTENSION_SIZE);
    }
}

int field_parse_number(const char *text, unsigned least, unsigned most, unsigned *number, struct error *error)
{
    size_t prefix = text[0] == '$' ? 1 : text[0] == '0' && tolower((unsigned char)text[1]) == 'x' ? 2 : 0;
    char *end;
    unsigned long value = strtoul(text + prefix, &end, prefix ? 16 : 10);

    if (!isxdigit((unsigned char)text[prefix]) || end == text + prefix || end[strspn(end, " \n")] != '\0' ||
        value < least || value > most) {
        return fail(error, EINVAL, "the value must be a number from %u to %u", least, most);
    }
    *number = (unsigned)value;
    return 0;
}
