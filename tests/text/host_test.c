#include "expect.h"

static const char sample[] = "“Hi”\nbye\n";

TEST(text_is_the_same_however_it_was_saved)
{
    const struct span forms[] = {
        BYTES("“Hi”\nbye\n"),
        BYTES("“Hi”\r\nbye\r\n"),
        BYTES("“Hi”\rbye\r"),
        BYTES("“Hi”\nbye"),
        BYTES("\xEF\xBB\xBF“Hi”\nbye\n"),
        BYTES("“Hi”\r\nbye\r\n\x1A"),
        BYTES("\x93Hi\x94\r\nbye"),
        BYTES("\xFF\xFE\x1C\x20H\0i\0\x1D\x20\r\0\n\0b\0y\0e\0"),
        BYTES("\xFE\xFF\x20\x1C\0H\0i\x20\x1D\0\n\0b\0y\0e"),
        BYTES("\x1C\x20H\0i\0\x1D\x20\n\0b\0y\0e\0"),
        BYTES("\x20\x1C\0H\0i\x20\x1D\0\n\0b\0y\0e"),
    };

    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct buf text = {0};

        ck_assert_int_eq(text_normalise(forms[i], &text, NULL), 0);
        ck_assert_str_eq(buf_text(&text), sample);
        buf_free(&text);
    }
}

TEST(a_surrogate_pair_is_one_character)
{
    struct buf text = {0};

    ck_assert_int_eq(text_normalise(BYTES("\xFF\xFE\x3E\xD8\x00\xDF"), &text, NULL), 0);
    ck_assert_str_eq(buf_text(&text), "\U0001FB00\n");
    buf_free(&text);
}

TEST(binary_is_not_text)
{
    const struct span files[] = {BYTES("\x01\0\x02\0"), BYTES("ab\n\0\x01\x02\x03"), BYTES("a\x81"),
                                 BYTES("\xEF\xBB\xBF\xE9"), BYTES("\xFF\xFE\x00\xD8x\0")};
    struct buf text = {0};

    for (size_t i = 0; i < COUNT_OF(files); i++) {
        ck_assert_int_eq(text_normalise(files[i], &text, NULL), -EINVAL);
        ck_assert_uint_eq(text.size, 0);
    }
    buf_free(&text);
}
