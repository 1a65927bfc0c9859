/* Bringing back a deleted file whose heir could not be stored. */
#ifndef FLOP_VOLUME_CHANGE_RESTORE_H
#define FLOP_VOLUME_CHANGE_RESTORE_H

#include "volume/change/legacy.h"

/* If nothing else has changed since the deletion, the image becomes byte for byte what it was. `heir` is
 * deleted if it has been stored empty, and may be NULL. Frees the legacy. The volume's error text stays, and
 * is added to if the file cannot be brought back. */
void legacy_restore(struct legacy *legacy, struct file *heir);

#endif
