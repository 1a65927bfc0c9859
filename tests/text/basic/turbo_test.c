#include "../expect.h"

#include <stdio.h>
#include <string.h>

#include "../properties.h"

static const struct text_form *const form = &turbo_basic;

/* A SAVE file with the variable A, the label P, and a line 10 of one statement. */
static struct buf program_of(struct span statement)
{
    static const char tables[] = "\xC1\xD0\0"
                                 "\0\0\0\0\0\0\0\0"
                                 "\xC1\1\0\0\0\0\0\0";
    uint8_t length = (uint8_t)(4 + statement.size);
    uint8_t end = (uint8_t)(sizeof tables - 1 + length);
    struct buf file = {0};

    buf_add(&file, (uint8_t[]){0, 0, 0, 1, 2, 1, 3, 1, 19, 1, end, 1, end, 1}, 14);
    buf_add(&file, tables, sizeof tables - 1);
    buf_add(&file, (uint8_t[]){10, 0, length, length}, 4);
    buf_add(&file, statement.data, statement.size);
    return file;
}

static void expect_holds(const struct buf *file, struct span part)
{
    bool holds = false;

    for (size_t at = 0; at + part.size <= file->size; at++) {
        holds |= memcmp(file->data + at, part.data, part.size) == 0;
    }
    ck_assert(holds);
}

#define TOKENS(literal) literal, sizeof(literal) - 1

/* The tokens are those that Turbo-BASIC XL 1.5 stores. */
static const struct {
    const char *listed;
    const char *tokens;
    size_t size;
} statements[] = {
    {"DPOKE A,%2", TOKENS("\x38\x80\x12\x68\x16")},
    {"-MOVE A,A,A", TOKENS("\x3A\x80\x12\x80\x12\x80\x16")},
    {"*F -", TOKENS("\x3B\x26\x16")},
    {"ENDIF ", TOKENS("\x41\x16")},
    {"IF NOT A", TOKENS("\x07\x28\x80\x16")},
    {"EXIT #P", TOKENS("\x47\x1C\x81\x16")},
    {"ON A EXEC P,P", TOKENS("\x1E\x80\x62\x81\x12\x81\x16")},
    {"GO# P", TOKENS("\x5C\x81\x16")},
    {"TIME$= \"1\"", TOKENS("\x4E\x0F\x01\x31\x16")},
    {"? \"A\"\"\"", TOKENS("\x28\x0F\x02\x41\x22\x16")},
    {"A=$FF", TOKENS("\x36\x80\x2D\x0D\x41\x02\x55\0\0\0\x16")},
    {"A=$0100", TOKENS("\x36\x80\x2D\x0D\x41\x02\x56\0\0\0\x16")},
    {"A=RND MOD RND(A)&ERR", TOKENS("\x36\x80\x2D\x63\x61\x48\x3A\x80\x2C\x56\x6C\x16")},
    {"A=INSTR(INKEY$,TIME$,A)", TOKENS("\x36\x80\x2D\x58\x3A\x59\x3C\x5F\x3C\x80\x2C\x16")},
    {"GET A", TOKENS("\x29\x80\x16")},
    {"INPUT \"A\";A", TOKENS("\x02\x0F\x01\x41\x15\x80\x16")},
    {"------------------------------", TOKENS("\x54")},
};

TEST_EACH(a_statement_lists_and_types_as_on_the_machine, COUNT_OF(statements))
{
    struct span tokens = {(const uint8_t *)statements[_i].tokens, statements[_i].size};
    struct buf old = program_of(tokens);
    struct buf text = {0};

    buf_printf(&text, "10 %s\n", statements[_i].listed);
    expect_shown(form, buf_span(&old), buf_text(&text));
    text.data[0] = '2';
    struct buf file = stored(form, buf_text(&text), buf_span(&old));
    expect_holds(&file, tokens);
    buf_free(&old);
    buf_free(&file);
    buf_free(&text);
}

TEST(blocks_are_indented_by_the_words_that_open_and_close_them)
{
    expect_relisted(
        form,
        "1 proc p\n2 for i=0 to 1:do\n3 if i\n4 exit\n5 else\n6 endif\n7 if i then loop\n"
        "8 next i:endproc\n9 wend\n10 ? i\n",
        "1 PROC P\n2   FOR I=0 TO 1:DO \n3       IF I\n4         EXIT \n5       ELSE \n6       ENDIF \n"
        "7       IF I THEN LOOP \n8   NEXT I:ENDPROC \n9 WEND \n10 ? I\n");
}

TEST(abbreviations_go_to_the_first_word_that_fits)
{
    expect_relisted(form, "1 DP.1,2:END.:ENDP.:DO.:END:DOG=1:A=TIMER\n",
                    "1 DPOKE 1,2:ENDIF :ENDPROC :DOS :END :DOG=1:A=TIMER\n");
}

TEST(a_label_is_not_the_scalar_of_its_name)
{
    struct buf file = stored(form, "1 PROC MY_P:MY_P=%1:EXEC MY_P\n", NO_FILE);

    expect_holds(&file, BYTES("\x4F\x80\x14\x0D\x36\x81\x2D\x67\x14\x11\x50\x80\x16"));
    expect_holds(&file, BYTES("\xC0\0\0\0\0\0\0\0\0\1\0"));
    buf_free(&file);
}

TEST(there_is_room_for_256_variables)
{
    struct buf text = {0};

    for (int i = 0; i < 256; i++) {
        buf_printf(&text, "%d V%d=%%0\n", i, i);
    }
    struct buf file = stored(form, buf_text(&text), NO_FILE);
    expect_holds(&file, BYTES("\x36\x00\x7F\x2D\x66\x16"));
    expect_shown(form, buf_span(&file), buf_text(&text));
    buf_add_text(&text, "300 EXEC P\n");
    expect_refused(form, buf_text(&text), NO_FILE,
                   "BASIC line 300 (text line 257): a program has room for 256");
    buf_free(&file);
    buf_free(&text);
}

/* A cross-compiler's -1, with the sign in the number, is not what typing it gives. */
TEST(a_line_keeps_its_bytes_when_only_its_indentation_changes)
{
    struct span negative = BYTES("\x36\x80\x2D\x0E\xC0\x01\0\0\0\0\x16");
    struct buf old = program_of(negative);
    struct buf file = stored(form, "5 DO\n10   A=-1\n15 LOOP\n", buf_span(&old));

    expect_holds(&file, negative);
    buf_free(&old);
    buf_free(&file);
}

TEST(a_line_that_fits_only_with_negative_numbers_is_stored)
{
    struct buf text = {0};

    buf_add_text(&text, "1 A=-1");
    for (int i = 0; i < 20; i++) {
        buf_add_text(&text, ":A=-1");
    }
    buf_add_text(&text, "\n");
    expect_relisted(form, buf_text(&text), buf_text(&text));
    buf_free(&text);
}

TEST(lower_case_names_are_listed_and_found_again)
{
    struct buf old = program_of(BYTES("\x3E\x80\x16"));

    old.data[14] = 'a' | 0x80;
    struct buf file = stored(form, "10 WHILE a\n20 A=A\n", buf_span(&old));
    expect_shown(form, buf_span(&file), "10 WHILE a\n20   a=a\n");
    buf_free(&old);
    buf_free(&file);
}

TEST(what_the_machine_refuses_or_loses_is_an_error)
{
    expect_refused(form, "10 DO\n20 DPOKE 1\n", NO_FILE, "BASIC line 20 (text line 2): syntax error");
    expect_refused(form, "10 A=$12345\n", NO_FILE, "syntax error at '5'");
    expect_refused(form, "10 A=DPEEK(1,2)\n", NO_FILE, "syntax error");
    expect_refused(form, "10 END:PROC P\n", NO_FILE, "must start their line");
    expect_refused(form, "10 -- TITLE\n", NO_FILE, "use REM");
}

TEST(atari_basic_says_when_a_line_needs_turbo_basic)
{
    struct error error;
    struct buf file = {0};

    expect_refused(&atari_basic, "10 REPEAT\n", NO_FILE, "needs Turbo-BASIC XL");
    expect_refused(&atari_basic, "10 ? 1:GET K\n", NO_FILE, "needs Turbo-BASIC XL");
    ck_assert_int_eq(atari_basic.encode(span_of_text("10 POKE 1\n"), NO_FILE, &file, &error), -EINVAL);
    ck_assert_ptr_null(strstr(error.text, "Turbo"));
}

static const struct {
    const struct text_form *form;
    const char *tokens;
    size_t size;
} kinds[] = {
    {&atari_basic, TOKENS("\x20\x80\x16")},
    {&atari_basic, TOKENS("\x29\x1C\x80\x12\x80\x16")},
    {&turbo_basic, TOKENS("\x29\x80\x16")}, /* GET A */
    {&turbo_basic, TOKENS("\x20\x67\x16")}, /* PRINT %1 */
    /* BASIC XL's WHILE A, ENDWHILE, DPOKE A,A, MOVE A,A,A, PRINT USING A and PRINT HSTICK(A) */
    {NULL, TOKENS("\x38\x80\x16")},
    {NULL, TOKENS("\x39\x16")},
    {NULL, TOKENS("\x3E\x80\x12\x80\x16")},
    {NULL, TOKENS("\x4C\x80\x12\x80\x12\x80\x16")},
    {NULL, TOKENS("\x20\x55\x80\x16")},
    {NULL, TOKENS("\x20\x61\x3A\x80\x2C\x16")},
    /* Tokens and variables that there are not. */
    {NULL, TOKENS("\x65\x16")},
    {NULL, TOKENS("\x20\x6E\x16")},
    {NULL, TOKENS("\x20\x00\x00\x16")},
};

TEST_EACH(the_dialect_is_told_by_the_shape_of_the_statements, COUNT_OF(kinds))
{
    struct buf file = program_of((struct span){(const uint8_t *)kinds[_i].tokens, kinds[_i].size});

    ck_assert(atari_program_form(buf_span(&file)) == kinds[_i].form);
    buf_free(&file);
}

TEST(turbo_programs_survive_edits_and_damage)
{
    static const struct form_pair pair = {&turbo_basic, &atari_text};
    uint64_t seed = 3;

    for (int round = 0; round < 500; round++) {
        struct buf text = {0};

        for (int line = 1; line <= 4; line++) {
            buf_printf(&text, "%d %s:%s\n", line,
                       statements[test_random(&seed) % (COUNT_OF(statements) - 1)].listed,
                       statements[test_random(&seed) % COUNT_OF(statements)].listed);
        }
        struct buf file = stored(form, buf_text(&text), NO_FILE);
        ck_assert_pstr_eq(check_file(&pair, buf_span(&file)), NULL);
        file.data[test_random(&seed) % file.size] = (uint8_t)(test_random(&seed) % 0x88);
        ck_assert_pstr_eq(check_file(&pair, buf_span(&file)), NULL);
        ck_assert_pstr_eq(check_edit(&pair, span_of_text("1 EXEC Q:A=$10\n"), buf_span(&file)), NULL);
        buf_free(&file);
        buf_free(&text);
    }
}
