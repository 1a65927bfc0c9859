/* Guessing what a misspelt word was meant to be. */
#ifndef FLOP_BASE_SPELLING_H
#define FLOP_BASE_SPELLING_H

#include <stddef.h>

/* Start one as {.typed = word}. */
struct guess {
    const char *typed;
    const char *best; /* NULL while no candidate has been near enough */
    size_t distance;
};

/* Makes the candidate the best one if it is near the typed word, and nearer than any before it. */
void guess_consider(struct guess *guess, const char *candidate);

#endif
