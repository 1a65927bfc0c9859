/* The table of functions. */
#include "fs/sparta/backend.h"

#include "fs/common/atari.h"
#include "fs/sparta/attributes.h"
#include "fs/sparta/bitmap.h"
#include "fs/sparta/check.h"
#include "fs/sparta/describe.h"
#include "fs/sparta/edit.h"
#include "fs/sparta/format.h"
#include "fs/sparta/probe.h"
#include "fs/sparta/read.h"
#include "fs/sparta/store.h"

const struct backend sparta_backend = {
    .family = FAMILY_ATARI,
    .types = sparta_types,
    .file_attributes = sparta_file_attributes,
    .disk_attributes = sparta_disk_attributes,
    .probe = sparta_probe,
    .identify = sparta_identify,
    .open = sparta_open,
    .close = sparta_close,
    .list = sparta_list,
    .read = sparta_read,
    .sectors = sparta_sectors,
    .allocation = sparta_allocation,
    .space = sparta_space,
    .cost = sparta_cost,
    .store = sparta_store,
    .set_attrs = sparta_set_attrs,
    .rename = sparta_rename,
    .remove = sparta_remove,
    .undelete = sparta_undelete,
    .make_folder = sparta_make_folder,
    .check = sparta_check,
    .set_allocation = sparta_set_allocation,
    .describe = sparta_describe,
    .describe_disk = sparta_describe_disk,
    .catalog = sparta_catalog,
    .plan = sparta_plan,
    .format = sparta_format,
    .install_system = sparta_install_system,
    .is_system = sparta_is_dos,
    .text_form = atari_text_form,
    .new_text_form = atari_new_text_form,
};
