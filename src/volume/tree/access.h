/* Whether a volume can be read and changed, and why not. */
#ifndef FLOP_VOLUME_TREE_ACCESS_H
#define FLOP_VOLUME_TREE_ACCESS_H

#include "volume/tree/options.h"

/* Why the last call on this volume, its nodes or its handles failed. */
const char *volume_error(const struct volume *volume);

/* Why the volume cannot be changed, or NULL if it can. */
const char *volume_read_only(const struct volume *volume);

/* Why the image cannot be read since another program changed it, or NULL. */
const char *volume_trouble(const struct volume *volume);

/* Another file system on the disk, as "a ProDOS disk", or NULL. `*type` opens it, or is NULL if none does. */
const char *volume_neighbour(const struct volume *volume, const char **type);

/* While it is being repaired, a volume is not read-only for damage that the repair is sure to mend. */
void volume_set_repairing(struct volume *volume, bool repairing);

/* 0 if there is a file system to read, or else one to change. */
int volume_readable(struct volume *volume);
int volume_writable(struct volume *volume);

/* Makes `why` the error, for a front end that refuses something by itself. Returns -code. */
int volume_refuse(struct volume *volume, int code, const char *why);

#endif
