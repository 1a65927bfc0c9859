/* Using a file system through its backend: finding it, making it, and changing it with fs->claims kept true.
 */
#ifndef FLOP_FS_FS_H
#define FLOP_FS_FS_H

#include "fs/backend.h"

/* The variant of this name and its backend. EINVAL lists the names that there are. */
int fs_find_type(const char *name, const struct backend **backend, const struct fs_type **type,
                 struct error *error);

/* Finds the container and the file system in an image by their content; `type` may name the variant. ENODEV
 * if the image is no disk at all, ENOTSUP (saying what it is) for a disk that flopfs does not read. The
 * result borrows the image. */
int fs_open(struct image *image, const char *type, struct fs **fs, struct error *error);

/* Closes the file system and its disk. Accepts NULL. */
void fs_close(struct fs *fs);

/* Makes the backend forget all that it knows and read the disk again, edits included. */
int fs_reopen(struct fs *fs, struct error *error);

/* Appends a new image, not compressed, in the container that the path's extension names. */
int fs_format(const struct format_request *request, const char *path, struct buf *out, struct error *error);

/* The likeliest disk in an image that has no file system that flopfs reads. */
int fs_find_disk(struct image *image, struct disk **disk, struct error *error);

/* Adds the live entries of every folder, each folder before what it holds. A folder that is too deep, or
 * whose directory has been met before, is marked damaged and not entered. */
void fs_list_all(struct fs *fs, struct entries *out);

/* The sectors of the disk that an entry owns, or with NULL its own structures do. The caller frees `items`.
 */
struct sector_list fs_sectors(struct fs *fs, const struct entry *entry);

/* Sets fs->claims, unless it is set. */
void fs_count_claims(struct fs *fs);

/* The backend's functions of the same names, with the claims counted first and kept up to date. */
void fs_list_deleted(struct fs *fs, uint32_t folder, struct entries *out);
void fs_space(struct fs *fs, uint32_t folder, struct space *space);
int fs_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes, struct error *error);
int fs_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
              const struct entry *replaced, struct error *error);
int fs_remove(struct fs *fs, const struct entry *entry, struct error *error);
int fs_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error);
int fs_make_folder(struct fs *fs, struct entry *entry, struct error *error);

/* The backend's set_attrs, storing the file anew if that is what it takes. */
int fs_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error);

/* The units that would come free if the entry were deleted. */
uint32_t fs_units_held(struct fs *fs, const struct entry *entry);

/* Whether any of the entry's sectors has another owner too. */
bool fs_is_shared(struct fs *fs, const struct entry *entry);

/* The whole check: what all disks share, and the backend's own. Repairs are edits that the caller commits, or
 * rolls back after a failure. */
int fs_check(struct fs *fs, unsigned repairs, struct report *report, struct error *error);

/* Whether the hazard is one that may be mended, and the repairs that lose nothing do mend it. Tries them and
 * takes them back, so the disk must have no other edits. */
bool fs_repair_lifts_hazard(struct fs *fs);

/* A checksum of the bytes of a readable file, to prove that a change has left it alone; 0 for any other
 * entry. */
uint64_t fs_fingerprint(struct fs *fs, const struct entry *entry);

/* Whether the next program to open the image, with the changes staged in it, would find every readable file.
 * On a ruined disk a change can tip detection towards another sector order, variant or family. */
bool fs_survives_reopening(struct fs *fs);

#endif
