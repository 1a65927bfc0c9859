/* Turbo-BASIC XL: what tells it from Atari BASIC and from BASIC XL and XE, and how it indents a listing. */
#include <string.h>

#include "text/basic/atari.h"

enum {
    DEEPEST = 63, /* LIST shows deeper levels as this one */
};

/* What a statement's first operand can be. */
enum start {
    NOTHING = 1 << 0,
    LITERAL = 1 << 1,
    VARIABLE = 1 << 2,
    CHANNEL = 1 << 3,
    SIGN = 1 << 4,
    OTHER = 1 << 5,
    NUMBER = VARIABLE | LITERAL | OTHER, /* a literal starts a comparison */
    TEXT = 1 << 6,                       /* a function that gives a string */
    STRING = VARIABLE | LITERAL | TEXT,
    VALUE = NUMBER | STRING,
    ALONE = 1 << 7, /* nothing follows it */
};

struct shape {
    uint8_t start;
    uint8_t least_commas, most_commas;
};

/* clang-format off */
static const struct shape shapes[TURBO_STATEMENT_COUNT] = {
    [S_REPEAT] = {NOTHING, 0, 0}, [S_WEND] = {NOTHING, 0, 0}, [S_ELSE] = {NOTHING, 0, 0},
    [S_ENDIF] = {NOTHING, 0, 0}, [S_DO] = {NOTHING, 0, 0}, [S_LOOP] = {NOTHING, 0, 0},
    [S_ENDPROC] = {NOTHING, 0, 0}, [S_STAR_F] = {NOTHING | SIGN | ALONE, 0, 0},
    [S_STAR_L] = {NOTHING | SIGN | ALONE, 0, 0}, [S_STAR_B] = {NOTHING | SIGN | ALONE, 0, 0},
    [S_TRACE] = {NOTHING | SIGN | ALONE, 0, 0}, [S_PROC] = {VARIABLE | ALONE, 0, 0},
    [S_EXEC] = {VARIABLE | ALONE, 0, 0}, [S_GO_LABEL] = {VARIABLE | ALONE, 0, 0},
    [S_LABEL] = {VARIABLE | ALONE, 0, 0}, [S_WHILE] = {VALUE, 0, 0}, [S_UNTIL] = {VALUE, 0, 0},
    [S_PAUSE] = {VALUE, 0, 0}, [S_FCOLOR] = {VALUE, 0, 0}, [S_DPOKE] = {VALUE, 1, 1},
    [S_FILLTO] = {VALUE, 1, 1}, [S_DEL] = {VALUE, 1, 1}, [S_PAINT] = {VALUE, 1, 1}, [S_MOVE] = {VALUE, 2, 2},
    [S_MOVE_DOWN] = {VALUE, 2, 2}, [S_RENUM] = {VALUE, 2, 2}, [S_TEXT] = {VALUE, 2, 2},
    [S_BPUT] = {CHANNEL, 2, 2}, [S_BGET] = {CHANNEL, 2, 2}, [S_LOCK] = {STRING, 0, 0},
    [S_UNLOCK] = {STRING, 0, 0}, [S_RENAME] = {STRING, 0, 0}, [S_DELETE] = {STRING, 0, 0},
    [S_SET_TIME] = {STRING, 0, 0}, [S_BLOAD] = {STRING, 0, 0}, [S_BRUN] = {STRING, 0, 0},
    [S_DIR] = {NOTHING | STRING, 0, 0}, [S_DUMP] = {NOTHING | STRING, 0, 0},
    [S_EXIT] = {NOTHING | CHANNEL | VALUE, 0, 0}, [S_CLS] = {NOTHING | CHANNEL, 0, 0},
    [S_DSOUND] = {NOTHING | VALUE, 0, 3}, [S_CIRCLE] = {VALUE, 2, 3},
    [S_PUT_NUMBER] = {CHANNEL | VALUE, 0, UINT8_MAX}, [S_GET_NUMBER] = {CHANNEL | VARIABLE, 0, UINT8_MAX},
};
/* clang-format on */

#define IS_ONE_OF(token, ...)                                                                                \
    (memchr((const uint8_t[]){__VA_ARGS__}, token, sizeof(const uint8_t[]){__VA_ARGS__}) != NULL)

static bool is_variable(uint8_t token)
{
    return token >= T_FIRST_VARIABLE || token == T_HIGH_VARIABLE;
}

static bool is_whole_value(uint8_t token)
{
    return IS_ONE_OF(token, T_HEX_NUMBER, T_NUMBER, T_STRING, T_INKEY, T_TIME_STRING, T_TIME, T_BARE_RND,
                     T_ZERO, T_ONE, T_TWO, T_THREE, T_ERR, T_ERL);
}

static bool ends_value(uint8_t token)
{
    return token == T_CLOSE || is_variable(token) || is_whole_value(token);
}

static enum start start_of(uint8_t token)
{
    if (is_variable(token)) {
        return VARIABLE;
    }
    if (IS_ONE_OF(token, T_STR, T_CHR, T_HEX, T_INKEY, T_TIME_STRING)) {
        return TEXT;
    }
    switch (token) {
    case T_COLON:
    case T_END_OF_LINE:
        return NOTHING;
    case T_STRING:
        return LITERAL;
    case T_HASH:
        return CHANNEL;
    case T_PLUS:
    case T_MINUS:
        return SIGN;
    default:
        return OTHER;
    }
}

/* Whether one of Turbo-BASIC's own tokens stands where it can: only an operator follows a value, and only a
 * call has a bracket. */
static bool fits_between(uint8_t before, uint8_t token, uint8_t after)
{
    bool is_operator = IS_ONE_OF(token, T_BIT_AND, T_BIT_OR, T_EXOR, T_DIV, T_MOD, T_EXEC, T_GO_LABEL);

    if (is_operator != ends_value(before)) {
        return false;
    }
    if (is_whole_value(token)) {
        return after != T_CALL_OPEN && !is_variable(after) && !is_whole_value(after);
    }
    return is_operator != (after == T_CALL_OPEN);
}

/* BASIC XL and XE use the same numbers for other words, which take other operands. The statement is sound. */
static bool has_turbo_shape(const struct variables *variables, struct span statement)
{
    const struct shape *shape = &shapes[statement.data[0]];
    size_t operands = 0;
    size_t commas = 0;
    uint8_t before = T_COLON;

    if (atari_statement_is_raw(statement.data[0]) || statement.data[0] == S_DASHES) {
        return true;
    }
    for (size_t at = 1; at + 1 < statement.size; at += atari_token_size(variables, statement, at)) {
        uint8_t token = statement.data[at];

        if (token >= ATARI_TOKEN_COUNT && token < TURBO_TOKEN_COUNT &&
            !fits_between(before, token, statement.data[at + 1])) {
            return false;
        }
        operands++;
        commas += token == T_COMMA;
        before = token;
    }
    return statement.data[0] < ATARI_STATEMENT_COUNT ||
           ((shape->start & start_of(statement.data[1])) && (operands <= 1 || !(shape->start & ALONE)) &&
            commas >= shape->least_commas && commas <= shape->most_commas);
}

static bool is_block_if(const struct variables *variables, struct span statement)
{
    for (size_t at = 1; statement.data[0] == S_IF && at < statement.size;
         at += atari_token_size(variables, statement, at)) {
        if (statement.data[at] == T_THEN) {
            return false;
        }
    }
    return statement.data[0] == S_IF;
}

/* Whether a statement of Atari BASIC's tokens has operands that Atari BASIC takes, unlike GET K. */
static bool has_atari_shape(const struct variables *variables, struct span statement)
{
    (void)variables;
    switch (statement.data[0]) {
    case S_GET:
    case S_PUT:
    case S_CLOSE:
        return statement.data[1] == T_HASH;
    case S_TRAP:
    case S_RESTORE:
        return statement.data[1] != T_HASH;
    case S_INPUT:
        return statement.data[1] != T_STRING;
    case S_SOUND:
        return start_of(statement.data[1]) != NOTHING;
    default:
        return true;
    }
}

static bool all_statements(const struct program *program,
                           bool (*holds)(const struct variables *, struct span))
{
    for (size_t i = 0; i < program->count; i++) {
        for (size_t at = 0; at < program->lines[i].body.size;) {
            if (!holds(program->variables, atari_next_statement(program->lines[i].body, &at))) {
                return false;
            }
        }
    }
    return true;
}

static bool split(struct span file, struct program *program)
{
    return atari_split(file, program) && all_statements(program, has_turbo_shape);
}

static bool closes_block(uint8_t statement)
{
    return IS_ONE_OF(statement, S_NEXT, S_UNTIL, S_WEND, S_LOOP, S_ENDPROC, S_ENDIF);
}

/* LIST counts the words that open and close blocks wherever they stand, even after THEN. */
static void list(struct program *program, struct span body, struct symbols *line)
{
    bool steps_back = program->depth > 0 && (closes_block(body.data[1]) || body.data[1] == S_ELSE);

    for (size_t level = 0; level < MIN(program->depth - steps_back, DEEPEST); level++) {
        symbols_add_ascii(line, &atascii_charset, "  ");
    }
    for (size_t at = 0; at < body.size;) {
        struct span statement = atari_next_statement(body, &at);

        if (IS_ONE_OF(statement.data[0], S_FOR, S_REPEAT, S_WHILE, S_DO, S_PROC) ||
            is_block_if(program->variables, statement)) {
            program->depth++;
        } else if (closes_block(statement.data[0]) && program->depth > 0) {
            program->depth--;
        }
    }
    atari_list(program, body, line);
}

/* Atari BASIC takes these for variables. */
static enum sign sign(struct span body, const char *words)
{
    static const char *const functions[] = {"DPEEK(", "INSTR(", "INKEY$", "HEX$(", "FRAC(", "TRUNC("};

    for (size_t i = 0; i < COUNT_OF(functions) && !atari_statement_is_raw(body.data[1]); i++) {
        if (strstr(words, functions[i])) {
            return SIGN_WEAK;
        }
    }
    return SIGN_NONE;
}

static const struct dialect dialect = {
    ATARI_LIMITS,       .indents = true, .split = split, .list = list, .tokenise = atari_tokenise,
    .join = atari_join, .sign = sign,
};

PROGRAM_FORM(turbo_basic, "Turbo-BASIC XL", dialect);

const struct text_form *atari_program_form(struct span bytes)
{
    struct program program;
    bool is_turbo = program_split(&dialect, bytes, &program);
    bool needs_turbo = is_turbo && !all_statements(&program, has_atari_shape);

    program_free(&program);
    if (!needs_turbo && atari_basic.recognise(bytes)) {
        return &atari_basic;
    }
    return is_turbo ? &turbo_basic : NULL;
}
