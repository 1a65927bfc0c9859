#include "fs/common/basics.h"

#include <string.h>
#include <strings.h>

enum {
    CTRL_D = 0x04, /* starts a command to the Apple's DOS */
};

#define EACH_BASIC(BASIC)                                                                                    \
    BASIC("applesoft", &applesoft_basic, FAMILY_APPLE, "#fc0801")                                            \
    BASIC("integer", &integer_basic, FAMILY_APPLE, "#fa0000")                                                \
    BASIC("atari", &atari_basic, FAMILY_ATARI, NULL)                                                         \
    BASIC("turbo", &turbo_basic, FAMILY_ATARI, NULL)                                                         \
    BASIC("level2", &level2_basic, FAMILY_TRS80, NULL)                                                       \
    BASIC("model4", &model4_basic, FAMILY_TRS80, NULL)

#define ROW(...) {__VA_ARGS__},
#define NAME(name, ...) name,

const struct basic basics[] = {EACH_BASIC(ROW){0}};
const char *const basic_names[] = {EACH_BASIC(NAME) NULL};

const struct basic *basic_next(const struct fs *fs, const struct basic *previous)
{
    const struct basic *basic = previous ? previous + 1 : basics;

    while (basic->name && basic->family != fs->backend->family) {
        basic++;
    }
    return basic->name ? basic : NULL;
}

const struct basic *basic_of_file_name(const char *name)
{
    const char *dot = strrchr(name, '.');
    bool is_turbo = dot && (strcasecmp(dot, ".tbx") == 0 || strcasecmp(dot, ".tur") == 0);
    const struct basic *basic = basics;

    while (is_turbo && basic->form != &turbo_basic) {
        basic++;
    }
    return is_turbo ? basic : NULL;
}

int basic_choose(const struct fs *fs, const char *name, const struct text_form **form, struct attrs *attrs,
                 struct error *error)
{
    const struct basic *basic = basic_next(fs, NULL);

    while (basic && strcmp(basic->name, name) != 0) {
        basic = basic_next(fs, basic);
    }
    if (basic && basic->suffix && fs->backend->typing) {
        fs->backend->typing->apply_suffix(basic->suffix, attrs);
    }
    if (!basic || (basic->suffix && fs->backend->new_text_form(fs, true, true, attrs) != basic->form)) {
        return fail(error, EINVAL, "the dialect '%s' is not one for %s disks", name, fs->type->title);
    }
    *form = basic->form;
    return 0;
}

bool basic_is_untokenised(const struct fs *fs, struct attrs attrs, struct span bytes)
{
    const struct text_form *form = fs->backend->new_text_form(fs, false, true, &attrs);
    struct buf text = {0};
    bool is_text =
        form && form->is_program && !form->recognise(bytes) && text_normalise(bytes, &text, NULL) == 0;
    size_t letters = 0;

    for (size_t i = 0; is_text && i < text.size; i++) {
        uint8_t byte = text.data[i];

        letters += (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
        is_text = byte >= ' ' || byte == '\n' || byte == '\t' || byte == CTRL_D;
    }
    buf_free(&text);
    return is_text && letters > 0;
}
