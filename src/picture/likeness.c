#include "picture/likeness.h"

#include <limits.h>
#include <stdlib.h>

enum {
    /* Near differences as a percentage of far ones, below which it is a picture. Noise has 100. */
    MOST_IF_LIKELY = 68,
    MOST_OTHERWISE = 60,

    /* With less than this between far bytes, the screen is blank but for some specks. */
    LEAST_DOTS = 200,

    /* On an Apple, a table that repeats every kilobyte or less makes bands of this many equal rows. */
    BAND_ROWS = 8,
    FAR_DOTS_A_CHANGE = 200, /* with fewer changes than this, the rows of a band count as equal */
};

/* From a byte to another: down, and to the right round the edge. */
struct step {
    unsigned rows;
    unsigned columns;
};

/* Dithered colours repeat every second row, and Apple's every second byte. */
static const struct step below[] = {{1, 0}, {2, 0}};
static const struct step beside[] = {{0, 2}, {0, 4}};
static const struct step far_aside[] = {{1, 8}, {1, 12}, {1, 15}, {1, 25}, {1, 28}, {1, 32}};
static const struct step far_below[] = {{24, 0}, {32, 0}, {48, 0}};

/* Two ways for bytes to differ, summed over a screen. The second sees through a dithered photograph. */
struct difference {
    unsigned dots;
    unsigned brightness;
};

struct screen {
    const uint8_t *rows;
    uint8_t lit[UINT8_MAX + 1]; /* the dots in each value */
};

static struct difference difference_at(const struct screen *screen, struct step step)
{
    struct difference sum = {0};
    unsigned rows = MAX(SCREEN_ROWS - step.rows, 1U);

    for (size_t row = 0; row < rows; row++) {
        const uint8_t *from = screen->rows + row * SCREEN_COLUMNS;
        const uint8_t *to = screen->rows + (row + step.rows) * SCREEN_COLUMNS;

        for (unsigned column = 0, other = step.columns; column < SCREEN_COLUMNS; column++) {
            sum.dots += screen->lit[from[column] ^ to[other]];
            sum.brightness += (unsigned)abs(screen->lit[from[column]] - screen->lit[to[other]]);
            other = other + 1 < SCREEN_COLUMNS ? other + 1 : 0;
        }
    }
    return (struct difference){sum.dots * SCREEN_ROWS / rows, sum.brightness * SCREEN_ROWS / rows};
}

/* The least, so that a table whose records happen to fit one step gains nothing by it. */
static struct difference least_of(const struct screen *screen, const struct step *steps, size_t count)
{
    struct difference least = {UINT_MAX, UINT_MAX};

    for (size_t i = 0; i < count; i++) {
        struct difference each = difference_at(screen, steps[i]);

        least = (struct difference){MIN(least.dots, each.dots), MIN(least.brightness, each.brightness)};
    }
    return least;
}

static unsigned changes_within_bands(const uint8_t *rows)
{
    unsigned changes = 0;

    for (size_t i = 0; i < SCREEN_SIZE; i++) {
        changes += i / SCREEN_COLUMNS % BAND_ROWS > 0 && rows[i] != rows[i - SCREEN_COLUMNS];
    }
    return changes;
}

static unsigned percentage(unsigned part, unsigned whole)
{
    return whole > 0 ? 100 * part / whole : 100;
}

static unsigned mean_percentage(struct difference part, struct difference whole)
{
    return (percentage(part.dots, whole.dots) + percentage(part.brightness, whole.brightness)) / 2;
}

bool screen_is_picture(const uint8_t rows[SCREEN_SIZE], enum picture_hint hint)
{
    struct screen screen = {.rows = rows};

    if (hint == HINT_STATED) {
        return true;
    }
    for (unsigned value = 1; value <= UINT8_MAX; value++) {
        screen.lit[value] = (uint8_t)(screen.lit[value / 2] + value % 2);
    }
    struct difference near = least_of(&screen, below, COUNT_OF(below));
    struct difference aside = least_of(&screen, far_aside, COUNT_OF(far_aside));
    struct difference down = least_of(&screen, far_below, COUNT_OF(far_below));

    if (MAX(aside.dots, down.dots) < LEAST_DOTS) {
        return false;
    }
    /* Upright bars, or a table that repeats. Only bars have any width. */
    if (changes_within_bands(rows) * FAR_DOTS_A_CHANGE < aside.dots) {
        return least_of(&screen, beside, COUNT_OF(beside)).dots * 3 < aside.dots * 2;
    }
    return (mean_percentage(near, aside) + mean_percentage(near, down)) / 2 <
           (hint == HINT_LIKELY ? MOST_IF_LIKELY : MOST_OTHERWISE);
}
