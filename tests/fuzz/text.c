/* Fuzzes the text forms. The first byte picks one; the rest is a file, and then text to store over a file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../text/properties.h"

enum {
    SEPARATOR = 0xFE, /* between the text and the old file; UTF-8 never holds it */
    LONGEST_RUN = 4,  /* digits; longer runs only make the same test slow */
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(const char *broken)
{
    if (broken) {
        fprintf(stderr, "broken: %s\n", broken);
        abort();
    }
}

static bool has_long_run(struct span text)
{
    for (size_t i = 0, digits = 0; i < text.size; i++) {
        digits = text.data[i] >= '0' && text.data[i] <= '9' ? digits + 1 : 0;
        if (digits > LONGEST_RUN && i >= digits && text.data[i - digits] == '*') {
            return true;
        }
    }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    const struct form_pair *pair = &all_forms[data[0] % COUNT_OF(all_forms)];
    struct span input = {data + 1, size - 1};
    const uint8_t *separator = memchr(input.data, SEPARATOR, input.size);
    struct span text = {input.data, separator ? (size_t)(separator - input.data) : input.size};
    struct span old = separator ? (struct span){separator + 1, input.size - text.size - 1} : span_of_text("");

    require(check_file(pair, input));
    if (!has_long_run(input)) {
        require(check_edit(pair, input, span_of_text("")));
        require(check_edit(pair, text, old));
    }
    return 0;
}
