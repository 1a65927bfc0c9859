/* The backend's table, and opening a disk. */
#include "fs/ataridos/backend.h"

#include "fs/ataridos/boot.h"
#include "fs/ataridos/check.h"
#include "fs/ataridos/describe.h"
#include "fs/ataridos/edit.h"
#include "fs/ataridos/format.h"
#include "fs/ataridos/probe.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/store.h"
#include "fs/ataridos/vtoc.h"
#include "fs/common/atari.h"

const struct backend ataridos_backend = {
    .family = FAMILY_ATARI,
    .types = ataridos_types,
    .probe = ataridos_probe,
    .is_evident = ataridos_is_evident,
    .open = ataridos_open,
    .close = ataridos_close,
    .list = ataridos_list,
    .read = ataridos_read,
    .is_system = ataridos_is_system_file,
    .sectors = ataridos_sectors,
    .dangling = ataridos_dangling,
    .allocation = ataridos_allocation,
    .space = ataridos_space,
    .cost = ataridos_cost,
    .store = ataridos_store,
    .set_attrs = ataridos_set_attrs,
    .rename = ataridos_rename,
    .remove = ataridos_remove,
    .undelete = ataridos_undelete,
    .make_folder = ataridos_make_folder,
    .check = ataridos_check,
    .set_allocation = ataridos_set_allocation,
    .text_form = atari_text_form,
    .new_text_form = atari_new_text_form,
    .describe = ataridos_describe,
    .describe_disk = ataridos_describe_disk,
    .catalog = ataridos_catalog,
    .plan = ataridos_plan,
    .format = ataridos_format,
    .install_system = ataridos_install_system,
};
