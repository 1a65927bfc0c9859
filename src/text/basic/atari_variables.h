/* Atari BASIC's two tables of variables: their names (VNT) and their values (VVT). */
#ifndef FLOP_TEXT_BASIC_ATARI_VARIABLES_H
#define FLOP_TEXT_BASIC_ATARI_VARIABLES_H

#include "base/buf.h"

enum {
    MOST_VARIABLES = 128,
    VARIABLE_NAME_SIZE = 128,
    VVT_ENTRY_SIZE = 8,
};

enum variable_type {
    VARIABLE_SCALAR = 0x00,
    VARIABLE_ARRAY = 0x40,
    VARIABLE_STRING = 0x80,
};

struct variables {
    size_t count;
    struct {
        char name[VARIABLE_NAME_SIZE]; /* with its "$" or "(" */
        uint8_t value[VVT_ENTRY_SIZE];
    } items[MOST_VARIABLES];
};

enum variable_type variable_type_of(const char *name);

/* The index of a name among the first `count`, or `count`. */
size_t variables_find(const struct variables *variables, size_t count, const char *name);

/* Fills in the entry of a variable that has no value yet. */
void variables_define(struct variables *variables, size_t index, const char *name);

/* Reads the tables of a saved program, inventing a name wherever protection has wrecked one. */
bool variables_load(struct variables *variables, struct span vnt, struct span vvt);

void variables_add_vnt(const struct variables *variables, struct buf *out);
void variables_add_vvt(const struct variables *variables, struct buf *out);

#endif
