/* What every new TRS-80 image asks of its disk. */
#include "container/trs80/bare.h"

int trs80_create(struct disk *from, image_builder *build, struct buf *out, struct error *error)
{
    if (from->marks_implied && !bare_is_proven(from)) {
        return fail(
            error, EINVAL,
            "the image has no header, and nothing on the disk proves how many tracks and sides it has");
    }
    return tracks_create(from, build, out, error);
}
