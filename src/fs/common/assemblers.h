/* The assemblers whose sources a listing can be stored as. */
#ifndef FLOP_FS_COMMON_ASSEMBLERS_H
#define FLOP_FS_COMMON_ASSEMBLERS_H

#include "fs/common/backend.h"

/* As in `flop put --assembler=`, then NULL. */
extern const char *const assembler_names[];

/* The name of the assembler whose form this is, or NULL. */
const char *assembler_of_form(const struct text_form *form);

/* The name of the one that a file name's extension stands for, or NULL. */
const char *assembler_of_file_name(const char *name);

/* Gives the form of the assembler of this name, and sets the type for it. EINVAL if the disk is not for it.
 */
int assembler_choose(const struct fs *fs, const char *name, const struct text_form **form,
                     struct attrs *attrs, struct error *error);

#endif
