#include "expect.h"

#include <string.h>

#include "text/listing.h"

static const struct text_form *const dialects[] = {&applesoft_basic, &integer_basic, &atari_basic,
                                                   &level2_basic};

/* No start of a good listing may be refused, wherever it is cut. */
static void expect_never_refused_early(const struct text_form *form, const char *kept)
{
    for (const char *end = kept; (end = strchr(end, '\n')); end++) {
        struct span start = {(const uint8_t *)kept, (size_t)(end + 1 - kept)};
        struct error error = {""};
        int result = listing_vet(form, start, NO_FILE, &(struct vetting){0}, &error);

        ck_assert_msg(result == 0, "%s: %s", kept, error.text);
    }
}

/* The listing gives the program that `clean` does, with a note that holds the words, or with NULL none. */
static void expect_taken(const struct text_form *form, const char *kept, const char *clean, const char *words)
{
    struct buf expected = stored(form, clean, NO_FILE);
    struct buf file = {0};
    struct notes notes = {0};
    struct error error = {""};
    int result = listing_encode(form, span_of_text(kept), NO_FILE, &file, &notes, &error);

    ck_assert_msg(result == 0, "%s: %s", kept, error.text);
    ck_assert_msg(span_equal(buf_span(&file), buf_span(&expected)), "%s is another program", kept);
    const char *said = buf_text(&notes.lines);
    ck_assert_msg(words ? strstr(said, words) != NULL : !*said, "%s: the notes are '%s'", kept, said);
    expect_never_refused_early(form, kept);
    buf_free(&notes.lines);
    buf_free(&expected);
    buf_free(&file);
}

static void expect_doubted(const struct text_form *form, const char *kept, const char *words)
{
    struct buf file = {0};
    struct error error = {""};

    ck_assert_msg(listing_encode(form, span_of_text(kept), NO_FILE, &file, NULL, &error) == -EINVAL,
                  "took %s", kept);
    ck_assert_msg(strstr(error.text, words), "'%s' lacks '%s'", error.text, words);
}

TEST(one_numbered_line_makes_a_listing)
{
    ck_assert(listing_is_numbered(BYTES("TITLE\n\n \t\n   20 b\n")));
    ck_assert(listing_is_numbered(BYTES("]10?\n")));
    ck_assert(!listing_is_numbered(BYTES("DATA 1,\n2,3\n4\n1. PRINT\n")));
    ck_assert(!listing_is_numbered(BYTES("")));
}

TEST_EACH(what_is_plainly_not_the_program_is_passed_over_with_a_note, COUNT_OF(dialects))
{
    static const char *const anywhere[] = {
        "#!/usr/bin/basic",
        "# café",
        "' a remark",
        "; a remark",
        "// a remark",
        "REM a remark",
        "NEW",
        "run",
        "]LIST",
        ">RUN",
        "]",
        "READY",
        "READY.",
        "Ok",
        "```",
        "--------",
        "SAVE \"D:GAME\"",
    };
    static const char *const titles[] = {"Text Adventure", "3D MAZE", "1982 Some Author",
                                         "GRAPHICS DEMO (c) 1981"};
    static const char clean[] = "10 A=1\n20 END\n";
    struct buf kept = {0};

    for (size_t i = 0; i < COUNT_OF(anywhere) + COUNT_OF(titles); i++, kept.size = 0) {
        if (i < COUNT_OF(anywhere)) {
            buf_printf(&kept, "%s\n10 A=1\n%s\n20 END\n%s\n", anywhere[i], anywhere[i], anywhere[i]);
        } else {
            buf_printf(&kept, "%s\n\n%s", titles[i - COUNT_OF(anywhere)], clean);
        }
        expect_taken(dialects[_i], buf_text(&kept), clean, "line 1: passed over");
    }
    buf_free(&kept);
}

TEST_EACH(prompts_blank_lines_and_indents_change_nothing, COUNT_OF(dialects))
{
    static const char clean[] = "10 A=1\n100 END\n";

    expect_taken(dialects[_i], "]10 A=1\n]100 END\n", clean, NULL);
    expect_taken(dialects[_i], ">10 A=1\n>100 END\n", clean, NULL);
    expect_taken(dialects[_i], "\n 10 a=1\n \t\n\f\n100 end\n\x1A\n", clean, NULL);
    expect_taken(dialects[_i], "10\tA=1\n\t\u00A0  100 END\n", clean, NULL);
}

TEST_EACH(a_wrapped_line_is_joined_where_that_is_certain, COUNT_OF(dialects))
{
    static const char *const pairs[][2] = {
        {"10 IF A=1 THEN GOTO\n     200\n20 END\n", "10 IF A=1 THEN GOTO 200\n20 END\n"},
        {"10 GOTO\n\n200\n300 END\n", "10 GOTO 200\n300 END\n"},
        {"10 GOSUB\n200:END\n", "10 GOSUB 200:END\n"},
        {"10 IF A=\n  15 THEN 10\n20 END\n", "10 IF A=15 THEN 10\n20 END\n"},
        {"10 IF A=1\nTHEN 10\n", "10 IF A=1 THEN 10\n"},
        {"10 IF A\n>10 THEN 10\n", "10 IF A>10 THEN 10\n"},
        {"10 A=1:\n   PRINT A\n   :END\n", "10 A=1:PRINT A:END\n"},
        {"10 POKE 1\n  ,(2+\n 3)\n", "10 POKE 1,(2+3)\n"},
        {"10 PRINT \"A\"\n   ;B;\n   C\n", "10 PRINT \"A\";B;C\n"},
        {"10 A=1:\\\nB=2\n", "10 A=1:B=2\n"},
    };

    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        expect_taken(dialects[_i], pairs[i][0], pairs[i][1], "to BASIC line 10");
    }
}

/* Lines are drawn from halves and wholes at random, so that every pair of kinds meets. */
TEST_EACH(no_start_of_a_listing_that_is_taken_is_refused, COUNT_OF(dialects))
{
    static const char *const parts[] = {
        "A=1",   "GOTO",     "GOTO 1", "IF A",  "THEN",    "THEN 5",  "POKE 1", ",2",     ":",  ":END",
        "PRINT", "PRINT A;", "\"X",    "REM X", "DATA 1,", "FOR I=1", "TO 5",   "A(1)",   "=2", "(",
        ")",     "A",        "RUN",    "# X",   "; X",     "]",       ">",      "A=1:\\", "",   "GRAPHICS",
    };
    uint32_t state = 1;
    size_t taken = 0;

    for (int round = 0; round < 3000; round++) {
        struct buf text = {0};
        struct buf file = {0};

        for (unsigned line = 0; line < 3; line++) {
            state = state * 1664525 + 1013904223;
            buf_add_text(&text, state >> 30 == 0 ? "    " : "");
            if (line == 0 || state >> 29 & 1) {
                buf_printf(&text, state >> 27 & 3 ? "%u " : "%u", 10 * line + (state >> 22 & 31));
            }
            buf_printf(&text, "%s\n", parts[(state >> 8 & 0x3FFF) % COUNT_OF(parts)]);
        }
        if (listing_encode(dialects[_i], buf_span(&text), NO_FILE, &file, NULL, NULL) == 0) {
            expect_never_refused_early(dialects[_i], buf_text(&text));
            taken++;
        }
        buf_free(&text);
        buf_free(&file);
    }
    ck_assert_uint_gt(taken, 50);
}

TEST(a_semicolon_after_a_prompt_starts_no_comment)
{
    expect_taken(&applesoft_basic, "10 INPUT \"AGE\"\n;A\n", "10 INPUT \"AGE\";A\n", "joined");
}

TEST(data_goes_on_after_a_comma)
{
    expect_taken(&atari_basic, "10 DATA 1,2,\n15,16\n,17\n20 END\n", "10 DATA 1,2,15,16,17\n20 END\n",
                 "joined");
}

TEST_EACH(any_other_stray_line_is_an_error, COUNT_OF(dialects))
{
    static const char *const listings[] = {
        "10 GOTO 2\n   00\n20 END\n",
        "10 GOTO 2\n00\n20 END\n",
        "10 A=1\nB=2\n",
        "10 A=(B\nC)\n",
        "10 PRINT \"YOU HAVE\n15 SHIPS\"\n20 END\n",
        "10 PRINT \"NOW\n   RUN\n",
        "10 PRINT \"A\nB\"\n",
        "10 REM A LONG\n   REMARKABLE\n",
        "100 REM GOES TO\n     50 IF DONE\n110 END\n",
        "10 A=1\n5,6\n",
        "10 A=1:PR\nINT\n",
        "10 REM MUST BE\nRUN FIRST\n",
        "100 IF A THEN 4\n    30ELSEA=1\n",
        "100 IN#\n    0:END\n",
        "10 PRINT \"===\n====\n",
        "100 IFA=1\n70THENRETURN\n",
        "10 INPUT #\n15,A\n",
        "10 REM ****\n****\n",
        "10 IF A=1 THEN PRINT \"SO FAR\":GOTO 100\n15\n20 END\n",
        "10 IF A THEN\nRUN\n",
    };

    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        expect_doubted(dialects[_i], listings[i], "line 2: ");
    }
    expect_doubted(dialects[_i], "A=1\n10 END\n", "line 1: ");
    expect_doubted(dialects[_i], "ONLY A TITLE\n", "line 1: ");
}

TEST_EACH(of_two_lines_with_one_number_the_later_wins, COUNT_OF(dialects))
{
    expect_taken(dialects[_i], "10 PRINT 1\n20 END\n10 PRINT 2\n", "10 PRINT 2\n20 END\n",
                 "BASIC line 10 (text line 3): replaces");
    expect_taken(dialects[_i], "10 PRINT 1\n20 PRINT 2\n10\n", "20 PRINT 2\n", "deletes");
    expect_taken(dialects[_i], "10 PRINT 1\n15\n20 END\n", "10 PRINT 1\n20 END\n", "stores nothing");
}

TEST_EACH(an_appended_line_that_is_no_statement_is_refused_at_once, COUNT_OF(dialects))
{
    static const char *const listings[] = {"10 END\n99 PRNT\n", "10 END\n99 PRNT \"HI\"\n"};

    for (size_t i = 0; i < COUNT_OF(listings); i++) {
        struct vetting vetting = {.first_appended = 2};

        ck_assert_int_eq(listing_vet(dialects[_i], span_of_text(listings[i]), NO_FILE, &vetting, NULL),
                         -EINVAL);
    }
}

TEST(elsewhere_microsofts_dialects_store_it_with_a_warning)
{
    expect_taken(&applesoft_basic, "10 END\n99 PRNT\n", "10 END\n99 PRNT\n", "starts with no statement");
}

TEST(integer_basic_is_told_from_applesoft)
{
    static const struct {
        const char *text;
        enum likeness likeness;
    } cases[] = {
        {"10 A=B MOD 2\n", LIKENESS_CERTAIN},
        {"10 if a#1 then 10\n", LIKENESS_CERTAIN},
        {"10 TAB 5\n", LIKENESS_CERTAIN},
        {"10 GOSUB 100+X\n", LIKENESS_CERTAIN},
        {"10 INPUT \"AGE\",A\n", LIKENESS_CERTAIN},
        {"10 TAB 5\n20 PRNT\n", LIKENESS_POSSIBLE},
        {"10 A=RND(6)\n", LIKENESS_POSSIBLE},
        {"10 IF GMODE=1 THEN 10\n", LIKENESS_POSSIBLE},
        {"10 PRINT \"#\":GOTO 10\n20 TABLE=RND(1)\n30 IF A THEN HOME\n", LIKENESS_NONE},
        {"10 HOME\n20 DIM A$(9)\n", LIKENESS_NONE},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        long number = 0;

        ck_assert_msg(listing_likeness(&integer_basic, span_of_text(cases[i].text), &number) ==
                          cases[i].likeness,
                      "%s", cases[i].text);
    }
}

TEST(what_list_prints_is_told_from_other_numbered_text)
{
    ck_assert(listing_is_as_listed(&applesoft_basic, BYTES("10  HOME \n20 A = 1\n")));
    ck_assert(listing_is_as_listed(&applesoft_basic, BYTES("10  home\n\n20 a = 1\n")));
    ck_assert(listing_is_as_listed(&integer_basic, BYTES("   10 A=1\n  200 END \n")));
    ck_assert(!listing_is_as_listed(&applesoft_basic, BYTES("10 HOME\n")));
    ck_assert(!listing_is_as_listed(&applesoft_basic, BYTES("1 APPLES\n2 PEARS\n")));
    ck_assert(!listing_is_as_listed(&applesoft_basic, BYTES("10  HOME \nRUN\n")));
    ck_assert(!listing_is_as_listed(&integer_basic, BYTES("10 A=1\n")));
}

TEST(characters_may_be_named_by_their_codes)
{
    expect_relisted(&atari_basic, "10 PRINT \"\uE0C8\uE010\uE041\u2400\"\n", "10 PRINT \"<$C8>♣A♥\"\n");
    expect_relisted(&level2_basic, "10 PRINT \"\uE0BF\u240A\"\n", "10 PRINT \"█<$0A>\"\n");
    expect_relisted(&integer_basic, "10 PRINT \"\u2404\u2421\"\n", "   10 PRINT \"<$84><$FF>\"\n");
    expect_refused(&applesoft_basic, "10 PRINT \"\uE0C8\"\n", NO_FILE, "U+E0C8");
}

TEST(text_in_the_machines_own_form_is_taken)
{
    struct buf text = {0};

    ck_assert_int_eq(text_import(&atari_text,
                                 BYTES("10 ?\"\n\0\xC1\"\x9B"
                                       "20 END\x9B\x1A\x1A"),
                                 &text, NULL),
                     0);
    ck_assert_int_eq(text_import(&apple_text, BYTES("\xB3\xB0\xA0\xBF\x8D"), &text, NULL), 0);
    ck_assert_int_eq(text_import(&atari_text, BYTES("\x93\x9B\x94\r\n"), &text, NULL), 0);
    ck_assert_int_eq(text_import(&atari_text, BYTES("␛"), &text, NULL), 0);
    ck_assert_str_eq(buf_text(&text), "10 ?\"◣♥<$C1>\"\n20 END\n30 ?\n“›”\n␛\n");
    buf_free(&text);
}
