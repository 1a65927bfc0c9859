/* The table of the TRS-80's file systems, and its members that are too small for a file of their own. */
#include "fs/trsdos/backend.h"

#include "fs/common/trs80.h"
#include "fs/trsdos/attributes.h"
#include "fs/trsdos/catalog.h"
#include "fs/trsdos/check.h"
#include "fs/trsdos/describe.h"
#include "fs/trsdos/edit.h"
#include "fs/trsdos/format.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/probe.h"
#include "fs/trsdos/read.h"
#include "fs/trsdos/store.h"
#include "fs/trsdos/system.h"

static const struct text_form *text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    (void)fs, (void)attrs;
    return trs80_text_form(content);
}

/* A Model 4 disk without the interpreter may be meant for either BASIC, and both load plain text. */
static const struct text_form *new_text_form(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs)
{
    const struct layout *layout = fs->state;

    (void)typed, (void)attrs;
    /* Reading changes nothing that a caller can see. */
    if (program && trs80_carries_model4_basic((struct fs *)fs)) {
        return &model4_basic;
    }
    return program && !layout->dos->model4 ? &level2_basic : &trs80_text;
}

const struct backend trsdos_backend = {
    .family = FAMILY_TRS80,
    .types = trsdos_types,
    .file_attributes = trsdos_file_attributes,
    .disk_attributes = trsdos_disk_attributes,
    .probe = trsdos_probe,
    .is_evident = trsdos_is_evident,
    .identify = trsdos_identify,
    .open = trsdos_open,
    .list = trsdos_list,
    .read = trsdos_read,
    .is_system = trsdos_is_system_file,
    .sectors = trsdos_sectors,
    .allocation = trsdos_allocation,
    .space = trsdos_space,
    .cost = trsdos_cost,
    .store = trsdos_store,
    .set_attrs = trsdos_set_attrs,
    .rename = trsdos_rename,
    .remove = trsdos_remove,
    .undelete = trsdos_undelete,
    .check = trsdos_check,
    .set_allocation = trsdos_set_allocation,
    .text_form = text_form,
    .new_text_form = new_text_form,
    .describe = trsdos_describe,
    .describe_disk = trsdos_describe_disk,
    .catalog = trsdos_catalog,
    .plan = trsdos_plan,
    .format = trsdos_format,
    .install_system = trsdos_install_system,
};
