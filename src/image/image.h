/* The image as a file on the host: reading, the writer's lock, gzip, and crash-safe commits.
 * Offsets and sizes are those of the content after decompression. */
#ifndef FLOP_IMAGE_IMAGE_H
#define FLOP_IMAGE_IMAGE_H

#include <time.h>

#include "base/buf.h"
#include "base/error.h"
#include "image/company.h"

enum {
    IMAGE_MAX_SIZE = 64 << 20
};

#define image_too_large(error)                                                                               \
    fail((error), EFBIG, "the image is larger than the limit of %d MiB", IMAGE_MAX_SIZE >> 20)

struct host;
struct image;

/* Opens an image. A NULL `writer` opens it for reading, which shows an interrupted commit as recovered and
 * writes nothing. Otherwise the image is locked and recovered, and `writer` ("flopfs on /mnt/disk") is what a
 * second writer is told. Fails with EBUSY if there is another writer, with EROFS if the file can be read but
 * not written, with EFBIG past the size limit, and with EINVAL or EISDIR for what cannot be an image. */
int image_open(const char *path, const char *writer, struct image **image, struct error *error);

/* The same, with every change to a file made through the calls of `host`. */
int image_open_on(const struct host *host, const char *path, const char *writer, struct image **image,
                  struct error *error);

/* An image that is a copy of `bytes`, unwrapped if they are gzip. Its commits change only that copy. */
int image_from_memory(const char *name, struct span bytes, time_t mtime, struct image **image,
                      struct error *error);

/* The same without the copy: it takes the bytes and leaves the buffer empty. */
int image_from_buffer(const char *name, struct buf *bytes, time_t mtime, struct image **image,
                      struct error *error);

/* Drops uncommitted writes, removes the journal and releases the lock. Accepts NULL. */
void image_close(struct image *image);

/* Writes a new image file whole or not at all, as gzip if `compress`. An existing file is EEXIST unless
 * `replace`; then it is overwritten as one commit under the writer's lock, and keeps its inode. */
int image_create(const char *path, struct span bytes, bool compress, bool replace, struct error *error);

/* The path or name that the image was opened by. */
const char *image_name(const struct image *image);
size_t image_size(const struct image *image);
bool image_is_compressed(const struct image *image);

/* The file's modification time when it was opened or last reloaded. */
struct timespec image_mtime(const struct image *image);

/* Its status change time when it was last seen to hold these bytes, which moves with its attributes too. */
struct timespec image_ctime(const struct image *image);

/* flopfs's own extended attribute of the file. Reading appends nothing if there is none of at most `limit`
 * bytes. Writing is for a writer, is no part of a commit, and does not count as a change of the image. */
void image_read_xattr(const struct image *image, size_t limit, struct buf *value);
int image_write_xattr(struct image *image, struct span value);

/* The `size` bytes at `offset`, uncommitted writes included; NULL if any lies outside the image or cannot be
 * read. The pointer holds until image_reload() or image_close(). The host is read on first use. */
const uint8_t *image_at(struct image *image, size_t offset, size_t size);

/* The same, for a caller that wants just so many bytes out of every `stride`, a power of two. Of a large file
 * only those are kept. The pointer does not show later writes. */
const uint8_t *image_skim(struct image *image, size_t offset, size_t size, size_t stride);

/* Changes bytes inside the image, in memory. */
int image_write(struct image *image, size_t offset, const void *data, size_t size);

/* Changes the whole content, and with it the size, in memory. It takes the bytes and leaves the buffer empty.
 * This, and the commit or rollback that follows, each end every pointer from image_at(). */
int image_replace(struct image *image, struct buf *bytes, struct error *error);

/* Whether the writes since the last commit change any byte. */
bool image_has_writes(const struct image *image);

/* Puts all writes since the last commit into the file, or none: on failure they are rolled back. A `durable`
 * commit is whole and present after a power cut too. ESTALE if another program has changed the file. */
int image_commit(struct image *image, bool durable, struct error *error);
void image_rollback(struct image *image);

/* Removes the journal after a commit, unless commits are coming in a long run. An unmount does not wait for
 * the driver, so this is what keeps the next command from meeting a journal. */
void image_rest(struct image *image);

/* Makes every earlier commit durable. */
int image_sync(struct image *image, struct error *error);

/* Whether another program has written or replaced the file since it was read. Costs one stat(), unless
 * the host caches. */
bool image_changed(struct image *image);

/* The same, for a caller that asks a few times a second while it has nothing else to do. It also catches a
 * write that left the file's times alone, and removes a journal that has gone unused since the last call. */
bool image_poll(struct image *image);

/* Whether another program has the file open. */
enum company image_company(const struct image *image);

/* Spares the next image_poll() the comparing of bytes. For a caller who knows that no other program has had
 * the file open for writing since they were last compared. */
void image_vouch(struct image *image);

/* Reads the path afresh, locking the new file if it was replaced. After a failure the image is empty, and
 * image_changed() says when to try again. A new file that is read-only or has another writer is read all the
 * same, and commits then fail with EROFS or EBUSY. */
int image_reload(struct image *image, struct error *error);

#endif
