/* The Volume Table of Contents: its fields, its bitmap, and DOS's order of allocation. */
#ifndef FLOP_FS_DOS33_VTOC_H
#define FLOP_FS_DOS33_VTOC_H

#include "fs/dos33/layout.h"

enum {
    VTOC_MARK = 0x00,
    VTOC_RELEASE = 0x03,
    VTOC_VOLUME = 0x06,
    VTOC_LIST_PAIRS = 0x27,
    VTOC_LAST_TRACK = 0x30,
    VTOC_DIRECTION = 0x31,
    VTOC_TRACKS = 0x34,
    VTOC_SECTORS = 0x35,
    VTOC_SECTOR_SIZE = 0x36,
    VTOC_BITMAP = 0x38,
};

/* The VTOC's bytes; zeros if it has none. */
const uint8_t *dos33_vtoc_read(const struct dos *dos);

/* Whether a VTOC's count of tracks is one that DOS can work with. */
bool dos33_vtoc_tracks_plausible(const uint8_t *vtoc);

bool dos33_vtoc_is_free(const struct dos *dos, uint32_t sector);

/* Does nothing for a sector that the bitmap does not cover. */
int dos33_vtoc_mark(struct dos *dos, uint32_t sector, bool used);

/* Takes the sector that DOS would take next for a file that is filling `*track`, which starts as 0.
 * NO_SECTOR if the disk is full. */
uint32_t dos33_vtoc_allocate(struct dos *dos, unsigned *track);

/* Needs fs->claims. */
const struct space *dos33_vtoc_space(struct dos *dos);

/* Reads a volume number as a person types it. */
int dos33_vtoc_parse_volume(const char *text, uint8_t *volume, struct error *error);

/* Members of `struct backend`. */
enum allocation dos33_allocation(struct fs *fs, uint32_t sector);
int dos33_set_allocation(struct fs *fs, uint32_t sector, bool used);
extern const struct disk_attribute dos33_disk_attributes[];

#endif
