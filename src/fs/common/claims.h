/* Who owns each sector, and changing a file system through its backend with that count kept true. */
#ifndef FLOP_FS_COMMON_CLAIMS_H
#define FLOP_FS_COMMON_CLAIMS_H

#include "fs/common/backend.h"

/* Adds the live entries of every folder, each folder before what it holds. A folder that is too deep, or
 * whose directory has been met before, is marked damaged and not entered. Until the disk is edited, the
 * backend is asked only once. */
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

#endif
