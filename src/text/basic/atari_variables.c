#include "text/basic/atari_variables.h"

#include <stdio.h>
#include <string.h>

#include "text/basic/scanner.h"

enum {
    VVT_TYPE = 0,
    VVT_INDEX = 1,
    LAST_CHARACTER = 0x80, /* marks the end of a name in the VNT */
};

enum variable_type variable_type_of(const char *name)
{
    if (strchr(name, '$')) {
        return VARIABLE_STRING;
    }
    return strchr(name, '(') ? VARIABLE_ARRAY : VARIABLE_SCALAR;
}

size_t variables_room(const struct variables *variables)
{
    return variables->is_turbo ? TURBO_MOST_VARIABLES : ATARI_MOST_VARIABLES;
}

bool variables_is_label(const struct variables *variables, size_t index)
{
    return variables->is_turbo && variables->items[index].value[VVT_TYPE] >= VARIABLE_LABEL;
}

bool variables_allow(const struct variables *variables, int character, size_t place)
{
    return is_capital(character) || (place > 0 && is_digit(character)) ||
           (variables->is_turbo && character == '_');
}

static int capital_of(char character)
{
    return character >= 'a' && character <= 'z' ? character - 'a' + 'A' : character;
}

static bool is_same_name(const char *a, const char *b)
{
    for (; capital_of(*a) == capital_of(*b); a++, b++) {
        if (*a == '\0') {
            return true;
        }
    }
    return false;
}

size_t variables_find(const struct variables *variables, size_t count, const char *name, bool is_label)
{
    size_t index = 0;

    while (index < count && (!is_same_name(variables->items[index].name, name) ||
                             variables_is_label(variables, index) != is_label)) {
        index++;
    }
    return index;
}

void variables_define(struct variables *variables, size_t index, const char *name, enum variable_type type)
{
    uint8_t *value = memset(variables->items[index].value, 0, VVT_ENTRY_SIZE);

    snprintf(variables->items[index].name, VARIABLE_NAME_SIZE, "%s", name);
    value[VVT_TYPE] = (uint8_t)type;
    value[VVT_INDEX] = (uint8_t)index;
}

static const char *suffix_of(const struct variables *variables, size_t index)
{
    const uint8_t *value = variables->items[index].value;

    if (variables_is_label(variables, index)) {
        return "";
    }
    if (value[VVT_TYPE] & VARIABLE_STRING) {
        return "$";
    }
    return value[VVT_TYPE] & VARIABLE_ARRAY ? "(" : "";
}

/* Cuts the next name off the VNT. One that is too long or unfinished comes out empty. */
static void take_name(struct span *vnt, char name[VARIABLE_NAME_SIZE])
{
    size_t length = 0;
    bool is_whole = false;

    for (; length < vnt->size && !is_whole; length++) {
        is_whole = vnt->data[length] & LAST_CHARACTER;
        name[MIN(length, VARIABLE_NAME_SIZE - 1)] = (char)(vnt->data[length] & ~LAST_CHARACTER);
    }
    name[is_whole && length < VARIABLE_NAME_SIZE ? length : 0] = '\0';
    *vnt = (struct span){vnt->data + length, vnt->size - length};
}

/* Whether a listing with this name in it can be typed in again. Cross-compilers for Turbo-BASIC store names
 * in lower case. */
static bool is_usable(const struct variables *variables, size_t index)
{
    const char *name = variables->items[index].name;
    size_t length = 0;

    while (
        variables_allow(variables, variables->is_turbo ? capital_of(name[length]) : name[length], length)) {
        length++;
    }
    return length > 0 && length + 1 < VARIABLE_NAME_SIZE &&
           strcmp(name + length, suffix_of(variables, index)) == 0 && !is_same_name(name, "THEN") &&
           variables_find(variables, index, name, variables_is_label(variables, index)) == index;
}

static void invent_name(struct variables *variables, size_t index)
{
    char name[VARIABLE_NAME_SIZE];
    size_t number = index;
    bool is_label = variables_is_label(variables, index);

    do {
        snprintf(name, sizeof name, "V%zu%s", number, suffix_of(variables, index));
        number += variables_room(variables);
    } while (variables_find(variables, variables->count, name, is_label) < variables->count);
    memcpy(variables->items[index].name, name, sizeof name);
}

bool variables_load(struct variables *variables, struct span vnt, struct span vvt)
{
    if (vvt.size % VVT_ENTRY_SIZE != 0 || vvt.size / VVT_ENTRY_SIZE > variables_room(variables)) {
        return false;
    }
    variables->count = vvt.size / VVT_ENTRY_SIZE;
    for (size_t i = 0; i < variables->count; i++) {
        char *name = variables->items[i].name;

        memcpy(variables->items[i].value, vvt.data + i * VVT_ENTRY_SIZE, VVT_ENTRY_SIZE);
        take_name(&vnt, name);
        if (!is_usable(variables, i)) {
            name[0] = '\0';
        }
    }
    for (size_t i = 0; i < variables->count; i++) {
        if (variables->items[i].name[0] == '\0') {
            invent_name(variables, i);
        }
    }
    return true;
}

void variables_add_vnt(const struct variables *variables, struct buf *out)
{
    for (size_t i = 0; i < variables->count; i++) {
        buf_add_text(out, variables->items[i].name);
        out->data[out->size - 1] |= LAST_CHARACTER;
    }
}

void variables_add_vvt(const struct variables *variables, struct buf *out)
{
    for (size_t i = 0; i < variables->count; i++) {
        buf_add(out, variables->items[i].value, VVT_ENTRY_SIZE);
    }
}
