/* What sets the TRS-80's DOSes apart, as one row of parameters for each. */
#include "fs/trsdos/variants.h"

const struct fs_type trsdos_types[] = {
    [DOS_TRSDOS23] = {"trsdos23", "TRSDOS 2.3"},
    [DOS_NEWDOS] = {"newdos", "NEWDOS+"},
    [DOS_NEWDOS80] = {"newdos80", "NEWDOS/80"},
    [DOS_TRSDOS13] = {"trsdos13", "TRSDOS 1.3"},
    [DOS_LDOS] = {"ldos", "LDOS 5"},
    [DOS_TRSDOS6] = {"trsdos6", "TRSDOS 6 or LS-DOS"},
    {NULL, NULL},
};

/* Found on disks, but never asked for by name. */
static const struct fs_type either_type = {"trsdos23", "TRSDOS 2.3 or NEWDOS+"};

static const struct design model1 = {
    .entry_size = 32,
    .sector_entries = 8,
    .entry_extents = 4,
    .count_bias = 1,
    .boot_prefix = 2,
    .has_fxdes = true,
    .has_system_entries = true,
    .ern_rounds_up = true,
    .spare_bits = 0xFF,
    .blank_password = 0x4296,
    .master_password = 0x42E0,
    .lock_password = 0x58B0,
};

static const struct design model3 = {
    .entry_size = 48,
    .sector_entries = 5,
    .entry_extents = 13,
    .boot_prefix = 1,
    .inverted_marks = true,
    .blank_password = 0x5CEF,
    .master_password = 0x8FD3,
    .lock_password = 0x6ECC,
};

#define TRSDOS2_FAMILY                                                                                       \
    .design = &model1, .scheme = SCHEME_TRACKS, .overlays = 14, .reserved_slots = 16, .usual_tracks = 35,    \
    .model1_only = true, .version = 0x21

#define LDOS_FAMILY                                                                                          \
    .design = &model1, .scheme = SCHEME_CYLINDERS, .dating = DATING_DAY, .kill = KILL_CLEARS_ACTIVE,         \
    .overlays = 14, .reserved_slots = 16, .usual_tracks = 40, .usually_double_density = true,                \
    .updated_flag = 0x40, .no_shrink_flag = 0x80

const struct dos trsdos_doses[DOS_COUNT] = {
    [DOS_TRSDOS23] = {&trsdos_types[DOS_TRSDOS23], TRSDOS2_FAMILY, .kill = KILL_WIPES},
    [DOS_NEWDOS] = {&trsdos_types[DOS_NEWDOS], TRSDOS2_FAMILY, .kill = KILL_CLEARS_FLAGS},
    [DOS_TRSDOS23_OR_NEWDOS] = {&either_type, TRSDOS2_FAMILY, .kill = KILL_CLEARS_FLAGS},
    [DOS_NEWDOS80] = {&trsdos_types[DOS_NEWDOS80], .design = &model1, .scheme = SCHEME_LUMPS,
                      .kill = KILL_CLEARS_ACTIVE, .overlays = 22, .reserved_slots = 2, .usual_tracks = 40,
                      .version = 0x82, .updated_flag = 0x20, .no_shrink_flag = 0x40},
    [DOS_TRSDOS13] = {&trsdos_types[DOS_TRSDOS13], .design = &model3, .scheme = SCHEME_MODEL3,
                      .dating = DATING_MONTH, .kill = KILL_WIPES, .usual_tracks = 40,
                      .usually_double_density = true},
    [DOS_LDOS] = {&trsdos_types[DOS_LDOS], LDOS_FAMILY, .version = 0x53},
    [DOS_TRSDOS6] = {&trsdos_types[DOS_TRSDOS6], LDOS_FAMILY, .version = 0x63, .model4 = true},
};

const struct dos *trsdos_dos_of(const struct fs_type *type)
{
    const struct dos *dos = trsdos_doses;

    while (dos->type != type && dos < &trsdos_doses[DOS_COUNT - 1]) {
        dos++;
    }
    return dos;
}
