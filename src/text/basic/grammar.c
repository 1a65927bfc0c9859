#include "text/basic/grammar.h"

#include <string.h>

enum {
    LONGEST_LINE = 255, /* which also bounds the depth of the parse, as every cycle of rules stores a token */
    STEPS_PER_SYMBOL = 200,
    MOST_STEPS = 100000,
    EXCERPT = 24,
};

static const char RAN_OUT[] = "syntax error: the line ends too soon";

/* How far a parse has come. */
struct place {
    size_t at;
    size_t variable_count;
    size_t size; /* of what is stored */
};

static void go_back(struct parser *parser, struct place place)
{
    parser->in.at = place.at;
    parser->variable_count = place.variable_count;
    parser->out->size = place.size;
}

static struct place place_of(const struct parser *parser)
{
    return (struct place){parser->in.at, parser->variable_count, parser->out->size};
}

static bool parse_rule(struct parser *parser, const struct guide *guide, int next);

/* `next` is the symbol that comes next, which is no blank. A failure may leave the parser anywhere. */
static inline bool parse_item(struct parser *parser, unsigned item, int next)
{
    const struct grammar *grammar = parser->grammar;

    if (item < FIRST_RULE) {
        const char *spelling = grammar->spellings[item];

        if ((spelling[0] != next && spelling[0]) || !scan_spaced_word(&parser->in, spelling)) {
            return false;
        }
        buf_add_byte(parser->out, (uint8_t)item);
        return true;
    }
    if (item < FIRST_TERMINAL) {
        return parse_rule(parser, &grammar->guides[item - FIRST_RULE], next);
    }
    return item == DONE ? next == ':' || next == SCAN_END
                        : grammar->terminals[item - FIRST_TERMINAL].parse(parser);
}

static inline bool take_step(struct parser *parser)
{
    return ++parser->steps <= MIN((parser->in.line->count + 1) * STEPS_PER_SYMBOL, MOST_STEPS);
}

static bool parse_rule(struct parser *parser, const struct guide *guide, int next)
{
    struct place start = place_of(parser);

    for (uint64_t left = guide->worth_trying[symbol_kind(next)]; left; left &= left - 1) {
        const uint16_t *item = guide->starts[__builtin_ctzll(left)];

        if (!ends_alternative(*item) && take_step(parser) && parse_item(parser, *item, next)) {
            do {
                item++;
            } while (!ends_alternative(*item) && parse(parser, *item));
        }
        if (ends_alternative(*item)) {
            return true;
        }
        go_back(parser, start);
    }
    return false;
}

bool parse(struct parser *parser, unsigned item)
{
    struct place start = place_of(parser);

    if (start.size > LONGEST_LINE) {
        parser->problem = "the line is too long; split it";
        return false;
    }
    if (!take_step(parser)) {
        return false;
    }
    int next = scan_skip_blanks(&parser->in);
    parser->furthest = MAX(parser->furthest, parser->in.at);
    if (parse_item(parser, item, next)) {
        return true;
    }
    go_back(parser, start);
    return false;
}

int parser_fail(const struct parser *parser, struct error *error)
{
    const struct symbols *line = parser->in.line;
    struct symbols rest = {0};
    struct buf excerpt = {0};

    if (parser->problem) {
        return fail(error, EINVAL, "%s", parser->problem);
    }
    if (parser->furthest >= line->count) {
        return fail(error, EINVAL, "%s", RAN_OUT);
    }
    for (size_t i = parser->furthest; i < line->count && rest.count < EXCERPT; i++) {
        symbols_add(&rest, line->at[i] == parser->in.charset->tab ? line->at[i] | ESCAPED : line->at[i]);
    }
    symbols_spell(&rest, parser->in.charset, &excerpt);
    error_set(error, "syntax error at '%s'", buf_text(&excerpt));
    buf_free(&excerpt);
    symbols_free(&rest);
    return -EINVAL;
}

bool parser_ran_out(const struct error *error)
{
    return strstr(error->text, RAN_OUT) != NULL;
}
