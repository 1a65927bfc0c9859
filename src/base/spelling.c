/* Edit distance, in which case does not count and swapping two neighbours is one slip. */
#include "base/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "base/mem.h"

enum {
    LONGEST_WORD = 48,
    SHORTEST_ABBREVIATION = 3,
    LETTERS_A_SLIP = 3,
    MOST_SLIPS = 3,
};

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size)
{
    size_t slips[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};

    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            size_t fewest = i + j;

            if (i > 0 && j > 0) {
                fewest = MIN(slips[i - 1][j], slips[i][j - 1]) + 1;
                fewest = MIN(fewest, slips[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            }
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1])) {
                fewest = MIN(fewest, slips[i - 2][j - 2] + 1);
            }
            slips[i][j] = fewest;
        }
    }
    return slips[a_size][b_size];
}

void guess_consider(struct guess *guess, const char *candidate)
{
    size_t typed_size = strlen(guess->typed);
    size_t size = strlen(candidate);

    if (typed_size > LONGEST_WORD || size > LONGEST_WORD) {
        return;
    }
    size_t distance = edit_distance(guess->typed, typed_size, candidate, size);
    bool abbreviated =
        typed_size >= SHORTEST_ABBREVIATION && strncasecmp(guess->typed, candidate, typed_size) == 0;
    bool near = distance <= MIN((typed_size + 1) / LETTERS_A_SLIP, MOST_SLIPS);

    if ((near || abbreviated) && (!guess->best || distance < guess->distance)) {
        guess->best = candidate;
        guess->distance = distance;
    }
}
