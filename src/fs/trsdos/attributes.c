/* The extended attributes of files and of the disk. */
#include "fs/trsdos/attributes.h"

#include <string.h>

#include "fs/common/fields.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/gat.h"

enum {
    MAX_LRL = 256, /* stored as 0 */
    MODEL4_AUTO = 0x20,
    MODEL4_AUTO_SIZE = 75,
};

/* The flags under `mask` as a number; their lowest bit counts one. */
static bool get_flags(const struct attrs *attrs, unsigned mask, struct buf *value)
{
    buf_printf(value, "%u", (attrs->own[OWN_FLAGS] & mask) / (mask & -mask));
    return true;
}

static int set_flags(struct attrs *attrs, unsigned mask, const char *value, struct error *error)
{
    unsigned one = mask & -mask;
    unsigned number;
    int result = field_parse_number(value, 0, mask / one, &number, error);

    if (result == 0) {
        attrs->own[OWN_FLAGS] = (uint8_t)((attrs->own[OWN_FLAGS] & ~mask) | number * one);
    }
    return result;
}

static bool get_system(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    return get_flags(attrs, FLAG_SYSTEM, value);
}

static int set_system(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    return set_flags(attrs, FLAG_SYSTEM, value, error);
}

static bool get_invisible(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    return get_flags(attrs, FLAG_INVISIBLE, value);
}

static int set_invisible(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    return set_flags(attrs, FLAG_INVISIBLE, value, error);
}

static bool get_protection(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    return get_flags(attrs, FLAG_PROTECTION, value);
}

static int set_protection(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    int result = set_flags(attrs, FLAG_PROTECTION, value, error);

    (void)fs;
    if (result == 0) {
        attrs->locked = (attrs->own[OWN_FLAGS] & FLAG_PROTECTION) >= PROTECTION_READ;
    }
    return result;
}

static bool get_lrl(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    buf_printf(value, "%d", attrs->own[OWN_LRL] ? attrs->own[OWN_LRL] : MAX_LRL);
    return true;
}

static int set_lrl(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    unsigned lrl;
    int result = field_parse_number(value, 1, MAX_LRL, &lrl, error);

    (void)fs;
    if (result == 0) {
        attrs->own[OWN_LRL] = (uint8_t)lrl;
    }
    return result;
}

static bool get_password(const struct fs *fs, const uint8_t *password, struct buf *value)
{
    const struct layout *layout = fs->state;

    buf_printf(value, "0x%04X", trsdos_password_hash(layout->dos->design, password));
    return true;
}

static int set_password(uint8_t *password, const char *value, struct error *error)
{
    unsigned hash;

    if (field_parse_number(value, 0, UINT16_MAX, &hash, NULL) < 0) {
        return fail(error, EINVAL, "the value must be the hash of a password, such as 0x4296 for none");
    }
    trsdos_take_password(password, (uint16_t)hash);
    return 0;
}

static bool get_update_password(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    return get_password(fs, attrs->own + OWN_UPDATE_PASSWORD, value);
}

static int set_update_password(const struct fs *fs, struct attrs *attrs, const char *value,
                               struct error *error)
{
    (void)fs;
    return set_password(attrs->own + OWN_UPDATE_PASSWORD, value, error);
}

static bool get_access_password(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    const struct layout *layout = fs->state;

    return !layout->extended_dates && get_password(fs, attrs->own + OWN_ACCESS_PASSWORD, value);
}

static int set_access_password(const struct fs *fs, struct attrs *attrs, const char *value,
                               struct error *error)
{
    (void)fs;
    return set_password(attrs->own + OWN_ACCESS_PASSWORD, value, error);
}

const struct file_attribute trsdos_file_attributes[] = {
    {"user.trsdos.system", get_system, set_system},
    {"user.trsdos.invisible", get_invisible, set_invisible},
    {"user.trsdos.protection", get_protection, set_protection},
    {"user.trsdos.lrl", get_lrl, set_lrl},
    {"user.trsdos.update_password", get_update_password, set_update_password},
    {"user.trsdos.access_password", get_access_password, set_access_password},
    {NULL, NULL, NULL},
};

/* A piece of text in one of the DOS's own sectors. */
struct field {
    const char *what;
    uint32_t index;
    size_t offset;
    size_t size;
    bool is_command; /* it ends with END_OF_COMMAND, and is not padded */
};

static struct field label_field(const struct fs *fs, const char *what, size_t offset)
{
    return (struct field){what, trsdos_directory_index(fs->state, GAT_SECTOR), offset, GAT_LABEL_SIZE, false};
}

static struct field auto_field(const struct fs *fs)
{
    const struct layout *layout = fs->state;
    struct field field = {"the AUTO command", trsdos_directory_index(layout, GAT_SECTOR), GAT_AUTO,
                          SECTOR_SIZE - GAT_AUTO, true};

    if (layout->dos->model4) {
        field.index = trsdos_index(layout, SETTINGS_SECTOR);
        field.offset = MODEL4_AUTO;
        field.size = MODEL4_AUTO_SIZE;
    }
    return field;
}

static bool get_field(struct fs *fs, struct field field, struct buf *value)
{
    const uint8_t *sector = disk_salvage(fs->disk, field.index);

    if (sector && field.is_command) {
        const uint8_t *end = memchr(sector + field.offset, END_OF_COMMAND, field.size);

        field.size = end ? (size_t)(end - sector) - field.offset : 0;
    }
    if (sector) {
        field_add_ascii(value, sector + field.offset, field.size);
    }
    return sector != NULL;
}

static int set_field(struct fs *fs, struct field field, const char *value, struct error *error)
{
    struct span text = span_of_text(value);
    size_t most = field.size - field.is_command;
    struct buf old = {0};
    bool same = get_field(fs, field, &old) && span_equal(buf_span(&old), text);
    bool fits = text.size <= most;

    buf_free(&old);
    for (size_t i = 0; i < text.size; i++) {
        fits = fits && is_printable(text.data[i]);
    }
    if (!fits) {
        return fail(error, EINVAL, "%s must be at most %zu characters of plain ASCII", field.what, most);
    }
    if (same) {
        return 0;
    }
    uint8_t *sector = disk_edit(fs->disk, field.index);
    if (!sector) {
        return fail(error, EIO, "the sector that holds %s is damaged", field.what);
    }
    memset(sector + field.offset, field.is_command ? END_OF_COMMAND : ' ',
           field.is_command ? text.size + 1 : most);
    memcpy(sector + field.offset, text.data, text.size);
    return 0;
}

bool trsdos_get_name(struct fs *fs, struct buf *value)
{
    return get_field(fs, label_field(fs, "the disk's name", GAT_NAME), value);
}

static int set_name(struct fs *fs, const char *value, struct error *error)
{
    return set_field(fs, label_field(fs, "the disk's name", GAT_NAME), value, error);
}

bool trsdos_get_date(struct fs *fs, struct buf *value)
{
    return get_field(fs, label_field(fs, "the disk's date", GAT_DATE), value);
}

static int set_date(struct fs *fs, const char *value, struct error *error)
{
    return set_field(fs, label_field(fs, "the disk's date", GAT_DATE), value, error);
}

static bool get_auto(struct fs *fs, struct buf *value)
{
    return get_field(fs, auto_field(fs), value);
}

int trsdos_set_auto(struct fs *fs, const char *value, struct error *error)
{
    return set_field(fs, auto_field(fs), value, error);
}

const struct disk_attribute trsdos_disk_attributes[] = {
    {"user.trsdos.name", trsdos_get_name, set_name},
    {"user.trsdos.date", trsdos_get_date, set_date},
    {"user.trsdos.auto", get_auto, trsdos_set_auto},
    {NULL, NULL, NULL},
};
