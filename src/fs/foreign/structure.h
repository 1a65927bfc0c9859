/* Tests for the foreign formats that have no signature, or one too short to go by. */
#ifndef FLOP_FS_FOREIGN_STRUCTURE_H
#define FLOP_FS_FOREIGN_STRUCTURE_H

#include "image/image.h"

bool foreign_is_teledisk(struct image *image);
bool foreign_is_supercard(struct image *image);
bool foreign_is_ape(struct image *image);

bool foreign_is_d64(struct image *image);
bool foreign_is_d71(struct image *image);
bool foreign_is_d81(struct image *image);
bool foreign_is_adf(struct image *image);
bool foreign_is_msa(struct image *image);
bool foreign_is_st(struct image *image);
bool foreign_is_fat(struct image *image);

/* Volumes of any size, with their blocks in order. */
bool foreign_is_macintosh(struct image *image);

bool foreign_is_elf(struct image *image);
bool foreign_is_bmp(struct image *image);

#endif
