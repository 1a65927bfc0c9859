/* Atari BASIC's two tables of variables: their names (VNT) and their values (VVT). */
#ifndef FLOP_TEXT_BASIC_ATARI_VARIABLES_H
#define FLOP_TEXT_BASIC_ATARI_VARIABLES_H

#include "base/buf.h"

enum {
    ATARI_MOST_VARIABLES = 128,
    TURBO_MOST_VARIABLES = 256,
    VARIABLE_NAME_SIZE = 128,
    VVT_ENTRY_SIZE = 8,
};

enum variable_type {
    VARIABLE_SCALAR = 0x00,
    VARIABLE_ARRAY = 0x40,
    VARIABLE_STRING = 0x80,
    VARIABLE_LABEL = 0xC0, /* Turbo-BASIC's PROCs and # labels, whose names are apart from the scalars' */
};

struct variables {
    bool is_turbo; /* whether the program is Turbo-BASIC XL, which allows more names and more tokens */
    size_t count;
    struct {
        char name[VARIABLE_NAME_SIZE]; /* with its "$" or "(" */
        uint8_t value[VVT_ENTRY_SIZE];
    } items[TURBO_MOST_VARIABLES];
};

/* The type that a name's last character gives. */
enum variable_type variable_type_of(const char *name);

size_t variables_room(const struct variables *variables);
bool variables_is_label(const struct variables *variables, size_t index);

/* Whether a name may have this character, a capital if it is a letter, at this place. */
bool variables_allow(const struct variables *variables, int character, size_t place);

/* The index of a name among the first `count`, without regard to case, or `count`. */
size_t variables_find(const struct variables *variables, size_t count, const char *name, bool is_label);

/* Fills in the entry of a variable that has no value yet. */
void variables_define(struct variables *variables, size_t index, const char *name, enum variable_type type);

/* Reads the tables of a saved program, inventing a name wherever protection has wrecked one. */
bool variables_load(struct variables *variables, struct span vnt, struct span vvt);

void variables_add_vnt(const struct variables *variables, struct buf *out);
void variables_add_vvt(const struct variables *variables, struct buf *out);

#endif
