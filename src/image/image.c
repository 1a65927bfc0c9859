/* An image's content: the file's own bytes, or what gzip or a reader's recovery makes of them. */
#include "image/image.h"

#include <stdlib.h>

#include "image/commit.h"
#include "image/gzip.h"
#include "image/lock.h"
#include "image/xattr.h"

struct image {
    char *name;
    char *writer;
    struct timespec mtime;
    bool in_memory;
    bool vouched;
    struct store store;

    struct content *content; /* the store's, `derived` or `replacement` */
    struct content derived;
    struct content replacement;
    struct content *replaced; /* what `content` was before an image_replace() that is still pending */
    bool compressed;
    struct gzip_frame frame;

    /* After a reload that fell short: why commits are refused, and the file that caused it. */
    int trouble;
    struct error trouble_text;
    struct stat trouble_stamp;
};

static struct image *image_new(const char *name)
{
    struct image *image = mem_alloc(1, sizeof *image);

    image->name = mem_string(name);
    image->content = &image->derived;
    return image;
}

/* Hands a new image to the caller, or frees it if `result` is a failure. */
static int deliver(struct image *made, int result, struct image **image)
{
    if (result < 0) {
        image_close(made);
        made = NULL;
    }
    *image = made;
    return result;
}

/* Sets the content from the bytes of a file. They are in `owned`, or else in the store. */
static int unwrap(struct image *image, struct buf *owned, struct error *error)
{
    struct span bytes = owned ? buf_span(owned) : content_committed(&image->store.mirror.content);
    struct buf unpacked = {0};

    image->compressed = gzip_detect(bytes);
    int result = image->compressed ? gzip_unpack(bytes, &unpacked, &image->frame, error) : 0;
    if (result == 0 && (image->compressed ? unpacked.size : bytes.size) == 0) {
        result = fail(error, EINVAL, "the file is empty, not a disk image");
    }
    if (result == 0) {
        if (image->compressed || owned) {
            content_adopt(&image->derived, image->compressed ? &unpacked : owned);
        } else {
            image->content = &image->store.mirror.content;
        }
    }
    buf_free(&unpacked);
    return result;
}

static void drop_replacement(struct image *image)
{
    if (image->replaced) {
        content_free(&image->replacement);
        image->content = image->replaced;
        image->replaced = NULL;
    }
}

static int load(struct image *image, const char *writer, bool patient, struct error *error)
{
    struct buf recovered = {0};

    drop_replacement(image);
    content_free(&image->derived);
    image->content = &image->derived;
    int result = store_open(&image->store, writer, patient, error);
    if (result == 0) {
        result = store_read(&image->store, gzip_detect, &recovered, error);
    }
    if (result >= 0) {
        image->mtime = image->store.mirror.stamp.st_mtim;
        result = unwrap(image, result > 0 ? &recovered : NULL, error);
    }
    buf_free(&recovered);
    if (result == 0 && writer && image->compressed && image->frame.truncated) {
        return fail(error, EROFS,
                    "the gzip file is cut short, and rewriting it would hide that; unpack it first");
    }
    return result;
}

int image_open_on(const struct host *host, const char *path, const char *writer, struct image **image,
                  struct error *error)
{
    struct image *made = image_new(path);

    made->writer = writer ? mem_string(writer) : NULL;
    store_init(&made->store, host, path);
    return deliver(made, load(made, writer, true, error), image);
}

int image_open(const char *path, const char *writer, struct image **image, struct error *error)
{
    return image_open_on(&posix_host, path, writer, image, error);
}

int image_from_buffer(const char *name, struct buf *bytes, time_t mtime, struct image **image,
                      struct error *error)
{
    struct image *made = image_new(name);

    made->in_memory = true;
    made->mtime.tv_sec = mtime;
    int result = bytes->size > IMAGE_MAX_SIZE ? image_too_large(error) : unwrap(made, bytes, error);
    buf_free(bytes);
    return deliver(made, result, image);
}

int image_from_memory(const char *name, struct span bytes, time_t mtime, struct image **image,
                      struct error *error)
{
    struct buf copy = {0};

    buf_add(&copy, bytes.data, MIN(bytes.size, IMAGE_MAX_SIZE + 1));
    return image_from_buffer(name, &copy, mtime, image, error);
}

void image_close(struct image *image)
{
    if (image) {
        drop_replacement(image);
        if (!image->in_memory) {
            store_free(&image->store);
        }
        content_free(&image->derived);
        free(image->writer);
        free(image->name);
        free(image);
    }
}

const char *image_name(const struct image *image)
{
    return image->name;
}

size_t image_size(const struct image *image)
{
    return image->content->size;
}

bool image_is_compressed(const struct image *image)
{
    return image->compressed;
}

struct timespec image_mtime(const struct image *image)
{
    return image->mtime;
}

struct timespec image_ctime(const struct image *image)
{
    return image->store.mirror.stamp.st_ctim;
}

void image_read_xattr(const struct image *image, size_t limit, struct buf *value)
{
    if (!image->in_memory) {
        xattr_read(&image->store.mirror, limit, value);
    }
}

int image_write_xattr(struct image *image, struct span value)
{
    return image->store.writing ? xattr_write(&image->store.mirror, value) : -EROFS;
}

const uint8_t *image_at(struct image *image, size_t offset, size_t size)
{
    const struct content *content = image->content;

    if (!content->bytes || offset > content->size || size > content->size - offset) {
        return NULL;
    }
    struct range range = {offset, offset + size};
    bool is_there = content_is_whole(content) || (size > 0 && content_has(content, range));
    if (!is_there && mirror_load(&image->store.mirror, range) < 0) {
        return NULL;
    }
    return content->bytes + offset;
}

const uint8_t *image_skim(struct image *image, size_t offset, size_t size, size_t stride)
{
    struct mirror *mirror = &image->store.mirror;
    const struct content *content = image->content;
    size_t chunk = offset / CHUNK_SIZE;

    if (content->size <= SMALL_FILE || offset > content->size - size || content->loaded[chunk] ||
        !(skim_suits(&mirror->skim, offset, size) ||
          skim_start(&mirror->skim, offset, size, stride, content))) {
        return image_at(image, offset, size);
    }
    return skim_has(&mirror->skim, chunk) || mirror_skim(mirror, chunk) == 0 ? skim_at(&mirror->skim, offset)
                                                                             : NULL;
}

int image_write(struct image *image, size_t offset, const void *data, size_t size)
{
    if (!image_at(image, offset, size)) {
        return image->store.mirror.stale ? -ESTALE : -EIO;
    }
    content_write(image->content, offset, data, size);
    return 0;
}

int image_replace(struct image *image, struct buf *bytes, struct error *error)
{
    /* The journal needs all of the old bytes. */
    int result = image_at(image, 0, image_size(image)) ? 0 : fail(error, EIO, "the image cannot be read");

    if (result == 0 && bytes->size > IMAGE_MAX_SIZE) {
        result = image_too_large(error);
    }
    if (result == 0) {
        image_rollback(image);
        image->replaced = image->content;
        image->content = &image->replacement;
        content_adopt(image->content, bytes);
    }
    buf_free(bytes);
    return result;
}

static int commit_replacement(struct image *image, bool durable, struct error *error)
{
    struct buf bytes = {0};

    buf_add(&bytes, image->replacement.bytes, image->replacement.size);
    int result = commit_rewrite(&image->store, &bytes, durable, error);
    buf_free(&bytes);
    return result;
}

bool image_has_writes(const struct image *image)
{
    return image->replaced || content_differs(image->content);
}

static int commit_compressed(struct image *image, bool durable, struct error *error)
{
    struct span content = {image->content->bytes, image->content->size};
    struct span old = content_committed(&image->store.mirror.content);
    struct buf packed = {0};

    int result = gzip_pack(content, old, &image->frame, &packed, error);
    if (result == 0) {
        result = commit_rewrite(&image->store, &packed, durable, error);
    }
    buf_free(&packed);
    return result;
}

static int commit_to_file(struct image *image, bool durable, struct error *error)
{
    if (!image_has_writes(image)) {
        return durable ? image_sync(image, error) : 0;
    }
    if (image->trouble < 0) {
        return fail(error, -image->trouble, "%s", image->trouble_text.text);
    }
    if (!image->store.writing) {
        return fail(error, EROFS, "the image is open for reading only");
    }
    if (image->compressed) {
        return commit_compressed(image, durable, error);
    }
    return image->replaced ? commit_replacement(image, durable, error)
                           : commit_writes(&image->store, durable, error);
}

int image_commit(struct image *image, bool durable, struct error *error)
{
    int result = image->in_memory ? 0 : commit_to_file(image, durable, error);

    if (result < 0) {
        image_rollback(image);
        return result;
    }
    content_commit(image->content);
    if (image->replaced == &image->derived) {
        content_free(&image->derived);
        image->derived = image->replacement;
        image->replacement = (struct content){0};
    }
    drop_replacement(image);
    return result;
}

void image_rollback(struct image *image)
{
    drop_replacement(image);
    content_rollback(image->content);
}

void image_rest(struct image *image)
{
    store_rest(&image->store);
}

int image_sync(struct image *image, struct error *error)
{
    return image->store.writing ? commit_sync(&image->store, error) : 0;
}

/* All zeros stands for a path that leads nowhere. */
static struct stat stamp_of_path(const struct image *image)
{
    struct stat status;

    return stat(image->store.mirror.path, &status) == 0 ? status : (struct stat){0};
}

bool image_changed(struct image *image)
{
    if (image->in_memory) {
        return false;
    }
    if (image->trouble < 0) {
        struct stat status = stamp_of_path(image);
        return image->store.mirror.stale || !stamp_equal(&status, &image->trouble_stamp);
    }
    return image->store.mirror.habits.caches ? store_differs(&image->store)
                                             : mirror_changed(&image->store.mirror);
}

/* Whether a reload that fell short might do better now, though the file looks the same. */
static bool trouble_may_be_over(const struct image *image)
{
    switch (-image->trouble) {
    case EBUSY:
        return !lock_has_other_writer(image->store.lock_fd);
    case EIO:
    case ENOSPC:
    case EDQUOT:
    case EMFILE:
    case ENFILE:
    case ESTALE:
        return true;
    default:
        return false;
    }
}

enum company image_company(const struct image *image)
{
    return image->in_memory ? COMPANY_UNKNOWN : company_of(image->store.mirror.fd);
}

void image_vouch(struct image *image)
{
    image->vouched = true;
}

bool image_poll(struct image *image)
{
    bool vouched = image->vouched;

    image->vouched = false;
    if (image->in_memory) {
        return false;
    }
    store_tidy(&image->store);
    if (trouble_may_be_over(image)) {
        image->store.mirror.stale = true;
    }
    if (image->trouble < 0) {
        return image_changed(image) ||
               (image_size(image) > 0 && store_poll_is_due(&image->store) && store_differs(&image->store));
    }
    return vouched ? image_changed(image) : store_poll_is_due(&image->store) && store_differs(&image->store);
}

int image_reload(struct image *image, struct error *error)
{
    if (image->in_memory) {
        image_rollback(image);
        return 0;
    }
    image->trouble_stamp = stamp_of_path(image);
    int result = image->trouble = load(image, image->writer, false, &image->trouble_text);
    if (image->writer && (result == -EBUSY || result == -EROFS)) {
        /* A file that is not ours to write can still be shown. */
        result = load(image, NULL, false, error);
    } else if (result < 0) {
        error_set(error, "%s", image->trouble_text.text);
    }
    image->store.mirror.stale = false;
    return result;
}
