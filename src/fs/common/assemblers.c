#include "fs/common/assemblers.h"

#include <string.h>
#include <strings.h>

enum {
    EDTASM,
    MAC65,
    SC,
    ASSEMBLER_COUNT
};

const char *const assembler_names[] = {[EDTASM] = "edtasm", [MAC65] = "mac65", [SC] = "sc", NULL};

static const struct {
    const struct text_form *form;
    enum family family;
    const char *suffix;                /* the type of its files, where files have types */
    const struct text_form *type_form; /* what that type usually holds */
} assemblers[ASSEMBLER_COUNT] = {
    [EDTASM] = {&edtasm_source, FAMILY_TRS80, NULL, NULL},
    [MAC65] = {&mac65_source, FAMILY_ATARI, NULL, NULL},
    [SC] = {&sc_source, FAMILY_APPLE, "#fa0000", &integer_basic},
};

const char *assembler_of_form(const struct text_form *form)
{
    size_t i = 0;

    while (i < ASSEMBLER_COUNT && assemblers[i].form != form) {
        i++;
    }
    return assembler_names[i];
}

const char *assembler_of_file_name(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot && strcasecmp(dot, ".m65") == 0 ? assembler_names[MAC65] : NULL;
}

int assembler_choose(const struct fs *fs, const char *name, const struct text_form **form,
                     struct attrs *attrs, struct error *error)
{
    const struct backend *backend = fs->backend;

    for (size_t i = 0; i < ASSEMBLER_COUNT; i++) {
        const char *suffix = backend->typing ? assemblers[i].suffix : NULL;

        if (strcmp(assembler_names[i], name) != 0 || assemblers[i].family != backend->family) {
            continue;
        }
        if (suffix) {
            backend->typing->apply_suffix(suffix, attrs);
        }
        if (!assemblers[i].suffix ||
            backend->new_text_form(fs, true, true, attrs) == assemblers[i].type_form) {
            *form = assemblers[i].form;
            return 0;
        }
    }
    return fail(error, EINVAL, "the assembler '%s' is not one for %s disks", name, fs->type->title);
}
