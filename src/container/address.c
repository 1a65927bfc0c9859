/* How people name a sector. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "container/disk.h"

enum {
    MAX_PARTS = 3 /* track, side, sector */
};

struct sector_name disk_sector_name(const struct disk *disk, uint32_t index)
{
    const struct geometry *geometry = &disk->geometry;
    struct sector_name name;

    if (geometry->numbered_through) {
        snprintf(name.text, sizeof name.text, "%s %u", geometry->family == FAMILY_APPLE ? "block" : "sector",
                 index + geometry->first_sector);
        return name;
    }
    unsigned track = index / geometry->track_sectors;
    unsigned sector = index % geometry->track_sectors + geometry->first_sector;
    if (geometry->sides > 1) {
        snprintf(name.text, sizeof name.text, "track %u side %u sector %u", track / geometry->sides,
                 track % geometry->sides, sector);
    } else {
        snprintf(name.text, sizeof name.text, "track %u sector %u", track, sector);
    }
    return name;
}

/* Reads decimal, $hex or 0xhex numbers between separators. Returns how many, or 0 for other text. */
static size_t read_parts(const char *text, unsigned long parts[MAX_PARTS])
{
    size_t count = 0;

    for (text += strspn(text, "TtSs"); *text; text += strspn(text, "/,:. SsHh")) {
        size_t prefix = *text == '$' ? 1 : strncmp(text, "0x", 2) == 0 ? 2 : 0;
        char *end;

        text += prefix;
        if (count == MAX_PARTS || !(prefix ? isxdigit : isdigit)((unsigned char)*text)) {
            return 0;
        }
        unsigned long number = strtoul(text, &end, prefix ? 16 : 10);
        parts[count++] = MIN(number, UINT32_MAX);
        text = end;
    }
    return count;
}

/* The index of the sector, or one that no disk has. */
static uint64_t locate(const struct geometry *geometry, const unsigned long *parts, size_t count)
{
    if (count == 1) {
        return (uint64_t)parts[0] - (geometry->numbered_through ? geometry->first_sector : 0);
    }
    uint64_t side = count == MAX_PARTS ? parts[1] : 0;
    uint64_t sector = (uint64_t)parts[count - 1] - geometry->first_sector;
    if (side >= geometry->sides || sector >= geometry->track_sectors) {
        return UINT64_MAX;
    }
    return ((uint64_t)parts[0] * geometry->sides + side) * geometry->track_sectors + sector;
}

int disk_parse_sector(const struct disk *disk, const char *text, uint32_t *index, struct error *error)
{
    unsigned long parts[MAX_PARTS];
    size_t count = read_parts(text, parts);

    if (count == 0) {
        return fail(error, EINVAL, "not a sector; give a number, TRACK/SECTOR or TRACK/SIDE/SECTOR");
    }
    uint64_t found = locate(&disk->geometry, parts, count);
    if (found >= disk->geometry.sectors) {
        return fail(error, ERANGE, "no such sector; the disk runs from %s to %s",
                    disk_sector_name(disk, 0).text, disk_sector_name(disk, disk->geometry.sectors - 1).text);
    }
    *index = (uint32_t)found;
    return 0;
}
