#include "../expect.h"

#define BASIC (&integer_basic)

TEST(tokens_depend_on_their_context)
{
    expect_both_ways(BASIC, "    1 PRINT A$;B,\n", BYTES("\x0A\x01\0\x61\xC1\x40\x46\xC2\x4A\x01"));
    expect_both_ways(BASIC, "    1 IF A$=\"\" THEN 300\n",
                     BYTES("\x0E\x01\0\x60\xC1\x40\x39\x28\x29\x24\xB3\x2C\x01\x01"));
    expect_both_ways(BASIC, "    1 IF A=B THEN A=-B\n",
                     BYTES("\x0D\x01\0\x60\xC1\x16\xC2\x25\xC1\x71\x36\xC2\x01"));
    expect_both_ways(BASIC, "    1 A$(I)=B$(I,J)\n",
                     BYTES("\x11\x01\0\xC1\x40\x42\xC9\x72\x70\xC2\x40\x2A\xC9\x23\xCA\x72\x01"));
}

TEST(blanks_are_not_needed)
{
    expect_relisted(BASIC, "1FORI=ATOB1STEP2:IFXTHENCOLOR=PEEK(I)MOD2\n",
                    "    1 FOR I=A TO B1 STEP 2: IF X THEN COLOR= PEEK (I) MOD 2\n");
}

TEST(bad_syntax_is_refused)
{
    expect_refused(BASIC, "5 PRINT (1\n", NO_FILE, "ends too soon");
    expect_refused(BASIC, "5 A=1.5\n", NO_FILE, "syntax error at '.5'");
    expect_refused(BASIC, "5 A=32768\n", NO_FILE, "numbers end at 32767");
    expect_refused(BASIC, "5 PRINT \"A\n", NO_FILE, "no closing quote");
}

TEST(deep_nesting_that_never_closes_fails_quickly)
{
    struct buf text = {0};

    buf_add_text(&text, "1 A=");
    for (int depth = 0; depth < 40; depth++) {
        buf_add_text(&text, "PEEK(");
    }
    expect_refused(BASIC, buf_text(&text), NO_FILE, "BASIC line 1 ");
    buf_free(&text);
}

TEST(patched_lines_read_back)
{
    expect_both_ways(BASIC, "    1 Q$=\"\"\"\n", BYTES("\x0A\x01\0\xD1\x40\x70\x28\xA2\x29\x01"));
    expect_both_ways(BASIC, "    1 END \n65535 <$72>A\n",
                     BYTES("\x05\x01\0\x51\x01\x06\xFF\xFF\x72\xC1\x01"));
}

TEST(an_edit_keeps_machine_code_and_the_stale_digit_of_a_renumbered_goto)
{
    struct span old = BYTES("\x08\x01\0\x5F\xB9\x02\0\x01\x05\x02\0\x51\x01\xA9\0\x60");

    expect_stored(BASIC, "    1 GOTO 2\n    2 GR\n", old,
                  BYTES("\x08\x01\0\x5F\xB9\x02\0\x01\x05\x02\0\x4C\x01\xA9\0\x60"));
}

TEST(assembler_source_and_chance_are_not_programs)
{
    ck_assert(!integer_basic.recognise(BYTES("\x0A\xE8\x03 LDA X\0")));
    ck_assert(!integer_basic.recognise(BYTES("\x05\x04\x03\x02\x01")));
}
