/* The catalog in the columns of each DOS's DIR, with system and invisible files and their allocation. */
#include "fs/trsdos/catalog.h"

#include <stdlib.h>

#include "fs/common/fields.h"
#include "fs/trsdos/attributes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/gat.h"

/* What the headings and the footings are made of. */
struct heading {
    const struct layout *layout;
    const char *name;
    const char *date;
    unsigned tracks;
    unsigned free_granules;
    unsigned files, file_granules;
};

/* And the lines. */
struct line {
    const struct layout *layout;
    const char *name; /* NAME/EXT */
    struct date date;
    unsigned size, lrl, records, granules, extents, level;
    bool system, invisible, updated, created, update_password, access_password;
};

static const char months[][4] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                 "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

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
               heading->tracks, trsdos_free_slots(heading->layout), heading->free_granules);
    buf_add_text(out, "                    EOF    LRL   RECS GRANS EXTS  SIUEC....UAL\n");
}

static void newdos80_line(const struct line *line, struct buf *out)
{
    buf_printf(out, "%-15s %5u/%03u %4u %6u %5u %4u  %c%c%c......%c%c%u\n", line->name,
               line->size / SECTOR_SIZE, line->size % SECTOR_SIZE, line->lrl, line->records, line->granules,
               line->extents, letter(line->system, 'S', '.'), letter(line->invisible, 'I', '.'),
               letter(line->updated, 'U', '.'), letter(line->update_password, 'U', '.'),
               letter(line->access_password, 'A', '.'), line->level);
}

static void trsdos13_heading(const struct heading *heading, struct buf *out)
{
    buf_printf(out, "Disk Name: %-8s    Drive: 0           %s\n", heading->name, heading->date);
    buf_add_text(out, "Filename      Attrb    LRL   #Rec   #Grn   #Ext    EOF   Date\n");
}

static void trsdos13_footing(const struct heading *heading, struct buf *out)
{
    buf_printf(out, "*** %4u Free Granules ***\n", heading->free_granules);
}

static void trsdos13_line(const struct line *line, struct buf *out)
{
    static const char passwords[2][2] = {{'X', 'A'}, {'U', 'B'}};

    buf_printf(out, "%-12s   %c%c%c%u    %3u %6u %6u %6u %6u   %02u/%02u\n", line->name,
               letter(line->invisible, 'I', 'N'), letter(line->system, 'S', '*'),
               passwords[line->update_password][line->access_password], line->level, line->lrl, line->records,
               line->granules, line->extents, line->size % SECTOR_SIZE, line->date.month,
               line->date.year % 100U);
}

static void add_kilobytes(const struct layout *layout, unsigned granules, struct buf *out)
{
    size_t sectors = granules * trsdos_granule_size(layout) / SECTOR_SIZE;

    /* LDOS rounds a quarter down and three quarters up. */
    buf_printf(out, "%5zu.%c", sectors / 4, "0258"[sectors % 4]);
}

/* LDOS counts the slots that it keeps for its overlays too. */
static unsigned unhashed_slots(const struct layout *layout)
{
    unsigned count = 0;

    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        count += trsdos_table(layout, HIT_SECTOR)[trsdos_slot_dec(layout, slot)] == 0;
    }
    return count;
}

static void ldos_heading(const struct heading *heading, struct buf *out)
{
    const struct layout *layout = heading->layout;

    buf_printf(out, "Drive :0 %-8s %-8s %3u%c%u Free=", heading->name, heading->date, heading->tracks,
               letter(layout->disk->geometry.double_density, 'D', 'S'), layout->sides);
    add_kilobytes(layout, heading->free_granules, out);
    buf_add_byte(out, '/');
    add_kilobytes(layout, layout->granules, out);
    buf_printf(out, " Fi=%3u/%3u\n", unhashed_slots(layout), trsdos_slots(layout));
    buf_add_text(out, "Filespec      Attrib  LRL #Recs EOF DE File Size  MOD Date Time\n"
                      "----------------------------------------------------------------\n");
}

/* Without a password the level binds no one, and is not shown. */
static unsigned binding_level(const struct line *line)
{
    return line->update_password ? line->level : 0;
}

static void ldos_line(const struct line *line, struct buf *out)
{
    static const char levels[][3] = {"AL", "KI", "NM", "  ", "WR", "RD", "EX", "NO"};

    buf_printf(out, "%-12s %c%c%c-%c %s %3u %5u %3u %2u s%c", line->name, letter(line->system, 'S', '-'),
               letter(line->invisible, 'I', '-'), letter(line->update_password, 'P', '-'),
               letter(line->updated, '+', '-'), levels[binding_level(line)], line->lrl, line->records,
               (line->size + SECTOR_SIZE - 1) % SECTOR_SIZE, line->extents, letter(line->created, ':', '='));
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

static void add_hundredths(const struct layout *layout, unsigned granules, struct buf *out)
{
    size_t hundredths = granules * trsdos_granule_size(layout) * 100 / 1024;

    buf_printf(out, "%5zu.%02zuK", hundredths / 100, hundredths % 100);
}

static void trsdos6_heading(const struct heading *heading, struct buf *out)
{
    const struct layout *layout = heading->layout;
    const char *date = heading->date;
    unsigned long month = strlen(date) == GAT_LABEL_SIZE ? strtoul(date, NULL, 10) : 0;

    buf_printf(out, "Drive :0  %-8s  %3u Cyl, %cDEN, Free =", heading->name, heading->tracks,
               letter(layout->disk->geometry.double_density, 'D', 'S'));
    add_hundredths(layout, heading->free_granules, out);
    buf_add_text(out, " / ");
    add_hundredths(layout, layout->granules, out);
    if (month >= 1 && month <= COUNT_OF(months)) {
        buf_printf(out, ",  Date %.2s-%s-%s\n", date + strlen("MM/"), months[month - 1],
                   date + strlen("MM/DD/"));
    } else {
        buf_printf(out, ",  Date %s\n", date);
    }
    buf_add_text(out, "Filespec    MOD Attr   Prot  LRL  #Recs  EOF  File Size  Ext  Mod Date   Time\n"
                      "-------------------------------------------------------------------------------\n");
}

static void trsdos6_line(const struct line *line, struct buf *out)
{
    static const char levels[][5] = {"FULL", "REMV", "NAME", "WRIT", "UPDT", "READ", "EXEC", "NO"};
    struct buf flags = {0};

    buf_printf(&flags, "%s%s%s%s", line->system ? "S" : "", line->invisible ? "I" : "",
               line->update_password ? "P" : "", line->created ? "C" : "");
    buf_printf(out, "%-12s %c  %-7s%-4s   %3u %5u  %3u  ", line->name, letter(line->updated, '+', ' '),
               buf_text(&flags), levels[binding_level(line)], line->lrl, line->records,
               line->size ? (line->size - 1) % SECTOR_SIZE : 0);
    add_hundredths(line->layout, line->granules, out);
    buf_printf(out, " %4u", line->extents);
    if (line->date.year) {
        buf_printf(out, "  %2u-%s-%02u", line->date.day, months[line->date.month - 1],
                   line->date.year % 100U);
    }
    if (line->date.year && line->layout->extended_dates) {
        buf_printf(out, "  %2u:%02u%c", (line->date.hour + 11U) % 12 + 1, line->date.minute,
                   letter(line->date.hour < 12, 'a', 'p'));
    }
    buf_add_byte(out, '\n');
    buf_free(&flags);
}

static void trsdos6_footing(const struct heading *heading, struct buf *out)
{
    buf_add_text(out, "===============================================================================\n");
    buf_printf(out, "%22u files of %3u selected, ", heading->files, heading->files);
    add_hundredths(heading->layout, heading->file_granules, out);
    buf_add_byte(out, '\n');
}

struct file {
    const uint8_t *name;
    unsigned dec;
};

static int by_dec(const void *a, const void *b)
{
    return (int)((const struct file *)a)->dec - (int)((const struct file *)b)->dec;
}

static int by_name(const void *a, const void *b)
{
    int order = memcmp(((const struct file *)a)->name, ((const struct file *)b)->name, NAME_SIZE);

    return order ? order : by_dec(a, b);
}

static const struct style {
    void (*heading)(const struct heading *heading, struct buf *out);
    void (*line)(const struct line *line, struct buf *out);
    void (*footing)(const struct heading *heading, struct buf *out); /* or NULL */
    int (*order)(const void *a, const void *b);                      /* NULL for that of the slots */
} styles[SCHEME_COUNT] = {
    [SCHEME_TRACKS] = {trsdos2_heading, trsdos2_line, NULL, by_dec},
    [SCHEME_CYLINDERS] = {ldos_heading, ldos_line, NULL, by_name},
    [SCHEME_LUMPS] = {newdos80_heading, newdos80_line, NULL, NULL},
    [SCHEME_MODEL3] = {trsdos13_heading, trsdos13_line, trsdos13_footing, NULL},
};

static const struct style model4_style = {trsdos6_heading, trsdos6_line, trsdos6_footing, by_name};

/* Returns the file's granules. */
static unsigned add_line(const struct layout *layout, unsigned dec, const struct style *style,
                         struct buf *out)
{
    const uint8_t *fpde = trsdos_entry(layout, dec);
    uint16_t blank = layout->dos->design->blank_password;
    struct buf name = {0};
    struct attrs attrs;
    struct chain chain;

    trsdos_walk(layout, dec, &chain);
    trsdos_get_attrs(layout, fpde, &attrs);
    field_add_name(&name, fpde + FPDE_NAME, '/', field_add_ascii);
    struct line line = {
        .layout = layout,
        .name = buf_text(&name),
        .date = attrs.date,
        .size = trsdos_stated_size(layout, fpde),
        .lrl = fpde[FPDE_LRL] ? fpde[FPDE_LRL] : SECTOR_SIZE,
        .granules = chain.granules.count,
        .extents = chain.extents,
        .level = fpde[ENTRY_FLAGS] & FLAG_PROTECTION,
        .system = fpde[ENTRY_FLAGS] & FLAG_SYSTEM,
        .invisible = fpde[ENTRY_FLAGS] & FLAG_INVISIBLE,
        .updated = fpde[FPDE_STATUS] & layout->dos->updated_flag,
        .created = fpde[FPDE_STATUS] & layout->dos->no_shrink_flag,
        .update_password =
            trsdos_password_hash(layout->dos->design, attrs.own + OWN_UPDATE_PASSWORD) != blank,
        .access_password =
            trsdos_password_hash(layout->dos->design, attrs.own + OWN_ACCESS_PASSWORD) != blank,
    };
    line.records = (unsigned)pieces(line.size, line.lrl);
    style->line(&line, out);
    buf_free(&name);
    return line.granules;
}

static unsigned list_files(const struct layout *layout, const struct style *style, struct file *files)
{
    unsigned count = 0;

    for (unsigned slot = 0; slot < trsdos_slots(layout); slot++) {
        unsigned dec = trsdos_slot_dec(layout, slot);

        if (trsdos_is_fpde(trsdos_entry(layout, dec))) {
            files[count++] = (struct file){trsdos_entry(layout, dec) + FPDE_NAME, dec};
        }
    }
    if (style->order) {
        qsort(files, count, sizeof *files, style->order);
    }
    return count;
}

void trsdos_catalog(struct fs *fs, struct buf *out)
{
    const struct layout *layout = fs->state;
    const struct style *style = layout->dos->model4 ? &model4_style : &styles[layout->dos->scheme];
    size_t tracks =
        pieces((size_t)layout->granules * layout->granule_sectors, trsdos_cylinder_sectors(layout));
    struct file files[DEC_COUNT] = {0};
    struct buf name = {0};
    struct buf date = {0};

    trsdos_get_name(fs, &name);
    trsdos_get_date(fs, &date);
    struct heading heading = {.layout = layout,
                              .name = buf_text(&name),
                              .date = buf_text(&date),
                              .tracks = (unsigned)tracks,
                              .free_granules = trsdos_stated_free(layout),
                              .files = list_files(layout, style, files)};
    style->heading(&heading, out);
    for (unsigned i = 0; i < heading.files; i++) {
        heading.file_granules += add_line(layout, files[i].dec, style, out);
    }
    if (style->footing) {
        style->footing(&heading, out);
    }
    buf_free(&name);
    buf_free(&date);
}
