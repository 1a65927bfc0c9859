/* The two containers of 3.5-inch disks: WOZ and DiskCopy. */
#include "container/apple/sample.h"

#include "base/bytes.h"
#include "container/apple/gcr.h"

enum {
    INFO = 20,
    TMAP = 88,
    TRKS = 256,
    BITS = 1536,
    TRACK_SIZE = 19 * 512,
    DISKCOPY_DATA = 84,
};

static const struct {
    const struct container *container;
    uint32_t blocks;
} kinds[] = {
    {&apple_woz_container, 800},       {&apple_woz_container, 1600},      {&apple_diskcopy_container, 800},
    {&apple_diskcopy_container, 1440}, {&apple_diskcopy_container, 1600}, {&apple_diskcopy_container, 2880},
};

static uint8_t *fill(uint8_t *block, uint32_t like)
{
    for (uint32_t i = 0; i < APPLE_BLOCK_SIZE; i++) {
        block[i] = (uint8_t)(i * (like | 1) + (like >> i % 2 * 8));
    }
    return block;
}

static int create(const struct container *container, uint32_t blocks, struct buf *image)
{
    struct geometry geometry = apple_block_geometry(blocks);
    struct disk *disk = disk_blank(&geometry);
    for (uint32_t block = 0; block < blocks; block++) {
        fill(disk_replace(disk, block), block);
    }
    int result = container->create(disk, image, NULL);
    disk_close(disk);
    return result;
}

static struct buf image_of(const struct container *container, uint32_t blocks)
{
    struct buf image = {0};
    ck_assert_int_eq(create(container, blocks, &image), 0);
    return image;
}

static bool holds(struct disk *disk, uint32_t block, uint32_t like)
{
    uint8_t wanted[APPLE_BLOCK_SIZE];
    const uint8_t *found = disk_read(disk, block);
    return found && memcmp(found, fill(wanted, like), sizeof wanted) == 0;
}

static uint32_t count_intact(struct disk *disk)
{
    uint32_t count = 0;
    for (uint32_t block = 0; block < disk->geometry.sectors; block++) {
        count += holds(disk, block, block);
    }
    return count;
}

static struct disk *write_and_reopen(struct disk *disk, uint32_t block, uint32_t like)
{
    fill(disk_replace(disk, block), like);
    ck_assert_int_eq(disk_commit(disk, false, NULL), 0);
    disk = sample_reopen(disk);
    ck_assert(holds(disk, block, like) && !disk->checksum_wrong);
    return disk;
}

TEST_EACH(a_new_image_holds_every_block_and_is_written_in_place, COUNT_OF(kinds))
{
    uint32_t blocks = kinds[_i].blocks;
    struct buf image = image_of(kinds[_i].container, blocks);
    size_t size = image.size;
    struct disk *disk = sample_open(kinds[_i].container, &image);
    ck_assert(disk->geometry.sectors == blocks && !disk->flaw[0]);
    disk = write_and_reopen(disk, blocks - 1, 5000);
    ck_assert_uint_eq(count_intact(disk), blocks - 1);
    ck_assert_uint_eq(image_size(disk->image), size);
    sample_close(disk);
}

TEST_EACH(a_disk_of_another_size_is_refused, 2)
{
    struct buf image = {0};
    ck_assert_int_eq(create(_i ? &apple_woz_container : &apple_diskcopy_container, 801, &image), -EINVAL);
    buf_free(&image);
}

TEST(the_code_keeps_the_tag_and_notices_any_wrong_nibble)
{
    uint8_t sector[GCR_TAGGED_SIZE] = "twelve bytes";
    uint8_t back[GCR_TAGGED_SIZE];
    uint8_t nibbles[GCR_TAGGED_NIBBLES];
    fill(sector + GCR_TAG_SIZE, 77);
    gcr_encode_tagged(sector, nibbles);
    ck_assert(gcr_decode_tagged(nibbles, back) && memcmp(sector, back, sizeof back) == 0);
    for (size_t i = 0; i < sizeof nibbles; i++) {
        uint8_t right = nibbles[i];
        nibbles[i] = right > 0xCF ? 0x96 : 0xFF;
        ck_assert(!gcr_decode_tagged(nibbles, back));
        nibbles[i] = right;
    }
}

TEST(flaws_of_a_woz_survive_converting_and_a_write_mends_a_bad_block)
{
    struct buf image = image_of(&apple_woz_container, 800);
    image.data[BITS + 200] ^= 0x10;
    image.data[TMAP + 2] = 0xFF;
    memset(image.data + 8, 0, 4);
    struct disk *disk = sample_open(&apple_woz_container, &image);
    ck_assert_int_eq(apple_woz_container.create(disk, &image, NULL), 0);
    sample_close(disk);

    disk = sample_open(&apple_woz_container, &image);
    ck_assert(disk_inspect(disk, 0).state == SECTOR_BAD_CRC &&
              disk_inspect(disk, 12).state == SECTOR_MISSING);
    disk = write_and_reopen(disk, 0, 0);
    ck_assert_uint_eq(count_intact(disk), 800 - 12);
    sample_close(disk);
}

/* Stores the last track as timings at the end of the image, starting in the middle of a sector. */
static void turn_last_track_into_flux(struct buf *woz, size_t track)
{
    uint32_t count = get_le32(woz->data + TRKS + 8 * track + 4);
    size_t start = woz->size;
    for (uint32_t i = 0, ticks = 0; i < count; i++) {
        uint32_t bit = (i + 3000) % count;
        ticks += 19;
        if (woz->data[BITS + track * TRACK_SIZE + bit / 8] >> (7 - bit % 8) & 1) {
            buf_add_byte(woz, (uint8_t)(ticks + i % 5 - 2));
            ticks = 0;
        }
    }
    size_t size = woz->size - start;
    buf_resize(woz, start + pieces(size, 512) * 512);
    put_le16(woz->data + TRKS + 8 * track, start / 512);
    put_le16(woz->data + TRKS + 8 * track + 2, pieces(size, 512));
    put_le32(woz->data + TRKS + 8 * track + 4, size);
    woz->data[TMAP + track] = 0xFF;
    woz->data[INFO] = 3;
    put_le16(woz->data + INFO + 46, woz->size / 512);
    put_le16(woz->data + INFO + 48, pieces(size, 512));
    buf_add(woz, "FLUX\xA0\0\0\0", 8);
    uint8_t *map = memset(buf_extend(woz, 160), 0xFF, 160);
    map[track] = (uint8_t)track;
    memset(woz->data + 8, 0, 4);
}

TEST(a_flux_track_is_read_and_written_and_its_neighbours_stay)
{
    struct buf image = image_of(&apple_woz_container, 1600);
    turn_last_track_into_flux(&image, 159);
    struct disk *disk = sample_open(&apple_woz_container, &image);
    for (uint32_t block = 1592; block < 1600; block++) {
        ck_assert(holds(disk, block, block));
    }
    disk = write_and_reopen(disk, 1593, 7);
    for (uint32_t block = 1570; block < 1600; block++) {
        ck_assert(block == 1593 || holds(disk, block, block));
    }
    sample_close(disk);
}

TEST(diskcopy_keeps_its_tags_and_knows_a_wrong_checksum)
{
    struct buf image = image_of(&apple_diskcopy_container, 800);
    put_be32(image.data + 68, 9600);
    put_be32(image.data + 76, 0x12345678);
    memset(buf_extend(&image, 9600), 0x5A, 9600);
    image.data[DISKCOPY_DATA + 1024] ^= 1;
    struct disk *disk = sample_open(&apple_diskcopy_container, &image);
    ck_assert(disk->checksum_wrong && strstr(disk->flaw, "checksum"));
    disk = write_and_reopen(disk, 799, 1);
    image = sample_bytes(disk);
    ck_assert(all_bytes(image.data + image.size - 9600, 9600, 0x5A) &&
              get_be32(image.data + 76) == 0x12345678);
    buf_free(&image);
    sample_close(disk);
}

TEST(diskcopy_is_found_inside_macbinary_and_when_cut_short)
{
    struct buf image = image_of(&apple_diskcopy_container, 800);
    struct buf wrapped = {0};
    put_be32(buf_extend(&wrapped, 128) + 83, image.size);
    buf_add(&wrapped, image.data, image.size);
    buf_extend(&wrapped, 1000);
    struct disk *disk = write_and_reopen(sample_open(&apple_diskcopy_container, &wrapped), 3, 4);
    ck_assert_uint_eq(count_intact(disk), 799);
    sample_close(disk);

    buf_resize(&image, DISKCOPY_DATA + 100 * 512 + 7);
    disk = sample_open(&apple_diskcopy_container, &image);
    ck_assert(count_intact(disk) == 100 && strstr(disk->flaw, "cut short"));
    sample_close(disk);
}
