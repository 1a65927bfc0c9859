/* The backend's table, and opening a disk. */
#include "fs/ataridos/backend.h"

#include "fs/ataridos/check.h"
#include "fs/ataridos/describe.h"
#include "fs/ataridos/edit.h"
#include "fs/ataridos/format.h"
#include "fs/ataridos/hazard.h"
#include "fs/ataridos/probe.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/store.h"
#include "fs/ataridos/vtoc.h"

/* MyDOS makes subdirectories on the disks of the other DOSes too. */
static bool has_folder(const struct dos *dos)
{
    for (struct slots slots = ataridos_slots(dos->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (ataridos_is_listed(slots.slot.flags) && (slots.slot.flags & FLAG_FOLDER)) {
            return true;
        }
    }
    return false;
}

static int ataridos_open(struct fs *fs, struct error *error)
{
    (void)error;
    struct dos *dos = ataridos_dos_open(fs->disk, fs->type);
    const struct variant *variant = dos->layout.variant;
    dos->fs = fs;
    fs->state = dos;
    fs->type = variant->type;
    fs->names = variant->names;
    fs->unit_name = "sector";
    fs->unit_sectors = 1;
    fs->boot_sectors = variant->boot_sectors;
    fs->has_folders = variant->any_size || has_folder(dos);
    ataridos_judge_hazard(dos);
    return 0;
}

static void ataridos_close(struct fs *fs)
{
    ataridos_dos_close(fs->state);
}

/* Files have no types, so only their bytes say what they are. */
static const struct text_form *atari_text_form(const struct fs *fs, const struct attrs *attrs,
                                               struct span content)
{
    (void)fs, (void)attrs;
    if (atari_basic.recognise(content)) {
        return &atari_basic;
    }
    return atari_text.recognise(content) ? &atari_text : NULL;
}

static const struct text_form *atari_new_text_form(const struct fs *fs, bool program, bool typed,
                                                   struct attrs *attrs)
{
    (void)fs, (void)typed, (void)attrs;
    return program ? &atari_basic : &atari_text;
}

const struct backend ataridos_backend = {
    .family = FAMILY_ATARI,
    .types = ataridos_types,
    .glyph = atari_glyph,
    .probe = ataridos_probe,
    .identify = ataridos_identify,
    .open = ataridos_open,
    .close = ataridos_close,
    .list = ataridos_list,
    .read = ataridos_read,
    .sectors = ataridos_sectors,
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
    .catalog = ataridos_catalog,
    .plan = ataridos_plan,
    .format = ataridos_format,
    .install_system = ataridos_install_system,
};
