/* Making a bitmap for a disk that has lost its own. */
#include "fs/ataridos/rebuild.h"

#include <stdlib.h>

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/vtoc.h"

/* A deleted file counts as whole only while its sectors are free. */
static struct sector_list sectors_of_deleted_files(struct dos *dos)
{
    struct entries deleted = {0};
    struct sector_list list = {0};
    ataridos_list(dos->fs, ROOT_ID, true, &deleted);
    for (size_t i = 0; i < deleted.count; i++) {
        if (!deleted.items[i].damaged) {
            ataridos_sectors(dos->fs, &deleted.items[i], &list);
        }
    }
    free(deleted.items);
    return list;
}

/* The last sector of an unlisted file may be empty, and then it is all zeros. */
static void keep_blank_successor(struct dos *dos, uint32_t sector)
{
    const uint8_t *data = ataridos_sector(dos, sector);
    uint32_t next = data ? get_be16(data + dos->layout.data_size) : 0;
    next &= dos->layout.file_flags & FLAG_LONG_LINKS ? UINT16_MAX : SHORT_LINK_MAX;
    if (next != 0 && !ataridos_is_blank(dos, sector) && ataridos_is_blank(dos, next)) {
        ataridos_mark(dos, next, true);
    }
}

/* A program that loads itself by sector numbers owns the blank ones among its data too. */
static void keep_unowned_data(struct dos *dos)
{
    bool boots_program = ataridos_boot_code(dos) == BOOT_FOREIGN;
    bool within_program = false;
    for (uint32_t sector = dos->layout.mapped; sector > 0; sector--) {
        if (ataridos_is_marked_free(dos, sector) && (within_program || !ataridos_is_blank(dos, sector))) {
            ataridos_mark(dos, sector, true);
            keep_blank_successor(dos, sector);
            within_program = boots_program;
        }
    }
}

void ataridos_rebuild_bitmap(struct dos *dos)
{
    ataridos_clear_vtoc(dos);
    for (uint32_t sector = 1; sector <= dos->layout.mapped; sector++) {
        ataridos_release(dos, sector);
    }
    struct sector_list deleted = sectors_of_deleted_files(dos);
    keep_unowned_data(dos);
    for (size_t i = 0; i < deleted.count; i++) {
        ataridos_release(dos, deleted.items[i] + 1);
    }
    free(deleted.items);
    ataridos_settle(dos, true);
}
