/* The backend for Apple DOS. */
#include "fs/apple/apple.h"

#include "fs/apple/check.h"
#include "fs/apple/describe.h"
#include "fs/apple/edit.h"
#include "fs/apple/format.h"
#include "fs/apple/probe.h"
#include "fs/apple/store.h"
#include "fs/apple/vtoc.h"

const struct backend apple_backend = {
    .family = FAMILY_APPLE,
    .types = dos_types,
    .file_attributes = apple_file_attributes,
    .disk_attributes = apple_disk_attributes,
    .typing = &apple_typing,
    .raw_writable = true,
    .glyph = apple_glyph,

    .probe = apple_probe,
    .identify = apple_identify,
    .open = apple_open,

    .list = apple_list,
    .read = apple_read,
    .surplus = apple_surplus,
    .sectors = apple_sectors,
    .allocation = apple_allocation,
    .space = apple_space,
    .cost = apple_cost,

    .store = apple_store,
    .set_attrs = apple_set_attrs,
    .rename = apple_rename,
    .remove = apple_remove,
    .undelete = apple_undelete,

    .check = apple_check,
    .set_allocation = apple_set_allocation,

    .text_form = apple_text_form,
    .new_text_form = apple_new_text_form,

    .describe = apple_describe,
    .catalog = apple_catalog,

    .plan = apple_plan,
    .format = apple_format,
    .install_system = apple_install_system,
};
