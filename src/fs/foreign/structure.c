/* Foreign formats, known by fields that agree with each other or with the size of the file. */
#include "fs/foreign/structure.h"

#include <strings.h>

#include "base/bytes.h"

enum {
    BLOCK_SIZE = 512,
    KEY_BLOCK = 2 * BLOCK_SIZE, /* where all of Apple's block file systems start */
};

static bool has_extension(struct image *image, const char *extension)
{
    const char *dot = strrchr(image_name(image), '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool foreign_is_teledisk(struct image *image)
{
    enum {
        SEQUENCE = 2,
        CRC = 10,
        POLYNOMIAL = 0xA097
    };
    const uint8_t *header = image_at(image, 0, CRC + 2);
    if (!header || (memcmp(header, "TD", 2) != 0 && memcmp(header, "td", 2) != 0)) {
        return false;
    }
    unsigned crc = 0;
    for (size_t i = 0; i < CRC; i++) {
        crc ^= (unsigned)header[i] << 8;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc << 1 ^ (crc & 0x8000 ? POLYNOMIAL : 0)) & UINT16_MAX;
        }
    }
    return crc == get_le16(header + CRC) || (header[SEQUENCE] == 0 && has_extension(image, "td0"));
}

bool foreign_is_supercard(struct image *image)
{
    enum {
        FIRST_TRACK = 6,
        LAST_TRACK = 7,
        MOST_TRACKS = 168
    };
    const uint8_t *header = image_at(image, 0, LAST_TRACK + 1);
    return header && memcmp(header, "SCP", 3) == 0 && header[FIRST_TRACK] <= header[LAST_TRACK] &&
           header[LAST_TRACK] < MOST_TRACKS && header[FIRST_TRACK] < ' ';
}

bool foreign_is_ape(struct image *image)
{
    enum {
        SECTORS = 0,
        MAGIC = 2,
        HEADER_SIZE = 16,
        RECORD_SIZE = 140
    };
    const uint8_t *header = image_at(image, 0, HEADER_SIZE);
    return header && header[MAGIC] == 'P' &&
           image_size(image) == HEADER_SIZE + (size_t)get_be16(header + SECTORS) * RECORD_SIZE;
}

struct commodore {
    const char *extension;
    size_t sectors;
    size_t header;   /* its sector, counted from the start of the image */
    uint8_t track;   /* of the header, which links to the directory on the same one */
    uint8_t version; /* of the DOS */
};

/* An image may end in an error code for each sector. */
static bool is_commodore(struct image *image, struct commodore drive)
{
    enum {
        SECTOR_SIZE = 256,
        LINK_TRACK = 0,
        REVISION = 2
    };
    size_t size = image_size(image);
    if (size != drive.sectors * SECTOR_SIZE && size != drive.sectors * (SECTOR_SIZE + 1)) {
        return false;
    }
    const uint8_t *header = image_at(image, drive.header * SECTOR_SIZE, SECTOR_SIZE);
    return has_extension(image, drive.extension) ||
           (header && header[LINK_TRACK] == drive.track && header[REVISION] == drive.version);
}

/* Of 35, 40 or 42 tracks. */
bool foreign_is_d64(struct image *image)
{
    return is_commodore(image, (struct commodore){"d64", 683, 357, 18, 'A'}) ||
           is_commodore(image, (struct commodore){"d64", 768, 357, 18, 'A'}) ||
           is_commodore(image, (struct commodore){"d64", 802, 357, 18, 'A'});
}

bool foreign_is_d71(struct image *image)
{
    return is_commodore(image, (struct commodore){"d71", 1366, 357, 18, 'A'});
}

bool foreign_is_d81(struct image *image)
{
    return is_commodore(image, (struct commodore){"d81", 3200, 1560, 40, 'D'});
}

bool foreign_is_adf(struct image *image)
{
    enum {
        CYLINDER_SIZE = 22 * BLOCK_SIZE,
        CYLINDERS = 80,
        KIND = 3,
        KINDS = 8
    };
    const uint8_t *boot = image_at(image, 0, KIND + 1);
    size_t size = image_size(image);
    return boot && size % CYLINDER_SIZE == 0 && size / CYLINDER_SIZE >= CYLINDERS &&
           ((memcmp(boot, "DOS", 3) == 0 && boot[KIND] < KINDS) || has_extension(image, "adf"));
}

bool foreign_is_msa(struct image *image)
{
    enum {
        MAGIC = 0,
        SECTORS = 2,
        LAST_SIDE = 4,
        FIRST_TRACK = 6,
        LAST_TRACK = 8,
        MOST_SECTORS = 44,
        MOST_TRACKS = 87
    };
    const uint8_t *header = image_at(image, 0, LAST_TRACK + 2);
    return header && get_be16(header + MAGIC) == 0x0E0F && get_be16(header + SECTORS) > 0 &&
           get_be16(header + SECTORS) <= MOST_SECTORS && get_be16(header + LAST_SIDE) <= 1 &&
           get_be16(header + FIRST_TRACK) <= get_be16(header + LAST_TRACK) &&
           get_be16(header + LAST_TRACK) < MOST_TRACKS;
}

static bool is_power_of_two(unsigned number)
{
    return number != 0 && (number & (number - 1)) == 0;
}

bool foreign_is_fat(struct image *image)
{
    enum {
        SECTOR_SIZE = 11,
        CLUSTER_SECTORS = 13,
        RESERVED = 14,
        FATS = 16,
        SECTORS = 19,
        MANY_SECTORS = 32
    };
    const uint8_t *boot = image_at(image, 0, BLOCK_SIZE);
    if (!boot) {
        return false;
    }
    unsigned sector_size = get_le16(boot + SECTOR_SIZE);
    uint64_t sectors = get_le16(boot + SECTORS) ? get_le16(boot + SECTORS) : get_le32(boot + MANY_SECTORS);
    uint64_t size = sectors * sector_size;

    /* Images often have a few tracks more or less than were formatted. */
    return sector_size >= BLOCK_SIZE && is_power_of_two(sector_size) &&
           is_power_of_two(boot[CLUSTER_SECTORS]) && get_le16(boot + RESERVED) > 0 &&
           (boot[FATS] == 1 || boot[FATS] == 2) &&
           MAX(size, image_size(image)) - MIN(size, image_size(image)) <= size / 8;
}

/* The ST uses FAT, but has no need of the 8086 jump with which a PC's boot sector starts. Its games have no
 * FAT. */
bool foreign_is_st(struct image *image)
{
    enum {
        JUMP_SHORT = 0xEB,
        JUMP_NEAR = 0xE9,
        SMALLEST = 360 * BLOCK_SIZE
    };
    const uint8_t *boot = image_at(image, 0, 1);
    if (has_extension(image, "st") && image_size(image) % BLOCK_SIZE == 0 && image_size(image) >= SMALLEST) {
        return true;
    }
    return boot && *boot != JUMP_SHORT && *boot != JUMP_NEAR && foreign_is_fat(image);
}

bool foreign_is_macintosh(struct image *image)
{
    enum {
        HFS = 0x4244,
        MFS = 0xD2D7,
        UNITS = 18,
        UNIT_SIZE = 20
    };
    const uint8_t *key = image_at(image, KEY_BLOCK, BLOCK_SIZE);
    if (!key || (get_be16(key) != HFS && get_be16(key) != MFS)) {
        return false;
    }
    uint64_t size = (uint64_t)get_be16(key + UNITS) * get_be32(key + UNIT_SIZE);
    return size > 0 && size <= image_size(image) && get_be32(key + UNIT_SIZE) % BLOCK_SIZE == 0;
}

bool foreign_is_elf(struct image *image)
{
    enum {
        CLASS = 4,
        BYTE_ORDER_MARK = 5,
        REVISION = 6
    };
    const uint8_t *header = image_at(image, 0, REVISION + 1);
    return header && memcmp(header, "\177ELF", 4) == 0 && (header[CLASS] == 1 || header[CLASS] == 2) &&
           (header[BYTE_ORDER_MARK] == 1 || header[BYTE_ORDER_MARK] == 2) && header[REVISION] == 1;
}

bool foreign_is_bmp(struct image *image)
{
    enum {
        FILE_SIZE = 2
    };
    const uint8_t *header = image_at(image, 0, FILE_SIZE + 4);
    return header && memcmp(header, "BM", 2) == 0 && get_le32(header + FILE_SIZE) == image_size(image);
}
