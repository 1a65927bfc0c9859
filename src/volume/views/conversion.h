/* What host text becomes on the disk: plain text, an assembler's source, or a program and of which dialect.
 *
 * In `writing`, `form` is that of the file that is being edited and `base` its bytes; NULL makes a new file.
 */
#ifndef FLOP_VOLUME_VIEWS_CONVERSION_H
#define FLOP_VOLUME_VIEWS_CONVERSION_H

#include "text/listing.h"
#include "volume/views/view.h"

/* Converts the bytes of a file that is to be called `name`, and warns of what the user may not expect. */
int conversion_run(struct volume *volume, const char *name, struct writing *writing);

/* Whether the text will be a program or an assembler's source if it has numbered lines. */
bool conversion_expects_program(const struct writing *writing);

/* For whole lines of UTF-8 that more may follow: fails if conversion_run() is sure to. */
int conversion_vet(struct volume *volume, const char *name, const struct writing *writing,
                   struct vetting *vetting);

#endif
