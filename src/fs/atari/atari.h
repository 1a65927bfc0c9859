/* Atari DOS 1, 2.0S, 2.0D, 2.5 and MyDOS. */
#ifndef FLOP_FS_ATARI_ATARI_H
#define FLOP_FS_ATARI_ATARI_H

#include "fs/backend.h"

extern const struct backend atari_backend;

#endif
