#include "fs/pascal/attributes.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>

#include "fs/common/apple.h"
#include "fs/common/applesingle.h"
#include "fs/common/fields.h"

enum {
    OWN_KIND = 0, /* XOR KIND_DATA, so that zeros are a data file */
    TEXT_HEADER_SIZE = 2 * BLOCK_SIZE,

    /* The first block of a code file lists its segments. */
    SEGMENTS = 16,
    SEGMENT_PLACES = 0x00, /* a block and a length for each */
    SEGMENT_NAMES = 0x40,
    SEGMENT_NAME_SIZE = 8,
};

/* The types of kinds 0 to 8 are those that CiderPress II gives them. Pascal knows no others, but a disk may.
 */
static const struct {
    uint8_t prodos_type;
    const char *word;
    const char *title;
} kinds[KIND_MASK + 1] = {
    {0x00, "untyped", "ILLEGAL"}, {0x01, "bad", "Bad disk"},  {0x02, "code", "Codefile"},
    {0x03, "text", "Textfile"},   {0xF3, "info", "Infofile"}, {0x05, "data", "Datafile"},
    {0xF4, "graf", "Graffile"},   {0x08, "foto", "Fotofile"}, {0xF5, "securedir", "ILLEGAL"},
    {0x79, "9", "ILLEGAL"},       {0x7A, "10", "ILLEGAL"},    {0x7B, "11", "ILLEGAL"},
    {0x7C, "12", "ILLEGAL"},      {0x7D, "13", "ILLEGAL"},    {0x7E, "14", "ILLEGAL"},
    {0x7F, "15", "ILLEGAL"},
};

static unsigned kind_of(const struct attrs *attrs)
{
    return (attrs->own[OWN_KIND] ^ KIND_DATA) & KIND_MASK;
}

static void set_kind(struct attrs *attrs, unsigned kind)
{
    attrs->own[OWN_KIND] = (uint8_t)(kind ^ KIND_DATA);
}

const char *pascal_kind_title(unsigned kind)
{
    return kinds[kind].title;
}

struct attrs pascal_attrs(const struct record *record)
{
    struct attrs attrs = {.date = pascal_date(get_le16(record->bytes + RECORD_DATE))};
    set_kind(&attrs, record_kind(record));
    return attrs;
}

/* A date that makes no sense reads as none, and stays as it is until there is one to put in its place. */
void pascal_apply_attrs(struct record *record, const struct attrs *attrs)
{
    record->bytes[RECORD_KIND] =
        (uint8_t)((record->bytes[RECORD_KIND] & ~(unsigned)KIND_MASK) | kind_of(attrs));
    if (attrs->date.year != 0 || pascal_attrs(record).date.year != 0) {
        put_le16(record->bytes + RECORD_DATE, pascal_date_word(attrs->date));
    }
}

/* Types on the host */

/* Every segment lies within the file and has a printable name. One of data alone has a length, but no block.
 */
static bool is_code(struct span content)
{
    bool has_code = false;
    if (content.size <= BLOCK_SIZE || content.size % BLOCK_SIZE != 0) {
        return false;
    }
    for (size_t segment = 0; segment < SEGMENTS; segment++) {
        const uint8_t *place = content.data + SEGMENT_PLACES + 4 * segment;
        size_t start = (size_t)get_le16(place) * BLOCK_SIZE;
        size_t length = get_le16(place + 2);
        if (start == 0 || length == 0) {
            continue;
        }
        for (size_t i = 0; i < SEGMENT_NAME_SIZE; i++) {
            if (!is_printable(content.data[SEGMENT_NAMES + segment * SEGMENT_NAME_SIZE + i])) {
                return false;
            }
        }
        if (start + length > content.size) {
            return false;
        }
        has_code = true;
    }
    return has_code;
}

static int infer(struct span content, struct attrs *attrs)
{
    set_kind(attrs, is_code(content) ? KIND_CODE : pascal_text.recognise(content) ? KIND_TEXT : KIND_DATA);
    return 0;
}

static void set_prodos_type(struct attrs *attrs, uint8_t type)
{
    set_kind(attrs, KIND_DATA);
    for (unsigned kind = 0; kind < COUNT_OF(kinds); kind++) {
        if (kinds[kind].prodos_type == type) {
            set_kind(attrs, kind);
        }
    }
}

static void suffix(const struct attrs *attrs, char text[SUFFIX_SIZE])
{
    apple_write_suffix(text, kinds[kind_of(attrs)].prodos_type, 0);
}

static void apply_suffix(const char *text, struct attrs *attrs)
{
    uint16_t aux;
    set_prodos_type(attrs, apple_read_suffix(text, &aux));
}

static int unwrap(struct span *bytes, struct attrs *attrs, struct error *error)
{
    struct applesingle file;
    int status = applesingle_parse(*bytes, &file, error);
    if (status > 0) {
        *bytes = file.data;
        infer(file.data, attrs);
    }
    if (status > 0 && file.has_type) {
        set_prodos_type(attrs, (uint8_t)file.prodos_type);
    }
    return status;
}

const struct typing pascal_typing = {
    .infer = infer, .suffix = suffix, .apply_suffix = apply_suffix, .unwrap = unwrap};

/* Extended attributes */

static bool get_type(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    buf_add_text(value, kinds[kind_of(attrs)].word);
    return true;
}

static int set_type(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    for (unsigned kind = 0; kind < COUNT_OF(kinds); kind++) {
        if (strcasecmp(kinds[kind].word, value) == 0) {
            set_kind(attrs, kind);
            return 0;
        }
    }
    return fail(error, EINVAL, "the type must be one of code, text, data, info, graf, foto, bad and untyped");
}

const struct file_attribute pascal_file_attributes[] = {
    {"user.pascal.type", get_type, set_type},
    {NULL, NULL, NULL},
};

int pascal_set_label(struct record *header, const char *label, struct error *error)
{
    struct stored_name name = {{0}};
    size_t length = strcspn(label, " $=?,[#:");
    bool sound = length >= 1 && length <= LABEL_SIZE && (!label[length] || strcmp(label + length, ":") == 0);
    memset(name.bytes, ' ', LABEL_SIZE);
    for (size_t i = 0; i < length && sound; i++) {
        sound = is_printable(label[i]);
        name.bytes[i] = (uint8_t)toupper((unsigned char)label[i]);
    }
    if (!sound) {
        return fail(
            error, EINVAL,
            "a Pascal volume's name has 1 to %d characters, and no blank or any of $=?,[#:", LABEL_SIZE);
    }
    pascal_set_name(header, &name, LABEL_SIZE);
    return 0;
}

static bool get_label(struct fs *fs, struct buf *value)
{
    field_add_ascii(value, pascal_name(&pascal_of(fs)->directory.header, LABEL_SIZE).bytes, LABEL_SIZE);
    return true;
}

static int set_label(struct fs *fs, const char *value, struct error *error)
{
    int status = pascal_set_label(&pascal_of(fs)->directory.header, value, error);
    return status < 0 ? status : pascal_save(pascal_of(fs), error);
}

/* On a boot disk this is the date that Pascal starts with. */
static bool get_date(struct fs *fs, struct buf *value)
{
    struct date date = pascal_date(get_le16(pascal_of(fs)->directory.header.bytes + HEADER_DATE));
    if (date.year != 0) {
        buf_printf(value, "%04u-%02u-%02u", date.year, date.month, date.day);
    }
    return date.year != 0;
}

static unsigned two_digits(const char *text)
{
    return isdigit((unsigned char)text[0]) && isdigit((unsigned char)text[1])
               ? (unsigned)((text[0] - '0') * 10 + text[1] - '0')
               : UINT8_MAX;
}

static int set_date(struct fs *fs, const char *value, struct error *error)
{
    struct date date = {0};
    if (strlen(value) == strlen("1985-09-03") && value[4] == '-' && value[7] == '-' &&
        two_digits(value + 2) < 100) {
        date = (struct date){.year = (uint16_t)(two_digits(value) * 100 + two_digits(value + 2)),
                             .month = (uint8_t)two_digits(value + 5),
                             .day = (uint8_t)two_digits(value + 8)};
    }
    struct date held = pascal_date(pascal_date_word(date));
    if (held.year == 0 || memcmp(&held, &date, sizeof date) != 0) {
        return fail(error, EINVAL, "the date must be from 1940 to 2039, written as 1985-09-03");
    }
    put_le16(pascal_of(fs)->directory.header.bytes + HEADER_DATE, pascal_date_word(date));
    return pascal_save(pascal_of(fs), error);
}

const struct disk_attribute pascal_disk_attributes[] = {
    {"user.pascal.name", get_label, set_label},
    {"user.pascal.date", get_date, set_date},
    {NULL, NULL, NULL},
};

/* Text */

/* A file of any kind may be plain text that was copied in as it was. Pages always have zeros, and that has
 * none. */
const struct text_form *pascal_text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    (void)fs;
    unsigned kind = kind_of(attrs);
    if (kind != KIND_TEXT && kind != KIND_DATA) {
        return NULL;
    }
    if (apple_implied_type(content) == APPLE_TXT && apple_text.recognise(content)) {
        return content.size > 0 ? &apple_text : &pascal_text;
    }
    return kind == KIND_TEXT && content.size >= TEXT_HEADER_SIZE ? &pascal_text : NULL;
}

/* There is no BASIC here, so a listing is text like any other. */
const struct text_form *pascal_new_text_form(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs)
{
    (void)fs, (void)program;
    if (!typed) {
        set_kind(attrs, KIND_TEXT);
    }
    return kind_of(attrs) == KIND_TEXT ? &pascal_text : NULL;
}
