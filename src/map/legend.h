/* What the text map and the picture share: how sectors lie in rows, and the symbol and colour of each. */
#ifndef FLOP_MAP_LEGEND_H
#define FLOP_MAP_LEGEND_H

#include "map/map.h"

/* Colours are numbers in a terminal's palette of 256. */
struct look {
    char symbol;
    uint8_t ink;
    uint8_t paper;
};

struct look look_of_owner(const struct map_cell *cell);
struct look look_of_fault(enum sector_fault fault);

/* A colour of the palette, from 16 up, as 0xRRGGBB. */
unsigned colour_rgb(uint8_t colour);

struct grid {
    const struct geometry *geometry;
    bool by_track; /* a row is a track, its sides next to each other; else the disk is too long for that */
    unsigned columns;
    unsigned rows;
};

/* A disk that is too long for a row a track gets rows of `long_columns` sectors. */
struct grid grid_of(const struct map *map, unsigned long_columns);

/* What the rows' labels count ("track" or "sector"), the heading of the columns, a row's label, and a
 * column's. */
const char *grid_row_noun(const struct grid *grid);
const char *grid_column_noun(const struct grid *grid);
unsigned grid_row_label(const struct grid *grid, unsigned row);
unsigned grid_column_label(const struct grid *grid, unsigned column);

/* The side that a column lies on. */
unsigned grid_side(const struct grid *grid, unsigned column);

/* One line of the legend. */
struct key {
    const char *name;
    uint32_t sectors;
    uint32_t first; /* the index of a file's first sector */
    struct look look;
    bool is_file;
    bool damaged;
};

/* The keys to every file, and to the other symbols that the map has. Release them with free(). */
struct key *legend_of(const struct map *map, size_t *count);

/* Appends what the legend says after a key's name: "12 sectors, from track 18, damaged". */
void legend_detail(const struct grid *grid, const struct key *key, struct buf *out);

#endif
