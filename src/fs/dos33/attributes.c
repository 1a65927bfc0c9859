/* DOS's file types: in attrs, in name suffixes, in extended attributes, and as a file's bytes imply them. */
#include "fs/dos33/attributes.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "fs/common/applesingle.h"
#include "fs/dos33/directory.h"

enum {
    OWN_TYPE = 0,
    OWN_ADDRESS = 1,
    DEFAULT_ADDRESS = 0x2000,
};

static const struct file_type types[] = {
    {"text", &apple_text, 0, 'T', TYPE_TEXT, 0x04},
    {"Integer BASIC program", &integer_basic, LENGTH_SIZE, 'I', TYPE_INTEGER, 0xFA},
    {"Applesoft program", &applesoft_basic, LENGTH_SIZE, 'A', TYPE_APPLESOFT, 0xFC},
    {"binary", NULL, MAX_HEADER_SIZE, 'B', TYPE_BINARY, 0x06},
    {"type S", NULL, 0, 'S', TYPE_S, 0xF2},
    {"relocatable object code", NULL, 0, 'R', TYPE_RELOCATABLE, 0xFE},
    {"new type A", NULL, 0, 'a', TYPE_NEW_A, 0xF3},
    {"new type B", NULL, 0, 'b', TYPE_NEW_B, 0xF4},
};

const struct file_type *dos33_type_of_code(uint8_t code)
{
    size_t i = COUNT_OF(types) - 1;
    while (i > 0 && !(code & types[i].code)) {
        i--;
    }
    return &types[i];
}

const struct file_type *dos33_type_of(const struct attrs *attrs)
{
    return dos33_type_of_code(attrs->own[OWN_TYPE]);
}

/* A type byte with stray low bits stays as it is while the type does. */
static void set_type(struct attrs *attrs, uint8_t code, uint16_t address)
{
    if (dos33_type_of(attrs)->code != code) {
        attrs->own[OWN_TYPE] = code;
    }
    put_le16(attrs->own + OWN_ADDRESS, code == TYPE_BINARY ? address : 0);
}

struct attrs dos33_attrs_make(uint8_t type_byte, uint16_t address)
{
    struct attrs attrs = {.locked = type_byte & TYPE_LOCKED};
    attrs.own[OWN_TYPE] = (uint8_t)(type_byte & ~TYPE_LOCKED);
    set_type(&attrs, dos33_type_of(&attrs)->code, address);
    return attrs;
}

uint8_t dos33_attrs_type_byte(const struct attrs *attrs)
{
    return (uint8_t)(attrs->own[OWN_TYPE] | (attrs->locked ? TYPE_LOCKED : 0));
}

uint16_t dos33_attrs_address(const struct attrs *attrs)
{
    return get_le16(attrs->own + OWN_ADDRESS);
}

/* Types on the host */

static bool is_plain_text(struct span content)
{
    for (size_t i = 0; i < content.size; i++) {
        if (content.data[i] == 0 || ((content.data[i] ^ content.data[0]) & HIGH_BIT)) {
            return false;
        }
    }
    return true;
}

static uint8_t implied_type(struct span content)
{
    if (content.size == 0 || content.size > MAX_LENGTH) {
        return TYPE_TEXT;
    }
    if (applesoft_is_at_default_address(content)) {
        return TYPE_APPLESOFT;
    }
    if (integer_basic.recognise(content)) {
        return TYPE_INTEGER;
    }
    return is_plain_text(content) ? TYPE_TEXT : TYPE_BINARY;
}

static int infer(struct span content, struct attrs *attrs)
{
    set_type(attrs, implied_type(content), DEFAULT_ADDRESS);
    return content.size > MAX_LENGTH && content.data[content.size - 1] == 0 ? -EFBIG : 0;
}

static void suffix(const struct attrs *attrs, char text[SUFFIX_SIZE])
{
    const struct file_type *type = dos33_type_of(attrs);
    uint16_t aux = type->code == TYPE_APPLESOFT ? APPLESOFT_ADDRESS : dos33_attrs_address(attrs);
    snprintf(text, SUFFIX_SIZE, "#%02x%04x", type->prodos_type, aux);
}

static void set_prodos_type(struct attrs *attrs, unsigned long prodos_type, uint16_t aux)
{
    uint8_t code = TYPE_S;
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i].prodos_type == prodos_type) {
            code = types[i].code;
        }
    }
    set_type(attrs, code, aux);
}

static void apply_suffix(const char *text, struct attrs *attrs)
{
    char digits[SUFFIX_SIZE - 1] = {0};
    memcpy(digits, text + 1, sizeof digits - 1);
    unsigned long number = strtoul(digits, NULL, 16);
    set_prodos_type(attrs, number >> 16, (uint16_t)number);
}

static int unwrap(struct span *bytes, struct attrs *attrs, struct error *error)
{
    struct applesingle file;
    int status = applesingle_parse(*bytes, &file, error);
    if (status <= 0) {
        return status;
    }
    *bytes = file.data;
    if (file.has_type) {
        set_prodos_type(attrs, file.prodos_type, file.aux_type);
        attrs->locked = file.locked;
    } else {
        infer(file.data, attrs);
    }
    return 1;
}

const struct typing dos33_typing = {infer, suffix, apply_suffix, unwrap};

/* Extended attributes */

static bool get_type(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    buf_add_byte(value, (uint8_t)dos33_type_of(attrs)->letter);
    return true;
}

static int set_type_by_letter(const struct fs *fs, struct attrs *attrs, const char *value,
                              struct error *error)
{
    (void)fs;
    bool was_binary = dos33_type_of(attrs)->code == TYPE_BINARY;
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (value[0] == types[i].letter && value[1] == '\0') {
            set_type(attrs, types[i].code, was_binary ? dos33_attrs_address(attrs) : DEFAULT_ADDRESS);
            return 0;
        }
    }
    return fail(error, EINVAL, "the type must be one of T, I, A, B, S, R, a and b");
}

static bool get_address(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    if (dos33_type_of(attrs)->code != TYPE_BINARY) {
        return false;
    }
    buf_printf(value, "0x%04x", dos33_attrs_address(attrs));
    return true;
}

static bool parse_address(const char *text, uint16_t *address)
{
    size_t prefix = text[0] == '$';
    if (text[0] == '0' && tolower((unsigned char)text[1]) == 'x') {
        prefix = 2;
    }
    const char *digits = text + prefix;
    if (digits[0] == '\0' ||
        digits[strspn(digits, prefix ? "0123456789abcdefABCDEF" : "0123456789")] != '\0') {
        return false;
    }
    unsigned long number = strtoul(digits, NULL, prefix ? 16 : 10);
    *address = (uint16_t)number;
    return number <= UINT16_MAX;
}

/* Only a B file can hold an address, so giving one makes the file B, and the type may be set before or after.
 */
static int set_address(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    uint16_t address = 0;
    if (!parse_address(value, &address)) {
        return fail(error, EINVAL, "the address must be from 0 to 65535, written as 0x0803, $803 or 2051");
    }
    if (dos33_type_of(attrs)->code != TYPE_APPLESOFT || address != APPLESOFT_ADDRESS) {
        set_type(attrs, TYPE_BINARY, address);
    }
    return 0;
}

const struct file_attribute dos33_file_attributes[] = {
    {"user.apple.type", get_type, set_type_by_letter},
    {"user.apple.address", get_address, set_address},
    {NULL, NULL, NULL},
};

/* Text */

const struct text_form *dos33_text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    (void)fs;
    const struct text_form *form = dos33_type_of(attrs)->form;
    return form && form->recognise(content) ? form : NULL;
}

const struct text_form *dos33_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs)
{
    (void)fs;
    if (!typed) {
        set_type(attrs, program ? TYPE_APPLESOFT : TYPE_TEXT, 0);
    }
    return dos33_type_of(attrs)->form;
}
