/* The root: each file's content as it is. */
#include "fs/common/basics.h"
#include "volume/tree/logbook.h"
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
    if (typing && !writing->is_trial && (file->suffixed || writing->type_stated) &&
        basic_is_untokenised(file->volume->fs, writing->attrs, writing->bytes)) {
        volume_warn(file->volume, file->bare,
                    "this is plain text in a program's file, which BASIC cannot load; .text/ or --text "
                    "tokenises a listing");
    }
    return 0;
}

const struct view_type files_view = {.name = "", .encode = encode};
