/* What an FPDE says of a file besides its name and size: flags, record length, passwords and date. */
#ifndef FLOP_FS_TRSDOS_FPDE_H
#define FLOP_FS_TRSDOS_FPDE_H

#include "fs/trsdos/directory.h"

/* Offsets in attrs.own. */
enum {
    OWN_FLAGS = 0, /* system, invisible and protection, as in the FPDE */
    OWN_LRL = 1,
    OWN_UPDATE_PASSWORD = 2,
    OWN_ACCESS_PASSWORD = 5,
};

enum {
    PROTECTION_READ = 5
};

/* The hash that the DOS would have for one of the passwords in attrs.own. */
uint16_t trsdos_password_hash(const struct design *design, const uint8_t *password);

/* Sets a password from a hash. That of no password, or of the one that locks, is known for what it is in
 * every DOS, so that it keeps its meaning when it is copied from disk to disk. */
void trsdos_take_password(uint8_t *password, uint16_t hash);

void trsdos_get_attrs(const struct layout *layout, const uint8_t *fpde, struct attrs *attrs);

/* Changes only what differs from the FPDE. */
void trsdos_put_attrs(const struct layout *layout, uint8_t *fpde, const struct attrs *attrs);

#endif
