/* An Apple DOS disk in memory. */
#include "fs/dos33/rig.h"

#include <stdlib.h>

struct fs *rig_new(void)
{
    return rig_format(&(struct format_request){.type = "dos33"}, "new.dsk");
}

int rig_open(struct buf *bytes, const char *path, const char *type, struct fs **fs, struct error *error)
{
    struct image *image = NULL;
    ck_assert_int_eq(image_from_memory(path, buf_span(bytes), 0, &image, NULL), 0);
    buf_free(bytes);
    int status = fs_open(image, type, fs, error);
    if (status < 0) {
        image_close(image);
    }
    return status;
}

static struct fs *must_open(struct buf *bytes)
{
    struct fs *fs = NULL;
    struct error error = {""};
    ck_assert_msg(rig_open(bytes, "nameless", NULL, &fs, &error) == 0, "%s", error.text);
    return fs;
}

struct fs *rig_format(const struct format_request *request, const char *path)
{
    struct buf bytes = {0};
    struct error error = {""};
    ck_assert_msg(fs_format(request, path, &bytes, &error) == 0, "%s", error.text);
    return must_open(&bytes);
}

struct buf rig_eject(struct fs *fs)
{
    struct image *image = fs->disk->image;
    struct buf bytes = {0};
    ck_assert_int_eq(disk_commit(fs->disk, false, NULL), 0);
    buf_add(&bytes, image_at(image, 0, image_size(image)), image_size(image));
    rig_close(fs);
    return bytes;
}

struct fs *rig_reopen(struct fs *fs)
{
    struct buf bytes = rig_eject(fs);
    return must_open(&bytes);
}

void rig_close(struct fs *fs)
{
    struct image *image = fs->disk->image;
    fs_close(fs);
    image_close(image);
}

uint8_t *rig_sector(struct fs *fs, unsigned track, unsigned sector)
{
    uint8_t *bytes = disk_edit(fs->disk, track * fs->disk->geometry.track_sectors + sector);
    ck_assert_ptr_nonnull(bytes);
    return bytes;
}

uint8_t *rig_slot(struct fs *fs, unsigned slot)
{
    return rig_sector(fs, 17, fs->disk->geometry.track_sectors - 1 - slot / 7) + 0x0B +
           (size_t)(slot % 7) * 35;
}

void rig_point(uint8_t *pointer, unsigned track, unsigned sector)
{
    pointer[0] = (uint8_t)track;
    pointer[1] = (uint8_t)sector;
}

void rig_mark(struct fs *fs, unsigned track, unsigned sector, bool used)
{
    ck_assert_int_eq(fs->backend->set_allocation(fs, track * 16 + sector, used), 0);
}

bool rig_is_free(struct fs *fs, unsigned track, unsigned sector)
{
    return get_be16(rig_sector(fs, 17, 0) + 0x38 + (size_t)4 * track) >> sector & 1;
}

void rig_forge(struct fs *fs, unsigned slot, const char *name, unsigned track, unsigned sector)
{
    uint8_t *record = memset(rig_slot(fs, slot), 0, 35);
    struct stored_name stored = rig_name(name);
    rig_point(record, track, sector);
    memcpy(record + 3, stored.bytes, 30);
}

struct stored_name rig_name(const char *text)
{
    struct stored_name name;
    memset(name.bytes, 0xA0, sizeof name.bytes);
    for (size_t i = 0; text[i]; i++) {
        name.bytes[i] = (uint8_t)(text[i] | 0x80);
    }
    return name;
}

static struct entry pick(struct entries *entries, const char *name)
{
    struct entry found = {.name = rig_name(name)};
    for (size_t i = entries->count; i-- > 0;) {
        if (memcmp(&entries->items[i].name, &found.name, sizeof found.name) == 0) {
            found = entries->items[i];
        }
    }
    free(entries->items);
    return found;
}

struct entry rig_find(struct fs *fs, const char *name)
{
    struct entries entries = {0};
    fs_list_all(fs, &entries);
    return pick(&entries, name);
}

struct entry rig_deleted(struct fs *fs, const char *name)
{
    struct entries entries = {0};
    fs_list_deleted(fs, ROOT_ID, &entries);
    struct entry entry = pick(&entries, name);
    ck_assert(entry.deleted);
    return entry;
}

size_t rig_count(struct fs *fs)
{
    struct entries entries = {0};
    fs_list_all(fs, &entries);
    free(entries.items);
    return entries.count;
}

struct space rig_space(struct fs *fs)
{
    struct space space;
    fs_space(fs, ROOT_ID, &space);
    return space;
}

int rig_store(struct fs *fs, const char *name, uint8_t type, enum extent extent, struct span bytes)
{
    struct entry entry = rig_find(fs, name);
    struct attrs attrs = dos33_attrs_make(type, 0x0803);
    struct cost cost = {0};
    fs_count_claims(fs);
    fs->backend->cost(fs, entry.id == ROOT_ID ? NULL : &entry, &attrs, extent, bytes, &cost, NULL);
    entry.attrs = attrs;
    int status = fs_store(fs, &entry, extent, bytes, NULL);
    ck_assert(status < 0 || entry.units == cost.units);
    return status;
}

struct entry rig_put(struct fs *fs, const char *name, uint8_t type, size_t size)
{
    struct buf bytes = {0};
    test_fill(&bytes, size, (uint8_t)name[0]);
    ck_assert_int_eq(rig_store(fs, name, type, CONTENT, buf_span(&bytes)), 0);
    buf_free(&bytes);
    return rig_find(fs, name);
}

struct buf rig_read(struct fs *fs, const char *name, enum extent extent)
{
    struct entry entry = rig_find(fs, name);
    struct buf bytes = {0};
    ck_assert_uint_ne(entry.id, ROOT_ID);
    ck_assert_int_eq(fs->backend->read(fs, &entry, extent, &bytes, NULL), entry.damaged ? -EIO : 0);
    ck_assert(extent == RAW || bytes.size == entry.size);
    return bytes;
}

bool rig_holds(struct fs *fs, const char *name, size_t size)
{
    struct buf expected = {0};
    test_fill(&expected, size, (uint8_t)name[0]);
    struct buf bytes = rig_read(fs, name, CONTENT);
    bool same = span_equal(buf_span(&bytes), buf_span(&expected));
    buf_free(&bytes);
    buf_free(&expected);
    return same;
}

void rig_remove(struct fs *fs, const char *name)
{
    struct entry entry = rig_find(fs, name);
    ck_assert_uint_ne(entry.id, ROOT_ID);
    ck_assert_int_eq(fs_remove(fs, &entry, NULL), 0);
}

void rig_expect(struct fs *fs, unsigned repairs, const char *findings)
{
    static const char *const marks[] = {[VERDICT_NOTE] = "", [VERDICT_FAULT] = "!", [VERDICT_REPAIRED] = "+"};
    struct report report = {0};
    struct buf found = {0};
    ck_assert_int_eq(fs_check(fs, repairs, &report, NULL), 0);
    for (size_t i = 0; i < report.count; i++) {
        buf_printf(&found, "%s%s%s", i ? " " : "", marks[report.items[i].verdict], report.items[i].kind);
    }
    ck_assert_str_eq(buf_text(&found), findings);
    buf_free(&found);
    report_free(&report);
}
