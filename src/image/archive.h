/* A zip file as a read-only list of files. One archive serves one thread. */
#ifndef FLOP_IMAGE_ARCHIVE_H
#define FLOP_IMAGE_ARCHIVE_H

#include "image/image.h"

struct archive;

/* Whether the file's content starts as a zip file does. */
bool archive_detect(const char *path);

int archive_open(const char *path, struct archive **archive, struct error *error);

/* Accepts NULL. */
void archive_close(struct archive *archive);

/* Members are the regular files, but for macOS's litter, sorted by name with strcmp(). */
size_t archive_count(const struct archive *archive);

/* A member's path, made safe and unique: relative, at most 32 deep, with no empty, "." or ".." part and no
 * control character. No member's path is another's folder. */
const char *archive_name(const struct archive *archive, size_t member);

/* Unpacks a member into an image in memory. EFBIG past the size limit. */
int archive_image(struct archive *archive, size_t member, struct image **image, struct error *error);

#endif
