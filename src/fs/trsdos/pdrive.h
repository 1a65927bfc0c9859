/* NEWDOS/80's PDRIVE table. Its ten rows describe a machine's drives, so any of them, or none, may fit. */
#ifndef FLOP_FS_TRSDOS_PDRIVE_H
#define FLOP_FS_TRSDOS_PDRIVE_H

#include "fs/trsdos/layout.h"

/* The lumps of the first row that fits the layout and the image, or 0. */
unsigned trsdos_pdrive_lumps(const struct layout *layout);

/* Fills the settings sector of a new data disk with rows that describe it. */
void trsdos_pdrive_make_table(const struct layout *layout, uint8_t *sector);

/* Makes the row of the drive that boots describe the layout, and keeps what it says of the hardware. */
void trsdos_pdrive_put_geometry(const struct layout *layout, uint8_t *row);

#endif
