/* Volumes in memory, one of each family. */
#include "volume/fixture.h"

static void open_bytes(struct drive *drive, struct span bytes)
{
    struct error error = {""};

    ck_assert_int_eq(image_from_memory("drive", bytes, 0, &drive->image, &error), 0);
    int result =
        volume_adopt(drive->image, &(struct volume_options){.writer = "a test"}, &drive->volume, &error);
    ck_assert_msg(result == 0, "%s", error.text);
    drive->root = volume_root(drive->volume);
}

struct drive drive_of_type(const char *type, const char *path)
{
    struct drive drive = {0};
    struct buf bytes = {0};

    ck_assert_int_eq(fs_format(&(struct format_request){.type = type}, path, &bytes, NULL), 0);
    open_bytes(&drive, buf_span(&bytes));
    buf_free(&bytes);
    return drive;
}

struct drive drive_of_family(int family)
{
    static const char *const kinds[FAMILY_COUNT][2] = {
        {"dos33", "a.do"}, {"atari2", "a.atr"}, {"newdos", "a.jv1"}};

    return drive_of_type(kinds[family][0], kinds[family][1]);
}

void drive_close(struct drive *drive)
{
    volume_close(drive->volume);
    buf_free(&drive->remembered);
}

static struct span image_bytes(struct drive *drive)
{
    return (struct span){image_at(drive->image, 0, image_size(drive->image)), image_size(drive->image)};
}

void drive_reopen(struct drive *drive)
{
    struct volume *old = drive->volume;

    open_bytes(drive, image_bytes(drive));
    volume_close(old);
}

void drive_remember(struct drive *drive)
{
    buf_resize(&drive->remembered, 0);
    buf_add(&drive->remembered, image_bytes(drive).data, image_bytes(drive).size);
}

bool drive_is_as_remembered(struct drive *drive)
{
    return span_equal(buf_span(&drive->remembered), image_bytes(drive));
}

uint32_t drive_free_units(struct drive *drive)
{
    struct usage usage;

    volume_usage(drive->root, &usage);
    return usage.space.free_units;
}

size_t drive_faults(struct drive *drive)
{
    struct report report = {0};

    ck_assert_int_eq(survey_check(drive->volume, 0, &report), 0);
    size_t faults = report_count(&report, VERDICT_FAULT);
    report_free(&report);
    return faults;
}

struct node *must_find(struct node *folder, const char *path)
{
    struct node *node = NULL;

    ck_assert_msg(node_walk(folder, path, &node) == 0, "%s: %s", path, volume_error(node_volume(folder)));
    return node;
}

struct node *must_put(struct node *folder, const char *name, const char *text)
{
    struct node *node = NULL;

    ck_assert_msg(node_put(folder, name, span_of_text(text), &(struct put_options){0}, &node) == 0, "%s: %s",
                  name, volume_error(node_volume(folder)));
    return node;
}

void assert_holds(struct node *folder, const char *path, const char *text)
{
    struct buf bytes = {0};

    ck_assert_int_eq(node_read(must_find(folder, path), &bytes), 0);
    ck_assert_str_eq(buf_text(&bytes), text);
    buf_free(&bytes);
}

void assert_lists(struct node *folder, const char *names)
{
    struct buf listed = {0};
    uint64_t cursor = 0;

    for (struct node *node; (node = node_next(folder, &cursor, false));) {
        buf_printf(&listed, "%s%s", listed.size ? " " : "", node_name(node));
    }
    ck_assert_str_eq(buf_text(&listed), names);
    buf_free(&listed);
}
