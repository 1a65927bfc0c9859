/* Making a new disk boot. */
#ifndef FLOP_FS_TRSDOS_SYSTEM_H
#define FLOP_FS_TRSDOS_SYSTEM_H

#include "fs/trsdos/variants.h"

/* Refuses a system disk that could not boot a disk of this DOS and geometry. */
int trsdos_vet_system(const struct dos *dos, const struct geometry *geometry, struct fs *system,
                      struct error *error);

/* A member of `struct backend`. */
int trsdos_install_system(struct fs *fs, const struct format_request *request, struct error *error);

/* Whether it has the system attribute, or is an overlay in its slot. */
bool trsdos_is_system_file(struct fs *fs, const struct entry *entry);

#endif
