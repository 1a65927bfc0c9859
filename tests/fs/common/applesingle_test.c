#include "fs/dos33/rig.h"

#include "fs/common/applesingle.h"

struct part {
    uint32_t id;
    const char *bytes;
    size_t size;
};

#define PART(id, text)                                                                                       \
    {                                                                                                        \
        id, text, sizeof(text) - 1                                                                           \
    }
#define DATA PART(1, "hi")
#define LOCKED_AT_0803 "\0\x21\0\x06\0\0\x08\x03"

static const struct {
    const char *header; /* the magic number's last byte, the version, and the home file system */
    struct part parts[3];
    const char *refusal;
    size_t size;
    uint16_t address; /* 0: no type is given */
    bool locked;
} cases[] = {
    {"01ProDOS", {PART(7, "datedate" LOCKED_AT_0803), DATA}, .size = 2, .address = 0x803, .locked = true},
    {"01Macintosh", {PART(7, "datedate" LOCKED_AT_0803), DATA}, .size = 2},
    {"02", {DATA, PART(2, ""), PART(9, "p\x06\x40\0pdos")}, .size = 2, .address = 0x4000},
    {"02", {PART(9, "p\x06\x40\0pdos"), PART(11, LOCKED_AT_0803)}, .address = 0x803, .locked = true},
    {"02", {PART(9, "pictttxt"), PART(100, "unknown"), DATA}, .size = 2},
    {"02", {PART(2, "fork"), PART(11, LOCKED_AT_0803)}, .refusal = "only a resource fork"},
    {"02", {DATA, PART(2, "fork")}, .refusal = "has a resource fork"},
    {"02", {PART(3, "NAME")}, .refusal = "no data fork"},
    {"02", {DATA, DATA}, .refusal = "damaged"},
    {"02", {DATA, PART(11, "\0\xC3\0\x06")}, .refusal = "damaged"},
    {"02", {DATA, PART(11, "\0\xC3\0\x06\0\x01\0\0")}, .refusal = "damaged"},
    {"01ProDOS", {PART(7, "datedate"), DATA}, .refusal = "damaged"},
    {"72", {PART(11, LOCKED_AT_0803)}, .refusal = "AppleDouble"},
};

static struct buf wrap(const char *header, const struct part *parts)
{
    size_t count = 0;
    while (count < COUNT_OF(cases[0].parts) && parts[count].id != 0) {
        count++;
    }
    struct buf bytes = {0};
    uint8_t *start = buf_extend(&bytes, 26 + 12 * count);
    put_be32(start, 0x00051600 + (size_t)(header[0] - '0'));
    start[5] = (uint8_t)(header[1] - '0');
    memcpy(start + 8, header + 2, strlen(header + 2) + 1);
    put_be16(start + 24, count);
    for (size_t i = 0; i < count; i++) {
        uint8_t *record = bytes.data + 26 + 12 * i;
        put_be32(record, parts[i].id);
        put_be32(record + 4, bytes.size);
        put_be32(record + 8, parts[i].size);
        buf_add(&bytes, parts[i].bytes, parts[i].size);
    }
    return bytes;
}

TEST_EACH(a_wrapper_gives_the_whole_file_or_is_refused, COUNT_OF(cases))
{
    struct buf bytes = wrap(cases[_i].header, cases[_i].parts);
    struct applesingle file;
    struct error error = {""};
    int status = applesingle_parse(buf_span(&bytes), &file, &error);
    ck_assert_int_eq(status, cases[_i].refusal ? -EINVAL : 1);
    if (cases[_i].refusal) {
        ck_assert_msg(strstr(error.text, cases[_i].refusal), "%s", error.text);
    } else {
        ck_assert(span_equal(file.data, span_of_text(cases[_i].size ? "hi" : "")));
        ck_assert_int_eq(file.has_type, cases[_i].address != 0);
        ck_assert_uint_eq(file.prodos_type, cases[_i].address ? 6 : 0);
        ck_assert_uint_eq(file.aux_type, cases[_i].address);
        ck_assert_int_eq(file.locked, cases[_i].locked);
    }
    buf_free(&bytes);
}

TEST(data_inside_the_header_and_numbers_that_are_backwards_are_refused)
{
    struct buf bytes = wrap("02", (const struct part[]){DATA, {0}});
    struct applesingle file;
    put_be32(bytes.data + 26 + 4, 0);
    ck_assert_int_eq(applesingle_parse(buf_span(&bytes), &file, NULL), -EINVAL);
    put_le32(bytes.data, 0x00051600);
    put_le32(bytes.data + 4, 0x00020000);
    ck_assert_int_eq(applesingle_parse(buf_span(&bytes), &file, NULL), -EINVAL);
    buf_free(&bytes);
}
