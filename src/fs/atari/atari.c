/* The backend's table, and opening a disk. */
#include "fs/atari/atari.h"

#include "fs/atari/check.h"
#include "fs/atari/describe.h"
#include "fs/atari/entries.h"
#include "fs/atari/files.h"
#include "fs/atari/format.h"
#include "fs/atari/hazard.h"
#include "fs/atari/probe.h"
#include "fs/atari/store.h"
#include "fs/atari/vtoc.h"

/* MyDOS makes subdirectories on the disks of the other DOSes too. */
static bool has_folder(const struct dos *dos)
{
    for (struct slots slots = atari_slots(dos->disk, ROOT_SECTOR); atari_next_slot(&slots);) {
        if (atari_is_listed(slots.slot.flags) && (slots.slot.flags & FLAG_FOLDER)) {
            return true;
        }
    }
    return false;
}

static int atari_open(struct fs *fs, struct error *error)
{
    (void)error;
    struct dos *dos = atari_dos_open(fs->disk, fs->type);
    const struct variant *variant = dos->layout.variant;
    dos->fs = fs;
    fs->state = dos;
    fs->type = variant->type;
    fs->names = variant->names;
    fs->unit_name = "sector";
    fs->unit_sectors = 1;
    fs->boot_sectors = variant->boot_sectors;
    fs->has_folders = variant->any_size || has_folder(dos);
    atari_find_hazard(dos);
    return 0;
}

static void atari_close(struct fs *fs)
{
    atari_dos_close(fs->state);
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

const struct backend atari_backend = {
    .family = FAMILY_ATARI,
    .types = atari_types,
    .glyph = atari_glyph,
    .probe = atari_probe,
    .identify = atari_identify,
    .open = atari_open,
    .close = atari_close,
    .list = atari_list,
    .read = atari_read,
    .sectors = atari_sectors,
    .allocation = atari_allocation,
    .space = atari_space,
    .cost = atari_cost,
    .store = atari_store,
    .set_attrs = atari_set_attrs,
    .rename = atari_rename,
    .remove = atari_remove,
    .undelete = atari_undelete,
    .make_folder = atari_make_folder,
    .check = atari_check,
    .set_allocation = atari_set_allocation,
    .text_form = atari_text_form,
    .new_text_form = atari_new_text_form,
    .describe = atari_describe,
    .catalog = atari_catalog,
    .plan = atari_plan,
    .format = atari_format,
    .install_system = atari_install_system,
};
