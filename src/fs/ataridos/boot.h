/* The boot sectors, which find DOS.SYS by its first sector and not by its name. */
#ifndef FLOP_FS_ATARIDOS_BOOT_H
#define FLOP_FS_ATARIDOS_BOOT_H

#include "fs/ataridos/directory.h"

enum boot_code {
    BOOT_NONE,    /* nothing, or what ataridos_write_idle_boot() writes */
    BOOT_FOREIGN, /* a game, a menu, or a DOS that flopfs does not know */
    BOOT_DOS1,
    BOOT_DOS2,
    BOOT_MYDOS,
};

extern const struct stored_name ataridos_dos_sys;
extern const struct stored_name ataridos_dup_sys;

/* Whether it is one of those two, in the root. */
bool ataridos_is_system_file(struct fs *fs, const struct entry *entry);

enum boot_code ataridos_boot_code(const struct dos *dos);

/* How many sectors the ROM loads when it boots foreign code; 0 for a DOS's, or if they cannot be loaded. */
uint32_t ataridos_boot_length(const struct dos *dos);

/* Whether a DOS's boot code can be made to read sectors of another size. That of DOS 2.5 cannot. */
bool ataridos_boots_any_density(const struct dos *dos);

/* Writes a boot sector that only makes the machine say BOOT ERROR. */
void ataridos_write_idle_boot(struct dos *dos);

/* The sector from which a DOS's boot code loads DOS.SYS; 0 if it loads none, or is not a DOS's. */
uint32_t ataridos_boot_pointer(const struct dos *dos);

/* Finds the first file of this name in the root, as the DOS does. */
bool ataridos_find_file(const struct dos *dos, const struct stored_name *name, struct slot *slot);

/* To be called after a change to an entry that has, or had, this folder and name. If that is DOS.SYS, makes a
 * DOS's boot code load the file that now has the name, or none. */
void ataridos_follow_dos_sys(struct dos *dos, uint32_t folder, const struct stored_name *name);

#endif
