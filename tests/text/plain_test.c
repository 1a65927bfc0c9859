#include "expect.h"

static const struct text_form *const families[] = {&apple_text, &atari_text, &trs80_text};

TEST(each_family_has_its_own_characters_and_line_end)
{
    expect_both_ways(&apple_text, "Hi\n<$84>\t<$01>\n", BYTES("\xC8\xE9\x8D\x84\x89\x01\x8D"));
    expect_both_ways(&atari_text, "Hi♥◣♠▶<$C1>\n", BYTES("Hi\0\n\x7B\x7F\xC1\x9B"));
    expect_both_ways(&trs80_text, "Hi\U0001FB00▌\U0001FB14▐\U0001FB3B█<$C5>\n",
                     BYTES("Hi\x81\x95\x96\xAA\xBE\xBF\xC5\r"));
}

TEST_EACH(ordinary_host_text_comes_back_as_it_was, COUNT_OF(families))
{
    static const char text[] = "\tprintf(\"\\x1B 100%\\n\");\nLDA #<$9B\nIF A$<>B$ <$ZZ> <$41*0>\n\n";

    expect_relisted(families[_i], text, text);
}

TEST_EACH(typographic_characters_become_plain, COUNT_OF(families))
{
    expect_relisted(families[_i], "“it’s”\u00A0a–b—c…\u200B\n", "\"it's\" a-b-c...\n");
}

TEST_EACH(a_character_that_the_machine_lacks_is_refused_by_line, COUNT_OF(families))
{
    expect_refused(families[_i], "one\ncafé\n", NO_FILE, "line 2: ");
    expect_refused(families[_i], "café\n", NO_FILE, "'é' (U+00E9)");
}

TEST(the_atari_has_no_braces)
{
    expect_refused(&atari_text, "{\n", NO_FILE, "'{'");
}

TEST(a_literal_look_alike_is_not_an_escape)
{
    expect_both_ways(&trs80_text, "<$3C>$1B>\n", BYTES("<$1B>\r"));
    expect_both_ways(&trs80_text, "<$3C>$3C>$1B>\n", BYTES("<$3C>$1B>\r"));
    expect_both_ways(&trs80_text, "<$41> <$0D> <$3C>\n", BYTES("<$41> <$0D> <$3C>\r"));
}

TEST(a_run_is_one_escape)
{
    expect_both_ways(&atari_text, "<$A0*5><$A1><$A1>\n", BYTES("\xA0\xA0\xA0\xA0\xA0\xA1\xA1\x9B"));
}

TEST(a_run_longer_than_any_file_is_refused)
{
    struct buf file = {0};

    ck_assert_int_eq(apple_text.encode(BYTES("<$00*99999999>\n"), NO_FILE, &file, NULL), -EFBIG);
}

TEST(stale_bytes_after_an_apple_zero_are_left_out_until_an_edit_drops_them)
{
    struct span file = BYTES("\xC1\x8D\0\xD8\xD9");

    expect_shown(&apple_text, file, "A\n");
    expect_stored(&apple_text, "A\n", file, file);
    expect_stored(&apple_text, "B\n", file, BYTES("\xC2\x8D"));
}

TEST(a_terminator_inside_a_line_is_part_of_the_text)
{
    expect_relisted(&apple_text, "1 <$0A><$00>A\n", "1 <$0A><$00>A\n");
    expect_relisted(&trs80_text, "1 <$0A><$1A>A\n", "1 <$0A><$1A>A\n");
}

TEST(records_keep_their_places)
{
    struct span file = BYTES("\xC1\x8D\0\0\0\0\xC2\x8D");

    expect_shown(&apple_text, file, "A\n<$00*4>B\n");
    expect_stored(&apple_text, "AAA\n<$00*4>B\n", file, BYTES("\xC1\xC1\xC1\x8D\0\0\xC2\x8D"));
    expect_stored(&apple_text, "A\n<$00*2>B\n", file, BYTES("\xC1\x8D\0\0\xC2\x8D"));
    expect_refused(&apple_text, "AAAAAA\n<$00*4>B\n", file, "line 1: the record has room for 6 bytes");
}

TEST(merlin_blanks_read_as_blanks_and_survive_an_edit)
{
    struct span file = BYTES("\xAA \xC1\x8D\xC2\x8D");

    expect_shown(&apple_text, file, "* A\nB\n");
    expect_stored(&apple_text, "C\n* A\n", file, BYTES("\xC3\x8D\xAA \xC1\x8D"));
}

TEST_EACH(a_host_file_keeps_its_style, COUNT_OF(families))
{
    expect_shown(families[_i], BYTES("a {b}\nc\n"), "a {b}\nc\n");
    expect_stored(families[_i], "x\ny\n", BYTES("a {b}\nc\n"), BYTES("x\ny\n"));
    expect_shown(families[_i], BYTES("a\r\nb\r\n"), "a\nb\n");
    expect_stored(families[_i], "x\n", BYTES("a\r\nb\r\n"), BYTES("x\r\n"));
}

TEST(graphics_turn_a_host_file_into_atascii)
{
    expect_stored(&atari_text, "♥\n", BYTES("a\n"), BYTES("\0\x9B"));
}

TEST(trs80_padding_is_hidden_and_the_terminator_kept)
{
    expect_shown(&trs80_text, BYTES("A\r\x1A\x1A\0\0"), "A\n");
    expect_stored(&trs80_text, "B\n", BYTES("A\r\x1A\x1A\0\0"), BYTES("B\r\x1A"));
    expect_shown(&trs80_text, BYTES("A\x8DZ\x8D\0"), "A\nZ\n");
    expect_stored(&trs80_text, "B\n", BYTES("A\x8DZ\x8D\0"), BYTES("B\x8D\0"));
}

TEST(an_unfinished_last_line_is_kept_when_nothing_changes)
{
    expect_shown(&atari_text, BYTES("A\x9BZ"), "A\nZ");
    expect_stored(&atari_text, "A\nZ\n", BYTES("A\x9BZ"), BYTES("A\x9BZ"));
}

TEST_EACH(an_empty_file_is_text_and_noise_is_not, COUNT_OF(families))
{
    struct buf noise = {0};

    expect_both_ways(families[_i], "", NO_FILE);
    test_fill(&noise, 2000, 1);
    ck_assert(!families[_i]->recognise(buf_span(&noise)));
    buf_resize(&noise, 0);
    buf_resize(&noise, 256);
    ck_assert(!families[_i]->recognise(buf_span(&noise)));
    buf_free(&noise);
}

TEST(a_load_file_full_of_messages_is_not_text)
{
    ck_assert(!atari_text.recognise(BYTES("\xFF\xFF\0\x20\x1F\x20Insert the disk and press RETURN\x9B")));
    ck_assert(!trs80_text.recognise(
        BYTES("\x01\x42\0\x52Insert the system disk in drive 0 and then press the ENTER key\x02\x02\0\x52")));
}

TEST(glyphs_are_what_the_screen_shows)
{
    ck_assert_str_eq(apple_glyph(0xC1).text, "A");
    ck_assert(!apple_glyph(0xC1).inverse && apple_glyph(0x01).inverse);
    ck_assert_str_eq(apple_glyph(0x01).text, "A");
    ck_assert_str_eq(apple_glyph(0x89).text, ".");
    ck_assert_str_eq(atari_glyph(0x80).text, "♥");
    ck_assert(atari_glyph(0x80).inverse);
    ck_assert_str_eq(trs80_glyph(0x81).text, "\U0001FB00");
    ck_assert_str_eq(trs80_glyph(0x0D).text, ".");
}
