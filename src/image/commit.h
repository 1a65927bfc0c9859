/* Changing an image file in place, whole or not at all. */
#ifndef FLOP_IMAGE_COMMIT_H
#define FLOP_IMAGE_COMMIT_H

#include "image/store.h"

/* Commits the mirror's pending writes. After a failure they are still pending. */
int commit_writes(struct store *store, bool durable, struct error *error);

/* Commits new bytes for the whole of a loaded file, and on success takes them from the buffer. */
int commit_rewrite(struct store *store, struct buf *bytes, bool durable, struct error *error);

/* Makes every earlier commit durable. */
int commit_sync(struct store *store, struct error *error);

/* Durably takes back whatever part of a journal's commit the file holds. It can be stopped and repeated. */
int commit_undo(const struct store *store, struct span journal);

#endif
