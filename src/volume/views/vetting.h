/* Failing the write() that completes a bad line of text, since shells do not look at what close() says. */
#ifndef FLOP_VOLUME_VIEWS_VETTING_H
#define FLOP_VOLUME_VIEWS_VETTING_H

#include "volume/views/view.h"

/* As a view's `vet`. `writing` is as for conversion_run(), but that a stored file's `base` need not be read.
 */
int vet_text(struct file *file, const struct writing *writing, size_t added, struct progress *progress);

#endif
