/* The variants of the DOS, and telling them apart. */
#include "fs/ataridos/layout.h"

#include "fs/ataridos/directory.h"

enum {
    DOS1,
    DOS2S,
    DOS2D,
    DOS25,
    MYDOS,
};

enum {
    CODE_MAX = 35,
    BITMAP_PAGE = 256,
    TOTAL_SMALLEST = AFTER_ROOT - ATARI_BOOT_SECTORS - 1 - DIRECTORY_SECTORS,
    TOTAL_DOS25 = 1010,
    PAGE_SECTORS = BITMAP_PAGE * 8, /* that one page of the bitmap maps */
};

const struct fs_type ataridos_types[] = {
    [DOS1] = {"atari1", "Atari DOS 1"},
    [DOS2S] = {"atari2", "Atari DOS 2.0S"},
    [DOS2D] = {"atari2d", "Atari DOS 2.0D"},
    [DOS25] = {"atari25", "Atari DOS 2.5"},
    [MYDOS] = {"mydos", "MyDOS"},
    {NULL, NULL},
};

static const struct name_rules atari_names = {
    .stem_size = STEM_SIZE, .extension_size = EXTENSION_SIZE, .punctuation = ""};
static const struct name_rules mydos_names = {
    .stem_size = STEM_SIZE, .extension_size = EXTENSION_SIZE, .punctuation = "@_"};

static const struct variant variants[] = {
    /* type, names, sector size, sectors, boot sectors, code, file flags, second VTOC, any size */
    {&ataridos_types[DOS1], &atari_names, 128, 720, 1, CODE_DOS1, FLAGS_DOS1_FILE, false, false},
    {&ataridos_types[DOS2S], &atari_names, 128, 720, 3, CODE_DOS2, FLAGS_DOS2_FILE, false, false},
    {&ataridos_types[DOS2D], &atari_names, 256, 720, 3, CODE_DOS2, FLAGS_DOS2_FILE, false, false},
    {&ataridos_types[DOS25], &atari_names, 128, 1040, 3, CODE_DOS2, FLAGS_DOS2_FILE, true, false},
    {&ataridos_types[MYDOS], &mydos_names, 0, 720, 3, CODE_DOS2, FLAGS_DOS2_FILE, false, true},
};

const struct variant *ataridos_variant(const char *name)
{
    return &variants[fs_type_index(ataridos_types, name)];
}

static uint32_t last_in_bitmap(const struct layout *layout, unsigned vtoc_sectors)
{
    return (vtoc_sectors * layout->sector_size - VTOC_BITMAP) * 8 - 1;
}

/* MyDOS counts its bitmap in pages, so in single density a long one has an even number of sectors. */
static void set_code(struct layout *layout, unsigned code)
{
    bool long_links = code > CODE_DOS2;
    layout->code = (uint8_t)code;
    layout->file_flags = long_links ? FLAGS_LONG_FILE : FLAGS_DOS2_FILE;
    layout->vtoc_sectors = long_links ? (code - CODE_DOS2) * BITMAP_PAGE / layout->sector_size : 1;
    layout->mapped = MIN(layout->last, last_in_bitmap(layout, layout->vtoc_sectors));
    if (!long_links) {
        layout->mapped = MIN(layout->mapped, SHORT_LINK_MAX);
    }
    layout->end = layout->counted = layout->mapped;
}

struct layout ataridos_new_layout(const struct variant *variant, const struct geometry *geometry)
{
    struct layout layout = {
        .variant = variant,
        .sector_size = geometry->sector_size,
        .data_size = geometry->sector_size - TRAILER_SIZE,
        .vtoc_sectors = 1,
        .last = geometry->sectors,
        .code = variant->code,
        .file_flags = variant->file_flags,
        .has_vtoc2 = variant->has_vtoc2 && geometry->sectors >= VTOC2_SECTOR,
    };
    layout.mapped = MIN(layout.last, layout.has_vtoc2 ? SHORT_LINK_MAX : FIRST_HIGH_SECTOR - 1);
    layout.end = layout.mapped;
    layout.counted = MAX(layout.mapped, FIRST_HIGH_SECTOR - 1);
    if (variant->any_size) {
        set_code(&layout, CODE_DOS2);
        if (layout.mapped < layout.last) {
            set_code(&layout, CODE_DOS2 + (unsigned)pieces(VTOC_BITMAP + 1 + layout.last / 8, BITMAP_PAGE));
        }
    }
    return layout;
}

static uint32_t system_sectors(const struct layout *layout)
{
    return layout->variant->boot_sectors + layout->vtoc_sectors + DIRECTORY_SECTORS;
}

uint32_t ataridos_capacity(const struct layout *layout)
{
    uint32_t end = MAX(layout->end, AFTER_ROOT - 1);
    return end - system_sectors(layout) - (layout->has_vtoc2 ? 1 : 0);
}

/* Some tools count sector 720 in. */
static bool is_total(unsigned total, unsigned usual)
{
    return total == usual || total == usual + 1;
}

static bool is_code(unsigned code)
{
    return code >= CODE_DOS1 && code <= CODE_MAX;
}

static bool is_standard_total(unsigned total)
{
    return is_total(total, TOTAL_DOS2) || is_total(total, TOTAL_DOS25);
}

bool ataridos_total_fits(struct disk *disk)
{
    const uint8_t *vtoc = disk_read(disk, VTOC_SECTOR - 1);
    unsigned total = vtoc ? get_le16(vtoc + VTOC_TOTAL) : 0;
    struct layout whole = ataridos_new_layout(&variants[MYDOS], &disk->geometry);

    /* Some tools leave the last sector out, or give the bitmap a sector less. */
    return is_standard_total(total) || (vtoc && vtoc[VTOC_CODE] == CODE_DOS1 && total == TOTAL_DOS2 + 2) ||
           (total >= TOTAL_SMALLEST && total + 1 >= ataridos_capacity(&whole) &&
            total <= ataridos_capacity(&whole) + 1);
}

/* Some tools count the bitmap's length in sectors where MyDOS counts pages. */
static bool code_suits_total(unsigned code, unsigned total, uint32_t sectors)
{
    if (code <= CODE_DOS2) {
        return total <= MAX(sectors, ATARI_ENHANCED_SECTORS);
    }
    unsigned pages = total / PAGE_SECTORS + 1;
    return total > TOTAL_DOS2 && code - CODE_DOS2 + 1 >= pages && code - CODE_DOS2 <= 2 * pages + 1;
}

bool ataridos_has_vtoc(struct disk *disk)
{
    const uint8_t *vtoc = disk_read(disk, VTOC_SECTOR - 1);
    unsigned total = vtoc ? get_le16(vtoc + VTOC_TOTAL) : 0;
    if (total < TOTAL_SMALLEST || is_standard_total(total)) {
        return total >= TOTAL_SMALLEST;
    }
    return is_code(vtoc[VTOC_CODE]) && code_suits_total(vtoc[VTOC_CODE], total, disk->geometry.sectors) &&
           (all_bytes(vtoc + VTOC_SPARE, VTOC_BITMAP - VTOC_SPARE, 0) || ataridos_total_fits(disk));
}

static bool has_mydos_entry(struct disk *disk)
{
    for (struct slots slots = ataridos_slots(disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        uint8_t flags = slots.raw[ENTRY_FLAGS];
        if (!(flags & FLAG_DELETED) && (flags & (FLAG_FOLDER | FLAG_LONG_LINKS))) {
            return true;
        }
    }
    return false;
}

/* The size of a disk does not give its DOS, so it counts only where the VTOC is ruined. */
static unsigned find_variant(struct disk *disk, const uint8_t *vtoc)
{
    uint32_t sectors = disk->geometry.sectors;
    bool single = disk->geometry.sector_size == ATARI_SINGLE_SIZE;
    bool enhanced = single && sectors >= VTOC2_SECTOR && sectors <= ATARI_ENHANCED_SECTORS;
    unsigned dos2 = single ? DOS2S : DOS2D;
    if (!ataridos_has_vtoc(disk)) {
        if (has_mydos_entry(disk) || (sectors > ATARI_USUAL_SECTORS && !enhanced)) {
            return MYDOS;
        }
        return enhanced ? DOS25 : dos2;
    }
    unsigned code = is_code(vtoc[VTOC_CODE]) ? vtoc[VTOC_CODE] : CODE_DOS2;
    unsigned total = get_le16(vtoc + VTOC_TOTAL);
    if (single && code == CODE_DOS1) {
        return DOS1;
    }
    if (single && code == CODE_DOS2 &&
        (is_total(total, TOTAL_DOS25) || (enhanced && total > ATARI_USUAL_SECTORS))) {
        return DOS25;
    }
    bool small = total < TOTAL_DOS2 && sectors == total + AFTER_ROOT - TOTAL_SMALLEST;
    return code > CODE_DOS2 || total > TOTAL_DOS2 || small || has_mydos_entry(disk) ? MYDOS : dos2;
}

/* The image may be larger than the disk that was formatted, and some tools give the bitmap only as many
 * sectors as it needs. The total shows both. */
static void fit_to_vtoc(struct layout *layout, const uint8_t *vtoc)
{
    uint32_t total = get_le16(vtoc + VTOC_TOTAL);
    set_code(layout, is_code(vtoc[VTOC_CODE]) ? vtoc[VTOC_CODE] : CODE_DOS2);
    uint32_t without_vtoc = total + system_sectors(layout) - layout->vtoc_sectors;
    if (layout->last > without_vtoc && layout->last - without_vtoc < layout->vtoc_sectors &&
        last_in_bitmap(layout, layout->last - without_vtoc) >= layout->last) {
        layout->vtoc_sectors = layout->last - without_vtoc;
    }
    layout->end = MIN(layout->mapped, total + system_sectors(layout));
    uint32_t most = layout->code > CODE_DOS2 ? ATARI_MAX_SECTORS : SHORT_LINK_MAX;
    most = MIN(most, last_in_bitmap(layout, layout->vtoc_sectors));
    layout->counted = MAX(layout->mapped, MIN(most, total + system_sectors(layout)));
}

struct layout ataridos_find_layout(struct disk *disk, const struct fs_type *type)
{
    const uint8_t *vtoc = disk_read(disk, VTOC_SECTOR - 1);
    const struct variant *variant = type ? ataridos_variant(type->name) : &variants[find_variant(disk, vtoc)];
    struct layout layout = ataridos_new_layout(variant, &disk->geometry);
    if (variant->any_size && ataridos_has_vtoc(disk)) {
        fit_to_vtoc(&layout, vtoc);
    }
    return layout;
}
