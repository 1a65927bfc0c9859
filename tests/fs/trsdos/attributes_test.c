/* Locks, passwords, dates and the other attributes. */
#include "fs/trsdos/tandy.h"

static void set_attrs(struct tandy *drive, const char *name, struct attrs attrs)
{
    struct entry entry = tandy_find(drive, name);

    ck_assert_int_eq(fs_set_attrs(drive->fs, &entry, &attrs, NULL), 0);
    tandy_remount(drive);
}

static void set_lock(struct tandy *drive, bool locked)
{
    struct attrs attrs = tandy_find(drive, "A").attrs;

    attrs.locked = locked;
    set_attrs(drive, "A", attrs);
}

static struct tandy with_a_file(const char *type)
{
    struct tandy drive = tandy_make(type);

    ck_assert_int_eq(tandy_put(&drive, "A", 1), 0);
    return drive;
}

TEST_EACH(a_lock_brings_a_password_and_takes_it_away, TANDY_TYPES)
{
    struct tandy drive = with_a_file(tandy_types[_i]);
    uint16_t blank = get_le16(tandy_fpde(&drive, "A") + 0x10);

    set_lock(&drive, true);
    ck_assert_uint_eq(tandy_fpde(&drive, "A")[0], 0x15);
    ck_assert_uint_eq(get_le16(tandy_fpde(&drive, "A") + 0x10), blank == 0x4296 ? 0x58B0 : 0x6ECC);
    set_lock(&drive, false);
    ck_assert_uint_eq(tandy_fpde(&drive, "A")[0], 0x10);
    ck_assert_uint_eq(get_le16(tandy_fpde(&drive, "A") + 0x10), blank);
    tandy_close(&drive);
}

TEST(a_stricter_level_and_the_owners_password_stay)
{
    struct tandy drive = with_a_file("newdos");

    tandy_fpde(&drive, "A")[0] = 0x36;
    put_le16(tandy_fpde(&drive, "A") + 0x10, 0x45B8);
    set_lock(&drive, true);
    ck_assert_uint_eq(tandy_fpde(&drive, "A")[0], 0x36);
    set_lock(&drive, false);
    ck_assert_uint_eq(tandy_fpde(&drive, "A")[0], 0x30);
    ck_assert_uint_eq(get_le16(tandy_fpde(&drive, "A") + 0x10), 0x45B8);
    tandy_close(&drive);
}

/* As cp -a does it. */
static void copy_attributes(struct tandy *from, struct tandy *to)
{
    struct attrs source = tandy_find(from, "A").attrs;

    for (const struct file_attribute *each = from->fs->backend->file_attributes; each->name; each++) {
        struct attrs attrs = tandy_find(to, "A").attrs;
        struct buf value = {0};

        if (each->get(from->fs, &source, &value)) {
            ck_assert_int_eq(each->set(to->fs, &attrs, buf_text(&value), NULL), 0);
            set_attrs(to, "A", attrs);
        }
        buf_free(&value);
    }
}

TEST_EACH(attributes_go_to_any_other_dos_and_back, TANDY_TYPES)
{
    struct tandy first = with_a_file("trsdos23");
    struct tandy other = with_a_file(tandy_types[_i]);
    struct tandy last = with_a_file("trsdos23");

    tandy_fpde(&first, "A")[0] = 0x5E;
    tandy_fpde(&first, "A")[4] = 80;
    put_le16(tandy_fpde(&first, "A") + 0x10, 0x45B8);
    copy_attributes(&first, &other);
    ck_assert(tandy_find(&other, "A").attrs.locked);
    ck_assert_uint_eq(get_le16(tandy_fpde(&other, "A") + 0x12),
                      other.fs->unit_sectors == 3 ? 0x5CEF : 0x4296);
    copy_attributes(&other, &last);
    ck_assert_mem_eq(tandy_fpde(&last, "A"), tandy_fpde(&first, "A"), 32);
    tandy_close(&first);
    tandy_close(&other);
    tandy_close(&last);
}

TEST(values_out_of_range_are_refused)
{
    static const char *const bad[][2] = {{"2", "yes"},          {"-1", ""},  {"8", "5x"}, {"0", "257"},
                                         {"0x10000", "SECRET"}, {"0x", " 1"}};
    struct tandy drive = with_a_file("newdos");
    struct attrs attrs = {0};

    for (size_t i = 0; i < 2 * COUNT_OF(bad); i++) {
        ck_assert_int_eq(
            drive.fs->backend->file_attributes[i / 2].set(drive.fs, &attrs, bad[i / 2][i % 2], NULL),
            -EINVAL);
    }
    tandy_close(&drive);
}

static const struct {
    const char *type;
    bool old_style;
    struct date given, kept;
    uint8_t bytes[4]; /* at 1, 2, $12 and $13 */
} dates[] = {
    {"ldos", false, {1999, 1, 2, 12, 34, 0}, {1999, 1, 2, 12, 34, 0}, {0x41, 0x13, 0x64, 0x53}},
    {"trsdos6", false, {2026, 12, 21, 1, 2, 0}, {0}, {0x40, 0x00, 0x96, 0x42}},
    {"ldos", true, {1987, 3, 4, 5, 6, 0}, {1987, 3, 4, 0, 0, 0}, {0x43, 0x27, 0x96, 0x42}},
    {"ldos", true, {1988, 3, 4, 5, 6, 0}, {0}, {0x40, 0x00, 0x96, 0x42}},
    {"trsdos13", false, {1981, 5, 9, 5, 6, 0}, {1981, 5, 1, 0, 0, 0}, {0x05, 0x51, 0xEF, 0x5C}},
    {"trsdos13", false, {2026, 12, 9, 5, 6, 0}, {2026, 12, 1, 0, 0, 0}, {0x0C, 26, 0xEF, 0x5C}},
    {"trsdos13", false, {2070, 1, 1, 0, 0, 0}, {0}, {0x00, 0x00, 0xEF, 0x5C}},
    {"newdos80", false, {1981, 5, 9, 5, 6, 0}, {0}, {0x20, 0x00, 0x96, 0x42}},
};

TEST_EACH(a_date_is_kept_as_far_as_the_dos_can, COUNT_OF(dates))
{
    struct tandy drive = with_a_file(dates[_i].type);

    tandy_directory(&drive, 0)[0xCD] &= dates[_i].old_style ? 0xF7 : 0xFF;
    tandy_remount(&drive);
    set_attrs(&drive, "A", (struct attrs){.date = dates[_i].given});
    struct date kept = tandy_find(&drive, "A").attrs.date;
    ck_assert_mem_eq(&kept, &dates[_i].kept, sizeof kept);
    ck_assert_mem_eq(tandy_fpde(&drive, "A") + 1, dates[_i].bytes, 2);
    ck_assert_mem_eq(tandy_fpde(&drive, "A") + 0x12, dates[_i].bytes + 2, 2);
    tandy_close(&drive);
}

TEST(a_trsdos13_year_past_99_counts_from_1900)
{
    struct tandy drive = with_a_file("trsdos13");

    memcpy(tandy_fpde(&drive, "A") + 1, (uint8_t[]){12, 126}, 2);
    ck_assert_uint_eq(tandy_find(&drive, "A").attrs.date.year, 2026);
    tandy_close(&drive);
}

TEST_EACH(the_disk_has_a_name_a_date_and_a_command, TANDY_TYPES)
{
    static const char *const values[][3] = {
        {"WORK", "Games 2", "TOOLONGBY1"}, {"02/01/83", "", "\t"}, {"", "DO START", "caf\xC3\xA9"}};
    struct tandy drive = tandy_format(
        (struct format_request){tandy_types[_i], "work", .date = {1983, 2, 1, 0, 0, 0}}, "new.dsk");

    for (size_t i = 0; i < COUNT_OF(values); i++) {
        const struct disk_attribute *attribute = &drive.fs->backend->disk_attributes[i];

        for (size_t step = 0; step < 2; step++) {
            struct buf value = {0};

            ck_assert(attribute->get(drive.fs, &value));
            ck_assert_str_eq(buf_text(&value), values[i][step]);
            ck_assert_int_eq(attribute->set(drive.fs, values[i][step + 1], NULL), step ? -EINVAL : 0);
            buf_free(&value);
        }
    }
    ck_assert(tandy_is_sound(&drive));
    tandy_close(&drive);
}
