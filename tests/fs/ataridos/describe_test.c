#include "fs/ataridos/drive.h"

static void expect_catalog(struct drive *drive, const char *expected)
{
    struct buf text = {0};
    drive->fs->backend->catalog(drive->fs, &text);
    ck_assert_str_eq(buf_text(&text), expected);
    buf_free(&text);
}

TEST(the_catalog_is_laid_out_as_dos_25_prints_it)
{
    struct drive drive = drive_blank("atari25");
    expect_catalog(&drive, "999+FREE SECTORS\n");
    drive_put(&drive, "LOW     DAT", 707 * 125);
    drive_put(&drive, "HIGH", 300);
    drive_slot(&drive, 0)[0] |= 0x20;
    expect_catalog(&drive, "* LOW     DAT 707\n <HIGH       >003\n300 FREE SECTORS\n");
    drive_eject(&drive);
}

TEST(dos_25_lists_no_file_as_longer_than_999_sectors)
{
    struct drive drive = drive_blank("atari25");
    drive_put(&drive, "BIG", 1003 * 125);
    expect_catalog(&drive, " <BIG        >999\n007 FREE SECTORS\n");
    drive_eject(&drive);
}

TEST(the_mydos_catalog_marks_subdirectories)
{
    struct drive drive = drive_blank("mydos");
    drive_folder(&drive, ROOT_ID, "GAMES");
    expect_catalog(&drive, " :GAMES       0008\n0700 FREE SECTORS\n");
    drive_eject(&drive);
}

TEST(a_binary_file_shows_its_segments_and_where_it_starts)
{
    static const uint8_t program[] = {
        0xFF, 0xFF, 0x00, 0x06, 0x01, 0x06, 0xEA, 0x60,             /* $0600-$0601 */
        0xFF, 0xFF, 0xE0, 0x02, 0xE3, 0x02, 0x01, 0x06, 0x00, 0x06, /* RUN and INIT at once */
        0x00, 0x20, 0xFF, 0x20, 0x1A,                               /* a segment cut short */
    };
    struct drive drive = drive_blank("atari2");
    struct entry entry = {.name = drive_name("GAME")};
    struct facts facts = {0};
    struct buf loads = {0};
    ck_assert_int_eq(fs_store(drive.fs, &entry, CONTENT, (struct span){program, sizeof program}, NULL), 0);
    drive.fs->backend->describe(drive.fs, &entry, &facts);
    for (const struct fact *fact = facts.items; fact < facts.items + facts.count; fact++) {
        if (fact->kind == FACT_RANGE) {
            buf_printf(&loads, "%s %llX-%llX, ", fact->text, fact->number, fact->through);
        } else if (strcmp(fact->key, "bytes_after_segments") == 0) {
            buf_printf(&loads, "%lld more", fact->number);
        }
    }
    ck_assert_str_eq(buf_text(&loads), "load 600-601, load 2E0-2E3, init 600-600, run 601-601, 5 more");
    buf_free(&loads);
    facts_free(&facts);
    drive_eject(&drive);
}
