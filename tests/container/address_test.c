/* How people name a sector. */
#include "support/test.h"

#include "container/disk.h"

static const struct geometry two_sides = {
    .tracks = 40, .sides = 2, .track_sectors = 18, .first_sector = 1, .sectors = 1440, .sector_size = 256};

static const struct {
    const char *text;
    int result;
    uint32_t index;
} addresses[] = {
    {"0/1", 0, 0},
    {"T17S1", 0, 612},
    {"$11/1/18", 0, 647},
    {"1439", 0, 1439},
    {"1440", -ERANGE, 0},
    {"17/0", -ERANGE, 0},
    {"0/2/1", -ERANGE, 0},
    {"", -EINVAL, 0},
    {"x", -EINVAL, 0},
    {"1/2/3/4", -EINVAL, 0},
    {"99999999999999999999/1", -ERANGE, 0},
};

TEST_EACH(a_sector_is_found_by_what_people_call_it, COUNT_OF(addresses))
{
    struct disk *disk = disk_blank(&two_sides);
    uint32_t index = 0;

    ck_assert_int_eq(disk_parse_sector(disk, addresses[_i].text, &index, NULL), addresses[_i].result);
    ck_assert_uint_eq(index, addresses[_i].index);
    struct sector_name name = disk_sector_name(disk, 647);
    ck_assert_str_eq(name.text, "track 17 side 1 sector 18");
    disk_close(disk);
}
