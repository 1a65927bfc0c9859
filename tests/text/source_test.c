#include "expect.h"

#include "properties.h"
#include "text/source/source.h"

#define EDTASM (&edtasm_source)
#define MAC65 (&mac65_source)
#define SC (&sc_source)
#define HEADER "\xD3TEST  "
#define LINE(tens) "\xB0\xB0\xB0" tens "\xB0 "

TEST(edtasm_shows_tabs_as_blanks_and_puts_them_back_outside_strings)
{
    expect_both_ways(EDTASM, "00010 GO      DEFM    'A       B'     ;C\n00020 \n",
                     BYTES("\xD3      " LINE("\xB1") "GO\tDEFM\t'A       B'\t;C\r" LINE("\xB2") "\r\x1A"));
    expect_relisted(EDTASM, "10\tNOP\n\n20\n", "00010         NOP\n00020 \n");
}

TEST(edtasm_keeps_the_header_the_padding_and_unchanged_lines)
{
    struct span old = BYTES(HEADER "00010 \tRET\t\0P\r" LINE("\xB2") "        NOP\r\x1A\xE5\xE5");

    expect_shown(EDTASM, old, "00010         RET     P\n00020         NOP\n");
    expect_stored(
        EDTASM, "00010         RET     P\n00020         NOP\n30 X\n", old,
        BYTES(HEADER "00010 \tRET\t\0P\r" LINE("\xB2") "        NOP\r" LINE("\xB3") "X\r\x1A\xE5\xE5"));
}

TEST(edtasm_needs_its_header_or_its_digits)
{
    expect_shown(EDTASM, BYTES(LINE("\xB1") "X\r\x1A"), "00010 X\n");
    ck_assert(!edtasm_source.recognise(BYTES("00010 X\r\x1A")));
    ck_assert(!edtasm_source.recognise(BYTES("\xB0\xB0\xB1\xB0\xB0\x89;X\r")));
}

TEST(damage_is_marked_and_outlasts_an_edit)
{
    struct span edtasm = BYTES(HEADER LINE("\xB1") "A\r\xE5\xE5" LINE("\xB3") "C\r\x1A");
    struct span mac65 = BYTES("\xFE\xFE\x20\0\x0A\0\x04\x34\x14\0\x09\x51");

    expect_shown(EDTASM, edtasm, "00010 A\n*** damaged: 11 more bytes cannot be listed ***\n");
    ck_assert_uint_eq(edtasm_source.unshown(edtasm), 11);
    expect_stored(EDTASM, "10 B\n", edtasm, BYTES(HEADER LINE("\xB1") "B\r\xE5\xE5" LINE("\xB3") "C\r\x1A"));
    expect_refused(EDTASM, "", edtasm, "damaged");
    expect_shown(MAC65, mac65, "10       NOP \n*** damaged: 4 more bytes cannot be listed ***\n");
    expect_stored(MAC65, "5  RTS\n10       NOP \n*** damaged: 4 more bytes cannot be listed ***\n", mac65,
                  BYTES("\xFE\xFE\x24\0\x05\0\x04\x3A\x0A\0\x04\x34\x14\0\x09\x51"));
    expect_shown(MAC65, BYTES("\xFE\xFE\x20\0\x0A\0\x04\x34"),
                 "10       NOP \n*** damaged: the file is cut short ***\n");
}

TEST(mac65_tokenises_and_lays_out_its_fields)
{
    expect_both_ways(MAC65, "0100 GO  LDA ($80),Y ;c\n",
                     BYTES("\xFE\xFE\x0E\0\x64\0\x0E\x82GO\x51\x40\x06\x80\x37\x3B;c"));
    expect_relisted(
        MAC65, "1 \t.if a1<2\n2  lda #<$00ff\n3  .endif\n4\n10000 l put 1,\"a\"\n",
        "01         .IF A1<2\n02         LDA # <$FF\n03         .ENDIF \n010000 L  PUT  1,\"a\"\n");
}

TEST(mac65_refuses_what_would_not_assemble)
{
    static const char *const lines[] = {
        "LDA",       "STA #1",  "LDX 1,X", "LDA 1,Z", "LDA 65536", "LDA [1",      "LDA 1+",   ".BYTE \"A",
        ".OPT WHAT", ".NONE 1", "JSR (P)", "INC A",   "LDA 1 +",   "LDA (1) , Y", ".BYTE +1", ".BYTE \"\""};

    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        struct buf text = {0};

        buf_printf(&text, "10  NOP\n20  %s\n", lines[i]);
        expect_refused(MAC65, buf_text(&text), NO_FILE, "source line 20 (text line 2): syntax error");
        buf_free(&text);
    }
}

TEST(sc_packs_blanks_and_runs)
{
    expect_both_ways(SC, "0010 *----- A---  B\n",
                     BYTES("\x0F\x0A\0*\xC0\x05-\x81"
                           "A---\x82"
                           "B\0"));
    expect_both_ways(SC, "0010 *<$08*6>\n", BYTES("\x08\x0A\0*\xC0\x06\x08\0"));
    ck_assert(!sc_source.recognise(BYTES("\x05\x0A\0A\0\x05")));
    ck_assert(!sc_source.recognise(BYTES("\x05\x0A\0\xC1\0")));
    expect_refused(SC, "10 <$C1>\n", NO_FILE, "source line 10 (text line 1)");
}

TEST_EACH(lines_need_numbers_of_their_own, COUNT_OF(source_forms))
{
    const struct text_form *form = source_forms[_i].form;
    struct buf sorted = stored(form, "1 L\n2 B\n", NO_FILE);

    expect_stored(form, "2 B\n1 L\n", NO_FILE, buf_span(&sorted));
    expect_refused(form, "1 L\n NOP\n", NO_FILE, "text line 2 has no line number");
    expect_refused(form, "1 L\n2 B\n1 C\n", NO_FILE, "text line 1 has this number too");
    expect_refused(form, "65536 L\n", NO_FILE, "line numbers go up to");
    buf_free(&sorted);
}

TEST(lines_that_were_out_of_order_stay_where_they_are)
{
    expect_stored(SC, "0002 A\n0001 C\n", BYTES("\x05\x02\0A\0\x05\x01\0B\0"),
                  BYTES("\x05\x02\0A\0\x05\x01\0C\0"));
}

TEST(only_a_text_without_any_number_is_numbered)
{
    struct buf text = {0};

    buf_add_text(&text, "A\n NOP\n");
    ck_assert(source_number_lines(&text));
    ck_assert(!source_number_lines(&text));
    ck_assert_str_eq(buf_text(&text), "10 A\n20  NOP\n");
    buf_free(&text);
}

/* A listing gives its file again, and whatever a changed byte makes of that, an edit only adds to it. */
TEST_EACH(sources_survive_edits_and_damage, COUNT_OF(source_forms))
{
    static const char *const lines[] = {"; a <$3C>$04> note",
                                        "L1\tLDA #'A+[2*B]\t;c",
                                        " .BYTE \"a  b\",$100",
                                        " .IF L",
                                        " .ENDIF",
                                        "*-----",
                                        "LABEL",
                                        "  PUT 1,%2",
                                        " STA (P,X) c"};
    const struct text_form *form = source_forms[_i].form;
    uint64_t seed = 3;

    for (int round = 0; round < 500; round++) {
        struct buf text = {0};
        struct buf shown = {0};

        for (unsigned line = 1; line <= 5; line++) {
            buf_printf(&text, "%u %s\n", line * 37, lines[test_random(&seed) % COUNT_OF(lines)]);
        }
        struct buf file = stored(form, buf_text(&text), NO_FILE);
        form->decode(buf_span(&file), &shown);
        ck_assert(survives_as(form, buf_span(&shown)));

        file.data[test_random(&seed) % file.size] = (uint8_t)test_random(&seed);
        const char *broken = check_file(&source_forms[_i], buf_span(&file));
        ck_assert_msg(!broken, "round %d: %s", round, broken);
        struct source_parts before;
        if (form->assembler->split(buf_span(&file), &before)) {
            struct source_parts after;

            shown.size = 0;
            form->decode(buf_span(&file), &shown);
            buf_add_text(&shown, "65528 X\n");
            struct buf edited = stored(form, buf_text(&shown), buf_span(&file));
            ck_assert(form->assembler->split(buf_span(&edited), &after));
            ck_assert(span_equal(after.tail, before.tail) && after.is_damaged == before.is_damaged);
            ck_assert_mem_eq(after.lines.data, before.lines.data, before.lines.size);
            buf_free(&edited);
        }
        buf_free(&file);
        buf_free(&shown);
        buf_free(&text);
    }
}
