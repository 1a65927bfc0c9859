/* The backend for ProDOS. */
#include "fs/prodos/backend.h"

#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/check.h"
#include "fs/prodos/describe.h"
#include "fs/prodos/edit.h"
#include "fs/prodos/format.h"
#include "fs/prodos/probe.h"
#include "fs/prodos/shape.h"
#include "fs/prodos/store.h"

const struct backend prodos_backend = {
    .family = FAMILY_APPLE,
    .types = prodos_types,
    .file_attributes = prodos_file_attributes,
    .disk_attributes = prodos_disk_attributes,
    .typing = &prodos_typing,
    .gives_way = true,

    .probe = prodos_probe,
    .hybrid_name = "a ProDOS disk",
    .identify = prodos_identify,
    .open = prodos_open,
    .close = prodos_close,

    .list = prodos_list,
    .read = prodos_read,
    .surplus = prodos_surplus,
    .implies_type = prodos_implies_type,
    .is_system = prodos_is_system,
    .sectors = prodos_sectors,
    .allocation = prodos_allocation,
    .space = prodos_space,
    .cost = prodos_cost,
    .draft_cost = prodos_draft_cost,

    .store = prodos_store,
    .set_attrs = prodos_set_attrs,
    .rename = prodos_rename,
    .remove = prodos_remove,
    .undelete = prodos_undelete,
    .make_folder = prodos_make_folder,

    .check = prodos_check,
    .set_allocation = prodos_set_allocation,

    .text_form = prodos_text_form,
    .new_text_form = prodos_new_text_form,

    .describe = prodos_describe,
    .describe_disk = prodos_describe_disk,
    .catalog = prodos_catalog,

    .plan = prodos_plan,
    .format = prodos_format,
    .install_system = prodos_install_system,
};
