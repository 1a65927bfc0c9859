#include "text/basic/outline.h"

#include <string.h>

#include "text/utf8.h"

enum {
    CTRL_Z = 0x1A,
    LONGEST_KEYWORD = 16, /* with room for blanks in it */
    LONGEST_TRIAL = 255,
    HIGHEST_NUMBER = 99999999,
};

static const char CAPITALS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
static const char NAME_CHARACTERS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$%!#";
static const char CONNECTIVES[] = "THEN ELSE TO STEP AND OR AT MOD";
static const char FUNCTIONS[] =
    "ABS( ASC( CHR$ INT( LEFT$ LEN( MID$( PEEK RIGHT$ RND SGN SPC( STR$ TAB( VAL(";

/* Keywords that need something after them. The first few are found even where they touch a name. */
static const char *const open_words[] = {
    "GOTO", "GOSUB", "THEN",  "GO TO", "TO",    "STEP",   "AND",      "OR",       "NOT",      "AT",   "MOD",
    "IF",   "ON",    "FOR",   "LET",   "DIM",   "READ",   "INPUT",    "POKE",     "CALL",     "PLOT", "HPLOT",
    "HTAB", "VTAB",  "COLOR", "TRAP",  "SOUND", "DRAWTO", "GRAPHICS", "POSITION", "SETCOLOR", "CHR$", "PEEK",
};
enum {
    UNMISTAKABLE_WORDS = 3,
};

/* The size of the escape that starts at a "<", or 0. */
static size_t escape_size(struct span text, size_t at)
{
    size_t end = at + 2;

    if (end > text.size || text.data[at + 1] != '$') {
        return 0;
    }
    while (end < text.size && text.data[end] && strchr("0123456789ABCDEFabcdef*", text.data[end])) {
        end++;
    }
    return end >= at + 4 && end < text.size && text.data[end] == '>' ? end + 1 - at : 0;
}

/* The next character as sketched, or 0 if it is one that takes no room. */
static char next_sketched(struct span text, size_t *at)
{
    uint32_t character = text.data[*at];
    size_t escape = character == '<' ? escape_size(text, *at) : 0;

    if (escape > 0) {
        *at += escape;
        return SKETCH_OTHER;
    }
    if (character >= 0x80) {
        const char *plain = symbols_plain_form(utf8_next(text, at));

        return (char)(plain ? plain[0] : SKETCH_OTHER);
    }
    ++*at;
    if (character == '\t' || character == '\f' || character == CTRL_Z) {
        return ' ';
    }
    if (character >= 'a' && character <= 'z') {
        return (char)(character - 'a' + 'A');
    }
    return (char)(character < ' ' || character > '_' ? SKETCH_OTHER : character);
}

static void read_number(struct outline *line)
{
    static const char pin[] = "<$00>";
    size_t digits = 0;

    line->number = is_digit(line->words[0]) ? 0 : -1;
    for (; is_digit(line->words[digits]); digits++) {
        line->number = MIN(line->number * 10 + line->words[digits] - '0', HIGHEST_NUMBER);
    }
    line->number_end = line->indent + digits;
    line->is_spaced = line->words[digits] == ' ';
    line->is_pinned = digits > 0 && line->text.size >= digits + strlen(pin) &&
                      memcmp(line->text.data + digits, pin, strlen(pin)) == 0;
    line->body = line->words + digits + strspn(line->words + digits, " ");
}

void outline_read(struct outline *line, struct span text)
{
    size_t start = 0;
    size_t count = 0;

    line->indent = 0;
    buf_resize(&line->sketch, text.size + 1);
    for (size_t at = 0; at < text.size;) {
        char character = next_sketched(text, &at);

        if (count == 0 && (character == ' ' || character == 0)) {
            line->indent += character == ' ';
            start = at;
        } else if (character) {
            line->sketch.data[count++] = (uint8_t)character;
        }
    }
    while (count > 0 && line->sketch.data[count - 1] == ' ') {
        count--;
    }
    buf_resize(&line->sketch, count);
    line->words = buf_text(&line->sketch);
    line->text = (struct span){text.data + start, text.size - start};
    read_number(line);
}

static bool starts_with(const char *words, const char *start)
{
    return words[0] == start[0] && strncmp(words, start, strlen(start)) == 0;
}

bool starts_with_any(const char *words, const char *list)
{
    for (size_t size; *list; list += size + (list[size] == ' ')) {
        size = strcspn(list, " ");
        if (strncmp(words, list, size) == 0 && !(is_capital(list[size - 1]) && is_capital(words[size]))) {
            return true;
        }
    }
    return false;
}

bool starts_with_connective(const char *words)
{
    return starts_with_any(words, CONNECTIVES) || starts_with(words, "THEN");
}

/* A subscript at the very end counts too, since a wrapped line may go on with the "=". */
static bool starts_with_assignment(const char *words)
{
    const char *at = words;
    int depth = 0;

    for (; *at && (depth > 0 || *at == '(' || *at == ' ' || strchr(NAME_CHARACTERS, *at)); at++) {
        depth += (*at == '(') - (*at == ')');
    }
    if (!is_capital(words[0]) || *at == '=') {
        return is_capital(words[0]);
    }
    return !*at && words[strspn(words, NAME_CHARACTERS)] == '(';
}

/* The first byte that the dialect makes of so many of the words, or -1 if it refuses them. */
static int first_token(const struct dialect *dialect, const char *words, size_t size)
{
    struct program program = {.dialect = dialect};
    struct symbols line = {0};
    struct buf body = {0};

    for (size_t i = 0; i < size; i++) {
        symbols_add(&line, (uint8_t)words[i] | dialect->charset->high);
    }
    int result = dialect->tokenise(&program, &(struct scanner){&line, dialect->charset, 0}, &body, NULL);
    result = result == 0 && body.size > 0 ? body.data[0] : -1;
    program_free(&program);
    symbols_free(&line);
    buf_free(&body);
    return result;
}

bool starts_with_statement(const struct dialect *dialect, const char *words)
{
    if (!words[0] || words[0] == ':' || words[0] == SKETCH_OTHER || strchr("?'&", words[0]) ||
        starts_with_any(words, "REM IF FOR ON PRINT POKE DATA GOTO GOSUB")) {
        return words[0] != 0;
    }
    /* Microsoft's dialects take anything, so only a keyword at the start tells. */
    bool is_taken = dialect->microsoft
                        ? is_capital(words[0]) && !starts_with_connective(words) &&
                              !starts_with_any(words, FUNCTIONS) &&
                              first_token(dialect, words, strnlen(words, LONGEST_KEYWORD)) >= 0x80
                        : first_token(dialect, words, MIN(strcspn(words, ":"), LONGEST_TRIAL)) >= 0;
    return is_taken || (!starts_with_connective(words) && starts_with_assignment(words));
}

/* The state of a walk along a line. */
struct walk {
    struct ending ending;
    const char *statement; /* where the last one starts */
    bool in_string;
    int depth;
};

static void begin_statement(struct walk *walk, const char *at)
{
    at += strspn(at, " ");
    *walk = (struct walk){.statement = at};
    walk->ending.awaits_word = starts_with(at, "IF") || starts_with(at, "FOR") || starts_with_any(at, "ON");
    if (starts_with_any(at, ". R. --")) {
        walk->ending.region = REGION_REMARK;
    } else if (starts_with(at, "DATA") || starts_with(at, "D.")) {
        walk->ending.region = REGION_DATA;
    }
}

static void step_in_code(struct walk *walk, const char *at)
{
    struct ending *ending = &walk->ending;

    walk->depth += (*at == '(') - (*at == ')');
    if (*at == '\'' || starts_with(at, "REM")) {
        ending->region = REGION_REMARK;
    } else if (*at == '?' || starts_with(at, "PRINT") || starts_with(at, "PR.") || starts_with(at, "INPUT")) {
        ending->is_printing = true;
        ending->awaits_word = false;
    } else if (starts_with(at, "THEN") || starts_with(at, "TO") || starts_with(at, "GOSUB")) {
        ending->awaits_word = false;
    }
}

static bool ends_with_open_word(const char *start, const char *end)
{
    for (size_t i = 0; i < COUNT_OF(open_words); i++) {
        size_t size = strlen(open_words[i]);

        if (size <= (size_t)(end - start) && memcmp(end - size, open_words[i], size) == 0 &&
            (i < UNMISTAKABLE_WORDS || end - size == start || strchr(" )\"", *(end - size - 1)))) {
            return true;
        }
    }
    return false;
}

/* A name can be spelt like another dialect's keyword, and after one of these it is a name. */
static bool ends_with_name(const char *statement)
{
    const char *blank = strrchr(statement, ' ');

    while (blank && blank > statement && *blank == ' ') {
        blank--;
    }
    return blank && strchr("=+-*/,;", *blank) && !strchr(blank, '$') && !strstr(blank, "PEEK") &&
           !strstr(blank, "NOT") && !strstr(blank, "GO") && !strstr(blank, "THEN");
}

static void end_in_code(struct walk *walk, const char *end)
{
    struct ending *ending = &walk->ending;
    const char *statement = walk->statement;
    bool has_operator = ending->last && strchr("=+-*/^[<>(@", ending->last);

    ending->ends_in_word = ends_with_open_word(statement, end) && !ends_with_name(statement);
    ending->is_open = has_operator || ending->ends_in_word || walk->depth > 0 ||
                      (ending->last == ',' && !ending->is_printing);
    ending->is_bare =
        *statement && !ending->is_printing && statement + strspn(statement, NAME_CHARACTERS) == end;
    ending->takes_number = is_digit(ending->last) || ending->last == '.' || ending->last == '#' ||
                           ending->is_printing ||
                           (is_capital(ending->last) && statement + strspn(statement, CAPITALS) != end) ||
                           starts_with_any(statement, "RESTORE RUN RESUME CLEAR");
    ending->takes_number &= ending->last != '"';
}

struct ending ending_of(const char *body)
{
    const char *end = body + strlen(body);
    struct walk walk;

    begin_statement(&walk, body);
    for (const char *at = body; *at && walk.ending.region != REGION_REMARK; at++) {
        if (*at == '"' || walk.in_string) {
            walk.in_string ^= *at == '"';
        } else if (*at == ':') {
            begin_statement(&walk, at + 1);
        } else if (walk.ending.region == REGION_CODE) {
            step_in_code(&walk, at);
        }
    }
    walk.ending.region = walk.in_string ? REGION_STRING : walk.ending.region;
    walk.ending.last = (char)(end > body ? end[-1] : 0);
    if (walk.ending.region == REGION_CODE) {
        end_in_code(&walk, end);
    } else {
        walk.ending.awaits_word = false;
        walk.ending.takes_number = true;
    }
    return walk.ending;
}
