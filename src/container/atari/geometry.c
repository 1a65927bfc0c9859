/* The shape of an Atari disk. */
#include "base/bytes.h"
#include "container/atari/atari.h"

enum {
    FLOPPY_MAX_TRACKS = 160,
    HARD_DISK_TRACK_SECTORS = 64,
    HARD_DISK_MAX_TRACKS = 256,
};

static unsigned track_sectors(uint32_t sectors, unsigned sector_size)
{
    if (sector_size == ATARI_SINGLE_SIZE && sectors >= 1024 && sectors <= ATARI_ENHANCED_SECTORS) {
        return ATARI_ENHANCED_TRACK_SECTORS;
    }
    if (sectors <= FLOPPY_MAX_TRACKS * ATARI_TRACK_SECTORS) {
        return ATARI_TRACK_SECTORS;
    }
    unsigned count = HARD_DISK_TRACK_SECTORS;
    while (sectors > count * HARD_DISK_MAX_TRACKS) {
        count *= 2;
    }
    return count;
}

struct geometry atari_geometry(uint32_t sectors, unsigned sector_size)
{
    unsigned per_track = track_sectors(sectors, sector_size);
    return (struct geometry){
        .family = FAMILY_ATARI,
        .tracks = (unsigned)pieces(sectors, per_track),
        .sides = 1,
        .track_sectors = per_track,
        .first_sector = 1,
        .numbered_through = true,
        .sectors = sectors,
        .sector_size = sector_size,
        .short_sectors = sector_size == ATARI_DOUBLE_SIZE ? ATARI_BOOT_SECTORS : 0,
        .double_density = sector_size != ATARI_SINGLE_SIZE,
        .enhanced_density = per_track == ATARI_ENHANCED_TRACK_SECTORS,
    };
}
