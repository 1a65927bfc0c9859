/* Apple images in memory. */
#include "container/apple/sample.h"

#include <string.h>

static void fill(uint8_t *sector, uint32_t like)
{
    uint64_t seed = like + 1;
    for (size_t i = 0; i < APPLE_SECTOR_SIZE; i++) {
        sector[i] = (uint8_t)test_random(&seed);
    }
}

struct buf sample_image(const struct container *container, unsigned tracks, unsigned sectors)
{
    struct geometry geometry = apple_geometry(tracks, sectors);
    geometry.volume = SAMPLE_VOLUME;
    struct disk *disk = disk_blank(&geometry);
    for (uint32_t index = 0; index < geometry.sectors; index++) {
        fill(disk_replace(disk, index), index);
    }
    struct buf bytes = {0};
    ck_assert_int_eq(container->create(disk, &bytes, NULL), 0);
    disk_close(disk);
    return bytes;
}

static struct image *image_of(struct buf *bytes)
{
    struct image *image = NULL;
    ck_assert_int_eq(image_from_memory("sample", buf_span(bytes), 0, &image, NULL), 0);
    buf_free(bytes);
    return image;
}

struct disk *sample_open(const struct container *container, struct buf *bytes)
{
    struct disk *disk = NULL;
    ck_assert_int_eq(disk_open(container, image_of(bytes), &disk, NULL), 0);
    return disk;
}

int sample_refusal(const struct container *container, struct buf *bytes, struct error *error)
{
    struct image *image = image_of(bytes);
    struct disk *disk = NULL;
    int status = disk_open(container, image, &disk, error);
    disk_close(disk);
    image_close(image);
    return status;
}

struct buf sample_bytes(struct disk *disk)
{
    struct buf bytes = {0};
    buf_add(&bytes, image_at(disk->image, 0, image_size(disk->image)), image_size(disk->image));
    return bytes;
}

struct disk *sample_reopen(struct disk *disk)
{
    const struct container *container = disk->container;
    struct buf bytes = sample_bytes(disk);
    sample_close(disk);
    return sample_open(container, &bytes);
}

void sample_close(struct disk *disk)
{
    struct image *image = disk->image;
    disk_close(disk);
    image_close(image);
}

void sample_write(struct disk *disk, uint32_t index, uint32_t like)
{
    uint8_t *sector = disk_replace(disk, index);
    ck_assert_ptr_nonnull(sector);
    fill(sector, like);
    ck_assert_int_eq(disk_commit(disk, false, NULL), 0);
}

bool sample_holds(struct disk *disk, uint32_t index, uint32_t like)
{
    uint8_t expected[APPLE_SECTOR_SIZE];
    fill(expected, like);
    const uint8_t *sector = disk_read(disk, index);
    return sector && memcmp(sector, expected, sizeof expected) == 0;
}

unsigned sample_count_intact(struct disk *disk)
{
    unsigned count = 0;
    for (uint32_t index = 0; index < disk->geometry.sectors; index++) {
        count += sample_holds(disk, index, index);
    }
    return count;
}

size_t sample_data_field(const struct buf *nib, unsigned track)
{
    size_t offset = (size_t)track * SAMPLE_NIB_TRACK;
    while (memcmp(nib->data + offset, "\xD5\xAA\xAD", 3) != 0) {
        offset++;
    }
    return offset;
}
