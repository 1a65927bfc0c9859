#include "image/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/bytes.h"
#include "image/deflate.h"
#include "image/image.h"

enum {
    HEADER_FLAGS = 3,
    RESERVED_FLAGS = 0xe0,
    TRAILER_CRC = 0,
    TRAILER_LENGTH = 4,
    TRAILER_SIZE = 8,

    WINDOW_WITH_GZIP_FRAME = MAX_WBITS + 16,
    WINDOW_WITHOUT_FRAME = -MAX_WBITS,
    MEMORY_LEVEL = 8,
    FIRST_CAPACITY = 256 << 10,
};

/* Deflate, with no name, no date and no word on the host. */
static const uint8_t new_header[] = {0x1f, 0x8b, Z_DEFLATED, 0, 0, 0, 0, 0, 0, 0xff};

bool gzip_detect(struct span bytes)
{
    return bytes.size > HEADER_FLAGS && memcmp(bytes.data, new_header, HEADER_FLAGS) == 0 &&
           !(bytes.data[HEADER_FLAGS] & RESERVED_FLAGS);
}

/* Inflates until the members end, or the content has passed the limit. Returns zlib's last status. */
static int inflate_members(z_stream *stream, struct buf *content)
{
    int status = Z_OK;

    while (status == Z_OK && content->size <= IMAGE_MAX_SIZE) {
        if (content->size == content->capacity) {
            buf_grow_within(content, FIRST_CAPACITY, IMAGE_MAX_SIZE + 1);
        }
        stream->next_out = content->data + content->size;
        stream->avail_out = (uInt)(content->capacity - content->size);
        status = inflate(stream, Z_NO_FLUSH);
        content->size = content->capacity - stream->avail_out;
        if (status == Z_STREAM_END && gzip_detect((struct span){stream->next_in, stream->avail_in})) {
            status = inflateReset(stream);
        }
    }
    return status;
}

/* Nearly every file is one member with nothing after it, whose last bytes say how large it is. */
static bool unpack_only_member(struct span body, struct buf *content)
{
    if (body.size < TRAILER_SIZE) {
        return false;
    }
    const uint8_t *trailer = body.data + body.size - TRAILER_SIZE;
    return deflate_unpack((struct span){body.data, body.size - TRAILER_SIZE},
                          get_le32(trailer + TRAILER_LENGTH), get_le32(trailer + TRAILER_CRC), content);
}

int gzip_unpack(struct span packed, struct buf *content, struct gzip_frame *frame, struct error *error)
{
    uint8_t nothing;
    z_stream stream = {.next_in = packed.data, .avail_in = (uInt)packed.size, .next_out = &nothing};

    if (inflateInit2(&stream, WINDOW_WITH_GZIP_FRAME) != Z_OK) {
        return fail(error, ENOMEM, "there is no memory to unpack the image");
    }
    /* Z_BLOCK stops at the end of the header. */
    int status = inflate(&stream, Z_BLOCK);
    frame->header_size = packed.size - stream.avail_in;
    if (status == Z_OK && unpack_only_member((struct span){stream.next_in, stream.avail_in}, content)) {
        status = Z_STREAM_END;
        stream.avail_in = 0;
    } else if (status == Z_OK) {
        status = inflate_members(&stream, content);
    }
    frame->padding_size = stream.avail_in;
    frame->truncated = status == Z_BUF_ERROR;

    int result = 0;
    if (content->size > IMAGE_MAX_SIZE) {
        result =
            fail(error, EFBIG, "the image unpacks to more than the limit of %d MiB", IMAGE_MAX_SIZE >> 20);
    } else if (status != Z_STREAM_END && (!frame->truncated || content->size == 0)) {
        result = fail(error, EINVAL, "the gzip data is damaged (%s); zcat may recover a part",
                      stream.msg ? stream.msg : "it ends too early");
    }
    inflateEnd(&stream);
    return result;
}

static bool deflate_all(struct span content, struct buf *packed)
{
    z_stream stream = {.next_in = content.data, .avail_in = (uInt)content.size};

    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, WINDOW_WITHOUT_FRAME, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK) {
        return false;
    }
    int status = Z_OK;
    while (status == Z_OK) {
        stream.avail_out = FIRST_CAPACITY;
        stream.next_out = buf_extend(packed, FIRST_CAPACITY);
        status = deflate(&stream, Z_FINISH);
        packed->size -= stream.avail_out;
    }
    deflateEnd(&stream);
    return status == Z_STREAM_END;
}

int gzip_pack(struct span content, struct span old, const struct gzip_frame *frame, struct buf *packed,
              struct error *error)
{
    if (frame->header_size > 0) {
        buf_add(packed, old.data, frame->header_size);
    } else {
        buf_add(packed, new_header, sizeof new_header);
    }
    if (!deflate_all(content, packed)) {
        return fail(error, ENOMEM, "there is no memory to compress the image");
    }
    uint8_t *trailer = buf_extend(packed, TRAILER_SIZE);
    put_le32(trailer + TRAILER_CRC, deflate_crc(content));
    put_le32(trailer + TRAILER_LENGTH, content.size);
    buf_add(packed, old.data + old.size - frame->padding_size, frame->padding_size);
    return 0;
}
