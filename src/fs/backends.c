/* The lists of backends and of machines. */
#include "fs/fs.h"

#include "fs/ataridos/backend.h"
#include "fs/dos33/backend.h"
#include "fs/foreign/apple.h"
#include "fs/foreign/atari.h"
#include "fs/foreign/trs80.h"
#include "fs/pascal/backend.h"
#include "fs/prodos/backend.h"
#include "fs/sparta/backend.h"
#include "fs/trsdos/backend.h"

const struct backend *const backends[] = {
    &dos33_backend, &prodos_backend, &pascal_backend, &ataridos_backend, &sparta_backend, &trsdos_backend,
    NULL,
};

const struct machine machines[] = {
    [FAMILY_APPLE] = {apple_glyph, foreign_apple_system, foreign_apple_bare},
    [FAMILY_ATARI] = {atari_glyph, foreign_atari_system, foreign_atari_bare},
    [FAMILY_TRS80] = {trs80_glyph, foreign_trs80_system, foreign_trs80_bare},
};
