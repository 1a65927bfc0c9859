/* A grammar's rules as they are written, and a guide to them: which alternatives are worth trying before each
 * symbol. Every listed line is parsed to prove that it reads back, and few alternatives ever match. */
#ifndef FLOP_TEXT_BASIC_RULES_H
#define FLOP_TEXT_BASIC_RULES_H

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

enum {
    MOST_RULES = 80,
    MOST_ALTERNATIVES = 64,
    SYMBOL_KINDS = 0x80, /* ASCII, with 0 standing for all else */
};

#define RULE(name, ...)                                                                                      \
    [(name)-FIRST_RULE] = (const uint16_t[])                                                                 \
    {                                                                                                        \
        __VA_ARGS__, END_OF_RULE                                                                             \
    }
#define TERMINAL(name, function, starts) [(name)-FIRST_TERMINAL] = {(function), (starts)}
#define DIGIT_STARTS "0123456789"
#define CAPITAL_STARTS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

struct parser;

struct terminal {
    bool (*parse)(struct parser *parser); /* is called past any blanks */

    /* The characters that it can start with: before any other it fails, and notes no problem. Empty for a
     * test that reads nothing and notes none, and NULL for anything else. */
    const char *starts;
};

struct guide {
    uint64_t worth_trying[SYMBOL_KINDS];       /* a bit for each alternative */
    const uint16_t *starts[MOST_ALTERNATIVES]; /* the first item of each */
};

struct grammar {
    const char *const *spellings; /* of the tokens */
    const uint16_t *const *rules;
    size_t rule_count;
    const struct terminal *terminals;
    struct guide *guides; /* room for one to each rule */
};

/* Fills in the guides, which must be done once before the grammar is used. */
void grammar_prepare(const struct grammar *grammar);

/* For what scan_peek() gives. */
static inline size_t symbol_kind(int next)
{
    return next > 0 && next < SYMBOL_KINDS ? (size_t)next : 0;
}

static inline bool ends_alternative(unsigned item)
{
    return item == OR || item == END_OF_RULE;
}

#endif
