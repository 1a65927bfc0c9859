/* The backend for Apple DOS. */
#include "fs/dos33/backend.h"

#include "fs/dos33/check.h"
#include "fs/dos33/describe.h"
#include "fs/dos33/edit.h"
#include "fs/dos33/format.h"
#include "fs/dos33/probe.h"
#include "fs/dos33/store.h"
#include "fs/dos33/volumes.h"
#include "fs/dos33/vtoc.h"

const struct backend dos33_backend = {
    .family = FAMILY_APPLE,
    .types = dos33_types,
    .file_attributes = dos33_file_attributes,
    .disk_attributes = dos33_disk_attributes,
    .typing = &dos33_typing,
    .raw_writable = true,

    .probe = dos33_probe,
    .is_evident = dos33_is_evident,
    .hybrid_name = "a DOS 3.3 disk",
    .identify = dos33_identify,
    .recut = dos33_recut,
    .open = dos33_open,

    .list = dos33_list,
    .read = dos33_read,
    .surplus = dos33_surplus,
    .sectors = dos33_sectors,
    .dangling = dos33_dangling,
    .allocation = dos33_allocation,
    .space = dos33_space,
    .cost = dos33_cost,

    .store = dos33_store,
    .set_attrs = dos33_set_attrs,
    .rename = dos33_rename,
    .remove = dos33_remove,
    .undelete = dos33_undelete,

    .check = dos33_check,
    .set_allocation = dos33_set_allocation,

    .text_form = dos33_text_form,
    .new_text_form = dos33_new_text_form,

    .describe = dos33_describe,
    .describe_disk = dos33_describe_disk,
    .catalog = dos33_catalog,

    .plan = dos33_plan,
    .format = dos33_format,
    .install_system = dos33_install_system,
};
