/* Catalogs, load modules, and the forms in which files are shown as text. */
#include "fs/trsdos/tandy.h"

static void assert_described(struct span content, const char *wanted)
{
    struct tandy drive = tandy_make("newdos");
    struct facts facts = {0};
    struct buf text = {0};

    ck_assert_int_eq(tandy_store(&drive, "A/CMD", content), 0);
    struct entry entry = tandy_find(&drive, "A/CMD");
    drive.fs->backend->describe(drive.fs, &entry, &facts);
    facts_print(&facts, &text);
    ck_assert_msg(strstr(buf_text(&text), wanted), "%s", buf_text(&text));
    facts_free(&facts);
    buf_free(&text);
    tandy_close(&drive);
}

TEST(a_load_module_shows_what_it_loads_where)
{
    struct buf module = {0};

    /* A length of 2 means 256 bytes after the address. */
    buf_add(&module, "\5\3A\033B\1\2\0\x52", 9);
    buf_extend(&module, 256);
    buf_add(&module, "\1\3\0\x53\xC9\1\4\0\x70..\2\2\x10\x52junk", 19);
    assert_described(buf_span(&module), "A?B");
    assert_described(buf_span(&module), "load $5200-$5300 (257 bytes)");
    assert_described(buf_span(&module), "load $7000-$7001");
    assert_described(buf_span(&module), "run $5210");
    assert_described((struct span){module.data, 272}, "broken at: 270");
    buf_free(&module);
}

TEST_EACH(the_catalog_is_in_the_columns_of_the_dos, TANDY_TYPES)
{
    static const char trsdos2[] = "\nA?/TXT              LRL=  256 / EOF=   12 / SIZE=    3 GRANS\n";
    static const char ldos[] = "\nA?/TXT       ----+ AL 256    12 183  1 s=    3.0\n";
    static const char *const lines[TANDY_TYPES] = {
        trsdos2,
        trsdos2,
        "\nA?/TXT             11/184  256     12     3    1  ..U........0\n",
        "\nA?/TXT         N*X0    256     12      4      1    184   00/00\n***  229 Free Granules ***\n",
        ldos,
        "\nA?/TXT       +         FULL   256    12  183      3.00K    1\nBOOT/SYS        SIP    EXEC "};
    struct tandy drive = tandy_make(tandy_types[_i]);
    struct buf text = {0};

    ck_assert_int_eq(tandy_put(&drive, "A\033/TXT", 3000), 0);
    drive.fs->backend->catalog(drive.fs, &text);
    ck_assert_msg(strstr(buf_text(&text), "DATADISK") && strstr(buf_text(&text), lines[_i]), "%s",
                  buf_text(&text));
    buf_free(&text);
    tandy_close(&drive);
}

TEST(ldos_counts_the_slots_of_its_overlays_as_free)
{
    struct tandy drive = tandy_make("ldos");
    struct buf text = {0};

    ck_assert_int_eq(tandy_put(&drive, "A", 1), 0);
    drive.fs->backend->catalog(drive.fs, &text);
    ck_assert_msg(strstr(buf_text(&text), "Fi=125/128"), "%s", buf_text(&text));
    buf_free(&text);
    tandy_close(&drive);
}

TEST_EACH(a_new_program_is_level2_except_on_the_model_4, TANDY_TYPES)
{
    static const uint8_t program[] = {0xFF, 0x06, 0x6A, 10, 0, 0x84, 0, 0, 0};
    struct tandy drive = tandy_make(tandy_types[_i]);
    const struct backend *backend = drive.fs->backend;
    bool model4 = strcmp(tandy_types[_i], "trsdos6") == 0;
    struct attrs attrs = {0};

    ck_assert(backend->text_form(drive.fs, &attrs, (struct span){program, sizeof program}) == &level2_basic);
    ck_assert(backend->text_form(drive.fs, &attrs, span_of_text("10 CLS\r")) == &trs80_text);
    ck_assert(backend->new_text_form(drive.fs, true, false, &attrs) ==
              (model4 ? &trs80_text : &level2_basic));
    tandy_close(&drive);
}
