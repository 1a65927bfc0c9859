/* Fuzzes gzip: whatever unpacks comes out the same after a rewrite. */
#include "image/gzip.h"

#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct span file = {data, size};
    struct gzip_frame frame;
    struct buf content = {0};
    struct buf packed = {0};
    struct buf again = {0};

    if (gzip_detect(file) && gzip_unpack(file, &content, &frame, NULL) == 0 && !frame.truncated) {
        REQUIRE(gzip_pack(buf_span(&content), file, &frame, &packed, NULL) == 0);
        REQUIRE(gzip_unpack(buf_span(&packed), &again, &frame, NULL) == 0 && !frame.truncated);
        REQUIRE(span_equal(buf_span(&content), buf_span(&again)));
    }
    buf_free(&content);
    buf_free(&packed);
    buf_free(&again);
    return 0;
}
