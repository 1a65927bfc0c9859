/* Images inside gzip. */
#include "support/test.h"

#include "image/files.h"
#include "image/gzip.h"

enum {
    PLAIN_HEADER_SIZE = 10,
    TRAILER_SIZE = 8,
};

static void add_member(struct buf *file, struct span content)
{
    ck_assert_int_eq(gzip_pack(content, span_of_text(""), &(struct gzip_frame){0}, file, NULL), 0);
}

TEST(a_rewrite_joins_the_members_and_keeps_the_header_and_the_padding)
{
    /* With a date, a host and a name. */
    static const char header[] = "\x1f\x8b\x08\x08\x01\x02\x03\x04\x00\x03game.dsk";
    static const char padding[] = "\x1a\x1a\x1a";
    const char *path = test_path("disk");
    struct buf members = {0};
    struct buf file = {0};

    add_member(&members, span_of_text("first "));
    add_member(&members, span_of_text("second"));
    buf_add(&file, header, sizeof header);
    buf_add(&file, members.data + PLAIN_HEADER_SIZE, members.size - PLAIN_HEADER_SIZE);
    buf_add(&file, padding, sizeof padding);
    file_put(path, buf_span(&file));

    struct image *image = open_writer(path);
    ck_assert(image_is_compressed(image) && image_holds(image, span_of_text("first second")));
    for (size_t i = 0; i < 2; i++) {
        image_write(image, i, "X", 1);
        must_commit(image);
    }
    image_close(image);
    file_get(path, &file);
    ck_assert_mem_eq(file.data, header, sizeof header);
    ck_assert_mem_eq(file.data + file.size - sizeof padding, padding, sizeof padding);
    image = open_reader(path);
    ck_assert(image_holds(image, span_of_text("XXrst second")));
    image_close(image);
    buf_free(&members);
    buf_free(&file);
}

TEST(a_new_file_names_no_date_and_no_host)
{
    struct buf bytes = {0};

    file_get(disk_file(1000, true, &bytes), &bytes);
    ck_assert_mem_eq(bytes.data, "\x1f\x8b\x08\0\0\0\0\0\0\xff", PLAIN_HEADER_SIZE);
    buf_free(&bytes);
}

TEST(a_truncated_file_is_read_as_far_as_it_goes_and_never_written)
{
    struct buf bytes = {0};
    struct buf file = {0};
    const char *path = disk_file(50000, true, &bytes);

    file_get(path, &file);
    file_put(path, (struct span){file.data, 30000});
    struct image *image = open_reader(path);
    ck_assert(image_size(image) > 29000 && image_holds(image, (struct span){bytes.data, image_size(image)}));
    image_close(image);
    assert_refused(path, "the test", EROFS, "cut short");
    file_put(path, (struct span){file.data, 6});
    assert_refused(path, NULL, EINVAL, "ends too early");
    buf_free(&file);
    buf_free(&bytes);
}

TEST(wrong_bytes_are_not_passed_off_as_the_image)
{
    struct buf bytes = {0};
    const char *path = disk_file(5000, true, &bytes);

    file_poke(path, 2500, 0);
    assert_refused(path, NULL, EINVAL, "gzip data is damaged");
    buf_free(&bytes);
}

TEST(the_size_limit_is_exact_and_a_bomb_stops_there)
{
    static uint8_t mebibyte[1 << 20];
    struct buf member = {0};
    struct buf file = {0};
    struct image *image;

    add_member(&member, (struct span){mebibyte, sizeof mebibyte});
    for (size_t size = sizeof mebibyte; size <= (size_t)IMAGE_MAX_SIZE * 16; size += sizeof mebibyte) {
        buf_add(&file, member.data, member.size);
        if (size == IMAGE_MAX_SIZE) {
            ck_assert_int_eq(image_from_memory("limit", buf_span(&file), 0, &image, NULL), 0);
            ck_assert_uint_eq(image_size(image), IMAGE_MAX_SIZE);
            image_close(image);
        }
    }
    ck_assert_int_eq(image_from_memory("bomb", buf_span(&file), 0, &image, NULL), -EFBIG);
    buf_free(&member);
    buf_free(&file);
}

/* The file's last bytes then describe its first member too. */
TEST(two_equal_members_are_both_unpacked)
{
    struct buf file = {0};
    struct image *image;

    add_member(&file, span_of_text("twin"));
    add_member(&file, span_of_text("twin"));
    ck_assert_int_eq(image_from_memory("twins", buf_span(&file), 0, &image, NULL), 0);
    ck_assert(image_holds(image, span_of_text("twintwin")));
    image_close(image);
    buf_free(&file);
}

TEST(no_byte_of_the_trailer_may_be_wrong)
{
    struct buf file = {0};
    struct image *image;

    add_member(&file, span_of_text("some text"));
    for (size_t at = file.size - TRAILER_SIZE; at < file.size; at++) {
        file.data[at] ^= 1;
        ck_assert_int_eq(image_from_memory("wrong", buf_span(&file), 0, &image, NULL), -EINVAL);
        file.data[at] ^= 1;
    }
    buf_free(&file);
}
