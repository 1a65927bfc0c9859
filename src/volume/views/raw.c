/* `.raw/`: each file as all the data sectors that it owns. */
#include "volume/views/view.h"

static bool writable(const struct file *file)
{
    return file->volume->fs && file->volume->fs->backend->raw_writable;
}

const struct view_type raw_view = {.name = ".raw", .extent = RAW, .writable = writable};
