/* The flags and the date of a record, as `struct attrs` has them. */
#ifndef FLOP_FS_SPARTA_FIELDS_H
#define FLOP_FS_SPARTA_FIELDS_H

#include "fs/sparta/directory.h"

enum {
    OWN_FLAGS = 0, /* hidden and archived, in their own bits */
};

struct attrs sparta_attrs(const uint8_t *record);

/* A date that the record shows already keeps its bytes, so that one that makes no sense is not wiped. */
void sparta_put_attrs(uint8_t *record, const struct attrs *attrs);

#endif
