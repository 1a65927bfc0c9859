#include "container/trs80/specimen.h"

#include "container/atari/atari.h"

static const struct container *const imd = &trs80_imd_container;

/* One track of 128-byte sectors with both maps: filled, unreadable, filled and deleted, filled and bad. */
static const char mapped[] = "IMD 1.18: note\x1A\2\0\xC0\4\0"
                             "\0\1\2\3"
                             "\0\0\0\0"
                             "\7\7\7\7"
                             "\2A\0\4C\6D";

static struct specimen open_mapped(size_t size)
{
    struct specimen s = {0};

    buf_add(&s.bytes, mapped, size);
    ck_assert_int_eq(specimen_open(&s, imd), 0);
    return s;
}

static struct span content(struct specimen *s)
{
    return (struct span){image_at(s->image, 0, image_size(s->image)), image_size(s->image)};
}

TEST(each_type_of_sector_is_understood)
{
    struct specimen s = open_mapped(sizeof mapped - 1);

    ck_assert(specimen_holds(&s, 0, 'A') && specimen_holds(&s, 2, 'C'));
    ck_assert_int_eq(specimen_state(&s, 1), SECTOR_MISSING);
    ck_assert_uint_eq(disk_inspect(s.disk, 2).mark, MARK_DELETED);
    ck_assert_int_eq(specimen_state(&s, 3), SECTOR_BAD_CRC);
    ck_assert_str_eq(s.disk->flaw, "");
    specimen_free(&s);
}

TEST(a_filled_sector_grows_only_for_bytes_that_differ_and_keeps_its_mark)
{
    struct specimen s = open_mapped(sizeof mapped - 1);

    specimen_write(&s, 3, 'E');
    ck_assert_uint_eq(image_size(s.image), sizeof mapped - 1);
    disk_edit(s.disk, 2)[127] = 'y';
    disk_edit(s.disk, 0)[0] = 'x';
    ck_assert_int_eq(disk_commit(s.disk, false, NULL), 0);
    memset(disk_edit(s.disk, 3), 'F', 128);
    disk_edit(s.disk, 2)[0] = 'z';
    ck_assert_int_eq(disk_commit(s.disk, false, NULL), 0);

    struct span now = content(&s);
    size_t first = sizeof mapped - 8;
    ck_assert_uint_eq(now.size, sizeof mapped - 1 + 2 * 127);
    ck_assert_mem_eq(now.data, mapped, first);
    ck_assert_mem_eq(now.data + first, "\1xA", 3);
    ck_assert_mem_eq(now.data + first + 128, "A\0\3zC", 5);
    ck_assert_mem_eq(now.data + now.size - 4, "Cy\2F", 4);
    specimen_free(&s);
}

TEST(a_growth_that_is_rolled_back_leaves_nothing)
{
    struct specimen s = open_mapped(sizeof mapped - 1);

    disk_edit(s.disk, 0)[0] = 'x';
    memset(disk_edit(s.disk, 2), 'y', 128);
    ck_assert_int_eq(disk_stage(s.disk, NULL), 0);
    ck_assert_uint_gt(image_size(s.image), s.bytes.size);
    image_rollback(s.image);
    ck_assert(span_equal(content(&s), buf_span(&s.bytes)));
    specimen_free(&s);
}

TEST(a_file_that_is_cut_short_says_so_and_padding_is_no_flaw)
{
    struct specimen s = open_mapped(sizeof mapped - 2);

    ck_assert(specimen_holds(&s, 2, 'C'));
    ck_assert_str_eq(s.disk->flaw, "the image is cut short in the track at byte 15");
    buf_add_text(&s.bytes, "D\x1A\x1A\x1A\x1A\x1A\x1A\x1A");
    ck_assert_int_eq(specimen_open(&s, imd), 0);
    ck_assert_str_eq(s.disk->flaw, "");
    specimen_free(&s);
}

TEST(the_mark_fa_is_taken_only_where_it_may_be_a_directory)
{
    struct specimen s = specimen_make(&jv3_container, specimen_geometry(35, 1, false));

    ck_assert_int_eq(specimen_open(&s, &jv3_container), 0);
    disk_set_mark(s.disk, 55, MARK_USER);
    ck_assert_int_eq(disk_commit(s.disk, false, NULL), 0);
    ck_assert_int_eq(specimen_convert(&s, imd), -EINVAL);
    disk_set_mark(s.disk, 55, MARK_DATA);
    ck_assert_int_eq(disk_commit(s.disk, false, NULL), 0);
    ck_assert_int_eq(specimen_convert(&s, imd), 0);
    ck_assert_uint_eq(disk_inspect(s.disk, 170).mark, MARK_DELETED);
    specimen_free(&s);
}

TEST(an_atari_disk_is_inverted_and_its_second_side_runs_backwards)
{
    struct geometry geometry = atari_geometry(1440, ATARI_DOUBLE_SIZE);
    struct disk *blank = disk_blank(&geometry);
    struct specimen s = {0};

    memset(disk_edit(blank, 720), 0x0F, ATARI_DOUBLE_SIZE);
    ck_assert_int_eq(atari_imd_container.create(blank, &s.bytes, NULL), 0);
    disk_close(blank);
    ck_assert_int_eq(specimen_open(&s, imd), 0);
    ck_assert(specimen_holds(&s, 1439, 0xF0) && specimen_holds(&s, 720, 0xFF));
    specimen_write(&s, 0, 0x11);

    ck_assert_int_eq(specimen_open(&s, &atari_imd_container), 0);
    ck_assert(specimen_holds(&s, 720, 0x0F));
    disk_edit(s.disk, 0)[0] = 0;
    ck_assert_int_eq(disk_commit(s.disk, false, NULL), 0);
    ck_assert_int_eq(specimen_convert(&s, &atari_imd_container), 0);
    ck_assert_int_eq(specimen_open(&s, imd), 0);
    ck_assert_uint_eq(disk_read(s.disk, 0)[0], 0xFF);
    ck_assert(all_bytes(disk_read(s.disk, 0) + 1, 255, 0x11));
    specimen_free(&s);
}

TEST(a_second_side_whose_links_show_another_order_is_left_out)
{
    for (int forwards = 0; forwards < 2; forwards++) {
        struct geometry geometry = atari_geometry(1440, ATARI_DOUBLE_SIZE);
        struct disk *blank = disk_blank(&geometry);
        struct specimen s = {0};

        for (uint32_t i = 0; i < 10; i++) {
            put_be16(disk_edit(blank, forwards ? 1439 - i : 720 + i) + 253, 722 + i);
        }
        ck_assert_int_eq(atari_imd_container.create(blank, &s.bytes, NULL), 0);
        disk_close(blank);
        ck_assert_int_eq(specimen_open(&s, &atari_imd_container), 0);
        ck_assert_int_eq(specimen_state(&s, 719), SECTOR_GOOD);
        ck_assert_int_eq(specimen_state(&s, 720), forwards ? SECTOR_MISSING : SECTOR_GOOD);
        ck_assert_int_eq(s.disk->flaw[0] != '\0', forwards);
        specimen_free(&s);
    }
}
