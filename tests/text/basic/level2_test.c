#include "../expect.h"

#define BASIC (&level2_basic)

TEST(blanks_are_kept_and_else_and_the_apostrophe_hide_a_colon)
{
    expect_both_ways(BASIC, "10  IF A THEN1ELSE2'to\n",
                     BYTES("\xFF\xFD\x42\x0A\0 \x8F A \xCA"
                           "1:\x95"
                           "2:\x93\xFBto\0\0\0"));
}

TEST(shorthands_are_spelt_out)
{
    expect_relisted(BASIC, "1 ?2^3:go to 1\n", "1 PRINT2[3:GOTO 1\n");
}

TEST(high_bytes_in_strings_are_graphics)
{
    expect_both_ways(BASIC, "1 PRINT\"█<$C5>\"\n", BYTES("\xFF\xF3\x42\x01\0\xB2\"\xBF\xC5\"\0\0\0"));
    expect_refused(BASIC, "1 PRINT █\n", NO_FILE, "graphics character");
}

TEST(links_are_only_tested_for_zero)
{
    expect_shown(BASIC, BYTES("\xFF\x01\0\x01\0\x84\0\xFF\xFF\x02\0\x80\0\0\0"), "1 CLS\n2 END\n");
}

TEST(an_extension_is_not_shown_as_a_wrong_keyword)
{
    expect_shown(BASIC,
                 BYTES("\xFF\x01\x60\x01\0\xB2:\xFF\x80"
                       "6\0\0\0"),
                 "1 PRINT:<$FF><$80>6\n");
}

TEST(model_4_basic_is_not_recognised)
{
    ck_assert(!level2_basic.recognise(BYTES("\xFF\x0B\x80\x0A\0\x91 \"HI\"\0\0\0")));
    ck_assert(!level2_basic.recognise(BYTES("\xFF\x0B\x80\x0A\0X\xF0\xFF\x85(Y)\0\0\0")));
    ck_assert(!level2_basic.recognise(BYTES("\xFF\x0B\x80\x0A\0\x8F A REMARK\0\0\0")));
}
