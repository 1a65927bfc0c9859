/* Scripts to text and back. By hand, since the C library's conversions are slow under the sanitizers. */
#include "fuzz/script.h"

#include <string.h>

static const char recipe_word[] = "disk ";
static const char digits[] = "0123456789abcdef";

enum {
    RECIPE_AT = sizeof recipe_word - 1,
    LINE_SIZE = RECIPE_AT + RECIPE_SIZE,
};

/* Takes the bytes up to the next `end` off the text. */
static struct span take(struct span *text, uint8_t end)
{
    struct span taken = {text->data, 0};

    while (taken.size < text->size && text->data[taken.size] != end) {
        taken.size++;
    }
    size_t passed = MIN(taken.size + 1, text->size);
    *text = (struct span){text->data + passed, text->size - passed};
    return taken;
}

static void parse_line(struct span text, struct script_line *line)
{
    struct span word = take(&text, ' ');

    memcpy(line->word, word.data, MIN(word.size, WORD_SIZE - 1));
    for (size_t i = 0; i < LINE_NUMBERS; i++) {
        struct span number = take(&text, ' ');

        for (size_t at = 0; at < number.size; at++) {
            unsigned digit = number.data[at];
            line->numbers[i] = line->numbers[i] << 4 | ((digit > '9' ? digit + 9 : digit) & 0xf);
        }
    }
}

bool script_parse(struct span text, struct script *script)
{
    *script = (struct script){0};
    while (text.size > 0) {
        struct span line = take(&text, '\n');

        if (line.size > RECIPE_AT && !script->recipe[0] && memcmp(line.data, recipe_word, RECIPE_AT) == 0) {
            memcpy(script->recipe, line.data + RECIPE_AT, MIN(line.size - RECIPE_AT, RECIPE_SIZE - 1));
        } else if (line.size > 0 && line.data[0] != '#' && script->count < MOST_LINES) {
            parse_line(line, &script->lines[script->count++]);
        }
    }
    return script->recipe[0] != 0;
}

static char *print_word(char *at, const char *word)
{
    while (*word) {
        *at++ = *word++;
    }
    return at;
}

static char *print_line(char *at, const struct script_line *line)
{
    at = print_word(at, line->word);
    for (size_t i = 0; i < LINE_NUMBERS; i++) {
        *at++ = ' ';
        for (int shift = 60; shift >= 0; shift -= 4) {
            if (shift == 0 || line->numbers[i] >> shift) {
                *at++ = digits[line->numbers[i] >> shift & 0xf];
            }
        }
    }
    return at;
}

size_t script_print(const struct script *script, uint8_t *out, size_t room)
{
    size_t size = 0;

    for (size_t i = 0; i <= script->count; i++) {
        char text[LINE_SIZE];
        char *end = i == 0 ? print_word(print_word(text, recipe_word), script->recipe)
                           : print_line(text, &script->lines[i - 1]);

        *end++ = '\n';
        if ((size_t)(end - text) > room - size) {
            break;
        }
        memcpy(out + size, text, (size_t)(end - text));
        size += (size_t)(end - text);
    }
    return size;
}

bool line_is(const struct script_line *line, const char *word)
{
    size_t at = 0;

    while (word[at] && line->word[at] == word[at]) {
        at++;
    }
    return line->word[at] == word[at];
}
