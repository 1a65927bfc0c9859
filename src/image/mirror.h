/* What we know of a file that other programs may write: its bytes, read on demand, and whether they hold. */
#ifndef FLOP_IMAGE_MIRROR_H
#define FLOP_IMAGE_MIRROR_H

#include "image/content.h"
#include "image/habits.h"
#include "image/host.h"
#include "image/skim.h"

struct mirror {
    char *path; /* absolute, since a daemon changes its folder */
    int fd;
    struct habits habits;
    struct stat stamp; /* the file's identity, size and times when it last held these bytes */
    struct content content;
    struct skim skim; /* of chunks that are not loaded */
    int64_t stamped_at;
    int64_t compared_at;
    bool stale; /* the file has been seen to differ */
};

/* For a host that caches: opens the path again, which alone makes it look for the file and its times afresh.
 * If that fails, the mirror is stale. */
void mirror_reopen(struct mirror *mirror);

/* Forgets all bytes and takes the file as it now is. EFBIG past the size limit. */
int mirror_reset(struct mirror *mirror, struct error *error);

/* Makes sure that a range is loaded. ESTALE if the file is no longer the one that the rest came from. */
int mirror_load(struct mirror *mirror, struct range range);

/* The same for the skim of a chunk that is not loaded. */
int mirror_skim(struct mirror *mirror, size_t chunk);
void mirror_forget(struct mirror *mirror);

/* Whether the file was written so lately that another write might leave its times the same. */
bool mirror_is_racy(const struct mirror *mirror);

/* Whether the bytes were compared so long after the stamp was taken that any write since must alter it. This
 * needs no clock in common with the file system, which may be another machine's. */
bool mirror_is_settled(const struct mirror *mirror);

/* Each of these returns whether the mirror still holds, and makes it stale if not.
 * By comparing every loaded or skimmed byte: */
bool mirror_check_all(struct mirror *mirror);

/* By comparing the blocks with pending writes, and all the rest as often as that is cheap, or
 * always if the host caches: */
bool mirror_check_written(struct mirror *mirror);

/* Takes the file's times after a write of our own. */
void mirror_restamp(struct mirror *mirror);

bool stamp_equal(const struct stat *a, const struct stat *b);

/* Whether the path has stopped leading to what the mirror holds, by its size and times. */
bool mirror_changed(struct mirror *mirror);

#endif
