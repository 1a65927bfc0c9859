/* The Apple II's file types on the host. */
#include "fs/common/apple.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"

static const struct {
    uint8_t type;
    char letter; /* under DOS 3.3 */
    const char *name;
} type_names[] = {
    {APPLE_TXT, 'T', "TXT"}, {APPLE_BIN, 'B', "BIN"}, {0x0F, 0, "DIR"},  {0x19, 0, "ADB"},
    {0x1A, 0, "AWP"},        {0x1B, 0, "ASP"},        {0xEF, 0, "PAS"},  {0xF0, 0, "CMD"},
    {0xF2, 'S', NULL},       {0xF3, 'a', NULL},       {0xF4, 'b', NULL}, {APPLE_INT, 'I', "INT"},
    {0xFB, 0, "IVR"},        {APPLE_BAS, 'A', "BAS"}, {0xFD, 0, "VAR"},  {0xFE, 'R', "REL"},
    {0xFF, 0, "SYS"},
};

enum {
    SYSTEM_TYPE = 0xFF,
    SYSTEM_LOADS_AT = 0x2000, /* whatever its aux type says */
};

static bool is_plain_text(struct span content)
{
    const uint64_t high_bits = 0x8080808080808080U;
    uint64_t wanted = content.data[0] & 0x80 ? high_bits : 0;
    size_t at = 0;

    while (content.size - at >= sizeof wanted && (get_le64(content.data + at) & high_bits) == wanted) {
        at += sizeof wanted;
    }
    while (at < content.size && (content.data[at] & 0x80) == (uint8_t)wanted) {
        at++;
    }
    return at == content.size && !memchr(content.data, 0, content.size);
}

uint8_t apple_implied_type(struct span content)
{
    if (content.size == 0) {
        return APPLE_TXT;
    }
    if (applesoft_is_at_default_address(content)) {
        return APPLE_BAS;
    }
    if (integer_basic.recognise(content)) {
        return APPLE_INT;
    }
    return is_plain_text(content) ? APPLE_TXT : APPLE_BIN;
}

bool apple_flip_text(struct buf *content, bool high)
{
    bool flipped = false;

    for (size_t i = 0; i < content->size; i++) {
        uint8_t byte = content->data[i];

        if (byte == 0x80 || (byte != 0 && (byte > 0x80) == high)) {
            return false;
        }
    }
    for (size_t i = 0; i < content->size; i++) {
        if (content->data[i] != 0) {
            content->data[i] ^= 0x80;
            flipped = true;
        }
    }
    return flipped;
}

const struct text_form *apple_form_of_type(uint8_t type)
{
    if (type == APPLE_BAS || type == APPLE_INT) {
        return type == APPLE_BAS ? &applesoft_basic : &integer_basic;
    }
    return type == APPLE_TXT ? &apple_text : NULL;
}

const struct text_form *apple_form_of_content(const struct text_form *usual, struct span content)
{
    if (usual == &integer_basic && sc_source.recognise(content)) {
        return &sc_source;
    }
    return usual && usual->recognise(content) ? usual : NULL;
}

int apple_load(const struct fs *fs, const struct attrs *attrs, struct span content, struct loading *loading,
               struct error *error)
{
    char suffix[SUFFIX_SIZE] = "";
    uint16_t address = 0;

    if (fs->backend->typing) {
        fs->backend->typing->suffix(attrs, suffix);
    }
    uint8_t type = apple_read_suffix(suffix, &address);
    if (type != APPLE_BIN && type != SYSTEM_TYPE) {
        return fail(error, EINVAL, "is not of a type that loads as machine code: B, BIN or SYS");
    }
    address = type == SYSTEM_TYPE ? SYSTEM_LOADS_AT : address;
    loading_add(loading, address, content);
    loading_set_entry(loading, address);
    return 0;
}

void apple_write_suffix(char suffix[SUFFIX_SIZE], uint8_t type, uint16_t aux)
{
    snprintf(suffix, SUFFIX_SIZE, "#%02x%04x", type, aux);
}

uint8_t apple_read_suffix(const char *suffix, uint16_t *aux)
{
    char digits[SUFFIX_SIZE - 1] = {0};
    memcpy(digits, suffix + 1, sizeof digits - 1);
    unsigned long number = strtoul(digits, NULL, 16);
    *aux = (uint16_t)number;
    return (uint8_t)(number >> 16);
}

bool apple_parse_address(const char *text, uint16_t *address)
{
    size_t prefix = text[0] == '$';
    if (text[0] == '0' && tolower((unsigned char)text[1]) == 'x') {
        prefix = 2;
    }
    const char *digits = text + prefix;
    if (digits[0] == '\0' || (!prefix && digits[0] == '0' && digits[strspn(digits, "0")]) ||
        digits[strspn(digits, prefix ? "0123456789abcdefABCDEF" : "0123456789")] != '\0') {
        return false;
    }
    unsigned long number = strtoul(digits, NULL, prefix ? 16 : 10);
    *address = (uint16_t)number;
    return number <= UINT16_MAX;
}

struct type_name apple_type_name(uint8_t type)
{
    struct type_name name;

    snprintf(name.text, sizeof name.text, "$%02X", type);
    for (size_t i = 0; i < COUNT_OF(type_names); i++) {
        if (type_names[i].type == type && type_names[i].name) {
            memcpy(name.text, type_names[i].name, sizeof name.text);
        }
    }
    return name;
}

bool apple_parse_type(const char *text, uint8_t *type)
{
    uint16_t number = 0;

    for (size_t i = 0; i < COUNT_OF(type_names) && text[0]; i++) {
        if ((text[0] == type_names[i].letter && !text[1]) ||
            (type_names[i].name && strcasecmp(text, type_names[i].name) == 0)) {
            *type = type_names[i].type;
            return true;
        }
    }
    bool parsed = apple_parse_address(text, &number);
    *type = (uint8_t)number;
    return parsed && number <= UINT8_MAX;
}
