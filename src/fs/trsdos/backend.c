/* The table of the TRS-80's file systems, and its members that are too small for a file of their own. */
#include "container/trs80/bare.h"
#include "fs/trsdos/directory.h"
#include "fs/trsdos/dump.h"
#include "fs/trsdos/evidence.h"
#include "fs/trsdos/members.h"
#include "fs/trsdos/trsdos.h"

static const struct name_rules names = {
    .stem_size = STEM_SIZE,
    .extension_size = EXTENSION_SIZE,
    .letter_first = true,
    .punctuation = "",
    .unique = true,
};

/* Finds the layout that fits the disk best, and returns the score for `probe`. */
static unsigned detect(struct disk *disk, const struct fs_type *type, struct layout *layout)
{
    bool shapeless = disk->marks_implied && !bare_is_settled(disk);
    struct candidate best;

    for (enum lead lead = 0; lead < LEAD_COUNT; lead++) {
        if ((shapeless ? trs_settle_dump : trs_find_layout)(disk, type, lead, &best)) {
            *layout = best.layout;
            return 1 + best.fit.matches + trs_is_signed(layout);
        }
    }
    return 0;
}

static unsigned probe(struct disk *disk, const struct fs_type *type)
{
    struct layout layout;

    return detect(disk, type, &layout);
}

static int open_fs(struct fs *fs, struct error *error)
{
    struct layout *layout = fs->state = mem_alloc(1, sizeof *layout);

    if (detect(fs->disk, fs->type, layout) == 0) {
        return fail(error, EIO, "the directory can no longer be found");
    }
    fs->type = layout->dos->type;
    fs->names = &names;
    fs->unit_name = "granule";
    fs->unit_sectors = layout->granule_sectors;
    fs->boot_sectors = 1;
    fs->has_dates = layout->dos->dating != DATING_NONE;
    trs_judge_hazard(fs);
    return 0;
}

/* The Model 4's BASIC has other tokens than Level II, and loads a program from plain text as well. */
static bool has_level2_basic(const struct fs *fs)
{
    const struct layout *layout = fs->state;

    return !layout->dos->model4;
}

static const struct text_form *text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    (void)attrs;
    if (level2_basic.recognise(content)) {
        return has_level2_basic(fs) ? &level2_basic : NULL;
    }
    return trs80_text.recognise(content) ? &trs80_text : NULL;
}

static const struct text_form *new_text_form(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs)
{
    (void)typed;
    (void)attrs;
    return program && has_level2_basic(fs) ? &level2_basic : &trs80_text;
}

const struct backend trsdos_backend = {
    .family = FAMILY_TRS80,
    .types = trs_types,
    .file_attributes = trs_file_attributes,
    .disk_attributes = trs_disk_attributes,
    .glyph = trs80_glyph,
    .probe = probe,
    .identify = trs_identify,
    .open = open_fs,
    .list = trs_list,
    .read = trs_read,
    .sectors = trs_sectors,
    .allocation = trs_allocation,
    .space = trs_space,
    .cost = trs_cost,
    .store = trs_store,
    .set_attrs = trs_set_attrs,
    .rename = trs_rename,
    .remove = trs_remove,
    .undelete = trs_undelete,
    .check = trs_check,
    .set_allocation = trs_set_allocation,
    .text_form = text_form,
    .new_text_form = new_text_form,
    .describe = trs_describe,
    .catalog = trs_catalog,
    .plan = trs_plan,
    .format = trs_format,
    .install_system = trs_install_system,
};
