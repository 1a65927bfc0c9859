/* The catalog in the columns of each DOS's DIR, with system and invisible files and their allocation. */
#include "base/bytes.h"
#include "fs/trsdos/attrs.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/members.h"

/* What the headings are made of. */
struct heading {
    const struct layout *layout;
    const char *name;
    const char *date;
    unsigned tracks;
    unsigned free_granules;
};

/* And the lines. */
struct line {
    const struct layout *layout;
    const char *name; /* NAME/EXT */
    struct date date;
    unsigned size, lrl, records, granules, extents, level;
    bool system, invisible, updated, update_password, access_password;
};

static int letter(bool set, char yes, char no)
{
    return set ? yes : no;
}

static void trsdos2_heading(const struct heading *heading, struct buf *out)
{
    buf_printf(out, "FILE DIRECTORY --- DRIVE 0     %-8s -- %s\n\n", heading->name, heading->date);
}

static void trsdos2_line(const struct line *line, struct buf *out)
{
    enum {
        NAME_COLUMN = 19
    };

    buf_printf(out, "%s %c%c%c%*s LRL= %4u / EOF= %4u / SIZE= %4u GRANS\n", line->name,
               letter(line->system, 'S', ' '), letter(line->invisible, 'I', ' '),
               letter(line->update_password || line->access_password, 'P', ' '),
               NAME_COLUMN - (int)strlen(" SIP") - (int)strlen(line->name), "", line->lrl,
               (unsigned)pieces(line->size, SECTOR_SIZE), line->granules);
}

static void newdos80_heading(const struct heading *heading, struct buf *out)
{
    buf_printf(out, "DRIVE   0  %-8s  %-8s %4u TRKS %4u FDES %5u GRANS\n\n", heading->name, heading->date,
               heading->tracks, trs_free_slots(heading->layout), heading->free_granules);
    buf_add_text(out, "                    EOF    LRL   RECS GRANS EXTS  SIUEC....UAL\n");
}

static void newdos80_line(const struct line *line, struct buf *out)
{
    buf_printf(out, "%-15s %5u/%-3u %4u %6u %5u %4u  %c%c%c......%c%c%u\n", line->name,
               line->size / SECTOR_SIZE, line->size % SECTOR_SIZE, line->lrl, line->records, line->granules,
               line->extents, letter(line->system, 'S', '.'), letter(line->invisible, 'I', '.'),
               letter(line->updated, 'U', '.'), letter(line->update_password, 'U', '.'),
               letter(line->access_password, 'A', '.'), line->level);
}

static void trsdos13_heading(const struct heading *heading, struct buf *out)
{
    buf_printf(out, "Disk Name: %-8s    Drive: 0    %-8s    %u Free Granules\n", heading->name, heading->date,
               heading->free_granules);
    buf_add_text(out, "Filename      Attrb  LRL   #Rec  #Grn  #Ext  EOF  Date\n");
}

static void trsdos13_line(const struct line *line, struct buf *out)
{
    static const char passwords[2][2] = {{'X', 'A'}, {'U', 'B'}};

    buf_printf(out, "%-12s  %c%c%c%u   %3u %6u  %4u  %4u  %3u  %02u/%02u\n", line->name,
               letter(line->invisible, 'I', 'N'), letter(line->system, 'S', '*'),
               passwords[line->update_password][line->access_password], line->level, line->lrl, line->records,
               line->granules, line->extents, line->size % SECTOR_SIZE, line->date.month,
               line->date.year % 100U);
}

static void add_kilobytes(const struct layout *layout, unsigned granules, struct buf *out)
{
    size_t tenths = granules * trs_granule_size(layout) * 10 / 1024;

    buf_printf(out, "%5zu.%zu", tenths / 10, tenths % 10);
}

static void ldos_heading(const struct heading *heading, struct buf *out)
{
    const struct layout *layout = heading->layout;

    buf_printf(out, "Drive :0 %-8s %-8s %3u%c%u Free=", heading->name, heading->date, heading->tracks,
               letter(layout->disk->geometry.double_density, 'D', 'S'), layout->sides);
    add_kilobytes(layout, heading->free_granules, out);
    buf_add_byte(out, '/');
    add_kilobytes(layout, layout->granules, out);
    buf_printf(out, " Fi=%3u/%3u\n", trs_free_slots(layout), trs_slots(layout));
    buf_add_text(out, "Filespec      Attrib  LRL #Recs EOF DE File Size  MOD Date Time\n"
                      "----------------------------------------------------------------\n");
}

static void ldos_line(const struct line *line, struct buf *out)
{
    static const char levels[][3] = {"AL", "KI", "NA", "WR", "WR", "RD", "EX", "NO"};
    static const char months[][4] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                     "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

    buf_printf(out, "%-12s %c%c%c-%c %s %3u %5u %3u %2u s=", line->name, letter(line->system, 'S', '-'),
               letter(line->invisible, 'I', '-'), letter(line->update_password, 'P', '-'),
               letter(line->updated, '+', '-'), levels[line->level], line->lrl, line->records,
               (line->size + SECTOR_SIZE - 1) % SECTOR_SIZE, line->extents);
    add_kilobytes(line->layout, line->granules, out);
    if (line->date.year) {
        buf_printf(out, " %02u-%s-%02u", line->date.day, months[line->date.month - 1],
                   line->date.year % 100U);
    }
    if (line->date.year && line->layout->extended_dates) {
        buf_printf(out, " %02u:%02u", line->date.hour, line->date.minute);
    }
    buf_add_byte(out, '\n');
}

static const struct style {
    void (*heading)(const struct heading *heading, struct buf *out);
    void (*line)(const struct line *line, struct buf *out);
} styles[SCHEME_COUNT] = {
    [SCHEME_TRACKS] = {trsdos2_heading, trsdos2_line},
    [SCHEME_CYLINDERS] = {ldos_heading, ldos_line},
    [SCHEME_LUMPS] = {newdos80_heading, newdos80_line},
    [SCHEME_MODEL3] = {trsdos13_heading, trsdos13_line},
};

static void add_heading(struct fs *fs, const struct style *style, struct buf *out)
{
    const struct layout *layout = fs->state;
    size_t tracks = pieces((size_t)layout->granules * layout->granule_sectors, trs_cylinder_sectors(layout));
    struct buf name = {0};
    struct buf date = {0};

    trs_get_name(fs, &name);
    trs_get_date(fs, &date);
    style->heading(&(struct heading){layout, buf_text(&name), buf_text(&date), (unsigned)tracks,
                                     trs_stated_free(layout)},
                   out);
    buf_free(&name);
    buf_free(&date);
}

static void add_line(const struct layout *layout, unsigned dec, const struct style *style, struct buf *out)
{
    const uint8_t *fpde = trs_entry(layout, dec);
    uint16_t blank = layout->dos->design->blank_password;
    struct buf name = {0};
    struct attrs attrs;
    struct chain chain;

    trs_walk(layout, dec, &chain);
    trs_get_attrs(layout, fpde, &attrs);
    trs_add_printable(&name, fpde + FPDE_NAME, STEM_SIZE);
    if (!all_bytes(fpde + FPDE_NAME + STEM_SIZE, EXTENSION_SIZE, ' ')) {
        buf_add_byte(&name, '/');
        trs_add_printable(&name, fpde + FPDE_NAME + STEM_SIZE, EXTENSION_SIZE);
    }
    struct line line = {
        .layout = layout,
        .name = buf_text(&name),
        .date = attrs.date,
        .size = trs_stated_size(layout, fpde),
        .lrl = fpde[FPDE_LRL] ? fpde[FPDE_LRL] : SECTOR_SIZE,
        .granules = chain.granules.count,
        .extents = chain.extents,
        .level = fpde[ENTRY_FLAGS] & FLAG_PROTECTION,
        .system = fpde[ENTRY_FLAGS] & FLAG_SYSTEM,
        .invisible = fpde[ENTRY_FLAGS] & FLAG_INVISIBLE,
        .updated = fpde[FPDE_STATUS] & layout->dos->updated_flag,
        .update_password = trs_password_hash(layout->dos->design, attrs.own + OWN_UPDATE_PASSWORD) != blank,
        .access_password = trs_password_hash(layout->dos->design, attrs.own + OWN_ACCESS_PASSWORD) != blank,
    };
    line.records = (unsigned)pieces(line.size, line.lrl);
    style->line(&line, out);
    buf_free(&name);
}

void trs_catalog(struct fs *fs, struct buf *out)
{
    const struct layout *layout = fs->state;
    const struct style *style = &styles[layout->dos->scheme];

    add_heading(fs, style, out);
    for (unsigned slot = 0; slot < trs_slots(layout); slot++) {
        if (trs_is_fpde(trs_entry(layout, trs_slot_dec(layout, slot)))) {
            add_line(layout, trs_slot_dec(layout, slot), style, out);
        }
    }
}
