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

size_t variables_find(const struct variables *variables, size_t count, const char *name)
{
    size_t index = 0;

    while (index < count &&
           (variables->items[index].name[0] != name[0] || strcmp(variables->items[index].name, name) != 0)) {
        index++;
    }
    return index;
}

void variables_define(struct variables *variables, size_t index, const char *name)
{
    uint8_t *value = memset(variables->items[index].value, 0, VVT_ENTRY_SIZE);

    snprintf(variables->items[index].name, VARIABLE_NAME_SIZE, "%s", name);
    value[VVT_TYPE] = (uint8_t)variable_type_of(name);
    value[VVT_INDEX] = (uint8_t)index;
}

static const char *suffix_of(const uint8_t *value)
{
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

/* Whether a listing with this name in it can be typed in again. */
static bool is_usable(const char *name, const char *suffix)
{
    size_t length = 0;

    while (is_capital(name[length]) || is_digit(name[length])) {
        length++;
    }
    return is_capital(name[0]) && length + 1 < VARIABLE_NAME_SIZE && strcmp(name + length, suffix) == 0 &&
           strcmp(name, "THEN") != 0;
}

static void invent_name(struct variables *variables, size_t index)
{
    char name[VARIABLE_NAME_SIZE];
    size_t number = index;

    do {
        snprintf(name, sizeof name, "V%zu%s", number, suffix_of(variables->items[index].value));
        number += MOST_VARIABLES;
    } while (variables_find(variables, variables->count, name) < variables->count);
    memcpy(variables->items[index].name, name, sizeof name);
}

bool variables_load(struct variables *variables, struct span vnt, struct span vvt)
{
    if (vvt.size % VVT_ENTRY_SIZE != 0 || vvt.size / VVT_ENTRY_SIZE > MOST_VARIABLES) {
        return false;
    }
    variables->count = vvt.size / VVT_ENTRY_SIZE;
    for (size_t i = 0; i < variables->count; i++) {
        const uint8_t *value =
            memcpy(variables->items[i].value, vvt.data + i * VVT_ENTRY_SIZE, VVT_ENTRY_SIZE);
        char *name = variables->items[i].name;

        take_name(&vnt, name);
        if (!is_usable(name, suffix_of(value)) || variables_find(variables, i, name) < i) {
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
