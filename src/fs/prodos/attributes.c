#include "fs/prodos/attributes.h"

#include <ctype.h>
#include <stdlib.h>

#include "fs/common/apple.h"
#include "fs/common/applesingle.h"

enum {
    OWN_TYPE = 0,
    OWN_AUX = 1,
    OWN_ACCESS = 3, /* how it differs from the usual */
    OWN_CREATED = 4,

    BINARY_ADDRESS = 0x2000,
    PROGRAM_ADDRESS = 0x0801,
    LONGEST_RECORDS = 1 << 20, /* a longer random-access file is mostly holes, and no use as text */
};

uint8_t prodos_type(const struct attrs *attrs)
{
    return attrs->own[OWN_TYPE];
}

uint16_t prodos_aux(const struct attrs *attrs)
{
    return get_le16(attrs->own + OWN_AUX);
}

static void set_type(struct attrs *attrs, uint8_t type, uint16_t aux)
{
    attrs->own[OWN_TYPE] = type;
    put_le16(attrs->own + OWN_AUX, aux);
}

static uint8_t access_of(const struct attrs *attrs)
{
    unsigned access = attrs->own[OWN_ACCESS] ^ (unsigned)ACCESS_USUAL;

    if (attrs->locked == !(access & ACCESS_WRITE)) {
        return (uint8_t)access;
    }
    return (uint8_t)(attrs->locked ? access & ~(unsigned)ACCESS_UNLOCKED : access | ACCESS_UNLOCKED);
}

static void set_access_bits(struct attrs *attrs, uint8_t access)
{
    attrs->own[OWN_ACCESS] = access ^ ACCESS_USUAL;
    attrs->locked = !(access & ACCESS_WRITE);
}

struct attrs prodos_get_attrs(const struct record *record)
{
    struct attrs attrs;

    memset(&attrs, 0, sizeof attrs);
    attrs.date = prodos_get_date(record->bytes + SLOT_MODIFIED);
    set_type(&attrs, record->bytes[SLOT_TYPE], get_le16(record->bytes + SLOT_AUX));
    set_access_bits(&attrs, record->bytes[SLOT_ACCESS]);
    memcpy(attrs.own + OWN_CREATED, record->bytes + SLOT_CREATED, DATE_SIZE);
    return attrs;
}

void prodos_put_attrs(struct record *record, const struct attrs *attrs)
{
    struct date modified = prodos_get_date(record->bytes + SLOT_MODIFIED);

    if (record_storage(record) != STORAGE_FOLDER) {
        record->bytes[SLOT_TYPE] = prodos_type(attrs);
        put_le16(record->bytes + SLOT_AUX, prodos_aux(attrs));
    }
    record->bytes[SLOT_ACCESS] = access_of(attrs);
    if (memcmp(&modified, &attrs->date, sizeof modified) != 0) {
        prodos_put_date(record->bytes + SLOT_MODIFIED, attrs->date);
    }
    if (!all_bytes(attrs->own + OWN_CREATED, DATE_SIZE, 0)) {
        memcpy(record->bytes + SLOT_CREATED, attrs->own + OWN_CREATED, DATE_SIZE);
    }
}

/* Types on the host */

static uint16_t usual_aux(uint8_t type)
{
    if (type == APPLE_BAS) {
        return PROGRAM_ADDRESS;
    }
    return type == APPLE_BIN ? BINARY_ADDRESS : 0;
}

static bool holds_text(uint8_t type)
{
    return apple_form_of_type(type) != NULL;
}

bool prodos_could_be_implied(const struct attrs *attrs)
{
    uint8_t type = prodos_type(attrs);
    return (holds_text(type) || type == APPLE_BIN) && prodos_aux(attrs) == usual_aux(type);
}

/* On DOS 3.3 a file this long can only be text, perhaps with zeros between its records, and is listed with no
 * suffix. It stays text here, while what is plainly not becomes binary. */
static bool is_long_text(struct span content)
{
    uint8_t last = content.data[content.size - 1];

    for (size_t i = 0; i < TYPED_HEAD; i++) {
        if (content.data[i] != 0 && ((content.data[i] ^ last) & 0x80)) {
            return false;
        }
    }
    return last != 0;
}

static int infer(struct span content, struct attrs *attrs)
{
    uint8_t type = APPLE_BIN;

    if (content.size < TYPED_HEAD) {
        type = apple_implied_type(content);
    } else if (is_long_text(content)) {
        type = APPLE_TXT;
    }
    set_type(attrs, type, usual_aux(type));
    return 0;
}

static void suffix(const struct attrs *attrs, char text[SUFFIX_SIZE])
{
    apple_write_suffix(text, prodos_type(attrs), prodos_aux(attrs));
}

static void apply_suffix(const char *text, struct attrs *attrs)
{
    uint16_t aux = 0;
    uint8_t type = apple_read_suffix(text, &aux);
    set_type(attrs, type, aux);
}

static int unwrap_forks(struct span *bytes, struct span *resource, struct attrs *attrs, struct error *error)
{
    struct applesingle file;
    int status = (resource ? applesingle_parse_forks : applesingle_parse)(*bytes, &file, error);

    if (status <= 0) {
        return status;
    }
    if (file.has_type && file.prodos_type > UINT8_MAX) {
        return fail(error, EINVAL, "this AppleSingle file has a type that ProDOS cannot hold");
    }
    *bytes = file.data;
    if (resource) {
        *resource = file.resource;
    }
    if (file.has_type) {
        set_type(attrs, (uint8_t)file.prodos_type, file.aux_type);
        attrs->locked = file.locked;
    } else {
        infer(file.data, attrs);
    }
    return 1;
}

static int unwrap(struct span *bytes, struct attrs *attrs, struct error *error)
{
    return unwrap_forks(bytes, NULL, attrs, error);
}

static bool adopt_text(const struct attrs *attrs, struct buf *content)
{
    return prodos_type(attrs) == APPLE_TXT && apple_flip_text(content, false);
}

const struct typing prodos_typing = {infer, suffix, apply_suffix, unwrap, unwrap_forks, adopt_text};

/* Extended attributes */

static bool get_type(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    buf_add_text(value, apple_type_name(prodos_type(attrs)).text);
    return true;
}

/* An aux type that meant an address stays, unless the new type reads it as something else. */
static int set_type_by_name(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    uint8_t old = prodos_type(attrs);
    uint8_t type = 0;

    (void)fs;
    if (!apple_parse_type(value, &type)) {
        return fail(error, EINVAL,
                    "the type must be a name such as TXT, BIN, BAS or SYS, a number such as $F1, "
                    "or one of DOS 3.3's T, I, A, B, S, R, a and b");
    }
    if (type != old) {
        set_type(attrs, type, holds_text(type) || holds_text(old) ? usual_aux(type) : prodos_aux(attrs));
    }
    return 0;
}

static bool get_aux(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    buf_printf(value, "0x%04x", prodos_aux(attrs));
    return true;
}

static int set_aux(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    unsigned aux = 0;
    int status = field_parse_number(value, 0, UINT16_MAX, &aux, error);

    (void)fs;
    set_type(attrs, prodos_type(attrs), status < 0 ? prodos_aux(attrs) : (uint16_t)aux);
    return status;
}

/* Only a binary file shows one, since on DOS 3.3 an address makes a file binary. */
static bool get_address(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    return prodos_type(attrs) == APPLE_BIN && get_aux(fs, attrs, value);
}

static int set_address(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    uint8_t type = prodos_type(attrs);
    int status = set_aux(fs, attrs, value, error);

    if (status == 0 && holds_text(type) && (type != APPLE_BAS || prodos_aux(attrs) != PROGRAM_ADDRESS)) {
        set_type(attrs, APPLE_BIN, prodos_aux(attrs));
    }
    return status;
}

static bool get_access(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    buf_printf(value, "0x%02x", access_of(attrs));
    return true;
}

static int set_access(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    unsigned access = 0;
    int status = field_parse_number(value, 0, UINT8_MAX, &access, error);

    (void)fs;
    if (status == 0) {
        set_access_bits(attrs, (uint8_t)access);
    }
    return status;
}

static bool get_created(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    struct date date = prodos_get_date(attrs->own + OWN_CREATED);

    (void)fs;
    if (date.year != 0) {
        buf_printf(value, "%u-%02u-%02u %02u:%02u", date.year, date.month, date.day, date.hour, date.minute);
    }
    return date.year != 0;
}

static int set_created(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    unsigned long parts[5] = {0};
    struct attrs dated = *attrs;
    struct buf shown = {0};
    const char *at = value;

    for (size_t i = 0; i < COUNT_OF(parts) && *at; i++) {
        char *end;
        parts[i] = strtoul(at, &end, 10);
        at = *end ? end + 1 : end;
    }
    prodos_put_date(dated.own + OWN_CREATED,
                    (struct date){(uint16_t)parts[0], (uint8_t)parts[1], (uint8_t)parts[2], (uint8_t)parts[3],
                                  (uint8_t)parts[4], 0});
    bool held = get_created(fs, &dated, &shown) && strcmp(buf_text(&shown), value) == 0;
    buf_free(&shown);
    *attrs = held ? dated : *attrs;
    return held ? 0 : fail(error, EINVAL, "the date must be from 1940 to 2039, written as 1986-09-15 13:30");
}

const struct file_attribute prodos_file_attributes[] = {
    {"user.apple.type", get_type, set_type_by_name},
    {"user.apple.address", get_address, set_address},
    {"user.prodos.aux", get_aux, set_aux},
    {"user.prodos.access", get_access, set_access},
    {"user.prodos.created", get_created, set_created},
    {NULL, NULL, NULL},
};

int prodos_parse_label(const char *text, struct stored_name *name, struct error *error)
{
    uint8_t upper[NAME_SIZE];

    text += text[0] == '/';
    size_t length = strlen(text);
    for (size_t i = 0; i < MIN(length, NAME_SIZE); i++) {
        upper[i] = (uint8_t)toupper((unsigned char)text[i]);
    }
    if (length == 0 || prodos_name_span(upper, MIN(length, NAME_SIZE)) != length) {
        return fail(error, EINVAL, "a volume's name is a letter, then up to 14 letters, digits and dots");
    }
    memset(name->bytes, ' ', NAME_SIZE);
    memcpy(name->bytes, text, length);
    return 0;
}

static bool get_label(struct fs *fs, struct buf *value)
{
    struct record header = prodos_record(fs->state, ROOT_BLOCK * BLOCK_SLOTS);
    field_add_ascii(value, prodos_get_name(&header).bytes, NAME_SIZE);
    return true;
}

static int set_label(struct fs *fs, const char *value, struct error *error)
{
    struct record header = prodos_record(fs->state, ROOT_BLOCK * BLOCK_SLOTS);
    struct stored_name name = {{0}};
    int status = prodos_parse_label(value, &name, error);

    prodos_put_name(&header, &name);
    return status < 0 ? status : prodos_write_record(fs->state, &header, error);
}

const struct disk_attribute prodos_disk_attributes[] = {
    {"user.prodos.name", get_label, set_label},
    {NULL, NULL, NULL},
};

/* Text */

static const struct text_form *form_of(const struct attrs *attrs)
{
    return prodos_type(attrs) == APPLE_TXT ? &prodos_text : apple_form_of_type(prodos_type(attrs));
}

const struct text_form *prodos_text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    const struct text_form *form = form_of(attrs);

    (void)fs;
    if (content.size > LONGEST_RECORDS && memchr(content.data, 0, content.size)) {
        return NULL;
    }
    return apple_form_of_content(form, content);
}

const struct text_form *prodos_new_text_form(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs)
{
    uint8_t type = program ? APPLE_BAS : APPLE_TXT;

    (void)fs;
    if (!typed) {
        set_type(attrs, type, usual_aux(type));
    }
    return form_of(attrs);
}
