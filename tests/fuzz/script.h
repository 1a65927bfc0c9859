/* An input of the disk fuzzers: a few lines of text that name a sample disk, damage it and use it.
 *
 *     # A comment says what a finding was.
 *     disk atari2 usual few atr        a recipe (samples.h)
 *     poke b430 2 4c4c                 damage (bench.c)
 *     remove 1 0 0                     an action (actions.h)
 *
 * Each line but the recipe is a word and three hexadecimal numbers. Any numbers will do. */
#ifndef FLOP_TESTS_FUZZ_SCRIPT_H
#define FLOP_TESTS_FUZZ_SCRIPT_H

#include "base/buf.h"

enum {
    RECIPE_SIZE = 80,
    WORD_SIZE = 16,
    LINE_NUMBERS = 3,
    MOST_LINES = 24,
};

struct script_line {
    char word[WORD_SIZE];
    uint64_t numbers[LINE_NUMBERS];
};

struct script {
    char recipe[RECIPE_SIZE];
    struct script_line lines[MOST_LINES];
    size_t count;
};

/* False if the text names no disk. */
bool script_parse(struct span text, struct script *script);

/* Writes as many whole lines as there is room for, and returns their size. */
size_t script_print(const struct script *script, uint8_t *out, size_t room);

bool line_is(const struct script_line *line, const char *word);

#endif
