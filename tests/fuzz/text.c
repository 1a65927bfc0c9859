/* Fuzzes the text forms. The first byte picks one; the rest is a file, and then text to store over a file. */
#include "forms.h"

enum {
    SEPARATOR = 0xFE,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0) {
        check_input(&all_forms[data[0] % COUNT_OF(all_forms)], (struct span){data + 1, size - 1}, SEPARATOR);
    }
    return 0;
}
