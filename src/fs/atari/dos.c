/* An open Atari file system. */
#include "fs/atari/dos.h"

#include <stdlib.h>

struct dos *atari_dos_open(struct disk *disk, const struct fs_type *type)
{
    struct dos *dos = mem_alloc(1, sizeof *dos);
    dos->disk = disk;
    dos->layout = atari_find_layout(disk, type);
    dos->trails.footprints = mem_alloc(dos->layout.last + 1, sizeof(struct footprint));
    return dos;
}

void atari_dos_close(struct dos *dos)
{
    if (dos) {
        free(dos->pool.bits);
        free(dos->trails.footprints);
        free(dos->trails.sharers);
        free(dos);
    }
}
