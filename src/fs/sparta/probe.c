#include "fs/sparta/probe.h"

#include <stdlib.h>

#include "container/atari/atari.h"
#include "fs/sparta/bitmap.h"
#include "fs/sparta/directory.h"

enum {
    /* Above any score of DOS 2, whose directory may survive in what are free sectors here. */
    PROVEN = 100,
    FILES_TRIED = 16,
};

const struct fs_type sparta_types[] = {{"sparta", "SpartaDOS"}, {NULL, NULL}};

static const struct name_rules sparta_names = {
    .stem_size = STEM_SIZE, .extension_size = EXTENSION_SIZE, .punctuation = "_"};

/* What bears sector 1 out. */
struct evidence {
    bool listed;    /* the root has a header */
    bool directory; /* which has no parent, and a length of whole records that its map has sectors for */
    bool bitmap;    /* marks itself, sector 1 and the root used */
    bool file;      /* one has just the sectors that its length needs; looked for only if need be */
};

static bool has_whole_file(struct sdfs *sdfs, const struct directory *root)
{
    bool found = false;

    for (uint32_t number = 1; number < MIN(root->count, FILES_TRIED) && !found; number++) {
        const uint8_t *record = directory_record(root, number);
        struct chain chain = sparta_chain(sdfs, record_map(record));

        found = record_is_live(record) && chain.fault == CHAIN_SOUND && chain.unlinked == 0 &&
                chain.data.count > 0 &&
                ((record[RECORD_FLAGS] & FLAG_FOLDER) ||
                 chain.data.count == sparta_places(sdfs, record_length(record)));
        sparta_chain_free(&chain);
    }
    return found;
}

static bool bitmap_knows_structures(const struct sdfs *sdfs)
{
    for (uint32_t sector = sdfs->bitmap; sector < sdfs->bitmap + sdfs->bitmap_sectors; sector++) {
        if (!sparta_sector(sdfs, sector) || sparta_is_marked_free(sdfs, sector)) {
            return false;
        }
    }
    return !sparta_is_marked_free(sdfs, 1) && !sparta_is_marked_free(sdfs, sdfs->root);
}

static struct evidence gather(struct sdfs *sdfs)
{
    struct directory root = sparta_directory(sdfs, sdfs->root);
    struct evidence evidence = {.listed = root.count > 0, .bitmap = bitmap_knows_structures(sdfs)};

    evidence.directory = root.whole && root.chain.unlinked == 0 && record_map(root.bytes.data) == 0 &&
                         root.bytes.size % RECORD_SIZE == 0;
    evidence.file = !(evidence.directory && evidence.bitmap) && has_whole_file(sdfs, &root);
    sparta_directory_free(&root);
    return evidence;
}

unsigned sparta_probe(struct disk *disk, const struct fs_type *type)
{
    struct sdfs sdfs;
    struct evidence evidence = {0};

    if (sparta_layout_load(disk, type != NULL, &sdfs)) {
        evidence = gather(&sdfs);
    }
    sparta_layout_free(&sdfs);
    if (evidence.file || (evidence.directory && evidence.bitmap)) {
        return PROVEN + (atari_stated_sector_size(disk_read(disk, 0)) == disk->geometry.sector_size);
    }
    return evidence.directory || (type && evidence.listed);
}

const char *sparta_identify(struct disk *disk)
{
    const uint8_t *boot = disk_read(disk, 0);
    struct sdfs sdfs;

    if (!boot || !atari_has_sparta_boot(boot)) {
        return NULL;
    }
    return disk->container->has_magic || disk->geometry.sectors == ATARI_USUAL_SECTORS ||
                   sparta_layout_load(disk, false, &sdfs)
               ? "a SpartaDOS disk whose first sector or main directory is ruined"
               : NULL;
}

static void judge_hazard(struct fs *fs, struct sdfs *sdfs)
{
    struct evidence evidence = gather(sdfs);
    const uint8_t *header = sparta_sector(sdfs, 1);

    if (atari_stated_sector_size(header) != sdfs->sector_size) {
        fs->write_hazard = "its first sector gives an unknown version of SpartaDOS, or another sector size";
    } else if (!evidence.directory && !evidence.file) {
        fs->write_hazard = "its main directory is damaged, and no file bears it out";
    } else if (sdfs->version != VERSION_1_1 && header[HEADER_LOCK] == DISK_LOCKED) {
        fs->write_hazard = "the disk has been locked with SpartaDOS's LOCK command";
    } else if (!evidence.bitmap) {
        fs->write_hazard = "its bitmap is unreadable, or calls the DOS's own sectors free";
        fs->hazard_mendable = evidence.directory;
    }
}

int sparta_open(struct fs *fs, struct error *error)
{
    struct sdfs *sdfs = mem_alloc(1, sizeof *sdfs);

    fs->state = sdfs;
    if (!sparta_layout_load(fs->disk, true, sdfs)) {
        return fail(error, ENOTSUP, "the first sector does not describe a SpartaDOS disk");
    }
    sdfs->fs = fs;
    fs->type = sparta_types;
    fs->names = &sparta_names;
    fs->boot_sectors = sdfs->boot_sectors;
    fs->has_folders = true;
    fs->has_dates = true;
    judge_hazard(fs, sdfs);
    return 0;
}

void sparta_close(struct fs *fs)
{
    if (fs->state) {
        sparta_layout_free(fs->state);
        free(fs->state);
    }
}
