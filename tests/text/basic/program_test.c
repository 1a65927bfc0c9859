#include "../expect.h"

static const struct text_form *const dialects[] = {&applesoft_basic, &integer_basic, &atari_basic,
                                                   &level2_basic};

static void expect_same_program(const struct text_form *form, const char *one, const char *other)
{
    struct buf file = stored(form, other, NO_FILE);

    expect_stored(form, one, NO_FILE, buf_span(&file));
    buf_free(&file);
}

TEST_EACH(keywords_and_names_may_be_in_lower_case, COUNT_OF(dialects))
{
    expect_same_program(dialects[_i], "10 for i=1 to 9:print \"a\":next i\n",
                        "10 FOR I=1 TO 9:PRINT \"a\":NEXT I\n");
}

TEST_EACH(lines_are_sorted_and_empty_ones_dropped, COUNT_OF(dialects))
{
    expect_same_program(dialects[_i], "20 END\n\n15\n  10 PRINT\n", "10 PRINT\n20 END\n");
}

TEST_EACH(a_refusal_names_both_lines, COUNT_OF(dialects))
{
    const struct text_form *form = dialects[_i];

    expect_refused(form, "10 END\n20 PRINT \"é\"\n", NO_FILE, "BASIC line 20 (text line 2): ");
    expect_refused(form, "10 END\n65530 END\n", NO_FILE,
                   "BASIC line 65530 (text line 2): line numbers end at");
    expect_refused(form, "10 PRINT \"<$41*300>\"\n", NO_FILE,
                   "BASIC line 10 (text line 1): the line is too long");
    expect_refused(form, "10 END\nEND\n", NO_FILE, "line 2: a line of BASIC must start with its number");
}

TEST_EACH(a_program_too_big_for_memory_is_refused, COUNT_OF(dialects))
{
    struct buf text = {0};
    struct buf file = {0};

    for (int number = 1; number < 400; number++) {
        buf_printf(&text, "%d REM <$41*200>\n", number);
    }
    ck_assert_int_eq(dialects[_i]->encode(buf_span(&text), NO_FILE, &file, NULL), -EFBIG);
    buf_free(&text);
}

TEST_EACH(text_is_not_a_program, COUNT_OF(dialects))
{
    ck_assert(!dialects[_i]->recognise(BYTES("10 PRINT \"HELLO\"\n20 GOTO 10\n")));
    ck_assert(!dialects[_i]->recognise(NO_FILE));
}

TEST(a_pinned_line_stays_where_it_is)
{
    static const char text[] = "20 END\n10<$00> STOP\n30<$00> \n40 END\n";

    expect_relisted(&level2_basic, text, text);
}
