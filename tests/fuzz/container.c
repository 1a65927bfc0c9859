/* Fuzzes the container that an input's recipe names. */
#include "fuzz/bench.h"
#include "fuzz/exercise.h"
#include "fuzz/mutator.h"
#include "fuzz/target.h"
#include "image/checksum.h"

const bool mutator_aims_at_files = false;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script;
    struct sample *sample = bench_read((struct span){data, size}, &script);
    struct image *image = sample ? bench_prepare(sample, &script) : NULL;

    if (image) {
        struct span lines = {(const uint8_t *)script.lines, script.count * sizeof *script.lines};
        exercise_container(sample->container, image, checksum(lines, 0));
    }
    return 0;
}
