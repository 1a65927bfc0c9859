/* Host files and images for the tests of src/image. Each function asserts that it worked. */
#ifndef FLOP_TESTS_IMAGE_FILES_H
#define FLOP_TESTS_IMAGE_FILES_H

#include "image/image.h"

#define JOURNAL_SUFFIX ".flopfs-journal"

/* Writes a file in place, as `cp` does. */
void file_put(const char *path, struct span bytes);
void file_poke(const char *path, size_t offset, uint8_t byte);

/* Replaces what is in `out`. False if there is no such file. */
bool file_get(const char *path, struct buf *out);
bool file_holds(const char *path, struct span bytes);
bool file_exists(const char *path);

/* Makes the test's "disk" with `size` bytes from test_fill(), which are also appended to `bytes`. Journals
 * that cannot be beside it will go to the test's "state" folder. */
const char *disk_file(size_t size, bool compress, struct buf *bytes);
const char *disk_journal(void);

struct image *open_reader(const char *path);
struct image *open_writer(const char *path);

/* Writes `size` bytes from test_fill() to the image, and to `model` unless that is NULL. */
void scribble(struct image *image, struct buf *model, size_t offset, size_t size, uint64_t seed);
void must_commit(struct image *image);
bool image_holds(struct image *image, struct span bytes);

/* Asserts that opening fails with this errno and these words. */
void assert_refused(const char *path, const char *writer, int code, const char *words);

#endif
