#include "fs/pascal/backend.h"

#include "fs/pascal/attributes.h"
#include "fs/pascal/check.h"
#include "fs/pascal/describe.h"
#include "fs/pascal/format.h"
#include "fs/pascal/probe.h"
#include "fs/pascal/read.h"
#include "fs/pascal/store.h"

const struct backend pascal_backend = {
    .family = FAMILY_APPLE,
    .gives_way = true,
    .types = pascal_types,
    .file_attributes = pascal_file_attributes,
    .disk_attributes = pascal_disk_attributes,
    .typing = &pascal_typing,

    .probe = pascal_probe,
    .hybrid_name = "an Apple Pascal disk",
    .open = pascal_open,
    .close = pascal_close,

    .list = pascal_list,
    .read = pascal_read,
    .surplus = pascal_surplus,
    .is_system = pascal_is_system,
    .sectors = pascal_sectors,
    .allocation = pascal_allocation,
    .space = pascal_space,
    .cost = pascal_cost,

    .store = pascal_store,
    .set_attrs = pascal_set_attrs,
    .rename = pascal_rename,
    .remove = pascal_remove,

    .check = pascal_check,
    .set_allocation = pascal_set_allocation,

    .text_form = pascal_text_form,
    .new_text_form = pascal_new_text_form,

    .describe = pascal_describe,
    .describe_disk = pascal_describe_disk,
    .catalog = pascal_catalog,

    .plan = pascal_plan,
    .format = pascal_format,
    .install_system = pascal_install_system,
};
