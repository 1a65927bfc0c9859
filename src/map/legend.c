#include "map/legend.h"

#include "base/bytes.h"

enum {
    /* The palette has a cube of six levels of red, green and blue, and then a ramp of greys. */
    CUBE_START = 16,
    CUBE_LEVELS = 6,
    GREY_START = 232,
    BLACK = CUBE_START,
    WHITE = GREY_START - 1,

    /* Files take the cube less its darkest level, leaving the pure reds to faults, and less its greys. */
    FILE_LEVELS = CUBE_LEVELS - 1,
    GREY_SPACING = FILE_LEVELS * FILE_LEVELS + FILE_LEVELS + 1,
    FILE_COLOURS = FILE_LEVELS * FILE_LEVELS * FILE_LEVELS - FILE_LEVELS,
    FIRST_COLOUR = 43,
    COLOUR_STRIDE = 67, /* prime to FILE_COLOURS, and takes neighbouring files far apart */

    MOST_TRACK_ROWS = 96,
    MOST_TRACK_COLUMNS = 64,
};

static const char file_symbols[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

static const struct key use_keys[] = {
    [USE_ABSENT] = {.look = {' ', BLACK, WHITE}},
    [USE_FREE] = {.look = {'.', 243, 254}, .name = "free"},
    [USE_SYSTEM] = {.look = {'#', 252, 240}, .name = "system"},
    [USE_LEAKED] = {.look = {'?', BLACK, 226}, .name = "marked used, but owned by no file"},
};

static const struct key fault_keys[] = {
    [FAULT_UNREADABLE] = {.look = {'!', WHITE, 196}, .name = "fault: unreadable"},
    [FAULT_SHARED] = {.look = {'*', WHITE, 124}, .name = "fault: owned twice"},
    [FAULT_UNMARKED] = {.look = {'-', WHITE, 202}, .name = "fault: owned, but marked free"},
};

static struct look look_of_file(size_t file)
{
    unsigned shade = (unsigned)((FIRST_COLOUR + file * COLOUR_STRIDE) % FILE_COLOURS);

    shade += 1 + shade / (GREY_SPACING - 1);

    unsigned red = 1 + shade / (FILE_LEVELS * FILE_LEVELS);
    unsigned green = 1 + shade / FILE_LEVELS % FILE_LEVELS;
    unsigned blue = 1 + shade % FILE_LEVELS;
    bool dark = 3 * red + 6 * green + blue < 20;

    return (struct look){file_symbols[file % (sizeof file_symbols - 1)], dark ? WHITE : BLACK,
                         (uint8_t)(CUBE_START + (red * CUBE_LEVELS + green) * CUBE_LEVELS + blue)};
}

struct look look_of_owner(const struct map_cell *cell)
{
    return cell->use == USE_FILE ? look_of_file(cell->file) : use_keys[cell->use].look;
}

struct look look_of_fault(enum sector_fault fault)
{
    return fault_keys[fault].look;
}

unsigned colour_rgb(uint8_t colour)
{
    static const unsigned levels[CUBE_LEVELS] = {0x00, 0x5F, 0x87, 0xAF, 0xD7, 0xFF};

    if (colour >= GREY_START) {
        return (8U + 10U * (colour - GREY_START)) * 0x010101U;
    }
    int cube = colour - CUBE_START;

    return levels[cube / (CUBE_LEVELS * CUBE_LEVELS)] << 16 | levels[cube / CUBE_LEVELS % CUBE_LEVELS] << 8 |
           levels[cube % CUBE_LEVELS];
}

struct grid grid_of(const struct map *map, unsigned long_columns)
{
    const struct geometry *geometry = &map->geometry;
    unsigned columns = MAX(geometry->track_sectors * geometry->sides, 1);
    bool by_track = !geometry->numbered_through ||
                    (columns <= MOST_TRACK_COLUMNS && pieces(geometry->sectors, columns) <= MOST_TRACK_ROWS);

    columns = by_track ? columns : long_columns;
    return (struct grid){geometry, by_track, columns, (unsigned)pieces(geometry->sectors, columns)};
}

const char *grid_row_noun(const struct grid *grid)
{
    return grid->geometry->numbered_through ? "sector" : "track";
}

const char *grid_column_noun(const struct grid *grid)
{
    return grid->geometry->numbered_through ? "add the column to the row's sector" : "sector";
}

unsigned grid_row_label(const struct grid *grid, unsigned row)
{
    return grid->geometry->numbered_through ? grid->geometry->first_sector + row * grid->columns : row;
}

unsigned grid_column_label(const struct grid *grid, unsigned column)
{
    const struct geometry *geometry = grid->geometry;

    return geometry->numbered_through ? column : geometry->first_sector + column % geometry->track_sectors;
}

unsigned grid_side(const struct grid *grid, unsigned column)
{
    return grid->geometry->numbered_through ? 0 : column / grid->geometry->track_sectors;
}

struct key *legend_of(const struct map *map, size_t *count)
{
    size_t room = map->file_count + COUNT_OF(use_keys) + COUNT_OF(fault_keys);
    struct key *keys = mem_alloc(room, sizeof *keys);
    struct key *uses = memcpy(keys + map->file_count, use_keys, sizeof use_keys);
    struct key *faults = memcpy(uses + COUNT_OF(use_keys), fault_keys, sizeof fault_keys);

    for (uint32_t sector = 0; sector < map->geometry.sectors; sector++) {
        const struct map_cell *cell = &map->cells[sector];

        uses[cell->use].sectors++;
        faults[cell->fault].sectors++;
    }
    for (size_t i = 0; i < map->file_count; i++) {
        const struct map_file *file = &map->files[i];

        keys[i] = (struct key){file->path, file->sectors, file->first, look_of_file(i), true, file->damaged};
    }
    *count = map->file_count;
    for (size_t i = map->file_count; i < room; i++) {
        if (keys[i].name && keys[i].sectors > 0) {
            keys[(*count)++] = keys[i];
        }
    }
    return keys;
}

void legend_detail(const struct grid *grid, const struct key *key, struct buf *out)
{
    const struct geometry *geometry = grid->geometry;

    buf_printf(out, "%u sector%s", key->sectors, key->sectors == 1 ? "" : "s");

    /* Symbols repeat on a disk of many files, and this tells their owners apart. */
    if (key->is_file && key->first != NO_SECTOR) {
        buf_printf(out, ", from %s %u", grid_row_noun(grid),
                   geometry->numbered_through ? geometry->first_sector + key->first
                                              : key->first / grid->columns);
    }
    if (key->damaged) {
        buf_add_text(out, ", damaged");
    }
}
