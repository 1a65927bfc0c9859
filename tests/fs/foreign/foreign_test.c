#include "support/test.h"

#include "base/bytes.h"
#include "fs/fs.h"

#define AT(offset, text)                                                                                     \
    {                                                                                                        \
        (offset), sizeof(text) - 1, (text)                                                                   \
    }

static const struct stranger {
    const char *name;
    size_t size;
    struct {
        size_t offset, size;
        const char *bytes;
    } marks[2];
    int code;
    const char *words;
} strangers[] = {
    {"a", 92160, {AT(0, "HXCPICFE")}, ENOTSUP, "HFE image is unformatted"},
    {"a", 92160, {AT(0, "HXCHFEV3")}, ENOTSUP, "HFE"},
    {"a.dsk", 143360, {AT(0, "IMD 1.18: \x1A")}, ENOTSUP, "IMD"},
    {"a", 5000, {AT(0, "TD\0\0\x15\0\1\0\0\2\x06\x41")}, ENOTSUP, "Teledisk"},
    {"a", 5000, {AT(0, "SCP\x22\x80\3\0\x9F")}, ENOTSUP, "SuperCard"},
    {"a", 5000, {AT(0, "A2R3\xFF\n\r\n")}, ENOTSUP, "A2R"},
    {"a", 16 + 720 * 140, {AT(0, "\2\xD0P3")}, ENOTSUP, "APE"},
    {"a.hdv", 5 << 20, {AT(1028, "\xF1"), AT(1059, "\x27\x0D")}, ENOTSUP, "ProDOS"},
    {"a.dsk", 194816, {AT(0, "MV - CPCEMU Disk-File")}, ENODEV, "Amstrad"},
    {"a.dsk", 143360, {AT(0, "EXTENDED CPC DSK File")}, ENODEV, "Amstrad"},
    {"a.dsk", 174848, {AT(0x16500, "\x12\1A")}, ENODEV, "D64 image; VICE's c1541 reads it"},
    {"a.D64", 175531, {{0}}, ENODEV, "D64"},
    {"a", 349696, {AT(0x16500, "\x12\1A\x80")}, ENODEV, "D71"},
    {"a.po", 819200, {AT(0x61800, "\x28\3D")}, ENODEV, "D81"},
    {"a", 333744, {AT(0, "GCR-1541")}, ENODEV, "G64"},
    {"a", 901120, {AT(0, "DOS\1")}, ENODEV, "Amiga"},
    {"a.xfd", 737280, {AT(0, "\x60\x38"), AT(11, "\0\2\2\1\0\2\x70\0\xA0\5")}, ENODEV, "an Atari ST disk"},
    {"a.st", 819200, {{0}}, ENODEV, "an Atari ST disk"},
    {"a", 5000, {AT(0, "\x0E\x0F\0\x09\0\1\0\0\0\x4F")}, ENODEV, "MSA"},
    {"a", 5000, {AT(0, "RSY\0\3\0")}, ENODEV, "STX"},
    {"a.dsk", 368640, {AT(0, "\xEB\x3C\x90"), AT(11, "\0\2\2\1\0\2\x70\0\xD0\2")}, ENODEV, "FAT"},
    {"a.dsk", 819200, {AT(1024, "BD"), AT(1042, "\6\x3A\0\0\2\0")}, ENODEV, "Macintosh"},
    {"a.xfd", 184320, {AT(0, "SQLite format 3\0")}, ENODEV, "SQLite database, not an Apple"},
    {"a", 92160, {AT(0, "\177ELF\2\1\1")}, ENODEV, "ELF"},
    {"a", 92160, {AT(0, "\x89PNG\r\n\x1A\n")}, ENODEV, "PNG"},
    {"a", 92160, {AT(0, "BM\0\x68\1\0")}, ENODEV, "BMP"},
};

static int open_as(const char *name, const struct buf *bytes, const char *type, struct error *error)
{
    struct image *image;
    struct fs *fs = NULL;
    ck_assert_int_eq(image_from_memory(name, buf_span(bytes), 0, &image, NULL), 0);
    int result = fs_open(image, type, &fs, error);
    fs_close(fs);
    image_close(image);
    return result;
}

TEST_EACH(a_foreign_file_is_refused_by_name, COUNT_OF(strangers))
{
    const struct stranger *stranger = &strangers[_i];
    struct buf bytes = {0};
    struct error error;
    buf_resize(&bytes, stranger->size);
    for (size_t i = 0; i < COUNT_OF(stranger->marks) && stranger->marks[i].bytes; i++) {
        memcpy(bytes.data + stranger->marks[i].offset, stranger->marks[i].bytes, stranger->marks[i].size);
    }
    int result = open_as(stranger->name, &bytes, NULL, &error);
    ck_assert_msg(result == -stranger->code && strstr(error.text, stranger->words), "%d: %s", result,
                  error.text);
    buf_free(&bytes);
}

static const struct {
    const char *type, *name, *start;
} lookalikes[] = {
    {"atari2", "a.xfd", "IMD "},  {"atari2", "a.xfd", "SCP\1\1\1\1\2"}, {"atari2", "a.xfd", "\177ELF"},
    {"atari2", "a.xfd", "%PDF-"}, {"dos33", "a.dsk", "\xFF\xD8\xFF"},   {"dos33", "a.dsk", "BM"},
};

TEST_EACH(a_real_disk_outweighs_a_short_signature, COUNT_OF(lookalikes))
{
    struct format_request request = {.type = lookalikes[_i].type};
    struct buf bytes = {0};
    struct error error;
    ck_assert_int_eq(fs_format(&request, lookalikes[_i].name, &bytes, &error), 0);
    memcpy(bytes.data, lookalikes[_i].start, strlen(lookalikes[_i].start));
    ck_assert_int_eq(open_as("a.st", &bytes, NULL, &error), 0);
    buf_free(&bytes);
}

TEST(only_a_type_outweighs_a_long_signature)
{
    struct buf bytes = {0};
    struct error error;
    ck_assert_int_eq(fs_format(&(struct format_request){.type = "atari2"}, "a.xfd", &bytes, &error), 0);
    memcpy(bytes.data, "SQLite format 3", 16);
    ck_assert_int_eq(open_as("a.xfd", &bytes, NULL, &error), -ENODEV);
    ck_assert_int_eq(open_as("a.xfd", &bytes, "atari2", &error), 0);
    buf_free(&bytes);
}
