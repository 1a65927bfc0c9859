/* The containers of Atari 8-bit disks, and the shape that they all give a disk. */
#ifndef FLOP_CONTAINER_ATARI_ATARI_H
#define FLOP_CONTAINER_ATARI_ATARI_H

#include "container/container.h"

enum {
    ATARI_SINGLE_SIZE = 128, /* of a sector in single and enhanced density */
    ATARI_DOUBLE_SIZE = 256,
    ATARI_HARD_DISK_SIZE = 512,
    ATARI_TRACKS = 40,
    ATARI_TRACK_SECTORS = 18,
    ATARI_ENHANCED_TRACK_SECTORS = 26,
    ATARI_USUAL_SECTORS = ATARI_TRACKS * ATARI_TRACK_SECTORS,
    ATARI_ENHANCED_SECTORS = ATARI_TRACKS * ATARI_ENHANCED_TRACK_SECTORS,
    ATARI_MAX_SECTORS = 65535,
    ATARI_BOOT_SECTORS = 3, /* the ROM reads these as 128 bytes in any density */
};

extern const struct container atr_container, atx_container, dcm_container;
extern const struct container xfd_double_container, xfd_single_container;
extern const struct container atari_hfe_container, atari_imd_container;

/* A drive is asked for sectors by number alone, so the tracks are only a guess that makes a good map. */
struct geometry atari_geometry(uint32_t sectors, unsigned sector_size);

/* The size of sector that the first sector of a SpartaDOS disk states, which is all that a bare image has to
 * go by; 0 for any other disk. And the byte that states it. */
unsigned atari_stated_sector_size(const uint8_t *first_sector);
uint8_t atari_sector_size_code(unsigned sector_size);

/* Whether the first sector has the marks of SpartaDOS's. */
bool atari_has_sparta_boot(const uint8_t *boot);

#endif
