#include "../expect.h"

#define BASIC (&applesoft_basic)

TEST(lines_are_linked_from_0801)
{
    struct span file = BYTES("\x0B\x08\x0A\0\xBA\"hi\"\0\x13\x08\x14\0\xAB"
                             "10\0\0\0");

    expect_both_ways(BASIC, "10  PRINT \"hi\"\n20  GOTO 10\n", file);
    expect_stored(BASIC, "10?\"hi\"\n20 go to 1 0\n", NO_FILE, file);
    ck_assert(applesoft_is_at_default_address(file));
}

TEST(keywords_are_found_as_the_rom_finds_them)
{
    expect_relisted(BASIC, "1 SCORE=ATN(1)\n", "1 SC OR E =  ATN (1)\n");
    expect_relisted(BASIC, "1 FORI=ATOB:HLIN1,2AT N\n", "1  FOR I = A TO B: HLIN 1,2 AT N\n");
    expect_relisted(BASIC, "1 DATA to,\"a:b\":end\n", "1  DATA  to,\"a:b\": END \n");
}

TEST(a_remark_keeps_its_typed_blank_and_gains_none)
{
    struct span file = BYTES("\x09\x08\x01\0\xB2 X\0\0\0");

    expect_stored(BASIC, "1 REM X\n", NO_FILE, file);
    expect_both_ways(BASIC, "1  REM  X\n", file);
}

TEST(what_cannot_be_typed_is_escaped)
{
    expect_both_ways(BASIC, "1 <$54>O<$20><$61>\"<$04><$C1>\n", BYTES("\x0D\x08\x01\0TO a\"\x04\xC1\0\0\0"));
    expect_refused(BASIC, "1 REM <$00>\n", NO_FILE, "zero byte");
}

TEST(machine_code_keeps_its_address_while_there_is_room)
{
    struct span old = BYTES("\x09\x08\x01\0\x97:\x80\0\0\0\xA9\0\x60");
    struct span shorter = BYTES("\x07\x08\x01\0\x80\0\0\0\xF7\xF7\xA9\0\x60");

    expect_stored(BASIC, "1 END\n", old, shorter);
    expect_stored(BASIC, "1 HOME:END\n", shorter, old);
    expect_stored(BASIC, "1 HOME::END\n", old, BYTES("\x0A\x08\x01\0\x97::\x80\0\0\0\xA9\0\x60"));
}

TEST(a_program_from_another_address_stays_there)
{
    struct span old = BYTES("\x07\x30\x01\0\x80\0\0\0");

    ck_assert(!applesoft_is_at_default_address(old));
    expect_stored(BASIC, "2 HOME\n", old, BYTES("\x07\x30\x02\0\x97\0\0\0"));
}

TEST(zeros_and_cut_programs_are_not_at_the_default_address)
{
    ck_assert(!applesoft_is_at_default_address(BYTES("\0\0")));
    ck_assert(!applesoft_is_at_default_address(BYTES("\0\0\0\0\0\0\0\0")));
    ck_assert(!applesoft_is_at_default_address(BYTES("\x07\x08\x01\0\x80\0")));
}
