/* What a file on a TRS-80 is, under any DOS. */
#ifndef FLOP_FS_COMMON_TRS80_H
#define FLOP_FS_COMMON_TRS80_H

#include "base/facts.h"
#include "text/text.h"

/* Adds what a load module loads where. One that breaks off counts only if it is `named_as_one`. */
void trs80_describe_module(struct span content, bool named_as_one, struct facts *facts);

/* The form in which a file is shown, or NULL. `level2` says that the machine's BASIC is Level II. */
const struct text_form *trs80_text_form(struct span content, bool level2);

#endif
