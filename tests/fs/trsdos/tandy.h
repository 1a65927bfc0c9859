/* A TRS-80 disk in memory, and short ways to use it and to damage it. Names are written NAME/EXT. */
#ifndef FLOP_TESTS_FS_TRSDOS_TANDY_H
#define FLOP_TESTS_FS_TRSDOS_TANDY_H

#include "support/test.h"

#include "base/bytes.h"
#include "fs/fs.h"

enum {
    TANDY_TYPES = 6,
    TANDY_GRANULE = 1280, /* in single density */
};

extern const char *const tandy_types[TANDY_TYPES];

struct tandy {
    struct image *image;
    struct fs *fs;
    struct error error;
};

/* Opens an image by its content alone, and gives the answer of fs_open(). */
int tandy_open(struct tandy *drive, struct span bytes);

/* Formats a disk in the container that the path names. The second makes a usual disk in a JV3. */
struct tandy tandy_format(struct format_request request, const char *path);
struct tandy tandy_make(const char *type);

/* Commits, and opens the image anew. The second lets it end `lost` bytes early. */
void tandy_remount(struct tandy *drive);
void tandy_truncate(struct tandy *drive, size_t lost);
struct span tandy_bytes(struct tandy *drive);
void tandy_close(struct tandy *drive);

struct stored_name tandy_name(const char *name);
struct entry tandy_find(struct tandy *drive, const char *name);

/* Its id is ROOT_ID if there is none. */
struct entry tandy_find_deleted(struct tandy *drive, const char *name);

/* Stores bytes, having checked that `cost` and `space` foretell the outcome. A failure is rolled back. */
int tandy_store(struct tandy *drive, const char *name, struct span bytes);

/* The same with `size` bytes that depend on the name's first letter alone, and the test for them. */
int tandy_put(struct tandy *drive, const char *name, size_t size);
bool tandy_holds(struct tandy *drive, const char *name, size_t size);

void tandy_remove(struct tandy *drive, const char *name);
int tandy_rename(struct tandy *drive, const char *from, const char *to);
struct space tandy_space(struct tandy *drive);

/* Leaves `holes` free granules at the start, no two of them neighbours, between the files K0, K1 and so on.
 */
void tandy_fragment(struct tandy *drive, unsigned holes);

/* Bytes to change. tandy_remount() makes the change known. */
uint8_t *tandy_directory(struct tandy *drive, unsigned sector);
uint8_t *tandy_slot(struct tandy *drive, unsigned dec);
uint8_t *tandy_fpde(struct tandy *drive, const char *name);

/* Gives a sector of a JV3 a bad CRC, or takes it away altogether, and remounts. */
void tandy_spoil(struct tandy *drive, uint32_t index, bool lose);

/* Checks the disk, and counts the findings with that verdict and kind (any kind for NULL). */
size_t tandy_check(struct tandy *drive, unsigned repairs, enum verdict verdict, const char *kind);

/* Remounts, and says whether the check finds nothing at all. */
bool tandy_is_sound(struct tandy *drive);

#endif
