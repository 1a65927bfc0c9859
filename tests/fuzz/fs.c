/* Fuzzes a whole image through the volume. The seeds decide which backend that is. */
#include "fuzz/exercise.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise_volume((struct span){data, size});
    return 0;
}
