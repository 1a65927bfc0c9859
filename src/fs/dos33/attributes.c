/* DOS's file types: in attrs, in name suffixes, in extended attributes, and as a file's bytes imply them. */
#include "fs/dos33/attributes.h"

#include "base/bytes.h"
#include "fs/common/apple.h"
#include "fs/common/applesingle.h"
#include "fs/dos33/directory.h"

enum {
    OWN_TYPE = 0,
    OWN_ADDRESS = 1,
    DEFAULT_ADDRESS = 0x2000,
};

static const struct file_type types[] = {
    {"text", 0, 'T', TYPE_TEXT, APPLE_TXT},
    {"Integer BASIC program", LENGTH_SIZE, 'I', TYPE_INTEGER, APPLE_INT},
    {"Applesoft program", LENGTH_SIZE, 'A', TYPE_APPLESOFT, APPLE_BAS},
    {"binary", MAX_HEADER_SIZE, 'B', TYPE_BINARY, APPLE_BIN},
    {"type S", 0, 'S', TYPE_S, 0xF2},
    {"relocatable object code", 0, 'R', TYPE_RELOCATABLE, 0xFE},
    {"new type A", 0, 'a', TYPE_NEW_A, 0xF3},
    {"new type B", 0, 'b', TYPE_NEW_B, 0xF4},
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

static void set_prodos_type(struct attrs *attrs, unsigned prodos_type, uint16_t aux)
{
    uint8_t code = TYPE_S;
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (types[i].prodos_type == prodos_type) {
            code = types[i].code;
        }
    }
    set_type(attrs, code, aux);
}

static int infer(struct span content, struct attrs *attrs)
{
    set_prodos_type(attrs, content.size > MAX_LENGTH ? APPLE_TXT : apple_implied_type(content),
                    DEFAULT_ADDRESS);
    return content.size > MAX_LENGTH && content.data[content.size - 1] == 0 ? -EFBIG : 0;
}

static void suffix(const struct attrs *attrs, char text[SUFFIX_SIZE])
{
    const struct file_type *type = dos33_type_of(attrs);
    uint16_t aux = type->code == TYPE_APPLESOFT ? APPLESOFT_ADDRESS : dos33_attrs_address(attrs);
    apple_write_suffix(text, type->prodos_type, aux);
}

static void apply_suffix(const char *text, struct attrs *attrs)
{
    uint16_t aux = 0;
    uint8_t prodos_type = apple_read_suffix(text, &aux);
    set_prodos_type(attrs, prodos_type, aux);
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

/* READ and EXEC find no end to a line whose return has bit 7 clear. */
static bool adopt_text(const struct attrs *attrs, struct buf *content)
{
    return dos33_type_of(attrs)->prodos_type == APPLE_TXT && apple_flip_text(content, true);
}

const struct typing dos33_typing = {infer, suffix, apply_suffix, unwrap, NULL, adopt_text};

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

/* Only a B file can hold an address, so giving one makes the file B, and the type may be set before or after.
 */
static int set_address(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    uint16_t address = 0;
    if (!apple_parse_address(value, &address)) {
        return fail(error, EINVAL,
                    "the address must be from 0 to 65535, in hex as 0x0803 or '$0803' (quoted for the "
                    "shell), or in decimal with no leading zero");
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
    return apple_form_of_content(apple_form_of_type(dos33_type_of(attrs)->prodos_type), content);
}

const struct text_form *dos33_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs)
{
    (void)fs;
    if (!typed) {
        set_type(attrs, program ? TYPE_APPLESOFT : TYPE_TEXT, 0);
    }
    return apple_form_of_type(dos33_type_of(attrs)->prodos_type);
}
