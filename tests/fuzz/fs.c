/* Fuzzes a whole image through the volume. The seeds decide which backend that is. */
#include "fuzz/bench.h"
#include "fuzz/exercise.h"
#include "fuzz/mutator.h"
#include "fuzz/target.h"

const bool mutator_aims_at_files = true;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script;
    struct sample *sample = bench_read((struct span){data, size}, &script);
    struct image *image = sample ? bench_prepare(sample, &script) : NULL;

    if (image) {
        exercise_volume(image, &script);
    }
    return 0;
}
