#include "container/apple/sample.h"

#include "base/bytes.h"
#include "fs/common/blocks.h"

static const uint32_t sizes[] = {16, 280, 281, 320, 1600};

static void fill(uint8_t block[BLOCK_SIZE], uint32_t number)
{
    put_le32(memset(block, 1, BLOCK_SIZE), number);
    put_le32(block + BLOCK_SIZE - 4, ~number);
}

static struct buf numbered_image(uint32_t blocks, const char *path)
{
    struct geometry geometry = block_geometry(blocks);
    struct disk *disk = disk_blank(&geometry);
    struct buf image = {0};
    uint8_t block[BLOCK_SIZE];

    ck_assert_uint_eq(block_count(disk), blocks);
    for (uint32_t number = 0; number < blocks; number++) {
        fill(block, number);
        ck_assert(block_write(disk, number, block, NULL) == 0 &&
                  block_of_sector(disk, block_sector(disk, number)) == number);
    }
    ck_assert_int_eq(container_create(disk, path, &image, NULL), 0);
    disk_close(disk);
    return image;
}

TEST_EACH(blocks_lie_in_order_in_an_image_of_any_size, COUNT_OF(sizes))
{
    struct buf image = numbered_image(sizes[_i], "a.hdv");
    uint8_t block[BLOCK_SIZE];

    ck_assert_uint_eq(image.size, (size_t)sizes[_i] * BLOCK_SIZE);
    for (uint32_t number = 0; number < sizes[_i]; number++) {
        fill(block, number);
        ck_assert_mem_eq(image.data + (size_t)number * BLOCK_SIZE, block, BLOCK_SIZE);
    }
    buf_free(&image);
}

TEST_EACH(a_2mg_of_any_size_is_written_in_place, COUNT_OF(sizes))
{
    struct buf image = numbered_image(sizes[_i], "a.2mg");
    struct disk *disk = sample_open(&apple_2mg_container, &image);
    uint8_t block[BLOCK_SIZE];
    uint8_t read[BLOCK_SIZE];

    ck_assert_uint_eq(block_count(disk), sizes[_i]);
    fill(block, 70000);
    ck_assert(block_write(disk, sizes[_i] - 1, block, NULL) == 0 && disk_commit(disk, false, NULL) == 0);
    disk = sample_reopen(disk);
    ck_assert(block_read(disk, sizes[_i] - 1, read));
    ck_assert_mem_eq(read, block, BLOCK_SIZE);
    ck_assert(!block_read(disk, sizes[_i], read));
    sample_close(disk);
}

TEST_EACH(a_disk_of_blocks_does_not_go_into_a_floppy_image, 3)
{
    struct geometry geometry = block_geometry(100);
    struct disk *disk = disk_blank(&geometry);
    struct buf image = {0};
    struct error error;

    ck_assert_int_eq(container_create(disk, (const char *[]){"a.do", "a.nib", "a.d13"}[_i], &image, &error),
                     -EINVAL);
    ck_assert_ptr_nonnull(strstr(error.text, ".hdv"));
    buf_free(&image);
    disk_close(disk);
}
