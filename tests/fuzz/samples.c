/* The fuzzers' first inputs. */
#include "fuzz/samples.h"

#include <ctype.h>

#include "base/bytes.h"
#include "fuzz/target.h"
#include "volume/node.h"

static void put(struct node *folder, const char *name, struct span bytes)
{
    REQUIRE(node_put(folder, name, bytes, &(struct put_options){0}, NULL) == 0);
}

/* The bytes are all alike, so that the mutator looks elsewhere. */
static void put_filler(struct node *folder, const char *name, size_t size, uint8_t byte)
{
    struct buf bytes = {0};

    memset(buf_extend(&bytes, size), byte, size);
    put(folder, name, buf_span(&bytes));
    buf_free(&bytes);
}

static void discard(struct node *folder, const char *name)
{
    struct node *node;

    REQUIRE(node_lookup(folder, name, &node) == 0 && node_remove(node) == 0);
}

static void populate(struct volume *volume)
{
    struct node *root = volume_root(volume);
    struct node *folder;
    char name[16];

    put(volume_view(volume, VIEW_TEXT), "HELLO.BAS", span_of_text("10 PRINT \"HI\"\n"));
    put(volume_view(volume, VIEW_TEXT), "NOTE", span_of_text("A\nB\n"));
    put(root, "CODE", (struct span){(const uint8_t *)"\xff\xff\0\x20\1\x20\x60\0", 8});
    put_filler(root, "EMPTY", 0, 0);
    /* Holes, which give the long file many extents; it needs a second T/S list too. */
    for (int i = 0; i < 10; i++) {
        snprintf(name, sizeof name, "F%d", i);
        put_filler(root, name, 300, (uint8_t)('A' + i));
    }
    for (int i = 0; i < 10; i += 2) {
        snprintf(name, sizeof name, "F%d", i);
        discard(root, name);
    }
    put_filler(root, "LONG", 32000, 'L');
    put_filler(root, "GONE", 600, 'G');
    if (node_make_folder(root, "OUTER", &folder) == 0) {
        REQUIRE(node_make_folder(folder, "INNER", &folder) == 0);
        put_filler(folder, "DEEP", 200, 'D');
    }
    discard(root, "GONE");
}

void sample_of_type(const char *type, struct buf *out)
{
    static const char *const paths[] = {"a.do", "a.d13", "a.atr", "a.jv1", "a.jv3"};
    struct format_request request = {.type = type, .date = {1984, 1, 24, 0, 0}};
    struct buf blank = {0};
    struct image *image;
    struct volume *volume;
    size_t tried = 0;

    while (fs_format(&request, paths[tried], &blank, NULL) < 0) {
        blank.size = 0;
        REQUIRE(++tried < COUNT_OF(paths));
    }
    REQUIRE(image_from_buffer(paths[tried], &blank, 0, &image, NULL) == 0);
    REQUIRE(volume_adopt(image, &(struct volume_options){.writer = "samples"}, &volume, NULL) == 0);
    populate(volume);
    buf_add(out, image_at(image, 0, image_size(image)), image_size(image));
    volume_close(volume);
}

/* The library only reads ATX. Each track is a header, a list of sectors, and their bytes. */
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

/* And DCM. One pass, with a raw record for each sector that is not blank. */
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

bool sample_in_container(struct span image, const struct container *container, struct buf *out)
{
    struct image *opened;
    struct fs *fs;

    REQUIRE(image_from_memory("sample", image, 0, &opened, NULL) == 0 &&
            fs_open(opened, NULL, &fs, NULL) == 0);
    bool made = fs->backend->family == container->family;
    if (made && container->create) {
        made = container->create(fs->disk, out, NULL) == 0;
    } else if (made) {
        (container_suits_path(container, "a.atx") ? add_atx : add_dcm)(fs->disk, out);
    }
    fs_close(fs);
    image_close(opened);
    return made;
}

void sample_container_word(const struct container *container, struct buf *out)
{
    for (const char *at = container->name; *at; at++) {
        if (isalnum((unsigned char)*at)) {
            buf_add_byte(out, (uint8_t)tolower((unsigned char)*at));
        }
    }
}
