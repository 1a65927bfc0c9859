#include "fs/prodos/hazard.h"

#include "fs/prodos/bitmap.h"
#include "fs/prodos/directory.h"
#include "fs/prodos/evidence.h"

static bool is_bitmap_in_reach(const struct prodos *prodos)
{
    bool good = prodos_has_bitmap(prodos);

    for (uint32_t i = 0; good && i < bitmap_blocks(prodos); i++) {
        good = block_is_good(prodos->disk, prodos->bitmap + i) && !prodos->folders[prodos->bitmap + i];
    }
    return good;
}

static bool are_folders_whole(const struct prodos *prodos)
{
    for (uint32_t block = 0; block < prodos->blocks; block++) {
        if (prodos->folders[block] && prodos->folders[block]->breakage != INTACT) {
            return false;
        }
    }
    return true;
}

void prodos_judge_hazard(struct fs *fs)
{
    const struct prodos *prodos = fs->state;
    const struct folder *root = prodos_folder(prodos, ROOT_ID);
    struct record header = prodos_record(prodos, ROOT_BLOCK * BLOCK_SLOTS);
    struct evidence evidence = prodos_weigh(prodos);

    if (evidence.score == 0 || !evidence.shaped || record_storage(&header) != STORAGE_VOLUME_HEADER ||
        header.bytes[HEADER_BLOCK_SLOTS] != BLOCK_SLOTS) {
        fs->write_hazard = "its volume header is not as ProDOS writes it, so the layout is a guess";
    } else if (!is_bitmap_in_reach(prodos)) {
        fs->write_hazard = "its bitmap cannot be found or read, so the free space is not known";
    } else if (prodos_is_free(prodos, ROOT_BLOCK) &&
               (prodos_is_free(prodos, prodos->bitmap) || 2 * evidence.marked_free > evidence.files)) {
        fs->write_hazard = "its bitmap does not match its files, so the free space is not known";
        /* Anywhere but behind the directory, it may be the pointer to the bitmap that is wrong. */
        fs->hazard_mendable = evidence.files == evidence.entries && are_folders_whole(prodos) &&
                              prodos->bitmap == root->blocks[root->count - 1] + 1;
    }
}
