/* What the fuzzers have found, cut down. Their own inputs are in tests/fuzz/findings. */
#include "support/test.h"

#include "volume/volume.h"

/* Where a single-density ATR has its directory. */
enum {
    VTOC = 16 + 359 * 128,
    DIRECTORY = 16 + 360 * 128,
    ENTRY_SIZE = 16,
};

static int open_as_writer(struct span bytes, struct image **image, struct volume **volume)
{
    ck_assert_int_eq(image_from_memory("disk.atr", bytes, 0, image, NULL), 0);
    return volume_adopt(*image, &(struct volume_options){.writer = "the test"}, volume, NULL);
}

static void save(struct image *image, struct buf *bytes)
{
    memcpy(bytes->data, image_at(image, 0, bytes->size), bytes->size);
}

TEST(a_deletion_does_not_leave_a_directory_so_full_of_garbage_that_the_disk_is_not_recognised)
{
    static const char *const names[] = {"ONE", "TWO"};
    struct buf bytes = {0};
    struct image *image;
    struct volume *volume;
    struct node *node;

    ck_assert_int_eq(fs_format(&(struct format_request){.type = "atari2"}, "disk.atr", &bytes, NULL), 0);
    ck_assert_int_eq(open_as_writer(buf_span(&bytes), &image, &volume), 0);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ck_assert_int_eq(
            node_put(volume_root(volume), names[i], span_of_text("text"), &(struct put_options){0}, NULL), 0);
    }
    save(image, &bytes);
    volume_close(volume);

    /* A whole file would outweigh the garbage, so the one that stays gets a wrong sector count. */
    bytes.data[DIRECTORY + ENTRY_SIZE + 1]++;
    memset(bytes.data + DIRECTORY + 2 * ENTRY_SIZE, 'L', 2 * ENTRY_SIZE);
    ck_assert_int_eq(open_as_writer(buf_span(&bytes), &image, &volume), 0);
    ck_assert_int_eq(node_lookup(volume_root(volume), "ONE", &node), 0);
    ck_assert_int_eq(node_remove(node), -EIO);
    save(image, &bytes);
    volume_close(volume);

    ck_assert_int_eq(open_as_writer(buf_span(&bytes), &image, &volume), 0);
    ck_assert_int_eq(node_lookup(volume_root(volume), "TWO", &node), 0);
    volume_close(volume);
    buf_free(&bytes);
}

/* The disk has no fault, but its VTOC and its names are so odd that only the long file proves it. */
TEST(a_deletion_does_not_take_away_the_last_evidence_of_a_sound_disk)
{
    struct buf bytes = {0};
    struct buf data = {0};
    struct image *image;
    struct volume *volume;
    struct node *node;

    ck_assert_int_eq(fs_format(&(struct format_request){.type = "atari2"}, "disk.atr", &bytes, NULL), 0);
    ck_assert_int_eq(open_as_writer(buf_span(&bytes), &image, &volume), 0);
    test_fill(&data, 300, 1);
    ck_assert_int_eq(
        node_put(volume_root(volume), "SHORT", span_of_text("text"), &(struct put_options){0}, NULL), 0);
    ck_assert_int_eq(node_put(volume_root(volume), "LONG", buf_span(&data), &(struct put_options){0}, NULL),
                     0);
    save(image, &bytes);
    volume_close(volume);

    bytes.data[VTOC + 1] = 1;
    bytes.data[DIRECTORY + 11] = 0;
    bytes.data[DIRECTORY + ENTRY_SIZE + 6] = '\t';
    ck_assert_int_eq(open_as_writer(buf_span(&bytes), &image, &volume), 0);
    ck_assert_int_eq(node_lookup(volume_root(volume), "L%09NG", &node), 0);
    ck_assert_int_eq(node_remove(node), -EIO);
    volume_close(volume);
    buf_free(&data);
    buf_free(&bytes);
}
