/* The root: each file's content as it is. */
#include "volume/views/view.h"

/* Unless the file keeps its type, that comes from the bytes. */
static int encode(struct file *file, struct writing *writing)
{
    const struct typing *typing = file->volume->fs->backend->typing;

    if (typing && !file->suffixed && !writing->type_stated &&
        typing->infer(writing->bytes, &writing->attrs) < 0) {
        return fail(&file->volume->error, EFBIG,
                    "too long for a binary file, and text cannot end in a zero byte");
    }
    return 0;
}

const struct view_type files_view = {.name = "", .encode = encode};
