/* AppleSingle: the wrapper in which cc65 and other host tools give a file its type and address. */
#ifndef FLOP_FS_COMMON_APPLESINGLE_H
#define FLOP_FS_COMMON_APPLESINGLE_H

#include "base/buf.h"
#include "base/error.h"

struct applesingle {
    struct span data;
    struct span resource;
    bool has_type; /* the rest is known */
    bool locked;
    uint16_t prodos_type;
    uint16_t aux_type;
};

/* 1 if the bytes are AppleSingle, 0 if they are not, EINVAL if they are but are broken or hold what a DOS
 * file cannot, and for AppleDouble. */
int applesingle_parse(struct span bytes, struct applesingle *file, struct error *error);

/* The same, but takes a resource fork too. */
int applesingle_parse_forks(struct span bytes, struct applesingle *file, struct error *error);

#endif
