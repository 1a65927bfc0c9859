/* The containers of TRS-80 disks, and the data address marks that their sectors carry. */
#ifndef FLOP_CONTAINER_TRS80_TRS80_H
#define FLOP_CONTAINER_TRS80_TRS80_H

#include "container/container.h"

enum {
    MARK_DATA = 0xFB,
    MARK_USER = 0xFA,    /* the directory of TRSDOS 2; Models III and 4 take it for MARK_DATA */
    MARK_DELETED = 0xF8, /* the directory of the later DOSes */
};

extern const struct container jv1_container, jv3_container, dmk_container;

#endif
