#include "fs/pascal/probe.h"

#include <stdlib.h>

#include "container/apple/apple.h"
#include "fs/pascal/directory.h"

enum {
    HEADER_POINTS = 8, /* its fields bear each other out in more ways than any one entry's do */

    /* What it takes to know the VTOC of DOS 3.3. */
    VTOC_SECTOR = 17 * DOS33_SECTORS,
    VTOC_CATALOG_TRACK = 0x01,
    VTOC_CATALOG_SECTOR = 0x02,
    VTOC_TRACKS = 0x34,
    VTOC_SECTORS = 0x35,
};

const struct fs_type pascal_types[] = {{"pascal", "Apple Pascal"}, {NULL, NULL}};

static const struct name_rules names = {
    .stem_size = NAME_SIZE,
    .any_first = true,
    .punctuation = "!\"&'()+-./;<>@\\]^_`{|}",
    .unique = true,
};

/* How many entries have a name, and a place in the volume. */
static unsigned count_sound(const struct pascal *pascal)
{
    unsigned sound = 0;
    for (const struct record *record = pascal->directory.files;
         record < pascal->directory.files + pascal->count; record++) {
        sound += pascal_name_is_sound(record, NAME_SIZE) && pascal_is_in_range(pascal, record) &&
                 record_run(record).first >= pascal->room.first;
    }
    return sound;
}

/* How many of the first entries lie one after another, each with all its fields as Pascal writes them. */
static unsigned count_in_order(const struct pascal *pascal)
{
    unsigned count = 0;
    for (uint32_t end = DIRECTORY_END; count < pascal->count; count++) {
        const struct record *record = &pascal->directory.files[count];
        struct run run = record_run(record);
        unsigned last_bytes = get_le16(record->bytes + RECORD_LAST_BYTES);
        if (!pascal_name_is_sound(record, NAME_SIZE) || run.first < end || run.end <= run.first ||
            run.end > block_count(pascal->disk) || last_bytes < 1 || last_bytes > BLOCK_SIZE) {
            break;
        }
        end = run.end;
    }
    return count;
}

static bool has_vtoc(struct disk *disk)
{
    const uint8_t *vtoc = apple_has_blocks(&disk->geometry) ? NULL : disk_read(disk, VTOC_SECTOR);
    return vtoc && vtoc[VTOC_SECTORS] == DOS33_SECTORS && vtoc[VTOC_TRACKS] >= APPLE_USUAL_TRACKS &&
           vtoc[VTOC_TRACKS] <= APPLE_MAX_TRACKS && vtoc[VTOC_CATALOG_TRACK] > 0 &&
           vtoc[VTOC_CATALOG_TRACK] < vtoc[VTOC_TRACKS] && vtoc[VTOC_CATALOG_SECTOR] < DOS33_SECTORS;
}

unsigned pascal_probe(struct disk *disk, const struct fs_type *type)
{
    struct pascal pascal = {0};
    if (!pascal_load(disk, &pascal)) {
        return 0;
    }
    unsigned sound = count_sound(&pascal);
    if (!pascal_header_is_sound(&pascal)) {
        /* Whole entries show a directory whose header has been damaged. */
        return count_in_order(&pascal) >= (type ? 1 : 3) ? 1 : 0;
    }
    if (!type && sound == 0 && pascal_total(&pascal) != block_count(disk) &&
        (pascal.count > 0 || pascal_total(&pascal) > block_count(disk))) {
        return 0;
    }
    /* A disk that is DOS 3.3's too opens as that. */
    return !type && has_vtoc(disk) ? 1 : HEADER_POINTS + sound + (pascal_total(&pascal) == block_count(disk));
}

static const char *find_hazard(const struct pascal *pascal)
{
    if (pascal->readable < DIRECTORY_BLOCKS) {
        return "part of its directory cannot be read";
    }
    if (!pascal_header_is_sound(pascal)) {
        return "the header of its directory is damaged, so its size and the number of its files are a guess";
    }
    if (2 * count_sound(pascal) < pascal->count) {
        return "most of its directory is damaged, so the free space is a guess";
    }
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        struct run run = record_run(&pascal->directory.files[slot]);
        if (run.first > run.end) {
            return "a file ends before it starts, so which blocks are its own and which are free is a guess";
        }
    }
    if (pascal->fs->neighbour && pascal_is_free(pascal, block_of_sector(pascal->disk, VTOC_SECTOR))) {
        return "it also has a DOS 3.3 catalog, in blocks that Pascal calls free";
    }
    return NULL;
}

int pascal_open(struct fs *fs, struct error *error)
{
    struct pascal *pascal = mem_alloc(1, sizeof *pascal);
    fs->state = pascal;
    fs->type = pascal_types;
    fs->names = &names;
    fs->has_dates = true;
    block_set_units(fs);
    if (!pascal_load(fs->disk, pascal)) {
        return fail(error, EIO, "the directory cannot be read");
    }
    if (get_le16(pascal->directory.header.bytes + HEADER_FILES) > MAX_FILES) {
        pascal->count = count_in_order(pascal);
    }
    pascal->fs = fs;
    fs->neighbour = has_vtoc(fs->disk) ? "a DOS 3.3 disk" : NULL;
    fs->write_hazard = find_hazard(pascal);
    return 0;
}

void pascal_close(struct fs *fs)
{
    if (fs->state) {
        free(pascal_of(fs)->flawed.items);
    }
    free(fs->state);
}
