/* The dialects of BASIC that a listing can be stored in. */
#ifndef FLOP_FS_COMMON_BASICS_H
#define FLOP_FS_COMMON_BASICS_H

#include "fs/common/backend.h"

struct basic {
    const char *name; /* as in `flop put --basic=` */
    const struct text_form *form;
    enum family family;
    const char *suffix; /* the type of its programs, where files have types */
};

/* Every dialect, then one with a NULL name; and their names alone, then NULL. */
extern const struct basic basics[];
extern const char *const basic_names[];

/* The next dialect of the disk's machine, or with NULL the first. NULL after the last. */
const struct basic *basic_next(const struct fs *fs, const struct basic *previous);

/* The dialect that a file name's extension states, or NULL. ".bas" states none. */
const struct basic *basic_of_file_name(const char *name);

/* Gives the form of the dialect of this name, and sets the type for it. EINVAL if the machine has none such.
 */
int basic_choose(const struct fs *fs, const char *name, const struct text_form **form, struct attrs *attrs,
                 struct error *error);

/* Whether the type is one for programs, and the bytes are host text, which BASIC could not load. */
bool basic_is_untokenised(const struct fs *fs, struct attrs attrs, struct span bytes);

#endif
