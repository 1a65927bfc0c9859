/* Pascal volumes through the volume layer, which has to follow the files that a write moves. */
#include "volume/fixture.h"

#include <stdio.h>

#include "base/bytes.h"
#include "fs/fs.h"
#include "fs/pascal/backend.h"

enum {
    DIRECTORY = 1024,
    ENTRY = 26,
};

static struct buf blocks_of(const char *name, size_t blocks)
{
    struct buf bytes = {0};
    for (size_t i = 0; i < blocks * 512; i++) {
        buf_add_byte(&bytes, (uint8_t)('A' + ((size_t)name[0] + i / 512 + i) % 26));
    }
    return bytes;
}

static int put(struct drive *drive, const char *name, size_t blocks)
{
    struct buf bytes = blocks_of(name, blocks);
    int result = node_put(drive->root, name, buf_span(&bytes), &(struct put_options){0}, NULL);
    buf_free(&bytes);
    return result;
}

static void expect(struct drive *drive, const char *name, size_t blocks)
{
    struct buf bytes = blocks_of(name, blocks);
    assert_holds(drive->root, name, buf_text(&bytes));
    buf_free(&bytes);
}

static void discard(struct drive *drive, const char *name)
{
    ck_assert_int_eq(node_remove(must_find(drive->root, name)), 0);
}

static const uint8_t *record(struct drive *drive, size_t slot)
{
    return image_at(drive->image, DIRECTORY + (slot + 1) * ENTRY, ENTRY);
}

/* Files A, B and so on, of these lengths, from block 6. */
static struct drive drive_with(const size_t *blocks, size_t count)
{
    struct drive drive = drive_of_type("pascal", "a.po");
    for (size_t i = 0; i < count; i++) {
        ck_assert_int_eq(put(&drive, (char[]){(char)('A' + i), 0}, blocks[i]), 0);
    }
    return drive;
}

TEST(a_new_file_goes_to_the_largest_gap_and_an_old_one_grows_where_it_is)
{
    struct drive drive = drive_with((size_t[]){10, 10, 10}, 3);
    discard(&drive, "B");
    ck_assert(put(&drive, "N", 1) == 0 && put(&drive, "A", 20) == 0);
    ck_assert(get_le16(record(&drive, 0)) == 6 && get_le16(record(&drive, 2)) == 36);
    ck_assert_int_eq(put(&drive, "A", 21), 0);
    assert_lists(drive.root, "C N A");
    drive_close(&drive);
}

TEST(the_fewest_blocks_move_to_make_room)
{
    struct drive drive = drive_with((size_t[]){50, 20, 40, 5, 40, 119}, 6);
    discard(&drive, "A");
    discard(&drive, "C");
    discard(&drive, "E");
    ck_assert_int_eq(put(&drive, "N", 70), 0);
    ck_assert(get_le16(record(&drive, 0)) == 56 && get_le16(record(&drive, 1)) == 76);
    ck_assert(put(&drive, "M", 61) == -ENOSPC && put(&drive, "M", 60) == 0);
    for (int pass = 0; pass < 2; pass++, drive_reopen(&drive)) {
        assert_lists(drive.root, "B D N M F");
        expect(&drive, "B", 20);
        expect(&drive, "D", 5);
        expect(&drive, "N", 70);
        ck_assert(drive_free_units(&drive) == 0 && drive_faults(&drive) == 0);
    }
    drive_close(&drive);
}

TEST(a_bad_block_file_never_moves_and_others_go_round_it)
{
    struct drive drive = drive_with((size_t[]){60, 40}, 2);
    ck_assert(put(&drive, "X#010000", 4) == 0 && put(&drive, "C", 120) == 0);
    discard(&drive, "A");
    drive_remember(&drive);
    ck_assert(put(&drive, "N", 101) == -ENOSPC && drive_is_as_remembered(&drive));
    ck_assert_ptr_nonnull(strstr(volume_error(drive.volume), "in a row"));
    ck_assert_int_eq(put(&drive, "N", 100), 0);
    assert_lists(drive.root, "N X#010000 B C");
    ck_assert_uint_eq(get_le16(record(&drive, 1)), 106);
    expect(&drive, "B", 40);
    expect(&drive, "C", 120);
    ck_assert_uint_eq(drive_faults(&drive), 0);
    drive_close(&drive);
}

TEST(an_empty_file_is_one_that_pascal_keeps_and_is_never_inside_another)
{
    struct drive drive = drive_with((size_t[]){2, 0}, 2);
    ck_assert_int_eq(put(&drive, "A", 5), 0);
    ck_assert(get_le16(record(&drive, 1)) == 11 && get_le16(record(&drive, 1) + 2) == 11);
    ck_assert_uint_eq(get_le16(record(&drive, 1) + 22), 512);
    drive_close(&drive);
}

TEST_EACH(a_year_is_stored_below_100_or_not_at_all, 4)
{
    static const uint16_t years[][2] = {
        {2026, 26 << 9 | 24 << 4 | 12}, {1940, 40 << 9 | 24 << 4 | 12}, {2040, 0}, {1939, 0}};
    struct drive drive = drive_with((size_t[]){1}, 1);
    uint16_t before = get_le16(record(&drive, 0) + 24);
    ck_assert_int_eq(node_set_date(must_find(drive.root, "A"),
                                   (struct date){.year = years[_i][0], .month = 12, .day = 24}),
                     0);
    ck_assert_uint_eq(get_le16(record(&drive, 0) + 24), years[_i][1] ? years[_i][1] : before);
    drive_close(&drive);
}

static const struct {
    const char *kind;
    size_t offset;
    uint8_t byte;
    unsigned remedy;
} faults[] = {
    {"unclosed", ENTRY + 25, 126 << 1, REPAIR_SAFE},
    {"bad-length", ENTRY + 23, 9, REPAIR_SAFE},
    {"bad-length", ENTRY + 23, 0, 0},
    {"bad-name", ENTRY + 6, 99, REPAIR_SAFE},
    {"broken-chain", ENTRY + 3, 9, REPAIR_CHAINS},
    {"short-image", 15, 9, 0},
    {"header", 6, 0, 0},
};

TEST_EACH(a_fault_is_found_and_mended_if_it_can_be, COUNT_OF(faults))
{
    struct drive drive = drive_with((size_t[]){2, 2, 2}, 3);
    struct report report = {0};
    struct fs *fs;
    ck_assert_int_eq(image_write(drive.image, DIRECTORY + faults[_i].offset, &faults[_i].byte, 1), 0);
    ck_assert(fs_open(drive.image, NULL, &fs, NULL) == 0 && fs->backend == &pascal_backend);
    ck_assert((fs->write_hazard != NULL) == (strcmp(faults[_i].kind, "header") == 0));
    ck_assert(fs_check(fs, 0, &report, NULL) == 0 && report.count == 1);
    ck_assert_str_eq(report.items[0].kind, faults[_i].kind);
    report_free(&report);
    ck_assert_int_eq(fs_check(fs, faults[_i].remedy, &report, NULL), 0);
    ck_assert_uint_eq(report_count(&report, VERDICT_FAULT), faults[_i].remedy == 0);
    report_free(&report);
    fs_close(fs);
    drive_close(&drive);
}

static struct buf encoded(const char *text, struct span old, int result)
{
    struct buf file = {0};
    ck_assert_int_eq(pascal_text.encode(span_of_text(text), old, &file, NULL), result);
    return file;
}

TEST(an_edit_keeps_the_header_and_the_bytes_of_other_lines)
{
    struct buf old = {0};
    memset(buf_extend(&old, 1024), 7, 1024);
    memcpy(buf_extend(&old, 1024), "\x10 A\r  B\r\0stale", 15);
    struct buf file = encoded("A\n    NEW\n  B\n", buf_span(&old), 0);
    ck_assert(file.size == 2048 && all_bytes(file.data, 1024, 7));
    ck_assert_mem_eq(file.data + 1024, "\x10 A\r\x10$NEW\r  B\r\0\0", 16);
    buf_free(&file);
    buf_free(&old);
}

TEST(a_page_holds_whole_lines_and_ends_in_a_zero)
{
    char text[1030];
    snprintf(text, sizeof text, "%01022d\n\n", 0);
    struct buf file = encoded(text, span_of_text(""), 0);
    ck_assert(file.size == 3072 && memcmp(file.data + 2046, "\r\0\r\0", 4) == 0);
    buf_free(&file);
    snprintf(text, sizeof text, "%01023d\n", 0);
    ck_assert_uint_eq(encoded(text, span_of_text(""), -EINVAL).size, 0);
    ck_assert_uint_eq(encoded("A<$00>B\n", span_of_text(""), -EINVAL).size, 0);
}
