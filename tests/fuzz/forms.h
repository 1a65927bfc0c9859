/* What the fuzzers of the text forms share. */
#ifndef FLOP_TESTS_FUZZ_FORMS_H
#define FLOP_TESTS_FUZZ_FORMS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../text/properties.h"

enum {
    LONGEST_RUN = 4, /* digits; longer runs only make the same test slow */
};

static inline void require(const char *broken)
{
    if (broken) {
        fprintf(stderr, "broken: %s\n", broken);
        abort();
    }
}

static inline bool has_long_run(struct span text)
{
    for (size_t i = 0, digits = 0; i < text.size; i++) {
        digits = text.data[i] >= '0' && text.data[i] <= '9' ? digits + 1 : 0;
        if (digits > LONGEST_RUN && i >= digits && text.data[i - digits] == '*') {
            return true;
        }
    }
    return false;
}

/* The input is a file, and then text to store over a file. `mark` parts those two; UTF-8 never holds it. */
static inline void check_input(const struct form_pair *pair, struct span input, uint8_t mark)
{
    const uint8_t *separator = memchr(input.data, mark, input.size);
    struct span text = {input.data, separator ? (size_t)(separator - input.data) : input.size};
    struct span old = separator ? (struct span){separator + 1, input.size - text.size - 1} : span_of_text("");

    require(check_file(pair, input));
    if (!has_long_run(input)) {
        require(check_edit(pair, input, span_of_text("")));
        require(check_edit(pair, text, old));
    }
}

#endif
