/* What macOS leaves on cards and in zip files: beside x.dsk an AppleDouble file ._x.dsk, which holds its
 * attributes and no disk. A zip file has them in a folder of their own. */
#ifndef FLOP_IMAGE_LITTER_H
#define FLOP_IMAGE_LITTER_H

#include "base/buf.h"

#define LITTER_FOLDER "__MACOSX"

enum {
    LITTER_SIGNATURE_SIZE = 4
};

/* Whether the last part of a path is named as such a file is. A disk could be too. */
bool litter_by_name(const char *path);

/* Whether it also lies in that folder, which settles it. */
bool litter_by_place(const char *path);

/* Whether a file starts as one does. */
bool litter_by_start(const uint8_t start[LITTER_SIGNATURE_SIZE]);

/* Whether a file on the host is one. */
bool litter_detect(const char *path);

#endif
