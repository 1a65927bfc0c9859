/* An Atari disk in memory, for tests to build, spoil and look at. Offsets are spelt as numbers in the tests,
 * so that they do not share a mistake with the code. */
#ifndef FLOP_TESTS_FS_ATARIDOS_DRIVE_H
#define FLOP_TESTS_FS_ATARIDOS_DRIVE_H

#include "support/test.h"

#include "base/bytes.h"
#include "fs/fs.h"

struct drive {
    struct image *image;
    struct fs *fs;
    struct error error;
    struct buf findings;
};

/* Opens a copy of the bytes, under a name that says nothing, in place of any disk that is open. */
int drive_load(struct drive *drive, struct span bytes, const char *type);

/* A new ATR. */
struct drive drive_make(struct format_request request);
struct drive drive_blank(const char *type);
struct drive drive_mydos(unsigned sectors, enum density density);

/* Commits the edits, and appends the image. */
void drive_save(struct drive *drive, struct buf *out);

/* Commits the edits, and finds out afresh what the disk is. */
int drive_try_reload(struct drive *drive);
void drive_reload(struct drive *drive);
void drive_eject(struct drive *drive);

/* Gives an ATR of 128-byte sectors another size, and opens it afresh. */
void drive_resize(struct drive *drive, size_t sectors);

/* A sector by the DOS's number, and a slot of the root, to look at or change. */
uint8_t *drive_sector(struct drive *drive, uint32_t number);
uint8_t *drive_slot(struct drive *drive, unsigned slot);
void drive_set_slot(struct drive *drive, unsigned slot, uint8_t flags, unsigned count, unsigned start,
                    const char *name);

/* Flips a bit of the bitmap in sector 360, and leaves the count alone. */
void drive_flip_bit(struct drive *drive, uint32_t number);

/* Gives sector 1 the header by which the boot code of DOS 2 is known, and no code. */
void drive_fake_dos2_boot(struct drive *drive);

/* The name padded to 11 bytes, as in "DOS     SYS". */
struct stored_name drive_name(const char *name);

/* Stores bytes that depend on their number alone: in a new file of the root or of a folder, or in `entry`. */
struct entry drive_put(struct drive *drive, const char *name, size_t size);
struct entry drive_put_in(struct drive *drive, uint32_t folder, const char *name, size_t size);
int drive_store(struct drive *drive, struct entry *entry, size_t size);

/* Asserts that the file holds what storing that many bytes put there. */
void drive_expect(struct drive *drive, const char *name, size_t size);

struct entry drive_folder(struct drive *drive, uint32_t folder, const char *name);
int drive_move(struct drive *drive, const char *name, uint32_t folder, const char *new_name,
               const char *replaced);
void drive_remove(struct drive *drive, const char *name);

/* The first live entry of this name in any folder, or deleted one in the root. It must exist. */
struct entry drive_find(struct drive *drive, const char *name);
struct entry drive_find_deleted(struct drive *drive, const char *name);

size_t drive_count(struct drive *drive);
struct space drive_space(struct drive *drive);

/* Checks, and gives the kinds found: "fault" as it is, "(note)" and "+repaired", with blanks between. */
const char *drive_check(struct drive *drive, unsigned repairs);

#endif
