/* Fuzzes the assemblers' sources and the loaders of machine code. The first byte picks an assembler; the rest
 * is a file, and then text to store over a file. */
#include "forms.h"
#include "fs/common/atari.h"
#include "fs/common/trs80.h"

enum {
    SEPARATOR = 0xFF, /* not $FE, with which MAC/65's files start */
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void load_with(int (*load)(struct span, struct loading *, struct error *), struct span file)
{
    struct loading loading = {0};

    if (load(file, &loading, NULL) == 0 &&
        (loading.loaded > loading_bytes(&loading).size || loading.loaded + loading.unloaded > file.size)) {
        require("no more is loaded than the file and the memory hold");
    }
    loading_free(&loading);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    struct span input = {data + 1, size - 1};

    check_input(&source_forms[data[0] % COUNT_OF(source_forms)], input, SEPARATOR);
    load_with(atari_load, input);
    load_with(trs80_load, input);
    return 0;
}
