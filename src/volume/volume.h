/* A volume: one disk image as a tree of named files, the same for every DOS. This is the front door: it opens
 * and closes a volume, and includes what the front ends may use of each job. A volume serves one thread at a
 * time.
 *
 * Every change is committed before its call returns, or not made at all. After a failure, volume_error() says
 * why. */
#ifndef FLOP_VOLUME_VOLUME_H
#define FLOP_VOLUME_VOLUME_H

#include "volume/change/attributes.h"
#include "volume/change/caller.h"
#include "volume/change/folders.h"
#include "volume/change/handle.h"
#include "volume/change/intent.h"
#include "volume/change/load.h"
#include "volume/change/put.h"
#include "volume/change/reload.h"
#include "volume/change/rename.h"
#include "volume/change/room.h"
#include "volume/change/transaction.h"
#include "volume/nodes/describe.h"
#include "volume/nodes/identity.h"
#include "volume/nodes/lookup.h"
#include "volume/nodes/status.h"
#include "volume/survey/survey.h"
#include "volume/tree/access.h"
#include "volume/tree/dates.h"
#include "volume/tree/logbook.h"
#include "volume/tree/node.h"
#include "volume/views/views.h"

/* Fails as image_open() and fs_open() do. The strings in `options` must outlast the volume. */
int volume_open(const char *path, const struct volume_options *options, struct volume **volume,
                struct error *error);

/* Whether volume_open() would succeed, at less cost. */
int volume_probe(const char *path, const struct volume_options *options, struct error *error);

/* volume_open() for an open image, which the volume takes over, also if it fails. */
int volume_adopt(struct image *image, const struct volume_options *options, struct volume **volume,
                 struct error *error);

/* Makes a volume that was opened for reading the writer of its image file. EROFS if it cannot be written. */
int volume_acquire(struct volume *volume, const char *writer);

/* About how much memory the image takes. */
size_t volume_image_size(const struct volume *volume);

/* Every handle must have been closed. Accepts NULL. */
void volume_close(struct volume *volume);

#endif
