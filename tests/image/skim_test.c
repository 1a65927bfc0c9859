/* Keeping a few bytes of each sector of a large image. */
#include "support/test.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "image/content.h"
#include "image/files.h"

enum {
    SIZE = (3 << 20) + 144,
    STRIDE = 256,
    WIDTH = 3,
    FAR = (2 << 20) + 141, /* a link, where an ATR has them */
};

static void assert_skims(struct image *image, struct span bytes, size_t phase)
{
    for (size_t at = phase; at + WIDTH <= bytes.size; at += STRIDE) {
        const uint8_t *found = image_skim(image, at, WIDTH, STRIDE);

        if (!found || memcmp(found, bytes.data + at, WIDTH) != 0) {
            ck_abort_msg("the bytes at %zu are wrong", at);
        }
    }
}

/* The last lies across sectors, and now and then across chunks. */
TEST_EACH(skimming_gives_the_bytes_before_and_after_a_write, 3)
{
    static const size_t phases[] = {FAR % STRIDE, STRIDE - WIDTH, STRIDE - 1};
    struct buf bytes = {0};
    struct image *image = open_writer(disk_file(SIZE, false, &bytes));

    assert_skims(image, buf_span(&bytes), phases[_i]);
    assert_skims(image, buf_span(&bytes), 0);
    ck_assert_ptr_null(image_skim(image, SIZE - 1, WIDTH, STRIDE));
    scribble(image, &bytes, FAR, CHUNK_SIZE, 1);
    assert_skims(image, buf_span(&bytes), phases[_i]);
    must_commit(image);
    assert_skims(image, buf_span(&bytes), phases[_i]);
    ck_assert(!image_poll(image));
    image_close(image);
    buf_free(&bytes);
}

TEST_EACH(a_skimmed_byte_that_changes_is_caught_though_the_times_stay, 2)
{
    struct buf bytes = {0};
    const char *path = disk_file(SIZE, false, &bytes);
    int fd = open(path, O_RDWR);
    uint8_t *mapped = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

    ck_assert_ptr_ne(mapped, MAP_FAILED);
    mapped[FAR] = 1; /* only the first write to a page sets the times */
    struct image *image = open_writer(path);
    ck_assert_uint_eq(*image_skim(image, FAR, WIDTH, STRIDE), 1);
    mapped[FAR] = 2;
    ck_assert(_i ? image_poll(image) : !image_at(image, FAR - WIDTH, 1));
    scribble(image, NULL, 0, 10, 1);
    ck_assert_int_eq(image_commit(image, false, NULL), -ESTALE);
    ck_assert_int_eq(image_reload(image, NULL), 0);
    ck_assert_uint_eq(*image_skim(image, FAR, WIDTH, STRIDE), 2);
    image_close(image);
    munmap(mapped, SIZE);
    close(fd);
    buf_free(&bytes);
}
