#include "fs/common/pictures.h"

#include "fs/common/apple.h"
#include "picture/apple.h"
#include "picture/atari.h"

enum {
    APPLE_FOT = 0x08,
    FOT_PACKED = 0x4000, /* aux types from here on */
    HIRES_PAGE_1 = 0x2000,
    HIRES_PAGE_2 = 0x4000,
};

/* False for a type that holds no picture. */
static bool apple_hint(const struct fs *fs, const struct entry *entry, enum picture_hint *hint)
{
    char suffix[SUFFIX_SIZE];
    uint16_t aux;

    if (!fs->backend->typing) {
        *hint = HINT_NONE;
        return true;
    }
    fs->backend->typing->suffix(&entry->attrs, suffix);
    uint8_t type = apple_read_suffix(suffix, &aux);

    if (type == APPLE_FOT) {
        /* Pascal gives this type to pictures of any layout, with no aux type. */
        *hint = aux > 0 && aux < FOT_PACKED ? HINT_STATED : HINT_LIKELY;
    } else {
        *hint = aux == HIRES_PAGE_1 || aux == HIRES_PAGE_2 ? HINT_LIKELY : HINT_NONE;
    }
    return !apple_form_of_type(type) || type == APPLE_BIN;
}

bool fs_may_be_picture(const struct fs *fs, const struct entry *entry)
{
    enum picture_hint hint;

    if (fs->backend->family == FAMILY_APPLE) {
        return (picture_size_fits(&hires_format, entry->size) ||
                picture_size_fits(&double_hires_format, entry->size)) &&
               apple_hint(fs, entry, &hint);
    }
    /* Koala's sizes take in the others'. */
    return fs->backend->family == FAMILY_ATARI && picture_size_fits(&koala_format, entry->size);
}

const struct picture_format *fs_picture_format(const struct fs *fs, const struct entry *entry,
                                               const char *name, struct span content)
{
    const char *dot = strrchr(name, '.');
    enum picture_hint hint;

    if (fs->backend->family == FAMILY_APPLE) {
        return apple_hint(fs, entry, &hint) ? apple_picture_format(content, hint) : NULL;
    }
    bool is_text =
        picture_size_fits(&gr8_format, content.size) && fs->backend->text_form(fs, &entry->attrs, content);

    return fs->backend->family == FAMILY_ATARI ? atari_picture_format(content, dot ? dot + 1 : "", is_text)
                                               : NULL;
}

const struct picture_halves *fs_picture_halves(const struct fs *fs)
{
    static const struct picture_halves apple[] = {
        {".AUX", ".BIN", HIRES_PAGE_LEAST, HIRES_PAGE_SIZE},
        {".AUX", "", HIRES_PAGE_LEAST, HIRES_PAGE_SIZE},
        {0},
    };

    return fs->backend->family == FAMILY_APPLE ? apple : &apple[COUNT_OF(apple) - 1];
}
