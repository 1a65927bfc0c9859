/* Atari DOS 1, 2.0S, 2.0D, 2.5 and MyDOS. */
#ifndef FLOP_FS_ATARIDOS_BACKEND_H
#define FLOP_FS_ATARIDOS_BACKEND_H

#include "fs/common/backend.h"

extern const struct backend ataridos_backend;

#endif
