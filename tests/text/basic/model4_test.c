#include "../expect.h"

#include <stdio.h>
#include <string.h>

#include "../properties.h"
#include "base/bytes.h"

enum {
    LEVEL2_ORIGIN = 0x6A46, /* under Disk BASIC */
    MODEL4_ORIGIN = 0x81F7,
};

static const struct text_form *const form = &model4_basic;

static struct buf program_of(size_t origin, struct span body)
{
    struct buf file = {0};

    buf_add(&file, "\xFF\0\0\x0A\0", 5);
    buf_add(&file, body.data, body.size);
    buf_extend(&file, 3);
    put_le16(file.data + 1, origin + body.size + 5);
    return file;
}

static struct span body_of(const struct buf *file)
{
    return (struct span){file->data + 5, file->size - 8};
}

#define TOKENS(literal) literal, sizeof(literal) - 1

/* What BASIC 01.01.02 stores for a typed line, and how it lists that. */
static const struct {
    const char *typed, *listed;
    const char *tokens;
    size_t size;
} lines[] = {
    {"?x", "PRINT X", TOKENS("\x91X")},
    {"x=9:x=10:x=256", "X=9:X=10:X=256", TOKENS("X\xF1\x1A:X\xF1\x0F\x0A:X\xF1\x1C\0\1")},
    {"X=32768", "X=32768!", TOKENS("X\xF1\x1D\0\0\0\x90")},
    {"X=.001", "X=.001", TOKENS("X\xF1\x1D\x6E\x12\x03\x77")},
    {"X=1e2", "X=100!", TOKENS("X\xF1\x1D\0\0\x48\x87")},
    {"X=1.7E38", "X=1.7E+38", TOKENS("X\xF1\x1D\xA3\xC9\x7F\xFF")},
    {"X=1.23456789!", "X=1.23457", TOKENS("X\xF1\x1D\x52\x06\x1E\x81")},
    {"X=1234567", "X=1234567#", TOKENS("X\xF1\x1F\0\0\0\0\x38\xB4\x16\x95")},
    {"X=1.000000", "X=1#", TOKENS("X\xF1\x1F\1\0\0\0\0\0\0\x81")},
    {"X=&hff+&7", "X=&HFF+&O7", TOKENS("X\xF1\x0C\xFF\0\xF3\x0B\7\0")},
    {"GO TO 10+20", "GOTO 10+20", TOKENS("\x89 \x0E\x0A\0\xF3\x0E\x14\0")},
    {"GOTO X,10", "GOTO X,10", TOKENS("\x89 X,\x0F\x0A")},
    {"RETURN 10", "RETURN 10", TOKENS("\x8E \x0F\x0A")},
    {"OPTION BASE 0", "OPTION BASE 0", TOKENS("\xBA BASE 0")},
    {"FORI=1TO9", "FORI=1TO9", TOKENS("FORI\xF1\x12TO9")},
    {"X=FNA(1)+USR1(SIN(1))", "X=FNA(1)+USR1(SIN(1))",
     TOKENS("X\xF1\xD4\x41(\x12)\xF3\xD3\x12(\xFF\x89(\x12))")},
    {"IF X THEN 1ELSE 2", "IF X THEN 1ELSE 2", TOKENS("\x8B X \xD0 \x0E\1\0:\xA2 \x0E\2\0")},
    {"WHILE X'or 1", "WHILE X'or 1", TOKENS("\xB4\xF3 X:\x8F\xDCor 1")},
    {"DATA to,\"1:2\":end", "DATA to,\"1:2\":END", TOKENS("\x84 to,\"1:2\":\x81")},
    {"X=34:X=143:END", "X=34:X=143:END", TOKENS("X\xF1\x0F\":X\xF1\x0F\x8F:\x81")},
};

TEST_EACH(a_line_types_and_lists_as_on_the_machine, COUNT_OF(lines))
{
    struct span tokens = {(const uint8_t *)lines[_i].tokens, lines[_i].size};
    char text[80];

    snprintf(text, sizeof text, "10 %s\n", lines[_i].typed);
    struct buf file = stored(form, text, NO_FILE);
    ck_assert(span_equal(body_of(&file), tokens));
    snprintf(text, sizeof text, "10 %s\n", lines[_i].listed);
    expect_shown(form, buf_span(&file), text);
    buf_free(&file);
}

TEST(numbers_are_spelt_as_list_spells_them)
{
    expect_relisted(
        form, "1 X=.0000001:X=.00123456:X=999999:X=1E6:X=1D16:X=1D-16:X=1.5D-15:X=0.:X=3.14159265358979\n",
        "1 X=.0000001:X=1.23456E-03:X=999999!:X=1E+06:X=1D+16:X=1D-16:X=.0000000000000015#:X=0!:"
        "X=3.141592653589791#\n");
}

TEST(a_tab_takes_the_place_of_the_blank_after_the_number)
{
    struct buf file = program_of(MODEL4_ORIGIN, BYTES("\t\x91"));

    expect_shown(form, buf_span(&file), "10\tPRINT\n");
    expect_relisted(form, "10\tPRINT\n", "10\tPRINT\n");
    buf_free(&file);
}

TEST(a_full_line_can_be_typed_with_the_blanks_that_list_adds)
{
    struct buf text = {0};

    buf_add_text(&text, "10 PRINT X");
    for (int i = 0; i < 84; i++) {
        buf_add_text(&text, ":PRINT X");
    }
    buf_add_text(&text, "\n");
    expect_relisted(form, buf_text(&text), buf_text(&text));
    buf_free(&text);
}

TEST(an_unchanged_line_keeps_the_digits_that_list_drops)
{
    struct span body = BYTES("X\xF1\x1D\xDB\x0F\x49\x82");
    struct buf old = program_of(MODEL4_ORIGIN, body);
    struct buf file = stored(form, "10 X=3.14159\n20 END\n", buf_span(&old));

    ck_assert_mem_eq(file.data + 5, body.data, body.size);
    buf_free(&old);
    buf_free(&file);
}

TEST(any_number_lists_without_escapes_and_the_same_after_an_edit)
{
    uint64_t seed = 4;

    for (int round = 0; round < 1500; round++) {
        uint8_t body[11] = {'X', 0xF1, round % 2 ? 0x1D : 0x1F};
        size_t size = round % 2 ? 7 : 11;
        struct buf text = {0};

        for (size_t i = 3; i < size; i++) {
            body[i] = (uint8_t)test_random(&seed);
        }
        body[size - 2] &= 0x7F;
        body[size - 1] = (uint8_t)(2 + body[size - 1] % 253);
        struct buf file = program_of(MODEL4_ORIGIN, (struct span){body, size});
        form->decode(buf_span(&file), &text);
        ck_assert_msg(text.size > 0 && !strchr(buf_text(&text), '<'), "%s", buf_text(&text));
        expect_relisted(form, buf_text(&text), buf_text(&text));
        buf_free(&file);
        buf_free(&text);
    }
}

TEST(what_the_machine_refuses_or_misreads_is_an_error)
{
    expect_refused(form, "10 END\n20 X=1E39\n", NO_FILE, "BASIC line 20 (text line 2): numbers lie between");
    expect_refused(form, "10 X=1D-9999999\n", NO_FILE, "numbers lie between");
    expect_refused(form, "10 GOTO 65530\n", NO_FILE, "line numbers end at 65529");
    expect_refused(form, "10 X=&H10000\n", NO_FILE, "end at &HFFFF");
    expect_refused(form, "10 X=&8\n", NO_FILE, "octal");
    expect_refused(form, "10 PRINT \"<$00>\"\n", NO_FILE, "zero byte");
    expect_refused(form, "10 PRINT \"<$1F>\"\n", NO_FILE, "control code");
}

/* Each makes sense, or nearly, in both dialects. */
static const struct {
    const struct text_form *form;
    size_t origin;
    const char *tokens;
    size_t size;
} kinds[] = {
    {&model4_basic, MODEL4_ORIGIN, TOKENS("\x9F")},         /* CLS, or RESUME */
    {&model4_basic, MODEL4_ORIGIN, TOKENS("\x81")},         /* END, or FOR */
    {&model4_basic, MODEL4_ORIGIN, TOKENS("\xBD \"DIR\"")}, /* SYSTEM, or TO */
    {&model4_basic, LEVEL2_ORIGIN, TOKENS("X\xF1\x12")},
    {&level2_basic, LEVEL2_ORIGIN, TOKENS("\x9F")},
    {&level2_basic, LEVEL2_ORIGIN, TOKENS("\x84")},
    {&level2_basic, MODEL4_ORIGIN, TOKENS("\x84")}, /* CLS, or DATA without any */
    {&level2_basic, MODEL4_ORIGIN, TOKENS("X\xD5Y")},
    {&level2_basic, MODEL4_ORIGIN, TOKENS("\x8D 10")},
    {&level2_basic, MODEL4_ORIGIN, TOKENS("\xB2\"HI\"")},
    {&level2_basic, MODEL4_ORIGIN, TOKENS("\x8F X \xCA 10")},
};

TEST_EACH(a_short_program_is_of_just_one_dialect, COUNT_OF(kinds))
{
    struct buf file =
        program_of(kinds[_i].origin, (struct span){(const uint8_t *)kinds[_i].tokens, kinds[_i].size});

    ck_assert(model4_basic.recognise(buf_span(&file)) == (kinds[_i].form == &model4_basic));
    ck_assert(level2_basic.recognise(buf_span(&file)) == (kinds[_i].form == &level2_basic));
    buf_free(&file);
}

TEST(protected_and_cut_programs_are_not_recognised)
{
    struct buf file = program_of(MODEL4_ORIGIN, BYTES("X\xF1\x1D\0\0\0\x90"));

    ck_assert(form->recognise(buf_span(&file)));
    ck_assert(!form->recognise((struct span){file.data, 10}));
    file.data[0] = 0xFE;
    ck_assert(!form->recognise(buf_span(&file)));
    buf_free(&file);
}

TEST(model4_programs_survive_edits_and_damage)
{
    static const struct form_pair pair = {&model4_basic, &trs80_text};
    uint64_t seed = 5;

    for (int round = 0; round < 1000; round++) {
        struct buf text = {0};

        for (int line = 1; line <= 3; line++) {
            buf_printf(&text, "%d %s:%s\n", line, lines[test_random(&seed) % COUNT_OF(lines)].typed,
                       lines[test_random(&seed) % COUNT_OF(lines)].typed);
        }
        struct buf file = stored(form, buf_text(&text), NO_FILE);
        ck_assert_pstr_eq(check_file(&pair, buf_span(&file)), NULL);
        file.data[test_random(&seed) % file.size] = (uint8_t)test_random(&seed);
        ck_assert_pstr_eq(check_file(&pair, buf_span(&file)), NULL);
        ck_assert_pstr_eq(check_edit(&pair, span_of_text("1 PRINT 1.5\n"), buf_span(&file)), NULL);
        buf_free(&file);
        buf_free(&text);
    }
}
