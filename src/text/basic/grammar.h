/* A backtracking parser for the dialects that check a line as it is typed, and whose tokens depend on
 * context. */
#ifndef FLOP_TEXT_BASIC_GRAMMAR_H
#define FLOP_TEXT_BASIC_GRAMMAR_H

#include "text/basic/scanner.h"

/* A rule is a list of items, with alternatives that are tried in order; an empty one makes the rule optional.
 * An item below FIRST_RULE is a token, which is stored if its spelling comes next. */
enum {
    FIRST_RULE = 0x100,
    FIRST_TERMINAL = 0x200,
    OR = 0x300,
    DONE, /* the statement must end here */
    END_OF_RULE,
};

#define RULE(name, ...)                                                                                      \
    [(name)-FIRST_RULE] = (const uint16_t[])                                                                 \
    {                                                                                                        \
        __VA_ARGS__, END_OF_RULE                                                                             \
    }
#define TERMINAL(name, function) [(name)-FIRST_TERMINAL] = (function)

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

struct grammar {
    const char *const *spellings; /* of the tokens */
    const uint16_t *const *rules;
    bool (*const *terminals)(struct parser *parser); /* each is called past any blanks */
};

/* Reads a token, a rule or a terminal and stores it, or else changes nothing. */
bool parse(struct parser *parser, unsigned item);

/* EINVAL, with why the line could not be parsed. */
int parser_fail(const struct parser *parser, struct error *error);

/* Whether an error is parser_fail()'s for a line that is right as far as it goes. */
bool parser_ran_out(const struct error *error);

#endif
