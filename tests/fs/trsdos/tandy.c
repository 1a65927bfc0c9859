/* A TRS-80 disk in memory, and short ways to use it and to damage it. */
#include "fs/trsdos/tandy.h"

#include <stdio.h>
#include <stdlib.h>

#include "fs/trsdos/directory.h"

const char *const tandy_types[TANDY_TYPES] = {"trsdos23", "newdos", "newdos80",
                                              "trsdos13", "ldos",   "trsdos6"};

int tandy_open(struct tandy *drive, struct span bytes)
{
    struct image *image = NULL;

    ck_assert_int_eq(image_from_memory("disk.dsk", bytes, 0, &image, NULL), 0);
    tandy_close(drive);
    drive->image = image;
    return fs_open(image, NULL, &drive->fs, &drive->error);
}

struct tandy tandy_format(struct format_request request, const char *path)
{
    struct tandy drive = {0};
    struct buf bytes = {0};

    ck_assert_msg(fs_format(&request, path, &bytes, &drive.error) == 0, "%s", drive.error.text);
    ck_assert_int_eq(tandy_open(&drive, buf_span(&bytes)), 0);
    buf_free(&bytes);
    return drive;
}

struct tandy tandy_make(const char *type)
{
    return tandy_format((struct format_request){.type = type}, "new.jv3");
}

struct span tandy_bytes(struct tandy *drive)
{
    ck_assert_int_eq(disk_commit(drive->fs->disk, false, NULL), 0);
    return (struct span){image_at(drive->image, 0, image_size(drive->image)), image_size(drive->image)};
}

void tandy_truncate(struct tandy *drive, size_t lost)
{
    struct span bytes = tandy_bytes(drive);

    ck_assert_int_eq(tandy_open(drive, (struct span){bytes.data, bytes.size - lost}), 0);
}

void tandy_remount(struct tandy *drive)
{
    tandy_truncate(drive, 0);
}

void tandy_close(struct tandy *drive)
{
    fs_close(drive->fs);
    image_close(drive->image);
    *drive = (struct tandy){0};
}

struct stored_name tandy_name(const char *name)
{
    struct stored_name stored = {{0}};
    size_t stem = strcspn(name, "/");

    memset(stored.bytes, ' ', NAME_SIZE);
    memcpy(stored.bytes, name, stem);
    if (name[stem]) {
        memcpy(stored.bytes + STEM_SIZE, name + stem + 1, strlen(name + stem + 1));
    }
    return stored;
}

static struct entry look_up(struct tandy *drive, const char *name, bool deleted)
{
    struct entry found = {.name = tandy_name(name)};
    struct entries all = {0};

    fs_count_claims(drive->fs);
    drive->fs->backend->list(drive->fs, ROOT_ID, deleted, &all);
    for (size_t i = 0; i < all.count; i++) {
        if (memcmp(all.items[i].name.bytes, found.name.bytes, NAME_SIZE) == 0) {
            found = all.items[i];
        }
    }
    free(all.items);
    return found;
}

struct entry tandy_find(struct tandy *drive, const char *name)
{
    struct entry entry = look_up(drive, name, false);

    ck_assert_msg(entry.id != ROOT_ID, "there is no %s", name);
    return entry;
}

struct entry tandy_find_deleted(struct tandy *drive, const char *name)
{
    return look_up(drive, name, true);
}

struct space tandy_space(struct tandy *drive)
{
    struct space space;

    fs_space(drive->fs, ROOT_ID, &space);
    return space;
}

static int end_change(struct tandy *drive, int result)
{
    if (result < 0) {
        disk_rollback(drive->fs->disk);
        ck_assert_int_eq(fs_reopen(drive->fs, NULL), 0);
        return result;
    }
    return disk_commit(drive->fs->disk, false, NULL);
}

int tandy_store(struct tandy *drive, const char *name, struct span bytes)
{
    struct entry entry = look_up(drive, name, false);
    const struct entry *old = entry.id == ROOT_ID ? NULL : &entry;
    struct space space = tandy_space(drive);
    struct cost cost = {0};
    bool fits = drive->fs->backend->cost(drive->fs, old, &entry.attrs, CONTENT, bytes, &cost, NULL) == 0 &&
                cost.slots <= space.free_slots &&
                cost.units <= space.free_units + (old ? fs_units_held(drive->fs, old) : 0);
    int result = fs_store(drive->fs, &entry, CONTENT, bytes, &drive->error);

    ck_assert_int_eq(fits, result != -ENOSPC);
    ck_assert(result < 0 || entry.units == cost.units);
    return end_change(drive, result);
}

int tandy_put(struct tandy *drive, const char *name, size_t size)
{
    struct buf bytes = {0};

    test_fill(&bytes, size, (uint8_t)name[0]);
    int result = tandy_store(drive, name, buf_span(&bytes));
    buf_free(&bytes);
    return result;
}

bool tandy_holds(struct tandy *drive, const char *name, size_t size)
{
    struct entry entry = tandy_find(drive, name);
    struct buf wanted = {0};
    struct buf read = {0};

    test_fill(&wanted, size, (uint8_t)name[0]);
    bool same = drive->fs->backend->read(drive->fs, &entry, CONTENT, &read, &drive->error) == 0 &&
                !entry.damaged && entry.size == size && span_equal(buf_span(&read), buf_span(&wanted));
    buf_free(&wanted);
    buf_free(&read);
    return same;
}

void tandy_remove(struct tandy *drive, const char *name)
{
    struct entry entry = tandy_find(drive, name);

    ck_assert_int_eq(end_change(drive, fs_remove(drive->fs, &entry, NULL)), 0);
}

int tandy_rename(struct tandy *drive, const char *from, const char *to)
{
    struct entry entry = tandy_find(drive, from);
    struct entry target = look_up(drive, to, false);

    return end_change(drive, fs_rename(drive->fs, &entry, ROOT_ID, &target.name, target.id ? &target : NULL,
                                       &drive->error));
}

void tandy_fragment(struct tandy *drive, unsigned holes)
{
    char name[16];

    for (unsigned i = 0; i < 2 * holes; i++) {
        snprintf(name, sizeof name, "%c%u", i % 2 ? 'K' : 'H', i / 2);
        ck_assert_int_eq(tandy_put(drive, name, 1), 0);
    }
    for (unsigned i = 0; i < holes; i++) {
        snprintf(name, sizeof name, "H%u", i);
        tandy_remove(drive, name);
    }
}

uint8_t *tandy_directory(struct tandy *drive, unsigned sector)
{
    return trsdos_edit_table(drive->fs->state, sector);
}

uint8_t *tandy_slot(struct tandy *drive, unsigned dec)
{
    return trsdos_edit_entry(drive->fs->state, dec, NULL);
}

uint8_t *tandy_fpde(struct tandy *drive, const char *name)
{
    return tandy_slot(drive, tandy_find(drive, name).id - 1);
}

void tandy_spoil(struct tandy *drive, uint32_t index, bool lose)
{
    const struct geometry *geometry = &drive->fs->disk->geometry;
    uint32_t track = index / geometry->track_sectors;
    struct span bytes = tandy_bytes(drive);
    struct buf copy = {0};

    buf_add(&copy, bytes.data, bytes.size);
    uint8_t *header = copy.data + (size_t)3 * track * geometry->track_sectors;
    while (header[1] != index % geometry->track_sectors + geometry->first_sector) {
        header += 3;
    }
    header[2] |= 0x08;
    memset(header, 0xFF, lose ? 3 : 0);
    ck_assert_int_eq(tandy_open(drive, buf_span(&copy)), 0);
    buf_free(&copy);
}

size_t tandy_check(struct tandy *drive, unsigned repairs, enum verdict verdict, const char *kind)
{
    struct report report = {0};
    size_t count = 0;

    ck_assert_int_eq(end_change(drive, fs_check(drive->fs, repairs, &report, NULL)), 0);
    for (size_t i = 0; i < report.count; i++) {
        count += report.items[i].verdict == verdict && (!kind || strcmp(report.items[i].kind, kind) == 0);
    }
    report_free(&report);
    return count;
}

bool tandy_is_sound(struct tandy *drive)
{
    tandy_remount(drive);
    return tandy_check(drive, 0, VERDICT_FAULT, NULL) + tandy_check(drive, 0, VERDICT_NOTE, NULL) == 0;
}
