#include "image/host.h"

#ifdef LIBZIP_SONAME

#include <stdio.h>
#include <string.h>

#include "image/zipsource.h"

#define ENTRY_SIGNATURE "PK\1\2"

enum {
    ENTRY_FLAGS_HIGH = 9, /* the offset in a directory entry of the byte that has this bit: */
    CLAIMS_UTF8 = 0x08,
};

/* An entry's signature may lie before the bytes that were asked for, so a few more are read. */
static int read_directory(const struct zipsource *source, uint8_t *data, size_t size)
{
    size_t lead = (size_t)MIN(source->offset, ENTRY_FLAGS_HIGH);
    struct buf bytes = {0};
    int result = host_read(source->fd, buf_extend(&bytes, lead + size), lead + size,
                           source->start + source->offset - lead);

    uint8_t *end = bytes.data + bytes.size - MIN(bytes.size, ENTRY_FLAGS_HIGH);
    for (uint8_t *at = bytes.data; (at = memchr(at, ENTRY_SIGNATURE[0], (size_t)(end - at))); at++) {
        if (memcmp(at, ENTRY_SIGNATURE, strlen(ENTRY_SIGNATURE)) == 0) {
            at[ENTRY_FLAGS_HIGH] &= (uint8_t)~CLAIMS_UTF8;
        }
    }
    memcpy(data, bytes.data + lead, size);
    buf_free(&bytes);
    return result;
}

static zip_int64_t fail_with(struct zipsource *source, int code)
{
    source->failure = code;
    return -1;
}

static zip_int64_t read_on(struct zipsource *source, uint8_t *data, zip_uint64_t wanted)
{
    size_t size = (size_t)MIN(wanted, source->size - source->offset);

    if (size == 0) {
        return 0;
    }
    int result = source->in_directory ? read_directory(source, data, size)
                                      : host_read(source->fd, data, size, source->start + source->offset);
    if (result < 0) {
        return fail_with(source, -result);
    }
    source->offset += size;
    return (zip_int64_t)size;
}

static zip_int64_t seek(struct zipsource *source, const zip_source_args_seek_t *to)
{
    zip_uint64_t base = to->whence == SEEK_END ? source->size : to->whence == SEEK_CUR ? source->offset : 0;
    zip_uint64_t offset = base + (zip_uint64_t)to->offset;

    if (offset > source->size) {
        return fail_with(source, EINVAL);
    }
    source->offset = offset;
    return 0;
}

zip_int64_t zipsource_serve(void *state, void *data, zip_uint64_t size, zip_source_cmd_t command)
{
    struct zipsource *source = state;
    zip_stat_t *status = data;
    int codes[] = {source->failure == EINVAL ? ZIP_ER_SEEK : ZIP_ER_READ, source->failure};

    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_SEEKABLE;
    case ZIP_SOURCE_OPEN:
        source->offset = 0;
        return 0;
    case ZIP_SOURCE_READ:
        return read_on(source, data, size);
    case ZIP_SOURCE_SEEK:
        return seek(source, data);
    case ZIP_SOURCE_TELL:
        return (zip_int64_t)source->offset;
    case ZIP_SOURCE_STAT:
        status->size = source->size;
        status->valid |= ZIP_STAT_SIZE;
        return sizeof *status;
    case ZIP_SOURCE_ERROR:
        memcpy(data, codes, sizeof codes);
        return sizeof codes;
    case ZIP_SOURCE_CLOSE:
    case ZIP_SOURCE_FREE:
        return 0;
    default:
        return fail_with(source, ENOTSUP);
    }
}

#endif
