/* NEWDOS/80's PDRIVE table. */
#include "fs/trsdos/pdrive.h"

#include "base/bytes.h"

enum {
    ROWS = 10,
    ROW_SIZE = 16,

    ROW_DIRECTORY_LUMP = 0x0,
    ROW_LUMPS = 0x1,
    ROW_CONTROLLER = 0x2, /* worked out from the interface and the step rate */
    ROW_TC = 0x3,
    ROW_SPT = 0x4,
    ROW_GPL = 0x5,
    ROW_FLAGS = 0x7,
    ROW_DDSL = 0x8,
    ROW_DDGA = 0x9,
    ROW_TSR = 0xC,
    ROW_TI = 0xD,
    ROW_TD = 0xF,

    FLAG_DOUBLE_DENSITY = 0x01,
    FLAG_TRACK_0_SKIPPED = 0x02,
    FLAG_TWO_SIDES = 0x40,
    TD_TWO_SIDES = 2,
    TD_DOUBLE_DENSITY = 4,

    /* TI=A, the standard interface, and TI=CK, a doubler with a single-density track 0, at the slowest step.
     */
    TI_STANDARD = 0x0001,
    CONTROLLER_STANDARD = 0x07,
    TI_DOUBLER = 0x0404,
    CONTROLLER_DOUBLER = 0x53,
    TSR_SLOWEST = 3,

    MAX_SPARE_TRACKS = 3, /* that an imager reads past the last one */
};

static unsigned tracks_of(const struct layout *layout)
{
    return layout->disk->geometry.tracks - layout->first_track;
}

static bool fits(const struct layout *layout, const uint8_t *row)
{
    bool cut_short = layout->disk->flaw[0] != '\0';

    return row[ROW_SPT] == trsdos_cylinder_sectors(layout) && row[ROW_GPL] == layout->lump_granules &&
           row[ROW_DDSL] == layout->directory_lump && row[ROW_LUMPS] > layout->directory_lump &&
           row[ROW_LUMPS] <= MAX_LUMPS && row[ROW_TC] + (unsigned)MAX_SPARE_TRACKS >= tracks_of(layout) &&
           (row[ROW_TC] <= tracks_of(layout) || cut_short);
}

unsigned trsdos_pdrive_lumps(const struct layout *layout)
{
    const uint8_t *row = disk_salvage(layout->disk, trsdos_index(layout, SETTINGS_SECTOR));

    for (unsigned i = 0; row && i < ROWS; i++, row += ROW_SIZE) {
        if (fits(layout, row)) {
            return row[ROW_LUMPS];
        }
    }
    return 0;
}

void trsdos_pdrive_make_table(const struct layout *layout, uint8_t *sector)
{
    memset(sector, 0, SECTOR_SIZE);
    for (uint8_t *row = sector; row < sector + (size_t)ROWS * ROW_SIZE; row += ROW_SIZE) {
        row[ROW_CONTROLLER] = layout->first_track ? CONTROLLER_DOUBLER : CONTROLLER_STANDARD;
        row[ROW_FLAGS] = (uint8_t)((layout->disk->geometry.double_density ? FLAG_DOUBLE_DENSITY : 0) |
                                   (layout->first_track ? FLAG_TRACK_0_SKIPPED : 0) |
                                   (layout->sides > 1 ? FLAG_TWO_SIDES : 0));
        row[ROW_TSR] = TSR_SLOWEST;
        put_le16(row + ROW_TI, layout->first_track ? TI_DOUBLER : TI_STANDARD);
        row[ROW_TD] = (uint8_t)((layout->disk->geometry.double_density ? TD_DOUBLE_DENSITY : 0) |
                                (layout->sides > 1 ? TD_TWO_SIDES : 0));
        trsdos_pdrive_put_geometry(layout, row);
    }
}

void trsdos_pdrive_put_geometry(const struct layout *layout, uint8_t *row)
{
    row[ROW_DIRECTORY_LUMP] = row[ROW_DDSL] = (uint8_t)layout->directory_lump;
    row[ROW_LUMPS] = (uint8_t)trsdos_lumps(layout);
    row[ROW_TC] = (uint8_t)tracks_of(layout);
    row[ROW_SPT] = (uint8_t)trsdos_cylinder_sectors(layout);
    row[ROW_GPL] = (uint8_t)layout->lump_granules;
    row[ROW_DDGA] = (uint8_t)trsdos_directory_granules(layout);
}
