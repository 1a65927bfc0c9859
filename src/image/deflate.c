/* configure defines LIBDEFLATE_SONAME if it finds the library. */
#include "image/deflate.h"

#include <zlib.h>

#ifdef LIBDEFLATE_SONAME

#include <libdeflate.h>
#include <pthread.h>

#include "base/library.h"
#include "image/image.h"

enum {
    /* No stream unpacks to more than this many times its size. */
    BEST_RATIO = 1032,

    /* Loading the library takes as long as zlib does to sum this. */
    WORTH_LOADING = 128 << 10,
};

static struct {
    bool loaded;
    __typeof__(&libdeflate_alloc_decompressor) alloc_decompressor;
    __typeof__(&libdeflate_deflate_decompress_ex) deflate_decompress_ex;
    __typeof__(&libdeflate_free_decompressor) free_decompressor;
    __typeof__(&libdeflate_crc32) crc32;
} calls;

#define FIND(name) library_find(library, "libdeflate_" #name, &calls.name)

static void load(void)
{
    void *library = library_load(LIBDEFLATE_SONAME);

    calls.loaded = library && FIND(alloc_decompressor) && FIND(deflate_decompress_ex) &&
                   FIND(free_decompressor) && FIND(crc32);
}

static bool is_loaded(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, load);
    return calls.loaded;
}

bool deflate_unpack(struct span packed, size_t size, uint32_t crc, struct buf *content)
{
    if (size == 0 || size > IMAGE_MAX_SIZE || size / BEST_RATIO > packed.size || !is_loaded()) {
        return false;
    }
    struct libdeflate_decompressor *unpacker = calls.alloc_decompressor();
    struct buf made = {mem_resize(NULL, size), size, size};
    size_t used = 0;

    mem_expect_full(made.data, size);
    bool sound = unpacker &&
                 calls.deflate_decompress_ex(unpacker, packed.data, packed.size, made.data, size, &used,
                                             NULL) == LIBDEFLATE_SUCCESS &&
                 used == packed.size && calls.crc32(0, made.data, size) == crc;

    calls.free_decompressor(unpacker);
    if (sound) {
        *content = made;
    } else {
        buf_free(&made);
    }
    return sound;
}

#else

bool deflate_unpack(struct span packed, size_t size, uint32_t crc, struct buf *content)
{
    (void)packed, (void)size, (void)crc, (void)content;
    return false;
}

#endif

uint32_t deflate_crc(struct span bytes)
{
#ifdef LIBDEFLATE_SONAME
    if (bytes.size >= WORTH_LOADING && is_loaded()) {
        return calls.crc32(0, bytes.data, bytes.size);
    }
#endif
    return (uint32_t)crc32(0, bytes.data, (uInt)bytes.size);
}
