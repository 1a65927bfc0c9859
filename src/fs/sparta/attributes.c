#include "fs/sparta/attributes.h"

#include <stdlib.h>
#include <strings.h>

#include "fs/common/claims.h"
#include "fs/sparta/bitmap.h"
#include "fs/sparta/fields.h"

static bool get_flag(const struct attrs *attrs, unsigned flag, struct buf *value)
{
    buf_add_text(value, attrs->own[OWN_FLAGS] & flag ? "1" : "0");
    return true;
}

static int set_flag(struct attrs *attrs, unsigned flag, const char *value, struct error *error)
{
    unsigned on;
    int status = field_parse_number(value, 0, 1, &on, error);

    if (status == 0) {
        attrs->own[OWN_FLAGS] = (uint8_t)((attrs->own[OWN_FLAGS] & ~flag) | on * flag);
    }
    return status;
}

static bool get_hidden(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    return get_flag(attrs, FLAG_HIDDEN, value);
}

static int set_hidden(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    return set_flag(attrs, FLAG_HIDDEN, value, error);
}

static bool get_archived(const struct fs *fs, const struct attrs *attrs, struct buf *value)
{
    (void)fs;
    return get_flag(attrs, FLAG_ARCHIVED, value);
}

static int set_archived(const struct fs *fs, struct attrs *attrs, const char *value, struct error *error)
{
    (void)fs;
    return set_flag(attrs, FLAG_ARCHIVED, value, error);
}

const struct file_attribute sparta_file_attributes[] = {
    {"user.sparta.hidden", get_hidden, set_hidden},
    {"user.sparta.archived", get_archived, set_archived},
    {NULL, NULL, NULL},
};

/* Inverse characters are given as plain ones. */
static bool get_name(struct fs *fs, struct buf *value)
{
    uint8_t name[VOLUME_NAME_SIZE];

    for (size_t i = 0; i < sizeof name; i++) {
        name[i] = sparta_sector(fs->state, 1)[HEADER_NAME + i] & INT8_MAX;
    }
    field_add_ascii(value, name, sizeof name);
    return true;
}

int sparta_put_name(uint8_t *header, const char *name, struct error *error)
{
    size_t length = strlen(name);

    for (size_t i = 0; i < length; i++) {
        if (i == VOLUME_NAME_SIZE || !is_printable(name[i])) {
            return fail(error, EINVAL, "a volume name is at most %d characters of ASCII", VOLUME_NAME_SIZE);
        }
    }
    for (size_t i = 0; i < VOLUME_NAME_SIZE; i++) {
        header[HEADER_NAME + i] = i < length ? (uint8_t)name[i] : ' ';
    }
    return 0;
}

static int set_name(struct fs *fs, const char *value, struct error *error)
{
    sparta_conclude(fs->state);
    return sparta_put_name(sparta_edit(fs->state, 1), value, error);
}

/* A folder comes before what it holds. */
static void add_path(const struct entries *all, size_t index, struct buf *path)
{
    const struct entry *entry = &all->items[index];

    while (entry->folder != ROOT_ID && index-- > 0) {
        if (all->items[index].id == entry->folder) {
            add_path(all, index, path);
            buf_add_byte(path, '/');
            break;
        }
    }
    field_add_name(path, entry->name.bytes, '.', field_add_ascii);
}

bool sparta_find_boot_file(struct fs *fs, struct entry *file, struct buf *path)
{
    uint32_t first = sparta_boot_file(fs->state);
    struct entries all = {0};
    bool found = false;

    if (first != 0) {
        fs_list_all(fs, &all);
    }
    for (size_t i = 0; i < all.count && !found; i++) {
        *file = all.items[i];
        found = !file->is_folder && sparta_first_map(fs->state, file->id) == first;
        if (found && path) {
            add_path(&all, i, path);
        }
    }
    free(all.items);
    return found;
}

bool sparta_is_dos(struct fs *fs, const struct entry *entry)
{
    return !entry->is_folder && memcmp(entry->name.bytes + STEM_SIZE, "DOS", EXTENSION_SIZE) == 0 &&
           entry->units > 0 && sparta_first_map(fs->state, entry->id) == sparta_boot_file(fs->state);
}

static bool get_boot(struct fs *fs, struct buf *value)
{
    struct entry file;

    return sparta_find_boot_file(fs, &file, value);
}

/* The first map of the readable file with this path, or 0. */
static uint32_t find_path(struct fs *fs, const char *wanted)
{
    struct entries all = {0};
    struct buf path = {0};
    uint32_t first = 0;

    fs_list_all(fs, &all);
    for (size_t i = 0; i < all.count && first == 0; i++) {
        path.size = 0;
        add_path(&all, i, &path);
        if (!all.items[i].is_folder && !all.items[i].damaged && strcasecmp(buf_text(&path), wanted) == 0) {
            first = sparta_first_map(fs->state, all.items[i].id);
        }
    }
    buf_free(&path);
    free(all.items);
    return first;
}

static int set_boot(struct fs *fs, const char *value, struct error *error)
{
    struct sdfs *sdfs = fs->state;
    uint32_t first = *value ? find_path(fs, value) : 0;

    if (sdfs->version == VERSION_1_1) {
        return fail(error, EINVAL, "SpartaDOS 1.1 boots from sectors of its own, and has no boot file");
    }
    if (*value && first == 0) {
        return fail(error, EINVAL,
                    "no readable file has this path; give one such as DOS/X32D.DOS, or nothing");
    }
    put_le16(sparta_edit(sdfs, 1) + HEADER_BOOT_FILE, first);
    sparta_conclude(sdfs);
    return 0;
}

const struct disk_attribute sparta_disk_attributes[] = {
    {"user.sparta.name", get_name, set_name},
    {"user.sparta.boot", get_boot, set_boot},
    {NULL, NULL, NULL},
};
