/* An open Atari file system. */
#include "fs/ataridos/state.h"

#include <stdlib.h>

struct dos *ataridos_dos_open(struct disk *disk, const struct fs_type *type)
{
    struct dos *dos = mem_alloc(1, sizeof *dos);
    dos->disk = disk;
    dos->layout = ataridos_find_layout(disk, type);
    return dos;
}

void ataridos_dos_close(struct dos *dos)
{
    if (dos) {
        free(dos->pool.bits);
        for (size_t i = 0; i < dos->trails.page_count; i++) {
            free(dos->trails.pages[i]);
        }
        for (size_t i = 0; i < dos->trails.route_count; i++) {
            free(dos->trails.routes[i].sectors.items);
        }
        free(dos->trails.routes);
        free(dos->trails.sharers);
        free(dos);
    }
}
