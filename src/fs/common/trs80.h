/* What a file on a TRS-80 is, under any DOS. */
#ifndef FLOP_FS_COMMON_TRS80_H
#define FLOP_FS_COMMON_TRS80_H

#include "base/facts.h"
#include "fs/common/backend.h"
#include "fs/common/loading.h"

/* Adds what a load module loads where. One that breaks off counts only if it is `named_as_one`. */
void trs80_describe_module(struct span content, bool named_as_one, struct facts *facts);

/* Loads a load module, which has to be whole. */
int trs80_load(struct span content, struct loading *loading, struct error *error);

/* The form in which a file is shown, or NULL. */
const struct text_form *trs80_text_form(struct span content);

/* Whether the Model 4's BASIC interpreter is among the files, under any name. */
bool trs80_carries_model4_basic(struct fs *fs);

#endif
