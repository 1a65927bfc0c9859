/* Writing a sample disk in any container, also in those that the library only reads. */
#include "fuzz/writers.h"

#include <zlib.h>

#include "base/bytes.h"

/* Each ATX track is a header, a list of sectors, and their bytes. */
static void add_atx(struct disk *disk, struct buf *out)
{
    const struct geometry *geometry = &disk->geometry;
    size_t list_size = 8 + 8 * geometry->track_sectors;
    uint8_t *header = buf_extend(out, 48);

    put_be32(header, 0x41543858); /* "AT8X" */
    header[18] = geometry->double_density ? 2 : geometry->track_sectors > 18;
    put_le32(header + 28, 48);
    for (unsigned track = 0; track < geometry->tracks; track++) {
        size_t data = 32 + list_size;
        size_t size = data + geometry->track_sectors * geometry->sector_size;
        uint8_t *record = buf_extend(out, size);
        put_le32(record, size);
        record[8] = (uint8_t)track;
        put_le16(record + 10, geometry->track_sectors);
        put_le32(record + 20, 32);
        put_le32(record + 32, list_size);
        record[36] = 1;
        for (unsigned i = 0; i < geometry->track_sectors; i++, data += geometry->sector_size) {
            record[40 + 8 * i] = (uint8_t)(i + 1);
            put_le32(record + 44 + 8 * i, data);
            memcpy(record + data, disk_read(disk, track * geometry->track_sectors + i),
                   geometry->sector_size);
        }
    }
}

/* One DCM pass, with a raw record for each sector that is not blank. */
static void add_dcm(struct disk *disk, struct buf *out)
{
    const struct geometry *geometry = &disk->geometry;

    buf_add_byte(out, 0xfa);
    buf_add_byte(out, geometry->double_density ? 0xa1 : geometry->track_sectors > 18 ? 0xc1 : 0x81);
    for (uint32_t i = 0; i < geometry->sectors; i++) {
        if (!all_bytes(disk_read(disk, i), geometry->sector_size, 0)) {
            put_le16(buf_extend(out, 2), i + 1);
            buf_add_byte(out, 0x47);
            buf_add(out, disk_read(disk, i), geometry->sector_size);
        }
    }
    put_le16(buf_extend(out, 2), 0x45);
    buf_add_byte(out, 0x45);
}

/* Turns some tracks of a new WOZ into flux, as an emulator does when it writes them. */
static void add_flux(struct buf *woz)
{
    enum {
        CRC = 8,
        INFO = 20,
        TMAP = 88,
        TRKS = 256,
        MAP_SIZE = 160,
        BLOCK = 512,
        TICKS_A_CELL = 32,
    };
    static const size_t tracks[] = {0, 17, 18};
    uint8_t map[MAP_SIZE];

    memset(map, 0xff, sizeof map);
    for (size_t i = 0; i < COUNT_OF(tracks); i++) {
        size_t index = map[4 * tracks[i]] = woz->data[TMAP + 4 * tracks[i]];
        size_t record = TRKS + 8 * index;
        size_t bits = (size_t)get_le16(woz->data + record) * BLOCK;
        size_t start = woz->size;

        for (uint32_t bit = 0, cells = 1; bit < get_le32(woz->data + record + 4); bit++, cells++) {
            if (woz->data[bits + bit / 8] & 0x80 >> bit % 8) {
                buf_add_byte(woz, (uint8_t)(cells * TICKS_A_CELL));
                cells = 0;
            }
        }
        size_t blocks = pieces(woz->size - start, BLOCK);
        put_le16(woz->data + record, start / BLOCK);
        put_le16(woz->data + record + 2, blocks);
        put_le32(woz->data + record + 4, woz->size - start);
        put_le16(woz->data + INFO + 48, blocks);
        buf_resize(woz, start + blocks * BLOCK);
    }
    woz->data[INFO] = 3;
    put_le16(woz->data + INFO + 46, woz->size / BLOCK);
    put_le32(woz->data + TRKS - 4, woz->size - TRKS);
    buf_add_text(woz, "FLUX");
    put_le32(buf_extend(woz, 4), sizeof map);
    buf_add(woz, map, sizeof map);
    put_le32(woz->data + CRC, crc32(0, woz->data + CRC + 4, (uInt)(woz->size - CRC - 4)));
}

/* What a container without a header may read, though it would not make it. */
static void add_dump(struct disk *disk, struct buf *out)
{
    for (uint32_t i = 0; i < disk->geometry.sectors; i++) {
        const uint8_t *bytes = disk_read(disk, i);
        buf_add(out, bytes, bytes ? disk->geometry.sector_size : 0);
    }
}

/* A container with no `create` needs a line here, unless it takes a bare dump. */
static const struct {
    const char *path;
    unsigned tracks;
    void (*add)(struct disk *disk, struct buf *out);
} writers[] = {
    {"a.atx", 40, add_atx},
    {"a.dcm", 40, add_dcm},
};

bool write_in_container(struct disk *disk, const struct container *container, struct buf *out)
{
    if (container->create && container->create(disk, out, NULL) == 0) {
        if (container_suits_path(container, "a.woz")) {
            add_flux(out);
        }
        return true;
    }
    out->size = 0;
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        if (container_suits_path(container, writers[i].path)) {
            if (disk->geometry.sectors != writers[i].tracks * disk->geometry.track_sectors) {
                return false;
            }
            writers[i].add(disk, out);
            return true;
        }
    }
    if (!container->has_magic) {
        add_dump(disk, out);
    }
    return !container->has_magic;
}
