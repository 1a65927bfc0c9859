/* An Atari disk in memory, for tests. */
#include "fs/ataridos/drive.h"

#include <stdlib.h>

void drive_eject(struct drive *drive)
{
    fs_close(drive->fs);
    image_close(drive->image);
    buf_free(&drive->findings);
    *drive = (struct drive){0};
}

int drive_load(struct drive *drive, struct span bytes, const char *type)
{
    drive_eject(drive);
    ck_assert_int_eq(image_from_memory("disk", bytes, 0, &drive->image, &drive->error), 0);
    return fs_open(drive->image, type, &drive->fs, &drive->error);
}

struct drive drive_make(struct format_request request)
{
    struct drive drive = {0};
    struct buf bytes = {0};
    ck_assert_msg(fs_format(&request, "new.atr", &bytes, &drive.error) == 0, "%s", drive.error.text);
    ck_assert_int_eq(drive_load(&drive, buf_span(&bytes), NULL), 0);
    buf_free(&bytes);
    return drive;
}

struct drive drive_blank(const char *type)
{
    return drive_make((struct format_request){.type = type});
}

struct drive drive_mydos(unsigned sectors, enum density density)
{
    return drive_make((struct format_request){.type = "mydos", .sectors = sectors, .density = density});
}

void drive_save(struct drive *drive, struct buf *out)
{
    ck_assert_int_eq(disk_commit(drive->fs->disk, false, &drive->error), 0);
    size_t size = image_size(drive->image);
    buf_add(out, image_at(drive->image, 0, size), size);
}

int drive_try_reload(struct drive *drive)
{
    struct buf bytes = {0};
    drive_save(drive, &bytes);
    int status = drive_load(drive, buf_span(&bytes), NULL);
    buf_free(&bytes);
    return status;
}

void drive_reload(struct drive *drive)
{
    ck_assert_msg(drive_try_reload(drive) == 0, "%s", drive->error.text);
}

uint8_t *drive_sector(struct drive *drive, uint32_t number)
{
    uint8_t *data = disk_edit(drive->fs->disk, number - 1);
    ck_assert_ptr_nonnull(data);
    return data;
}

uint8_t *drive_slot(struct drive *drive, unsigned slot)
{
    return drive_sector(drive, 361 + slot / 8) + slot % 8 * 16;
}

void drive_set_slot(struct drive *drive, unsigned slot, uint8_t flags, unsigned count, unsigned start,
                    const char *name)
{
    uint8_t *raw = drive_slot(drive, slot);
    struct stored_name stored = drive_name(name);
    raw[0] = flags;
    put_le16(raw + 1, count);
    put_le16(raw + 3, start);
    memcpy(raw + 5, stored.bytes, 11);
}

void drive_flip_bit(struct drive *drive, uint32_t number)
{
    drive_sector(drive, 360)[10 + number / 8] ^= (uint8_t)(0x80 >> number % 8);
}

void drive_fake_dos2_boot(struct drive *drive)
{
    static const uint8_t header[] = {0, 3, 0x00, 0x07, 0x40, 0x15, 0x4C, 0x14, 0x07};
    memcpy(drive_sector(drive, 1), header, sizeof header);
}

struct stored_name drive_name(const char *name)
{
    struct stored_name stored = {0};
    for (size_t i = 0; i < 11; i++) {
        stored.bytes[i] = *name ? (uint8_t)*name++ : ' ';
    }
    return stored;
}

int drive_store(struct drive *drive, struct entry *entry, size_t size)
{
    struct buf bytes = {0};
    test_fill(&bytes, size, size);
    int status = fs_store(drive->fs, entry, CONTENT, buf_span(&bytes), &drive->error);
    buf_free(&bytes);
    return status;
}

struct entry drive_put_in(struct drive *drive, uint32_t folder, const char *name, size_t size)
{
    struct entry entry = {.folder = folder, .name = drive_name(name)};
    ck_assert_msg(drive_store(drive, &entry, size) == 0, "%s", drive->error.text);
    return entry;
}

struct entry drive_put(struct drive *drive, const char *name, size_t size)
{
    return drive_put_in(drive, ROOT_ID, name, size);
}

void drive_expect(struct drive *drive, const char *name, size_t size)
{
    struct entry entry = drive_find(drive, name);
    struct buf expected = {0};
    struct buf found = {0};
    test_fill(&expected, size, size);
    ck_assert_int_eq(drive->fs->backend->read(drive->fs, &entry, CONTENT, &found, &drive->error), 0);
    ck_assert_uint_eq(entry.size, size);
    ck_assert(span_equal(buf_span(&found), buf_span(&expected)));
    buf_free(&expected);
    buf_free(&found);
}

struct entry drive_folder(struct drive *drive, uint32_t folder, const char *name)
{
    struct entry entry = {.folder = folder, .name = drive_name(name)};
    ck_assert_int_eq(fs_make_folder(drive->fs, &entry, &drive->error), 0);
    return entry;
}

int drive_move(struct drive *drive, const char *name, uint32_t folder, const char *new_name,
               const char *replaced)
{
    struct entry entry = drive_find(drive, name);
    struct entry target = replaced ? drive_find(drive, replaced) : entry;
    struct stored_name stored = drive_name(new_name);
    return fs_rename(drive->fs, &entry, folder, &stored, replaced ? &target : NULL, &drive->error);
}

void drive_remove(struct drive *drive, const char *name)
{
    struct entry entry = drive_find(drive, name);
    ck_assert_int_eq(fs_remove(drive->fs, &entry, &drive->error), 0);
}

/* Frees the list. */
static struct entry pick(struct entries *entries, const char *name)
{
    struct stored_name stored = drive_name(name);
    struct entry found = {0};
    for (size_t i = entries->count; i-- > 0;) {
        if (memcmp(entries->items[i].name.bytes, stored.bytes, sizeof stored.bytes) == 0) {
            found = entries->items[i];
        }
    }
    free(entries->items);
    ck_assert_msg(found.id != ROOT_ID, "no entry %s", name);
    return found;
}

struct entry drive_find(struct drive *drive, const char *name)
{
    struct entries entries = {0};
    fs_list_all(drive->fs, &entries);
    return pick(&entries, name);
}

struct entry drive_find_deleted(struct drive *drive, const char *name)
{
    struct entries entries = {0};
    fs_list_deleted(drive->fs, ROOT_ID, &entries);
    return pick(&entries, name);
}

size_t drive_count(struct drive *drive)
{
    struct entries entries = {0};
    fs_list_all(drive->fs, &entries);
    free(entries.items);
    return entries.count;
}

struct space drive_space(struct drive *drive)
{
    struct space space;
    fs_space(drive->fs, ROOT_ID, &space);
    return space;
}

const char *drive_check(struct drive *drive, unsigned repairs)
{
    struct report report = {0};
    ck_assert_int_eq(disk_commit(drive->fs->disk, false, &drive->error), 0);
    ck_assert_int_eq(fs_check(drive->fs, repairs, &report, &drive->error), 0);
    buf_resize(&drive->findings, 0);
    for (size_t i = 0; i < report.count; i++) {
        bool is_note = report.items[i].verdict == VERDICT_NOTE;
        const char *mark = report.items[i].verdict == VERDICT_REPAIRED ? "+" : "";
        buf_printf(&drive->findings, "%s%s%s%s", i ? " " : "", is_note ? "(" : mark, report.items[i].kind,
                   is_note ? ")" : "");
    }
    report_free(&report);
    return buf_text(&drive->findings);
}

void drive_resize(struct drive *drive, size_t sectors)
{
    struct buf bytes = {0};
    drive_save(drive, &bytes);
    buf_resize(&bytes, 16 + sectors * 128);
    put_le16(bytes.data + 2, sectors * 8);
    ck_assert_int_eq(drive_load(drive, buf_span(&bytes), NULL), 0);
    buf_free(&bytes);
}
