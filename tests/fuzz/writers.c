/* Writing a sample disk in any container, also in those that the library only reads. */
#include "fuzz/writers.h"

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

/* What a container without a header may take. */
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
    if (container->create) {
        return container->create(disk, out, NULL) == 0;
    }
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        if (container_suits_path(container, writers[i].path)) {
            if (disk->geometry.sectors != writers[i].tracks * disk->geometry.track_sectors) {
                return false;
            }
            writers[i].add(disk, out);
            return true;
        }
    }
    add_dump(disk, out);
    return true;
}
