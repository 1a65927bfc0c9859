/* A backtracking parser for the dialects that check a line as it is typed, and whose tokens depend on
 * context. */
#ifndef FLOP_TEXT_BASIC_GRAMMAR_H
#define FLOP_TEXT_BASIC_GRAMMAR_H

#include "text/basic/rules.h"

struct parser {
    const struct grammar *grammar;
    struct scanner in;
    struct buf *out;
    struct variables *variables;
    size_t variable_count; /* here, so that a name which a failed alternative entered is forgotten with it */
    size_t furthest;       /* where in the line the best attempt failed */
    size_t steps;
    const char *problem; /* a better reason than bad syntax, should the line fail */
};

/* Reads a token, a rule or a terminal and stores it, or else changes nothing. */
bool parse(struct parser *parser, unsigned item);

/* EINVAL, with why the line could not be parsed. */
int parser_fail(const struct parser *parser, struct error *error);

/* Whether an error is parser_fail()'s for a line that is right as far as it goes. */
bool parser_ran_out(const struct error *error);

#endif
