#include "support/test.h"

#include <stdlib.h>

#include "fs/fs.h"
#include "fs/prodos/shape.h"

static struct fs *new_volume(unsigned blocks)
{
    struct buf bytes = {0};
    struct image *image;
    struct fs *fs;

    ck_assert_int_eq(
        fs_format(&(struct format_request){.type = "prodos", .sectors = blocks}, "a.po", &bytes, NULL), 0);
    ck_assert_int_eq(image_from_buffer("a.po", &bytes, 0, &image, NULL), 0);
    ck_assert_int_eq(fs_open(image, NULL, &fs, NULL), 0);
    return fs;
}

static void close_volume(struct fs *fs)
{
    struct image *image = fs->disk->image;

    fs_close(fs);
    image_close(image);
}

static struct entry put(struct fs *fs, size_t size)
{
    struct entry entry = {.name = {"FILE           "}};
    struct buf bytes = {0};

    test_fill(&bytes, size, 1);
    ck_assert_int_eq(fs_store(fs, &entry, CONTENT, buf_span(&bytes), NULL), 0);
    buf_free(&bytes);
    return entry;
}

static size_t count_findings(struct fs *fs, unsigned repairs, enum verdict verdict)
{
    struct report report = {0};

    ck_assert_int_eq(fs_check(fs, repairs, &report, NULL), 0);
    size_t count = report_count(&report, verdict);
    report_free(&report);
    return count;
}

static const struct {
    size_t size;
    uint32_t blocks;
} sizes[] = {{0, 1}, {512, 1}, {513, 3}, {131072, 257}, {131073, 260}};

TEST_EACH(a_file_takes_the_blocks_of_its_storage_type_and_can_be_undeleted, COUNT_OF(sizes))
{
    struct fs *fs = new_volume(_i % 2 ? 280 : 8000);
    struct entry entry = put(fs, sizes[_i].size);
    uint64_t print = fs_fingerprint(fs, &entry);
    struct entries deleted = {0};

    ck_assert_uint_eq(entry.units, sizes[_i].blocks);
    ck_assert_int_eq(fs_remove(fs, &entry, NULL), 0);
    fs_list_deleted(fs, ROOT_ID, &deleted);
    ck_assert(deleted.count == 1 && !deleted.items[0].damaged);
    ck_assert_int_eq(fs_undelete(fs, deleted.items, &entry.name, NULL), 0);
    ck_assert(print != 0 && fs_fingerprint(fs, deleted.items) == print);
    ck_assert_uint_eq(count_findings(fs, 0, VERDICT_FAULT) + count_findings(fs, 0, VERDICT_NOTE), 0);
    free(deleted.items);
    close_volume(fs);
}

TEST(the_cost_of_a_draft_follows_its_writes_and_its_length)
{
    struct fs *fs = new_volume(280);
    struct buf bytes = {0};
    struct buf memo = {0};
    struct entry entry = {0};
    uint64_t seed = 1;

    for (int i = 0; i < 200; i++) {
        struct cost costs[2];

        buf_resize(&bytes, i % 5 ? bytes.size : 1 + test_random(&seed) % 300000);
        size_t at = test_random(&seed) % bytes.size;
        size_t size = MIN(bytes.size - at, 3000);
        memset(bytes.data + at, i % 3, size);
        struct revision revision = {&entry, false, buf_span(&bytes), at, at + size, &memo};
        ck_assert(prodos_draft_cost(fs, &revision, &costs[0], NULL) == 0 &&
                  prodos_cost(fs, NULL, &entry.attrs, CONTENT, revision.bytes, &costs[1], NULL) == 0);
        ck_assert_uint_eq(costs[0].units, costs[1].units);
    }
    buf_free(&bytes);
    buf_free(&memo);
    close_volume(fs);
}

static const struct {
    uint32_t block;
    unsigned offset;
    uint8_t value;
} harms[] = {
    {2, FIRST_SLOT + HEADER_COUNT, 9},
    {2, FIRST_SLOT + SLOT_SIZE + SLOT_USED, 9},
    {2, FIRST_SLOT + SLOT_SIZE + SLOT_HEADER, 9},
    {3, FIRST_SLOT, 5},
    {4, LINK_PREVIOUS, 9},
    {6, 1, 0xFF},
};

TEST_EACH(a_repair_puts_back_the_byte_that_prodos_would_have, COUNT_OF(harms))
{
    struct fs *fs = new_volume(280);
    uint8_t sound[BLOCK_SIZE];
    uint8_t bytes[BLOCK_SIZE];

    put(fs, 1500);
    block_read(fs->disk, harms[_i].block, sound);
    ((uint8_t *)memcpy(bytes, sound, BLOCK_SIZE))[harms[_i].offset] = harms[_i].value;
    ck_assert(block_write(fs->disk, harms[_i].block, bytes, NULL) == 0 && fs_reopen(fs, NULL) == 0);
    ck_assert_uint_eq(count_findings(fs, 0, VERDICT_FAULT), 1);
    ck_assert_uint_eq(count_findings(fs, REPAIR_SAFE, VERDICT_REPAIRED), 1);
    block_read(fs->disk, harms[_i].block, bytes);
    ck_assert_mem_eq(bytes, sound, BLOCK_SIZE);
    close_volume(fs);
}
