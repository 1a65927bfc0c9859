/* Fuzzes the container that FLOPFS_FUZZ_VARIANT names, or else all of them. */
#include <string.h>

#include "fuzz/exercise.h"
#include "fuzz/samples.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *wanted = getenv("FLOPFS_FUZZ_VARIANT");

    for (const struct container *const *each = containers; *each; each++) {
        struct buf word = {0};
        sample_container_word(*each, &word);
        if (!wanted || strcmp(wanted, buf_text(&word)) == 0) {
            exercise_container(*each, (struct span){data, size});
        }
        buf_free(&word);
    }
    return 0;
}
