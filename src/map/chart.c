/* The map as text. */
#include "map/chart.h"

#include <stdlib.h>
#include <string.h>

#include "map/legend.h"

enum {
    LABEL_WIDTH = 6,
    LONG_COLUMNS = 64,
    MOST_WIDE_COLUMNS = 36, /* cells of two characters: the owner, then any fault */
    MOST_NAME_WIDTH = 40,
    FEWEST_FOLDED_ROWS = 3,
    NO_COLOUR = -1,
};

struct sheet {
    const struct map *map;
    struct grid grid;
    bool wide;
    bool colour;
    int paper; /* what the terminal has been told last */
    struct buf *out;
};

static void paint(struct sheet *sheet, struct look look)
{
    if (sheet->colour && sheet->paper != look.paper) {
        buf_printf(sheet->out, "\033[38;5;%d;48;5;%dm", look.ink, look.paper);
        sheet->paper = look.paper;
    }
    buf_add_byte(sheet->out, (uint8_t)look.symbol);
}

static void stop_painting(struct sheet *sheet)
{
    if (sheet->paper != NO_COLOUR) {
        buf_add_text(sheet->out, "\033[0m");
        sheet->paper = NO_COLOUR;
    }
}

static void end_line(struct sheet *sheet)
{
    struct buf *out = sheet->out;

    stop_painting(sheet);
    while (out->size > 0 && out->data[out->size - 1] == ' ') {
        out->size--;
    }
    buf_add_byte(out, '\n');
}

/* A blank stands before each side. */
static void start_column(struct sheet *sheet, unsigned column)
{
    if (column == 0 || grid_side(&sheet->grid, column) != grid_side(&sheet->grid, column - 1)) {
        stop_painting(sheet);
        buf_add_byte(sheet->out, ' ');
    }
}

/* One digit of each column's number, so that the numbers read downwards. */
static void print_ruler(struct sheet *sheet, const char *label, unsigned power)
{
    buf_printf(sheet->out, "%*s", LABEL_WIDTH, label);
    for (unsigned column = 0; column < sheet->grid.columns; column++) {
        unsigned digits = grid_column_label(&sheet->grid, column) / power;

        start_column(sheet, column);
        buf_printf(sheet->out, "%-*c", sheet->wide ? 2 : 1,
                   digits > 0 || power == 1 ? (int)('0' + digits % 10) : ' ');
    }
    end_line(sheet);
}

static void print_heading(struct sheet *sheet)
{
    const struct geometry *geometry = &sheet->map->geometry;

    buf_printf(sheet->out, "%*s ", LABEL_WIDTH, "");
    if (geometry->numbered_through || geometry->sides == 1) {
        buf_add_text(sheet->out, grid_column_noun(&sheet->grid));
    } else {
        for (unsigned side = 0; side < geometry->sides; side++) {
            buf_printf(sheet->out, "side %-*u", (int)geometry->track_sectors * (sheet->wide ? 2 : 1) - 4,
                       side);
        }
    }
    end_line(sheet);
    if (grid_column_label(&sheet->grid, sheet->grid.columns - 1) >= 10) {
        print_ruler(sheet, "", 10);
    }
    print_ruler(sheet, grid_row_noun(&sheet->grid), 1);
}

static void print_cell(struct sheet *sheet, const struct map_cell *cell)
{
    struct look owner = look_of_owner(cell);

    if (cell->use == USE_ABSENT) {
        stop_painting(sheet);
        buf_add_text(sheet->out, sheet->wide ? "  " : " ");
        return;
    }
    if (sheet->wide || cell->fault == FAULT_NONE) {
        paint(sheet, owner);
    }
    if (cell->fault != FAULT_NONE) {
        paint(sheet, look_of_fault(cell->fault));
    } else if (sheet->wide) {
        buf_add_byte(sheet->out, ' ');
    }
}

static void print_row(struct sheet *sheet, unsigned row)
{
    uint32_t first = row * sheet->grid.columns;
    unsigned columns = MIN(sheet->grid.columns, sheet->map->geometry.sectors - first);

    buf_printf(sheet->out, "%*u", LABEL_WIDTH, grid_row_label(&sheet->grid, row));
    for (unsigned column = 0; column < columns; column++) {
        start_column(sheet, column);
        print_cell(sheet, &sheet->map->cells[first + column]);
    }
    end_line(sheet);
}

/* How many whole rows from this one on are the same as the row before it. */
static unsigned repeats(const struct sheet *sheet, unsigned row)
{
    unsigned columns = sheet->grid.columns;
    uint32_t sector = row * columns;

    for (; sector < sheet->map->geometry.sectors; sector++) {
        const struct map_cell *cell = &sheet->map->cells[sector];
        const struct map_cell *above = cell - columns;

        if (cell->use != above->use || cell->fault != above->fault ||
            (cell->use == USE_FILE && cell->file != above->file)) {
            break;
        }
    }
    return sector / columns - row;
}

static void print_rows(struct sheet *sheet)
{
    for (unsigned row = 0; row < sheet->grid.rows;) {
        print_row(sheet, row++);

        unsigned folded = sheet->grid.by_track ? 0 : repeats(sheet, row);

        if (folded >= FEWEST_FOLDED_ROWS) {
            row += folded;
            buf_printf(sheet->out, "%*s the same through sector %u\n", LABEL_WIDTH, ":",
                       grid_row_label(&sheet->grid, row) - 1);
        }
    }
}

static void print_legend(struct sheet *sheet)
{
    size_t count;
    struct key *keys = legend_of(sheet->map, &count);
    size_t width = 0;

    for (size_t i = 0; i < count; i++) {
        width = MAX(width, MIN(strlen(keys[i].name), MOST_NAME_WIDTH));
    }
    for (size_t i = 0; i < count; i++) {
        buf_printf(sheet->out, "%*s", LABEL_WIDTH - 1, "");
        paint(sheet, keys[i].look);
        buf_add_byte(sheet->out, ' ');
        stop_painting(sheet);
        buf_printf(sheet->out, " %-*s  ", (int)width, keys[i].name);
        legend_detail(&sheet->grid, &keys[i], sheet->out);
        end_line(sheet);
    }
    free(keys);
}

void map_print(const struct map *map, bool colour, struct buf *out)
{
    struct grid grid = grid_of(map, LONG_COLUMNS);
    struct sheet sheet = {map, grid, grid.columns <= MOST_WIDE_COLUMNS, colour, NO_COLOUR, out};

    print_heading(&sheet);
    print_rows(&sheet);
    buf_add_byte(out, '\n');
    print_legend(&sheet);
}
