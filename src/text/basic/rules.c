#include "text/basic/rules.h"

#include <string.h>

/* What may come first in a run of items. It errs only by allowing too much. */
struct opening {
    bool kinds[SYMBOL_KINDS];
    bool may_be_empty;
};

struct survey {
    const struct grammar *grammar;
    struct opening rules[MOST_RULES];
    bool done[MOST_RULES];
};

static const struct opening *survey_rule(struct survey *survey, size_t rule);

/* Adds what may come first in an item, and says whether what follows it may too. */
static bool add_item(struct survey *survey, unsigned item, struct opening *opening)
{
    const struct grammar *grammar = survey->grammar;

    if (item < FIRST_RULE) {
        char first = grammar->spellings[item][0];

        opening->kinds[symbol_kind(first)] |= first != 0;
        return first == 0;
    }
    if (item < FIRST_TERMINAL) {
        const struct opening *inner = survey_rule(survey, item - FIRST_RULE);

        for (size_t kind = 0; kind < SYMBOL_KINDS; kind++) {
            opening->kinds[kind] |= inner->kinds[kind];
        }
        return inner->may_be_empty;
    }
    const char *starts = item == DONE ? "" : grammar->terminals[item - FIRST_TERMINAL].starts;
    if (!starts) {
        memset(opening->kinds, true, sizeof opening->kinds);
    }
    for (const char *at = starts; at && *at; at++) {
        opening->kinds[symbol_kind(*at)] = true;
    }
    return starts && !*starts;
}

/* No rule can start with itself, or parsing would never end; so nor does this come round to a rule again. */
static const struct opening *survey_rule(struct survey *survey, size_t rule)
{
    struct guide *guide = &survey->grammar->guides[rule];
    struct opening *whole = &survey->rules[rule];
    const uint16_t *item = survey->grammar->rules[rule];

    for (unsigned number = 0; !survey->done[rule] && number < MOST_ALTERNATIVES; number++, item++) {
        struct opening opening = {.may_be_empty = true};

        for (guide->starts[number] = item; !ends_alternative(*item); item++) {
            opening.may_be_empty = opening.may_be_empty && add_item(survey, *item, &opening);
        }
        for (size_t kind = 0; kind < SYMBOL_KINDS; kind++) {
            guide->worth_trying[kind] |= (uint64_t)(opening.may_be_empty || opening.kinds[kind]) << number;
            whole->kinds[kind] |= opening.kinds[kind];
        }
        whole->may_be_empty |= opening.may_be_empty;
        survey->done[rule] = *item == END_OF_RULE;
    }
    return whole;
}

void grammar_prepare(const struct grammar *grammar)
{
    struct survey survey = {.grammar = grammar};

    for (size_t rule = 0; rule < grammar->rule_count; rule++) {
        survey_rule(&survey, rule);
    }
}
