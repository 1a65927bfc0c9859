/* An image in memory, opened as one Atari container. */
#include "container/atari/medium.h"

static void medium_close(struct medium *medium)
{
    disk_close(medium->disk);
    image_close(medium->image);
    medium->disk = NULL;
    medium->image = NULL;
}

int medium_open(struct medium *medium, const struct container *container)
{
    medium_close(medium);
    ck_assert_int_eq(image_from_memory("disk", buf_span(&medium->bytes), 0, &medium->image, &medium->error),
                     0);
    return disk_open(container, medium->image, &medium->disk, &medium->error);
}

bool medium_holds(struct medium *medium, uint32_t number, size_t size, uint8_t value)
{
    const uint8_t *data = disk_read(medium->disk, number - 1);
    return data && all_bytes(data, size, value);
}

void medium_free(struct medium *medium)
{
    medium_close(medium);
    buf_free(&medium->bytes);
}
