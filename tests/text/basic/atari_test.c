#include "../expect.h"

#define BASIC (&atari_basic)

enum {
    NAME = 14, /* in `small` */
    STATEMENT = 28,
};

static const char small[] = "\0\0\0\x01\x01\x01\x02\x01\x0A\x01\x19\x01\x1F\x01"
                            "\xD8\0"
                            "\0\0\0\0\0\0\0\0"
                            "\x0A\0\x0F\x0F\x36\x80\x2D\x0E\x40\x01\x50\0\0\0\x16"
                            "\0\x80\x06\x06\x15\x16";

static struct buf small_with(size_t offset, uint8_t byte)
{
    struct buf file = {0};

    buf_add(&file, small, sizeof small - 1);
    file.data[offset] = byte;
    return file;
}

TEST(a_save_file_has_its_tables_and_a_command_line)
{
    expect_both_ways(BASIC, "10 X=1.5\n", BYTES(small));
}

TEST(statements_may_be_abbreviated)
{
    expect_relisted(BASIC, "1 gr.0:pos.1,2:f.i=1 to 2:n.i:g.1:.hi\n",
                    "1 GRAPHICS 0:POSITION 1,2:FOR I=1 TO 2:NEXT I:GOTO 1:REM hi\n");
}

TEST(every_kind_of_statement_reads_back)
{
    static const char text[] =
        "1 DIM A$(9),B(2,3):A$(1,2)=STR$(B(1,1)):LET C=USR(1,ADR(A$))\n"
        "2 IF A$<>\"X\" AND  NOT C THEN ? #6;A$,-C;:IF C THEN 1\n"
        "3 OPEN #1,4,0,\"K:\":GET #1,C:XIO 18,#6,0,0,\"S:\":NOTE #1,C,D:CLOSE #1\n"
        "4 ON C GOSUB 1,2:SOUND 0,1,2,3:LIST \"P:\",1,2:INPUT #1;A$,C:RESTORE :GO TO 1\n"
        "5 DATA a:b\n"
        "6 ERROR- what\n";

    expect_relisted(BASIC, text, text);
}

TEST(numbers_list_as_the_rom_prints_them)
{
    expect_relisted(BASIC, "1 ? .5,007,100,0.01,.001,1E-4,1e10,15E10,9999999999,1.234567891234,0.0\n",
                    "1 ? 0.5,7,100,0.01,1.0E-03,1E-04,1E+10,1.5E+11,9999999999,1.23456789,0\n");
    expect_refused(BASIC, "1 ? 1E99\n", NO_FILE, "numbers lie between");
}

TEST(a_name_may_start_like_a_keyword)
{
    expect_relisted(BASIC, "1 READY=1:NOTES=2:? NOTES,SINE\n", "1 READY=1:NOTES=2:? NOTES,SINE\n");
}

TEST(bad_syntax_is_refused)
{
    expect_refused(BASIC, "7 PRNT \"A\"\n", NO_FILE, "BASIC line 7 (text line 1): syntax error at '\"A\"'");
    expect_refused(BASIC, "7 A$=1\n", NO_FILE, "syntax error");
    expect_refused(BASIC, "7 A=LEN(1)\n", NO_FILE, "syntax error");
    expect_refused(BASIC, "7 IF A THEN\n", NO_FILE, "unfinished");
}

TEST(there_is_room_for_128_variables)
{
    struct buf text = {0};

    for (int number = 1; number <= 129; number++) {
        buf_printf(&text, "%d V%d=0\n", number, number);
    }
    expect_refused(BASIC, buf_text(&text), NO_FILE,
                   "BASIC line 129 (text line 129): a program has room for 128");
    buf_free(&text);
}

TEST(a_wrecked_name_is_invented)
{
    struct buf file = small_with(NAME, 0x9B);

    expect_shown(BASIC, buf_span(&file), "10 V0=1.5\n");
    buf_free(&file);
}

TEST(a_turbo_basic_statement_is_not_recognised)
{
    struct buf file = small_with(STATEMENT, 0x38);

    ck_assert(!atari_basic.recognise(buf_span(&file)));
    buf_free(&file);
}

TEST(a_statement_outside_the_grammar_is_escaped)
{
    struct buf file = small_with(STATEMENT, 0x29);
    static const char text[] = "10 <$29> X <$2D> <$0E><$40><$01><$50><$00><$00><$00>\n";

    expect_both_ways(BASIC, text, buf_span(&file));
    buf_free(&file);
}

TEST(an_edit_keeps_the_old_variables_in_their_places)
{
    struct buf file = stored(BASIC, "5 Y=0\n10 X=1.5\n", BYTES(small));

    expect_shown(BASIC, buf_span(&file), "5 Y=0\n10 X=1.5\n");
    ck_assert_mem_eq(buf_span(&file).data + NAME, "\xD8\xD9\0", 3);
    buf_free(&file);
}
