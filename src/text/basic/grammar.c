#include "text/basic/grammar.h"

#include <string.h>

enum {
    LONGEST_LINE = 255, /* which also bounds the depth of the parse, as every cycle of rules stores a token */
    STEPS_PER_SYMBOL = 200,
    MOST_STEPS = 100000,
    EXCERPT = 24,
};

static const char RAN_OUT[] = "syntax error: the line ends too soon";

static bool parse_rule(struct parser *parser, const uint16_t *item)
{
    struct parser start = *parser;
    size_t size = parser->out->size;

    for (;; item++) {
        while (*item != OR && *item != END_OF_RULE && parse(parser, *item)) {
            item++;
        }
        if (*item == OR || *item == END_OF_RULE) {
            return true;
        }
        while (*item != OR && *item != END_OF_RULE) {
            item++;
        }
        if (*item == END_OF_RULE) {
            return false;
        }
        parser->in.at = start.in.at;
        parser->variable_count = start.variable_count;
        buf_resize(parser->out, size);
    }
}

static bool parse_item(struct parser *parser, unsigned item)
{
    const struct grammar *grammar = parser->grammar;
    int next = scan_skip_blanks(&parser->in);

    parser->furthest = MAX(parser->furthest, parser->in.at);
    if (item == DONE) {
        return next == ':' || next == SCAN_END;
    }
    if (item >= FIRST_TERMINAL) {
        return grammar->terminals[item - FIRST_TERMINAL](parser);
    }
    if (item >= FIRST_RULE) {
        return parse_rule(parser, grammar->rules[item - FIRST_RULE]);
    }
    if (!scan_spaced_word(&parser->in, grammar->spellings[item])) {
        return false;
    }
    buf_add_byte(parser->out, (uint8_t)item);
    return true;
}

bool parse(struct parser *parser, unsigned item)
{
    size_t at = parser->in.at;
    size_t size = parser->out->size;
    size_t variable_count = parser->variable_count;

    if (size > LONGEST_LINE) {
        parser->problem = "the line is too long; split it";
        return false;
    }
    if (++parser->steps > MIN((parser->in.line->count + 1) * STEPS_PER_SYMBOL, MOST_STEPS)) {
        return false;
    }
    if (parse_item(parser, item)) {
        return true;
    }
    parser->in.at = at;
    parser->variable_count = variable_count;
    buf_resize(parser->out, size);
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
