/* The logbook: a volume's latest warnings and refusals, in words. `.disk/errors` shows it, since an errno
 * says little and a warning has none, and `flop` prints the warnings. Texts are worded as those of `struct
 * error`.
 */
#ifndef FLOP_VOLUME_TREE_LOGBOOK_H
#define FLOP_VOLUME_TREE_LOGBOOK_H

#include "volume/tree/options.h"

/* Says what the user has to know about a change that is made all the same. `name` is the file's, or NULL. */
void volume_warn(struct volume *volume, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);

/* Notes why a request has been refused. */
void volume_log_refusal(struct volume *volume, const char *name, const char *why);

/* The oldest warning that has not been taken yet, as "name: text", or NULL. It lasts until the next entry. */
const char *volume_take_warning(struct volume *volume);

/* Appends the entries, oldest first. `shown_as` is from now on reported as changed with each new one. */
void logbook_read(struct file *shown_as, struct buf *out);
void logbook_free(struct volume *volume);

#endif
