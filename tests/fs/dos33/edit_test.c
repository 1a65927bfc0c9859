#include "fs/dos33/rig.h"

static void undelete(struct fs *fs, const char *name)
{
    struct entry entry = rig_deleted(fs, name);
    struct stored_name stored = entry.name;
    ck_assert(!entry.damaged);
    ck_assert_int_eq(fs_undelete(fs, &entry, &stored, NULL), 0);
}

TEST(a_deleted_file_comes_back_even_if_its_count_was_wrong)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 40000);
    rig_slot(fs, 0)[0x21] = 1;
    rig_remove(fs, "FILE");
    ck_assert_uint_eq(rig_slot(fs, 0)[0x20], 18);
    ck_assert_uint_eq(rig_space(fs).free_units, 496);
    undelete(fs, "FILE");
    ck_assert(rig_holds(fs, "FILE", 40000));
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(a_deleted_file_whose_sectors_were_used_again_is_lost)
{
    struct fs *fs = rig_new();
    rig_put(fs, "NEW", TYPE_TEXT, 0);
    rig_put(fs, "OLD", TYPE_BINARY, 1000);
    rig_remove(fs, "NEW");
    rig_remove(fs, "OLD");
    rig_mark(fs, 19, 15, true);
    rig_sector(fs, 17, 0)[0x30] = 18;
    rig_put(fs, "NEW", TYPE_TEXT, 1);
    rig_mark(fs, 19, 15, false);
    ck_assert(rig_deleted(fs, "OLD").damaged);

    rig_remove(fs, "NEW");
    ck_assert(rig_deleted(fs, "OLD").damaged);
    ck_assert(!rig_deleted(fs, "NEW").damaged);
    rig_close(fs);
}

TEST(renaming_over_a_file_takes_its_place_and_leaves_it_to_undelete)
{
    struct fs *fs = rig_new();
    struct entry old = rig_put(fs, "TARGET", TYPE_TEXT, 1000);
    rig_put(fs, "OTHER", TYPE_TEXT, 1);
    struct entry entry = rig_put(fs, "TEMPORARY", TYPE_TEXT, 300);
    ck_assert_int_eq(fs_rename(fs, &entry, ROOT_ID, &old.name, &old, NULL), 0);
    ck_assert_uint_eq(entry.position, 0);
    ck_assert(rig_holds(fs, "TARGET", 300));
    ck_assert_uint_eq(rig_deleted(fs, "TARGET").size, 1000);
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST_EACH(deleting_or_replacing_a_cross_linked_file_frees_nothing_shared, 2)
{
    struct fs *fs = rig_new();
    struct entry entry = rig_put(fs, "FILE", TYPE_TEXT, 1000);
    rig_forge(fs, 1, "FAKE", 18, 15);
    fs = rig_reopen(fs);
    struct entry fake = rig_find(fs, "FAKE");
    ck_assert_int_eq(
        _i ? fs_rename(fs, &entry, ROOT_ID, &fake.name, &fake, NULL) : fs_remove(fs, &fake, NULL), 0);
    ck_assert_uint_eq(rig_space(fs).stated_units, 491);
    ck_assert(rig_deleted(fs, "FAKE").damaged);
    rig_expect(fs, 0, "");
    rig_close(fs);
}

TEST(deleting_an_entry_that_points_at_code_frees_nothing)
{
    struct fs *fs = rig_new();
    rig_put(fs, "KEEP", TYPE_TEXT, 1);
    uint8_t *code = memset(rig_sector(fs, 1, 4), 0xA9, 256);
    rig_point(code + 0x0C, 2, 0);
    rig_point(code + 0x20, 30, 0);
    rig_mark(fs, 30, 0, true);
    rig_forge(fs, 1, "WILD", 1, 4);
    fs = rig_reopen(fs);
    rig_remove(fs, "WILD");
    ck_assert(!rig_is_free(fs, 1, 4) && !rig_is_free(fs, 2, 0) && !rig_is_free(fs, 30, 0));
    rig_close(fs);
}

TEST(a_new_address_is_not_written_into_another_file)
{
    struct fs *fs = rig_new();
    rig_put(fs, "FILE", TYPE_BINARY, 1000);
    rig_forge(fs, 1, "FAKE", 18, 15);
    rig_slot(fs, 1)[2] = TYPE_BINARY;
    fs = rig_reopen(fs);
    struct entry fake = rig_find(fs, "FAKE");
    struct attrs attrs = dos33_attrs_make(TYPE_BINARY, 0x6000);
    ck_assert_int_eq(fs_set_attrs(fs, &fake, &attrs, NULL), 0);
    struct entry file = rig_find(fs, "FILE");
    ck_assert_uint_eq(dos33_attrs_address(&fake.attrs), 0x6000);
    ck_assert_uint_eq(dos33_attrs_address(&file.attrs), 0x0803);
    ck_assert(rig_holds(fs, "FAKE", 1000));
    rig_close(fs);
}

TEST(a_new_type_keeps_the_content)
{
    static const uint8_t types[] = {TYPE_APPLESOFT, TYPE_INTEGER, TYPE_BINARY, TYPE_S, TYPE_NEW_B, TYPE_TEXT};
    struct fs *fs = rig_new();
    struct entry entry = rig_put(fs, "FILE", TYPE_TEXT, 512);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        struct attrs attrs = dos33_attrs_make(types[i], 0);
        ck_assert_int_eq(fs_set_attrs(fs, &entry, &attrs, NULL), 0);
        ck_assert_uint_eq(rig_slot(fs, 0)[2], types[i]);
        ck_assert(rig_holds(fs, "FILE", 512));
    }
    rig_expect(fs, 0, "");
    rig_close(fs);
}
