#include "volume/fixture.h"

#include "image/checksum.h"
#include "volume/tree/records.h"

/* Opens the drive's image again with `typed`, and with the records as all that is remembered. */
static void reopen_with(struct drive *drive, struct buf *records)
{
    struct volume_options options = {
        .writer = "a test", .typed = true, .hide_system = true, .keepsake = records};

    drive_remember(drive);
    volume_close(drive->volume);
    ck_assert_int_eq(image_from_memory("drive", buf_span(&drive->remembered), 0, &drive->image, NULL), 0);
    ck_assert_int_eq(volume_adopt(drive->image, &options, &drive->volume, NULL), 0);
    drive->root = volume_root(drive->volume);
}

static void give_name(struct buf *records, const char *listed, const char *name)
{
    struct record_reader reader = records_open(buf_span(records));
    struct buf forged = {0};
    struct record_writer writer = records_begin(&forged, RECORDS_MAX_SIZE);

    for (struct file_record record; records_next(&reader, &record);) {
        record.name =
            record.key == (uint32_t)checksum(span_of_text(listed), 0) ? span_of_text(name) : record.name;
        records_append(&writer, &record);
    }
    records_seal(&forged, 0);
    buf_free(records);
    *records = forged;
}

TEST_EACH(a_record_cannot_give_a_file_a_name_that_is_not_its_own, FAMILY_COUNT)
{
    static const char *const names[][2] = {
        {"t_ext", "t_ext OTHER"}, {"OTHER", "TEXT OTHER"}, {"thesis", "TEXT OTHER"}, {".text", "TEXT OTHER"}};
    struct drive drive = drive_of_family(_i);
    struct buf records = {0};
    struct node *node;

    reopen_with(&drive, &records);
    must_put(drive.root, "TEXT", "ONE");
    must_put(drive.root, "OTHER", "TWO");
    reopen_with(&drive, &records);
    for (size_t i = _i == 0; i < COUNT_OF(names); i++) { /* an Apple name can hold the underscore */
        give_name(&records, "TEXT", names[i][0]);
        reopen_with(&drive, &records);
        assert_lists(drive.root, names[i][1]);
        assert_holds(drive.root, "OTHER", "TWO");
        ck_assert_int_eq(node_lookup(drive.root, "thesis", &node), -ENOENT);
    }
    drive_close(&drive);
    buf_free(&records);
}

TEST_EACH(a_batch_that_is_given_up_takes_its_times_with_it, FAMILY_COUNT)
{
    struct drive drive = drive_of_family(_i);

    ck_assert_int_eq(node_set_time(must_put(drive.root, "GAME", "ONE"), &(struct timespec){5, 6}), 0);
    ck_assert_int_eq(volume_begin(drive.volume), 0);
    ck_assert_int_gt(node_time(must_put(drive.root, "GAME", "TWO")).tv_sec, 5);
    ck_assert_int_eq(volume_end(drive.volume, false), 0);

    struct timespec time = node_time(must_find(drive.root, "GAME"));
    ck_assert(time.tv_sec == 5 && time.tv_nsec == 6);
    drive_close(&drive);
}

/* These bytes are what version 1 stores. If they stop working, the version has to change. */
TEST(the_stored_form_stays_readable)
{
    static const uint8_t stored[] = {0x01, 0xF2, 0x00, 0x38, 0xF5, 0x02, 0x15, 0xB1, 0xC2, 0xCB, 0xF8,
                                     0x8D, 0xD7, 0xA4, 0x95, 0x80, 0x97, 0xF8, 0xCF, 0x03, 0x15, 0xCD,
                                     0x5B, 0x07, 0x0B, 0x6D, 0x79, 0x5F, 0x67, 0x61, 0x6D, 0x65, 0x2E,
                                     0x62, 0x61, 0x73, 0x05, 0x00, 0x00, 0x00, 0x00, 0xB1, 0xC2, 0xCB,
                                     0xF8, 0xCA, 0xB9, 0xEF, 0xE2, 0x09, 0xE4, 0xE3, 0x40, 0x2A};
    struct drive drive = drive_of_family(1);
    struct buf records = {0};

    must_put(drive.root, "MYGAME.BAS", "ONE");
    buf_add(&records, stored, sizeof stored);
    reopen_with(&drive, &records);
    assert_lists(drive.root, "my_game.bas");

    struct timespec time = node_time(must_find(drive.root, "MYGAME.BAS"));
    ck_assert(time.tv_sec == 486475200 && time.tv_nsec == 123456789);
    drive_close(&drive);
    buf_free(&records);
}
