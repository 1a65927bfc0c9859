/* The shape of an Atari disk. */
#include "base/bytes.h"
#include "container/atari/atari.h"

enum {
    FLOPPY_MAX_TRACKS = 160,
    HARD_DISK_TRACK_SECTORS = 64,
    HARD_DISK_MAX_TRACKS = 256,

    BOOT_JUMP = 6,
    SPARTA_ENTRY_LOW = 0x80,
    SPARTA_SIZE_CODE = 31,
    SPARTA_VERSION = 32,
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

uint8_t atari_sector_size_code(unsigned sector_size)
{
    return (uint8_t)(sector_size == ATARI_SINGLE_SIZE ? sector_size : sector_size / ATARI_HARD_DISK_SIZE);
}

unsigned atari_stated_sector_size(const uint8_t *first_sector)
{
    uint8_t version = first_sector[SPARTA_VERSION];
    bool known = version == 0x11 || version == 0x20 || version == 0x21;
    for (unsigned size = ATARI_SINGLE_SIZE; known && size <= ATARI_HARD_DISK_SIZE; size *= 2) {
        if (first_sector[SPARTA_SIZE_CODE] == atari_sector_size_code(size)) {
            return size;
        }
    }
    return 0;
}

bool atari_has_sparta_boot(const uint8_t *boot)
{
    unsigned size = atari_stated_sector_size(boot);
    return memcmp(boot + BOOT_JUMP, "\x4C\x80\x30", 3) == 0 ||
           memcmp(boot + BOOT_JUMP, "\x4C\x40\x04", 3) == 0 ||
           (boot[BOOT_JUMP + 1] == SPARTA_ENTRY_LOW && size != 0 && size <= ATARI_DOUBLE_SIZE);
}
