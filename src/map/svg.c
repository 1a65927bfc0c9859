/* The map as an SVG picture. */
#include "map/chart.h"

#include <stdlib.h>
#include <string.h>

#include "map/legend.h"

/* In pixels, but for the two counts. */
enum {
    MARGIN = 16,
    LEFT = 64,
    TOP = 72,
    LARGE_CELL = 18,
    SMALL_CELL = 5,
    LINE = 20,
    LETTER_WIDTH = 8,
    BASELINE = 13,
    LONG_COLUMNS = 128,
    SMALL_CELLS_A_LABEL = 8,
};

struct canvas {
    const struct map *map;
    struct grid grid;
    unsigned cell;
    struct buf *out;
};

static void add_escaped(struct buf *out, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"", *text)) {
            buf_printf(out, "&#%d;", *text);
        } else {
            buf_add_byte(out, (uint8_t)*text);
        }
    }
}

/* Half a cell stands between the sides. */
static unsigned column_x(const struct canvas *canvas, unsigned column)
{
    return LEFT + column * canvas->cell + grid_side(&canvas->grid, column) * canvas->cell / 2;
}

/* A large cell with its symbol, and a tip for the pointer if `tip` is not NULL. */
static void draw_tile(struct buf *out, unsigned x, unsigned y, struct look look, const char *tip)
{
    buf_add_text(out, "<g>");
    if (tip) {
        buf_add_text(out, "<title>");
        add_escaped(out, tip);
        buf_add_text(out, "</title>");
    }
    buf_printf(out,
               "<rect x=\"%u\" y=\"%u\" width=\"%d\" height=\"%d\" rx=\"2\" fill=\"#%06X\"/>"
               "<text x=\"%u\" y=\"%u\" text-anchor=\"middle\" fill=\"#%06X\">%c</text></g>\n",
               x, y, LARGE_CELL - 1, LARGE_CELL - 1, colour_rgb(look.paper), x + LARGE_CELL / 2 - 1,
               y + BASELINE, colour_rgb(look.ink), look.symbol);
}

static struct look look_of_cell(const struct map_cell *cell)
{
    return cell->fault == FAULT_NONE ? look_of_owner(cell) : look_of_fault(cell->fault);
}

/* Small cells of one colour are drawn as one bar, or the largest disks would take megabytes. */
static void draw_row(const struct canvas *canvas, unsigned row)
{
    const struct map *map = canvas->map;
    uint32_t first = row * canvas->grid.columns;
    const struct map_cell *cells = &map->cells[first];
    unsigned columns = MIN(canvas->grid.columns, map->geometry.sectors - first);
    unsigned y = TOP + row * canvas->cell;

    for (unsigned column = 0, run; column < columns; column += run) {
        const struct map_cell *cell = &cells[column];
        struct look look = look_of_cell(cell);

        run = 1;
        if (!canvas->grid.by_track) {
            while (column + run < columns && look_of_cell(cell + run).paper == look.paper) {
                run++;
            }
            buf_printf(canvas->out, "<rect x=\"%u\" y=\"%u\" width=\"%u\" height=\"%d\" fill=\"#%06X\"/>\n",
                       column_x(canvas, column), y, run * SMALL_CELL, SMALL_CELL, colour_rgb(look.paper));
        } else if (cell->use != USE_ABSENT) {
            draw_tile(canvas->out, column_x(canvas, column), y, look,
                      cell->use == USE_FILE ? map->files[cell->file].path : NULL);
        }
    }
}

static void draw_axes(const struct canvas *canvas)
{
    const struct grid *grid = &canvas->grid;
    unsigned step = grid->by_track ? 1 : SMALL_CELLS_A_LABEL;
    struct buf *out = canvas->out;

    buf_printf(out, "<g font-size=\"10\" fill=\"#555555\">\n<text x=\"%d\" y=\"%d\">%s</text>\n", MARGIN,
               TOP - 6, grid_row_noun(grid));
    for (unsigned column = 0; column < grid->columns; column += step) {
        unsigned side = grid_side(grid, column);

        if (column == 0 || side != grid_side(grid, column - 1)) {
            buf_printf(out, "<text x=\"%u\" y=\"%d\">", column_x(canvas, column), TOP - 6 - LINE);
            if (grid_side(grid, grid->columns - 1) > 0) {
                buf_printf(out, "side %u, ", side);
            }
            buf_printf(out, "%s</text>\n", grid_column_noun(grid));
        }
        buf_printf(out, "<text x=\"%u\" y=\"%d\" text-anchor=\"middle\">%u</text>\n",
                   column_x(canvas, column) + canvas->cell / 2, TOP - 6, grid_column_label(grid, column));
    }
    for (unsigned row = 0; row < grid->rows; row += step) {
        buf_printf(out, "<text x=\"%d\" y=\"%u\" text-anchor=\"end\">%u</text>\n", LEFT - 6,
                   TOP + row * canvas->cell + canvas->cell / 2 + 3, grid_row_label(grid, row));
    }
    buf_add_text(out, "</g>\n");
}

/* Returns how wide the legend is. */
static unsigned draw_legend(const struct canvas *canvas, const struct key *keys, size_t count, unsigned x)
{
    struct buf *out = canvas->out;
    size_t letters = 0;

    for (unsigned i = 0; i < count; i++) {
        unsigned y = TOP + i * LINE;

        draw_tile(out, x, y, keys[i].look, NULL);
        buf_printf(out, "<text x=\"%u\" y=\"%u\" xml:space=\"preserve\">", x + LINE + 4, y + BASELINE);
        add_escaped(out, keys[i].name);
        buf_printf(out, "  <tspan fill=\"#%06X\">", keys[i].damaged ? 0xD70000U : 0x767676U);

        size_t start = out->size;

        legend_detail(&canvas->grid, &keys[i], out);
        letters = MAX(letters, strlen(keys[i].name) + 2 + out->size - start);
        buf_add_text(out, "</tspan></text>\n");
    }
    return LINE + (unsigned)letters * LETTER_WIDTH;
}

void map_print_svg(const struct map *map, const char *image, struct buf *out)
{
    struct buf body = {0};
    struct buf title = {0};
    struct grid grid = grid_of(map, LONG_COLUMNS);
    struct canvas canvas = {map, grid, grid.by_track ? LARGE_CELL : SMALL_CELL, &body};
    size_t count;
    struct key *keys = legend_of(map, &count);

    add_escaped(&title, image);
    buf_printf(&title, ": %s", map->system);
    buf_printf(&body, "<text x=\"%d\" y=\"%d\" font-weight=\"bold\">%s</text>\n", MARGIN, LINE,
               buf_text(&title));
    draw_axes(&canvas);
    for (unsigned row = 0; row < grid.rows; row++) {
        draw_row(&canvas, row);
    }

    unsigned legend_x = column_x(&canvas, grid.columns - 1) + canvas.cell + 2 * MARGIN;
    unsigned legend_end = legend_x + draw_legend(&canvas, keys, count, legend_x);
    unsigned width = MAX(legend_end, MARGIN + (unsigned)title.size * LETTER_WIDTH) + MARGIN;
    unsigned height = TOP + MAX(grid.rows * canvas.cell, (unsigned)count * LINE) + MARGIN;

    buf_printf(out,
               "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%u\" viewBox=\"0 0 %u %u\""
               " font-family=\"monospace\" font-size=\"12\">\n<title>%s</title>\n"
               "<rect width=\"100%%\" height=\"100%%\" fill=\"#FFFFFF\"/>\n%s</svg>\n",
               width, height, width, height, buf_text(&title), buf_text(&body));
    buf_free(&title);
    buf_free(&body);
    free(keys);
}
