/* A backend's quick look at a disk must never see more than its probe. */
#include <stdlib.h>

#include "fs/fs.h"
#include "volume/fixture.h"

enum {
    ROUNDS = 300,
    SPOILT_BYTES = 60,
};

static const struct {
    const char *type, *path;
} kinds[] = {{"dos33", "a.dsk"}, {"atari2", "a.atr"}, {"trsdos23", "a.jv1"}, {"ldos", "a.jv3"}};

static uint32_t next_random(uint32_t *state)
{
    *state = *state * 1664525 + 1013904223;
    return *state >> 8;
}

/* Wipes a third of the sectors and scribbles on the rest, in the overlay. */
static void spoil(struct disk *disk, const struct sector_list *sectors, uint32_t *state)
{
    for (size_t i = 0; i < sectors->count; i++) {
        uint32_t sector = sectors->items[i];
        bool wiped = next_random(state) % 3 == 0;
        uint8_t *bytes = wiped ? disk_replace(disk, sector) : disk_edit(disk, sector);

        for (uint32_t left = next_random(state) % SPOILT_BYTES; !wiped && left > 0; left--) {
            size_t at = next_random(state) % disk_sector_size(disk, sector);

            bytes[at] = (uint8_t)next_random(state);
        }
    }
}

TEST_EACH(a_disk_that_is_evident_scores_however_it_is_damaged, COUNT_OF(kinds))
{
    struct drive drive = drive_of_type(kinds[_i].type, kinds[_i].path);
    struct fs *fs = NULL;
    uint32_t state = 1;
    unsigned lost = 0;

    must_put(drive.root, "ONE", "some text");
    ck_assert_int_eq(fs_open(drive.image, NULL, &fs, NULL), 0);
    ck_assert(fs->backend->is_evident(fs->disk));
    struct sector_list sectors = {0};
    fs_count_claims(fs);
    for (uint32_t sector = 0; sector < fs->disk->geometry.sectors; sector++) {
        if (fs->claims[sector] > 0) {
            sector_list_add(&sectors, sector);
        }
    }
    for (unsigned round = 0; round < ROUNDS; round++) {
        spoil(fs->disk, &sectors, &state);
        if (fs->backend->probe(fs->disk, NULL) == 0) {
            ck_assert(!fs->backend->is_evident(fs->disk));
            lost++;
        }
        disk_rollback(fs->disk);
    }
    ck_assert_uint_gt(lost, 0);
    free(sectors.items);
    fs_close(fs);
    drive_close(&drive);
}
