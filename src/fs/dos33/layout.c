/* The variants of Apple DOS, and its track and sector pointers. */
#include "fs/dos33/layout.h"

#include <string.h>

const struct fs_type dos33_types[] = {
    {"dos33", "Apple DOS 3.3"},           {"dos32", "Apple DOS 3.2"},
    {"unidos", "Apple DOS 3.3 (UniDOS)"}, {"amdos", "Apple DOS 3.3 (AmDOS)"},
    {"ozdos", "Apple DOS 3.3 (OzDOS)"},   {NULL, NULL},
};

static const struct variant variants[] = {
    {
        .type = &dos33_types[0],
        .sectors = DOS33_SECTORS,
        .release = 3,
        .vtoc_mark = 4,
        .first_catalog = 15,
        .greetings = {{9, 0x75}},
    },
    {
        .type = &dos33_types[1],
        .sectors = DOS32_SECTORS,
        .release = 2,
        .vtoc_mark = 2,
        .first_catalog = 12,
        /* After INIT and on a master; then the same for DOS 3.1. */
        .greetings = {{10, 0x75}, {12, 0x75}, {9, 0xB8}, {11, 0xB8}},
    },
    {.type = &dos33_types[2], .sectors = WIDE_SECTORS, .release = 3, .first_catalog = 31},
    {.type = &dos33_types[3], .sectors = WIDE_SECTORS, .release = 4, .vtoc_mark = 2, .first_catalog = 15},
    {.type = &dos33_types[4],
     .sectors = WIDE_SECTORS,
     .release = 4,
     .first_catalog = 31,
     .cut = CUT_SIDE_BY_SIDE},
};

const struct variant *dos33_variant_with(unsigned sectors)
{
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        if (variants[i].sectors == sectors) {
            return &variants[i];
        }
    }
    return NULL;
}

const struct variant *dos33_variant_named(const char *name)
{
    return &variants[fs_type_index(dos33_types, name)];
}

const struct variant *dos33_variant_cut(enum cut cut, unsigned first_catalog)
{
    const struct variant *found = NULL;
    for (const struct variant *each = variants; each < variants + COUNT_OF(variants); each++) {
        if (variant_is_wide(each) && each->cut == cut && (!found || each->first_catalog == first_catalog)) {
            found = each;
        }
    }
    return found;
}

int dos33_writable(const struct dos *dos, struct error *error)
{
    return dos->hazard ? fail(error, EROFS, "volume %u can only be read: %s%s", dos->side + 1, dos->hazard,
                              dos->hazard_mendable ? "; try `flop check --repair`" : "")
                       : 0;
}

uint32_t dos33_follow(const struct dos *dos, const uint8_t *pointer)
{
    unsigned track = pointer[POINTER_TRACK];
    unsigned sector = pointer[POINTER_SECTOR];
    if (track == 0 || track >= dos->tracks || sector >= dos->variant->sectors) {
        return NO_SECTOR;
    }
    return dos_index(dos, track, sector);
}

void dos33_point(const struct dos *dos, uint8_t *pointer, uint32_t index)
{
    if (index != NO_SECTOR) {
        pointer[POINTER_TRACK] = (uint8_t)dos_track(dos, index);
        pointer[POINTER_SECTOR] = (uint8_t)dos_sector(dos, index);
    } else if (pointer[POINTER_TRACK] != 0) {
        memset(pointer, 0, POINTER_SIZE);
    }
}

const char *dos33_breakage_text(enum breakage breakage)
{
    static const char *const texts[] = {
        [INTACT] = "is sound",
        [WILD_POINTER] = "points to a sector that is not on the disk",
        [LOOP] = "runs in a loop",
        [UNREADABLE] = "has a sector that cannot be read",
        [INTO_CATALOG] = "points into the catalog",
        [TOO_LONG] = "names more sectors than it can have",
    };
    return texts[breakage];
}
