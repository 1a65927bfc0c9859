/* Between the memos of a whole tree and records. */
#ifndef FLOP_VOLUME_TREE_RECALL_H
#define FLOP_VOLUME_TREE_RECALL_H

#include "volume/tree/file.h"

/* Gives each stored file its record, unless it has a memo that matches. If the records are unsettled and
 * that is `heeded`, a file that flopfs may have changed since keeps its name, and gets the image's time. */
void recall_records(struct volume *volume, struct span bytes, bool heeded);

/* Drops the names that cannot have been given to their files, and makes the others reach them. */
void recall_names(struct volume *volume);

/* Drops the memos of all stored files. */
void recall_nothing(struct volume *volume);

/* Makes sealed records of the memos, followed by those in `earlier` that say something else. Where `limit` is
 * too small, it leaves out those that matter least, and returns false. */
bool recall_store(struct volume *volume, struct span earlier, unsigned flags, size_t limit, struct buf *out);

#endif
