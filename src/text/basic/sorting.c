#include "text/basic/sorting.h"

#include <string.h>

enum {
    NARROWEST_COLUMN = 30, /* at which screens and magazines wrap a line */
    FIRST_YEAR = 1960,
    LAST_YEAR = 2099,
};

static const char CAPITALS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
static const char PROMPTS[] = "]>";

static bool is_deeper(const struct outline *line, const struct outline *before)
{
    return line->indent > before->indent && line->number_end > before->number_end;
}

static bool is_long(const struct outline *line)
{
    return strlen(line->words) >= NARROWEST_COLUMN;
}

static bool is_in_sequence(const struct outline *line, const struct surroundings *around)
{
    return line->number > around->previous &&
           (around->next <= around->previous || line->number < around->next);
}

/* What is typed before or after a program, or what BASIC answers. */
static bool is_command(const char *words)
{
    const char *after = words + strspn(words, CAPITALS);

    if (starts_with_any(words, "NEW LIST LLIST READY OK FP CATALOG")) {
        return !strpbrk(after, "(=:") ? !strpbrk(after, CAPITALS) || *after == ','
                                      : strchr(after, '"') != NULL;
    }
    return starts_with_any(words, "RUN SAVE CSAVE LOAD CLOAD L.") && !strchr(words, '=') &&
           (strchr(words, '"') || !strchr(words, ':'));
}

static bool is_rule(const char *words)
{
    return strlen(words) >= 3 && !words[strspn(words, "-=*_|+ ")];
}

/* A semicolon also sets the items of PRINT apart, and "#" starts a channel or is an operator. */
static bool is_comment(const char *words, const struct ending *ending)
{
    if (words[0] == ';') {
        return !(ending->is_printing || ending->is_open) || words[1] == ';' || is_rule(words + 1) ||
               (words[1] == ' ' && strchr(words + 2, ' ') && !strpbrk(words, "\"$(:") &&
                !strchr(words + 1, ';'));
    }
    if (words[0] == '#') {
        return !is_digit(words[1]) && !ending->awaits_word;
    }
    return starts_with_any(words, "' // /* */ *** --- === ||| REM") || is_rule(words) ||
           (starts_with_any(words, "* ! --") && !ending->takes_number && !strchr(")$", ending->last));
}

static bool is_prompt_alone(const char *words)
{
    return strchr(PROMPTS, words[0]) && !words[1];
}

/* After a prompt comes a numbered line or a command. ">" may also go on a comparison. */
static bool has_prompt(const struct outline *line, const struct ending *ending)
{
    return line->words[0] == ']' ||
           (line->words[0] == '>' && !ending->is_open && !ending->awaits_word &&
            (!ending->takes_number || is_capital(line->words[1]) || strchr(line->words, ' ')));
}

static enum role role_after_prompt(const struct outline *line, const struct dialect *dialect)
{
    const char *typed = line->words + 1 + strspn(line->words + 1, " ");
    const char *body = typed + strspn(typed, "0123456789 ");

    if (is_digit(typed[0])) {
        return line->words[0] == ']' || starts_with_statement(dialect, body) ? ROLE_PROMPTED : ROLE_DOUBTFUL;
    }
    return line->words[0] == ']' || !typed[0] || is_command(typed) ? ROLE_ASIDE : ROLE_DOUBTFUL;
}

/* Before the program, all is a title but for what reads as a statement that has lost its number. */
static enum role role_at_start(const struct outline *line, const struct dialect *dialect)
{
    const char *words = line->words;
    size_t word = strspn(words, CAPITALS);

    if (line->number >= 0) {
        bool is_year = line->number >= FIRST_YEAR && line->number <= LAST_YEAR && line->number % 10 != 0;
        bool is_title = (is_year || (!line->is_spaced && line->number < 10)) && line->body[0] &&
                        !starts_with_statement(dialect, line->body);

        return is_title ? ROLE_ASIDE : ROLE_LINE;
    }
    if (strchr(PROMPTS, words[0])) {
        return role_after_prompt(line, dialect) == ROLE_PROMPTED ? ROLE_PROMPTED : ROLE_ASIDE;
    }
    const char *after = words + word + strspn(words + word, " ");
    bool is_code =
        strpbrk(words, "=\"$") || is_digit(*after) || (starts_with_any(words, "DIM") && strchr(words, '('));
    bool is_statement = (word > 0 || words[0] == '?') && is_code && !is_command(words) &&
                        !starts_with_any(words, "REM") && starts_with_statement(dialect, words);
    return is_statement ? ROLE_DOUBTFUL : ROLE_ASIDE;
}

/* Whether the break is certainly between two parts of one line, and no word or number is cut by it. */
static bool goes_on(const struct outline *line, const struct surroundings *around,
                    const struct ending *ending)
{
    const char *words = line->words;
    bool is_cut = (is_capital(ending->last) || is_digit(ending->last) || ending->last == '.') &&
                  (is_capital(words[0]) || is_digit(words[0]) || words[0] == '.');

    if (ending->region == REGION_DATA) {
        return words[0] == ',' ||
               (ending->last == ',' && (is_deeper(line, around->before) || !is_capital(words[0])));
    }
    if (ending->region != REGION_CODE) {
        return false;
    }
    if (ending->last == '\\' || words[0] == ':' || ending->ends_in_word) {
        return true;
    }
    if (ending->last == ':') {
        return starts_with_statement(around->dialect, words);
    }
    if (ending->is_bare) {
        return false;
    }
    if (starts_with_connective(words) || (ending->awaits_word && starts_with_any(words, "GOTO GOSUB"))) {
        return ending->awaits_word || ending->is_open || is_deeper(line, around->before);
    }
    if (ending->is_open || strchr(",;)(=+-*/^<>", words[0])) {
        return !is_cut;
    }
    return ending->is_printing &&
           (words[0] == '"' || (strchr(",;", ending->last) && is_deeper(line, around->before)));
}

static enum role role_of_unnumbered(const struct outline *line, const struct surroundings *around,
                                    const struct ending *ending)
{
    const char *words = line->words;
    bool is_unfinished = ending->is_open || (ending->region == REGION_CODE && ending->last == ':');
    bool is_inset = is_deeper(line, around->before);

    /* Anything at all can be the rest of a string. */
    if (ending->region == REGION_STRING &&
        (is_inset || strchr(words, '"') ||
         (is_long(around->before) &&
          (strchr(words, ' ') || !(is_command(words) || is_prompt_alone(words)))))) {
        return ROLE_DOUBTFUL;
    }
    if (is_prompt_alone(words) || has_prompt(line, ending)) {
        return role_after_prompt(line, around->dialect);
    }
    if (is_unfinished && is_inset && (is_command(words) || starts_with_any(words, "REM '"))) {
        return ROLE_REST;
    }
    if (is_command(words)) {
        bool may_be_rest =
            is_unfinished || is_inset ||
            (ending->region != REGION_CODE && starts_with_any(words, "RUN") && strchr(words, ' '));

        return may_be_rest && !starts_with_any(words, "READY OK") ? ROLE_DOUBTFUL : ROLE_ASIDE;
    }
    if (is_comment(words, ending)) {
        bool may_be_rest =
            ending->region != REGION_CODE && is_rule(words) && (is_inset || ending->last == words[0]);

        return may_be_rest ? ROLE_DOUBTFUL : ROLE_ASIDE;
    }
    return goes_on(line, around, ending) ? ROLE_REST : ROLE_DOUBTFUL;
}

static bool wants_number(const struct ending *ending)
{
    return ending->region == REGION_DATA ? ending->last == ',' : ending->is_open && !is_digit(ending->last);
}

/* Whether the line before ends in a digit just where a screen or a printer would cut a number in two. */
static bool may_be_cut_number(const struct outline *before, const struct ending *ending)
{
    static const uint8_t widths[] = {32, 33, 38, 39, 40, 64, 72, 79, 80};
    size_t width = strlen(before->words);

    return is_digit(ending->last) && width <= UINT8_MAX && memchr(widths, (int)width, sizeof widths);
}

/* On the machine, a number alone deletes its line. */
static enum role role_of_number(const struct outline *line, const struct surroundings *around,
                                const struct ending *ending)
{
    bool is_inset = is_deeper(line, around->before);

    if (wants_number(ending)) {
        return ROLE_REST;
    }
    if (!is_inset && !may_be_cut_number(around->before, ending) &&
        (is_in_sequence(line, around) ||
         (around->is_repeat && (around->is_last || !is_long(around->before))))) {
        return ROLE_LINE;
    }
    return ending->takes_number || ending->is_open ? ROLE_DOUBTFUL : ROLE_LINE;
}

/* A statement is a line of its own, unless it is out of place after one that has been broken off. */
static bool is_stray_statement(const struct outline *line, const struct surroundings *around,
                               const struct ending *ending)
{
    bool is_inset = is_deeper(line, around->before);

    if (is_in_sequence(line, around)) {
        return is_inset && ending->is_open;
    }
    if (ending->is_open || (is_inset && ending->takes_number)) {
        return true;
    }
    if (ending->region == REGION_STRING) {
        return strchr(line->body, '"') && (!line->is_spaced || ending_of(line->body).region == REGION_STRING);
    }
    return !line->is_spaced && is_digit(ending->last) && (ending->awaits_word || is_long(around->before));
}

static enum role role_of_numbered(const struct outline *line, const struct surroundings *around,
                                  const struct ending *ending)
{
    bool is_inset = is_deeper(line, around->before);
    bool is_odd = is_inset || !is_in_sequence(line, around);
    bool is_fragment = !line->is_spaced && !is_capital(line->body[0]);

    if (line->body[0] == ':' && wants_number(ending)) {
        return is_inset || is_fragment || line->number <= around->previous ? ROLE_REST
               : is_odd                                                    ? ROLE_DOUBTFUL
                                                                           : ROLE_LINE;
    }
    if (line->body[0] == ':') {
        bool may_be_rest = !is_in_sequence(line, around) ||
                           (is_fragment && (is_inset || may_be_cut_number(around->before, ending)));

        return may_be_rest && ending->takes_number ? ROLE_DOUBTFUL : ROLE_LINE;
    }
    if (starts_with_statement(around->dialect, line->body)) {
        return is_stray_statement(line, around, ending) ? ROLE_DOUBTFUL : ROLE_LINE;
    }
    if (wants_number(ending) &&
        (is_inset || is_fragment || (ending->is_open && starts_with_connective(line->body)))) {
        return ROLE_REST;
    }
    bool may_be_rest = is_fragment || (ending->region == REGION_STRING && strchr(line->body, '"')) ||
                       (ending->awaits_word && starts_with_connective(line->body)) ||
                       (is_odd && (ending->takes_number || ending->is_open));
    return may_be_rest ? ROLE_DOUBTFUL : ROLE_LINE;
}

enum role role_of(const struct outline *line, const struct surroundings *around)
{
    if (line->is_pinned) {
        return ROLE_LINE;
    }
    if (!around->before) {
        return role_at_start(line, around->dialect);
    }
    struct ending ending = ending_of(around->before->body);
    if (line->number < 0) {
        return role_of_unnumbered(line, around, &ending);
    }
    return (line->body[0] ? role_of_numbered : role_of_number)(line, around, &ending);
}
