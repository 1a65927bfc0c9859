/* Drawing a map of who owns each sector. */
#ifndef FLOP_MAP_CHART_H
#define FLOP_MAP_CHART_H

#include "map/map.h"

/* Appends the map and its legend as ASCII text, with a terminal's colour codes if `colour`. */
void map_print(const struct map *map, bool colour, struct buf *out);

/* Appends the map and its legend as an SVG picture, under the name of its image. */
void map_print_svg(const struct map *map, const char *image, struct buf *out);

#endif
