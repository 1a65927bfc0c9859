/* What the folders and zip files of a collection hold. The last few that were used are kept. */
#ifndef FLOP_MOUNT_LISTING_H
#define FLOP_MOUNT_LISTING_H

#include "image/archive.h"
#include "mount/place.h"

struct listings *listings_new(void);
void listings_free(struct listings *listings);

/* The name at `index` in a folder or zip file, in sorted order, or NULL past the end. Index 0 reads the
 * folder afresh. The name holds until that, or until another folder is listed. */
const char *listing_name(struct mount *mount, struct place *folder, size_t index);

void listing_forget(struct mount *mount, const struct place *folder);

/* The zip file that a place is, or is in; NULL if it cannot be read. It holds until the next call. */
struct archive *listing_archive(struct mount *mount, const struct place *place, struct error *error);

/* Finds the member of this name or, if the name ends in '/', the first in that folder. */
bool listing_find_member(const struct archive *archive, const char *name, size_t *index);

#endif
