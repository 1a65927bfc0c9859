/* An Apple DOS disk in memory, to be filled, damaged and looked at. Offsets in these tests are written out as
 * numbers, so that they check the backend's names for them. */
#ifndef FLOP_TESTS_FS_DOS33_RIG_H
#define FLOP_TESTS_FS_DOS33_RIG_H

#include "support/test.h"

#include "base/bytes.h"
#include "fs/dos33/attributes.h"
#include "fs/fs.h"

/* A new 35-track DOS 3.3 disk. */
struct fs *rig_new(void);
struct fs *rig_format(const struct format_request *request, const char *path);

/* Opens the bytes as an image of this name, and frees them. On failure *fs is left alone. */
int rig_open(struct buf *bytes, const char *path, const char *type, struct fs **fs, struct error *error);

/* Commits, closes the disk and returns its image. */
struct buf rig_eject(struct fs *fs);

/* Closes the disk and finds what is on it afresh. */
struct fs *rig_reopen(struct fs *fs);
void rig_close(struct fs *fs);

/* Bytes to look at or change; changes count from the next rig_reopen(). */
uint8_t *rig_sector(struct fs *fs, unsigned track, unsigned sector);
uint8_t *rig_slot(struct fs *fs, unsigned slot);
void rig_point(uint8_t *pointer, unsigned track, unsigned sector);
void rig_mark(struct fs *fs, unsigned track, unsigned sector, bool used);
bool rig_is_free(struct fs *fs, unsigned track, unsigned sector);

/* Writes a catalog entry as a sector editor would. */
void rig_forge(struct fs *fs, unsigned slot, const char *name, unsigned track, unsigned sector);

struct stored_name rig_name(const char *text);

/* The live entry of this name, or one with ROOT_ID that is ready to be stored. */
struct entry rig_find(struct fs *fs, const char *name);
struct entry rig_deleted(struct fs *fs, const char *name);
size_t rig_count(struct fs *fs);
struct space rig_space(struct fs *fs);

/* Stores a file, checking that `cost` foretold its sectors. */
int rig_store(struct fs *fs, const char *name, uint8_t type, enum extent extent, struct span bytes);

/* Stores `size` bytes that depend on the name's first letter, and tells whether a file holds them. */
struct entry rig_put(struct fs *fs, const char *name, uint8_t type, size_t size);
bool rig_holds(struct fs *fs, const char *name, size_t size);

struct buf rig_read(struct fs *fs, const char *name, enum extent extent);
void rig_remove(struct fs *fs, const char *name);

/* Asserts what a check finds: kinds separated by blanks, with "!" before a fault and "+" before a repair. */
void rig_expect(struct fs *fs, unsigned repairs, const char *findings);

#endif
