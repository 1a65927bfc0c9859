/* Zip files, and the names of their members. */
#include "support/test.h"

#include <zlib.h>

#include "base/bytes.h"
#include "image/archive.h"
#include "image/files.h"
#include "image/members.h"

static void assert_names(const char *const *paths, size_t count, const char *expected)
{
    struct members members = {0};
    struct buf names = {0};

    for (size_t i = 0; i < count; i++) {
        members_add(&members, paths[i], i);
    }
    members_settle(&members);
    for (size_t i = 0; i < members.count; i++) {
        buf_printf(&names, "%s%s", i ? " " : "", members.items[i].name);
    }
    ck_assert_str_eq(buf_text(&names), expected);
    buf_free(&names);
    members_free(&members);
}

TEST(no_name_leaves_the_folder_or_holds_a_control_character)
{
    static const char *const paths[] = {
        "/a//b", "../../c", "./d/./e", "f\\..\\g", "h\x1b[\x7f\xc2\x9b\xc2\xa3", "."};

    assert_names(paths, COUNT_OF(paths), "_ __/__/c a/b d/e f/__/g h_[__\xc2\xa3");
}

TEST(a_name_that_a_file_or_a_folder_has_gets_a_number)
{
    static const char *const paths[] = {"a", "a", "a~2", "a", "b", "b.x", "b/c", "b~2/d"};

    assert_names(paths, COUNT_OF(paths), "a a~2 a~3 a~4 b.x b/c b~2/d b~3");
}

TEST(names_are_cut_to_a_depth_and_length_that_hosts_take)
{
    struct members members = {0};
    struct buf path = {0};

    for (int i = 0; i < 40; i++) {
        buf_add_text(&path, "d/");
    }
    buf_add_text(&path, "x");
    for (int i = 0; i < 200; i++) {
        buf_add_text(&path, "\xc3\xa9");
    }
    members_add(&members, buf_text(&path), 0);
    const char *name = members.items[0].name;
    ck_assert(strrchr(name, '/') == name + 31 * 2 - 1 && strlen(name) == 31 * 2 + 239);
    members_free(&members);
    buf_free(&path);
}

#ifdef LIBZIP_SONAME

struct stored {
    const char *name;
    const char *content;
    uint32_t mode;
    uint32_t stated_size; /* 0 for the truth */
    uint32_t crc_error;
};

/* The fields from the needed version to the length of the extra field, which both headers have. */
static void add_common_fields(struct buf *out, const struct stored *member)
{
    size_t size = strlen(member->content);
    uint8_t *fields = buf_extend(out, 26);

    put_le16(fields, 10);
    put_le32(fields + 10, crc32(0, (const Bytef *)member->content, (uInt)size) + member->crc_error);
    put_le32(fields + 14, size);
    put_le32(fields + 18, member->stated_size ? member->stated_size : size);
    put_le16(fields + 22, strlen(member->name));
}

static const char *make_zip(const struct stored *members, size_t count)
{
    struct buf file = {0};
    struct buf directory = {0};

    for (const struct stored *member = members; member < members + count; member++) {
        buf_add_text(&directory, "PK\1\2\x1e\3"); /* made on Unix */
        add_common_fields(&directory, member);
        uint8_t *fields = buf_extend(&directory, 14);
        put_le32(fields + 6, member->mode << 16);
        put_le32(fields + 10, file.size);
        buf_add_text(&directory, member->name);
        buf_add_text(&file, "PK\3\4");
        add_common_fields(&file, member);
        buf_printf(&file, "%s%s", member->name, member->content);
    }
    size_t directory_size = directory.size;
    buf_add_text(&directory, "PK\5\6");
    uint8_t *end = buf_extend(&directory, 18);
    put_le16(end + 4, count);
    put_le16(end + 6, count);
    put_le32(end + 8, directory_size);
    put_le32(end + 12, file.size);
    buf_add(&file, directory.data, directory.size);
    file_put(test_path("zip"), buf_span(&file));
    buf_free(&file);
    buf_free(&directory);
    return test_path("zip");
}

TEST(the_regular_files_are_listed_and_each_reads_or_fails_alone)
{
    static const struct stored members[] = {
        {.name = "sound", .content = "an image", .mode = 0100644},
        {.name = "folder/", .content = ""},
        {.name = "link", .content = "sound", .mode = 0120777},
        {.name = "bomb", .content = "x", .stated_size = 3U << 30},
        {.name = "crc", .content = "xyz", .crc_error = 1},
        {.name = "liar", .content = "longer than stated", .stated_size = 2},
    };
    static const int results[] = {-EFBIG, -EIO, -EIO, 0};
    const char *path = make_zip(members, COUNT_OF(members));
    struct archive *archive;
    struct image *image = NULL;

    ck_assert(archive_detect(path) && archive_open(path, &archive, NULL) == 0);
    ck_assert_uint_eq(archive_count(archive), COUNT_OF(results));
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        ck_assert_int_eq(archive_image(archive, i, &image, NULL), results[i]);
    }
    ck_assert_str_eq(archive_name(archive, 3), "sound");
    ck_assert(image_holds(image, span_of_text("an image")));
    image_close(image);
    archive_close(archive);
}

#endif

TEST(a_file_that_is_no_whole_zip_is_refused)
{
    struct archive *archive;

    file_put(test_path("short"), span_of_text("PK"));
    file_put(test_path("cut"), span_of_text("PK\3\4 and no more"));
    ck_assert(!archive_detect(test_path("short")) && !archive_detect(test_path("missing")));
    ck_assert(archive_detect(test_path("cut")) && archive_open(test_path("cut"), &archive, NULL) < 0);
}
