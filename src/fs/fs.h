/* File systems, for the layers above: finding, making and checking one. fs/common/claims.h changes one. */
#ifndef FLOP_FS_FS_H
#define FLOP_FS_FS_H

#include "fs/common/claims.h"

/* Every backend, then NULL. */
extern const struct backend *const backends[];

/* What all the DOSes of a machine share. */
struct machine {
    struct glyph (*glyph)(uint8_t byte);

    /* These name a disk that no backend reads, or give NULL: by its file system ("a CP/M disk"), and failing
     * that and every `identify`, as one with none. The container may be a wrong guess from the size; `*sure`
     * is set if the content bears the answer out. */
    const char *(*other_system)(struct disk *disk, bool *sure);
    const char *(*bare)(struct disk *disk, bool *sure);
};

/* By `enum family`. */
extern const struct machine machines[];

/* The variant of this name and its backend. EINVAL lists the names that there are. */
int fs_find_type(const char *name, const struct backend **backend, const struct fs_type **type,
                 struct error *error);

/* Finds the container and the file system in an image by their content; `type` may name the variant. ENODEV
 * if the image is no disk at all, ENOTSUP (saying what it is) for a disk that flopfs does not read. The
 * result borrows the image. */
int fs_open(struct image *image, const char *type, struct fs **fs, struct error *error);

/* True only if fs_open() would succeed with no type. It looks at little, so false says nothing. */
bool fs_is_evident(struct image *image);

/* Closes the file system and its disk. Accepts NULL. */
void fs_close(struct fs *fs);

/* Makes the backend forget all that it knows and read the disk again, edits included. */
int fs_reopen(struct fs *fs, struct error *error);

/* Appends a new image, not compressed, in the container that the path's extension names. */
int fs_format(const struct format_request *request, const char *path, struct buf *out, struct error *error);

/* The likeliest disk in an image that has no file system that flopfs reads. */
int fs_find_disk(struct image *image, struct disk **disk, struct error *error);

/* The whole check: what all disks share, and the backend's own. Repairs are edits that the caller commits, or
 * rolls back after a failure. */
int fs_check(struct fs *fs, unsigned repairs, struct report *report, struct error *error);

/* Whether that check would find a fault, or a sector cannot be read. It costs much less. */
bool fs_shows_damage(struct fs *fs);

/* Whether the hazard is one that may be mended, and the repairs that lose nothing do mend it. Tries them and
 * takes them back, so the disk must have no other edits. */
bool fs_repair_lifts_hazard(struct fs *fs);

/* A checksum of the bytes of a readable file, to prove that a change has left it alone; 0 for any other
 * entry. */
uint64_t fs_fingerprint(struct fs *fs, const struct entry *entry);

/* Whether the next program to open the image, with the changes staged in it, would find every readable file.
 * On a ruined disk a change can tip detection towards another sector order, variant or family. `type` is as
 * for fs_open(). */
bool fs_survives_reopening(struct fs *fs, const char *type);

#endif
