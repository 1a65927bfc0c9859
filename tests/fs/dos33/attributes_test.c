#include "fs/dos33/rig.h"

#define BYTES(text)                                                                                          \
    {                                                                                                        \
        (const uint8_t *)(text), sizeof(text) - 1                                                            \
    }

static void expect_suffix(const struct attrs *attrs, const char *expected)
{
    char suffix[SUFFIX_SIZE];
    dos33_typing.suffix(attrs, suffix);
    ck_assert_str_eq(suffix, expected);
}

static const struct {
    struct span content;
    const char *suffix;
} contents[] = {
    {BYTES(""), "#040000"},
    {BYTES("low text\n"), "#040000"},
    {BYTES("\xC8\xC9\x8D"), "#040000"},
    {BYTES("\x07\x08\x0A\x00\x80\x00\x00\x00"), "#fc0801"},
    {BYTES("\x07\x40\x0A\x00\x80\x00\x00\x00"), "#062000"},
    {BYTES("\x05\x0A\x00\x51\x01"), "#fa0000"},
    {BYTES("mixed \xC1"), "#062000"},
    {BYTES("zero\0"), "#062000"},
};

TEST_EACH(the_bytes_imply_a_type, COUNT_OF(contents))
{
    struct attrs attrs = dos33_attrs_make(0x80 | TYPE_S, 0);
    ck_assert_int_eq(dos33_typing.infer(contents[_i].content, &attrs), 0);
    expect_suffix(&attrs, contents[_i].suffix);
    ck_assert(attrs.locked);
}

TEST(only_text_is_longer_than_16_bits_and_it_cannot_end_in_zero)
{
    struct attrs attrs = {0};
    struct buf bytes = {0};
    buf_resize(&bytes, 65536);
    ck_assert_int_eq(dos33_typing.infer(buf_span(&bytes), &attrs), -EFBIG);
    buf_add_byte(&bytes, 1);
    ck_assert_int_eq(dos33_typing.infer(buf_span(&bytes), &attrs), 0);
    expect_suffix(&attrs, "#040000");
    buf_free(&bytes);
}

static const struct {
    const char *typed, *shown;
    uint8_t type;
} suffixes[] = {
    {"#040000", "#040000", 0x00}, {"#FA0000", "#fa0000", 0x01}, {"#fc4001", "#fc0801", 0x02},
    {"#06BEEF", "#06beef", 0x04}, {"#ff2000", "#f20000", 0x08}, {"#fe0000", "#fe0000", 0x10},
    {"#f30000", "#f30000", 0x20}, {"#f40000", "#f40000", 0x40},
};

TEST_EACH(a_suffix_names_each_type, COUNT_OF(suffixes))
{
    struct attrs attrs = dos33_attrs_make(TYPE_BINARY, 0x1234);
    dos33_typing.apply_suffix(suffixes[_i].typed, &attrs);
    ck_assert_uint_eq(dos33_attrs_type_byte(&attrs), suffixes[_i].type);
    expect_suffix(&attrs, suffixes[_i].shown);
}

TEST(type_and_address_may_be_set_in_either_order)
{
    static const char *const spellings[] = {"0x0803", "$803", "2051", "$0803"};
    const struct file_attribute *type = &dos33_file_attributes[0];
    const struct file_attribute *address = &dos33_file_attributes[1];
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        struct attrs attrs = {0};
        ck_assert(i % 2 == 0 || type->set(NULL, &attrs, "B", NULL) == 0);
        ck_assert_int_eq(address->set(NULL, &attrs, spellings[i], NULL), 0);
        ck_assert(i % 2 == 1 || type->set(NULL, &attrs, "B", NULL) == 0);
        expect_suffix(&attrs, "#060803");
    }
}

TEST(nonsense_is_no_type_or_address)
{
    static const char *const values[] = {"", "$", "0x", "65536", "-1", "12x", "0803", "$0x1", "BIN"};
    struct attrs attrs = {0};
    struct buf value = {0};
    for (size_t i = 0; i < 2 * COUNT_OF(values); i++) {
        ck_assert_int_eq(dos33_file_attributes[i % 2].set(NULL, &attrs, values[i / 2], NULL), -EINVAL);
    }
    ck_assert(!dos33_file_attributes[1].get(NULL, &attrs, &value));
}

TEST(applesingle_is_unwrapped_and_refused_if_cut_short)
{
    static const uint8_t wrapped[] = {
        0, 5, 0x16, 0, 0, 2, 0,    0, [25] = 2, 0, 0, 0, 1,    0, 0, 0, 0x3A, 0, 0, 0,   2,   0,
        0, 0, 11,   0, 0, 0, 0x32, 0, 0,        0, 8, 0, 0xC3, 0, 6, 0, 0,    8, 3, 'h', 'i',
    };
    struct attrs attrs = {0};
    for (size_t size = 0; size < sizeof wrapped; size++) {
        struct span bytes = {wrapped, size};
        ck_assert_int_eq(dos33_typing.unwrap(&bytes, &attrs, NULL), size < 8 ? 0 : -EINVAL);
    }
    struct span bytes = {wrapped, sizeof wrapped};
    ck_assert_int_eq(dos33_typing.unwrap(&bytes, &attrs, NULL), 1);
    ck_assert(span_equal(bytes, span_of_text("hi")) && !attrs.locked);
    expect_suffix(&attrs, "#060803");
}

TEST(text_of_either_kind_has_a_text_form_and_a_binary_has_none)
{
    struct attrs attrs = {0};
    ck_assert_ptr_eq(dos33_text_form(NULL, &attrs, contents[1].content), &apple_text);
    ck_assert_ptr_eq(dos33_text_form(NULL, &attrs, contents[2].content), &apple_text);
    ck_assert_ptr_eq(dos33_new_text_form(NULL, true, false, &attrs), &applesoft_basic);
    expect_suffix(&attrs, "#fc0801");
    attrs = dos33_attrs_make(TYPE_BINARY, 0);
    ck_assert_ptr_null(dos33_text_form(NULL, &attrs, contents[2].content));
}

TEST(a_description_says_what_loads_where_and_what_lies_past_it)
{
    struct fs *fs = rig_new();
    rig_put(fs, "LOADER", TYPE_BINARY, 1020);
    put_le16(rig_sector(fs, 18, 14) + 2, 16);
    struct entry entry = rig_find(fs, "LOADER");
    struct facts facts = {0};
    fs->backend->describe(fs, &entry, &facts);
    const struct fact *loads = &facts.items[facts.count - 1];
    ck_assert_str_eq(loads->key, "loads");
    ck_assert(loads->number == 0x0803 && loads->through == 0x0812);
    ck_assert_str_eq(loads[-1].key, "bytes_past_length");
    ck_assert_int_eq(loads[-1].number, 1004);
    facts_free(&facts);
    rig_close(fs);
}
