#include "text/basic/tidy.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "text/basic/sorting.h"
#include "text/utf8.h"

enum {
    EXCERPT = 32,        /* characters */
    LONGEST_JOIN = 4096, /* bytes; far more than any dialect stores */
};

struct tidier {
    struct tidied *result;
    struct surroundings around;
    struct buf held;       /* the last line of the program, which may yet go on */
    struct outline before; /* its outline */
    size_t written;        /* the lines that `result` has */
    size_t first_aside;    /* of a run of lines that are being passed over, or 0 */
    size_t last_aside;
    struct span aside;
    uint8_t numbers[(UINT16_MAX + 1) / CHAR_BIT]; /* a bit for each that has been met */
};

struct excerpt {
    char text[(size_t)EXCERPT * UTF8_LONGEST + sizeof "..."];
};

static struct excerpt excerpt_of(struct span text)
{
    struct excerpt excerpt = {""};
    size_t size = 0;
    size_t at = 0;

    for (size_t count = 0; at < text.size && count < EXCERPT; count++) {
        uint32_t character = utf8_next(text, &at);
        bool is_shown = !utf8_is_control(character) && character != UTF8_INVALID;

        size += utf8_encode(is_shown ? character : ' ', (uint8_t *)excerpt.text + size);
    }
    if (at < text.size) {
        memcpy(excerpt.text + size, "...", sizeof "...");
    }
    return excerpt;
}

static void note_asides(struct tidier *tidier)
{
    struct notes *notes = tidier->result->notes;

    if (tidier->first_aside > 0 && tidier->first_aside == tidier->last_aside) {
        notes_add(notes, "line %zu: passed over '%s', which is no line of the program", tidier->first_aside,
                  excerpt_of(tidier->aside).text);
    } else if (tidier->first_aside > 0) {
        notes_add(notes,
                  "lines %zu to %zu: passed over '%s' and what follows, which are no lines of the program",
                  tidier->first_aside, tidier->last_aside, excerpt_of(tidier->aside).text);
    }
    tidier->first_aside = 0;
}

static void pass_over(struct tidier *tidier, const struct outline *line, size_t at)
{
    if (tidier->first_aside == 0) {
        tidier->first_aside = at;
        tidier->aside = line->text;
    }
    tidier->last_aside = at;
    tidier->result->asides++;
}

static void write_held(struct tidier *tidier)
{
    struct tidied *result = tidier->result;

    if (result->last_line > 0) {
        for (; tidier->written + 1 < result->last_line; tidier->written++) {
            buf_add_byte(&result->text, '\n');
        }
        result->last_offset = result->text.size;
        buf_add(&result->text, tidier->held.data, tidier->held.size);
        buf_add_byte(&result->text, '\n');
        tidier->written++;
    }
}

/* Outlines the held line, which stays as far indented as it was. */
static void outline_held(struct tidier *tidier, size_t indent)
{
    outline_read(&tidier->before, buf_span(&tidier->held));
    tidier->before.indent += indent;
    tidier->before.number_end += indent;
    tidier->around.before = &tidier->before;
}

static bool is_repeat(const struct tidier *tidier, long number)
{
    return number >= 0 && number <= UINT16_MAX && tidier->numbers[number / CHAR_BIT] >> number % CHAR_BIT & 1;
}

static void note_number(struct tidier *tidier, const struct outline *line, size_t at)
{
    struct notes *notes = tidier->result->notes;
    long number = line->number;

    if (is_repeat(tidier, number)) {
        notes_add(notes, "BASIC line %ld (text line %zu): %s", number, at,
                  line->body[0] ? "replaces an earlier line of the same number"
                                : "a number alone deletes the earlier line of that number");
    } else if (!line->body[0]) {
        notes_add(notes, "BASIC line %ld (text line %zu): a number alone stores nothing", number, at);
    } else if (number < tidier->around.previous) {
        notes_add(notes, "BASIC line %ld (text line %zu): comes after line %ld, and is sorted into its place",
                  number, at, tidier->around.previous);
    }
    if (number <= UINT16_MAX) {
        tidier->numbers[number / CHAR_BIT] |= (uint8_t)(1 << number % CHAR_BIT);
    }
    tidier->around.previous = number;
}

/* Microsoft's dialects store any line, and real programs have such lines where they are never run. So that is
 * only a warning, but for a line that is appended: a shell has no other way to hear of it. */
static int check_statement(struct tidier *tidier, const struct outline *line, size_t at, struct error *error)
{
    const struct dialect *dialect = tidier->around.dialect;
    struct tidied *result = tidier->result;
    struct error fault;

    if (!dialect->microsoft || !line->body[0] || starts_with_statement(dialect, line->body)) {
        result->statements += line->body[0] != 0;
        return 0;
    }
    result->others++;
    error_set(&fault, "BASIC line %ld (text line %zu): '%s' starts with no statement, and cannot be run",
              line->number, at, excerpt_of(line->text).text);
    if (result->first_appended > 0 && at >= result->first_appended) {
        return fail(error, EINVAL, "%s", fault.text);
    }
    notes_add(result->notes, "%s", fault.text);
    return 0;
}

static int begin_line(struct tidier *tidier, struct span text, size_t indent, size_t at, struct error *error)
{
    write_held(tidier);
    buf_resize(&tidier->held, 0);
    buf_add(&tidier->held, text.data, text.size);
    outline_held(tidier, indent);
    tidier->result->last_line = at;
    if (tidier->before.is_pinned || tidier->before.number < 0) {
        return 0;
    }
    note_number(tidier, &tidier->before, at);
    return check_statement(tidier, &tidier->before, at, error);
}

static int join(struct tidier *tidier, const struct outline *line, size_t at, struct error *error)
{
    struct ending ending = ending_of(tidier->before.body);
    struct buf *held = &tidier->held;
    long number = tidier->before.number;

    if (held->size + line->text.size > LONGEST_JOIN) {
        return fail(error, EINVAL, "BASIC line %ld (text line %zu): the line is too long; split it", number,
                    at);
    }
    if (ending.region == REGION_CODE && ending.last == '\\') {
        while (held->size > 1 && held->data[held->size - 1] != '\\') {
            held->size--;
        }
        held->size--;
    }
    bool has_word = (ending.ends_in_word && line->words[0] != '(') ||
                    (ending.region == REGION_CODE &&
                     (starts_with_connective(line->words) || starts_with_any(line->words, "GOTO GOSUB")) &&
                     ending.last != ':');
    if (has_word && held->size > 0 && held->data[held->size - 1] != ' ') {
        buf_add_byte(held, ' ');
    }
    buf_add(held, line->text.data, line->text.size);
    outline_held(tidier, tidier->before.indent);
    notes_add(tidier->result->notes, "line %zu: joined '%s' to BASIC line %ld", at,
              excerpt_of(line->text).text, number);
    return 0;
}

static int refuse(const struct tidier *tidier, const struct outline *line, size_t at, struct error *error)
{
    struct excerpt excerpt = excerpt_of(line->text);

    if (!tidier->around.before) {
        return fail(error, EINVAL, "line %zu: a line of BASIC must start with its number, and '%s' has none",
                    at, excerpt.text);
    }
    if (line->number >= 0) {
        return fail(
            error, EINVAL,
            "line %zu: '%s' may be a line of its own or the rest of BASIC line %ld; join, mend or remove it",
            at, excerpt.text, tidier->before.number);
    }
    return fail(error, EINVAL,
                "line %zu: a line of BASIC must start with its number; if '%s' is the rest of BASIC line "
                "%ld, join the two",
                at, excerpt.text, tidier->before.number);
}

static int take_line(struct tidier *tidier, const struct outline *line, size_t at, struct error *error)
{
    tidier->around.is_repeat = is_repeat(tidier, line->number);
    enum role role = role_of(line, &tidier->around);

    if (role == ROLE_ASIDE) {
        pass_over(tidier, line, at);
        return 0;
    }
    note_asides(tidier);
    if (role == ROLE_DOUBTFUL) {
        return refuse(tidier, line, at, error);
    }
    if (role == ROLE_REST) {
        return join(tidier, line, at, error);
    }
    size_t prompt = role == ROLE_PROMPTED;
    return begin_line(tidier, (struct span){line->text.data + prompt, line->text.size - prompt}, line->indent,
                      at, error);
}

/* Reads the next line that is not blank, and gives its place; 0 if there is none. */
static size_t next_line(struct span *rest, size_t at, struct outline *line)
{
    for (struct span text; utf8_next_line(rest, &text);) {
        at++;
        outline_read(line, text);
        if (line->words[0]) {
            return at;
        }
    }
    return 0;
}

int tidy_listing(const struct dialect *dialect, struct span text, struct tidied *tidied, struct error *error)
{
    struct tidier tidier = {.result = tidied, .around = {.dialect = dialect, .previous = -1}};
    struct outline lines[2] = {0};
    int result = 0;

    for (size_t turn = 0, at = next_line(&text, 0, &lines[0]); result == 0 && at > 0; turn ^= 1) {
        const struct outline *next = &lines[turn ^ 1];
        size_t next_at = next_line(&text, at, &lines[turn ^ 1]);

        tidier.around.is_last = next_at == 0;
        tidier.around.next = next_at > 0 && next->is_spaced &&
                                     (is_capital(next->body[0]) || starts_with_any(next->body, "? ' &"))
                                 ? next->number
                                 : -1;
        result = take_line(&tidier, &lines[turn], at, error);
        at = next_at;
    }
    note_asides(&tidier);
    write_held(&tidier);
    tidied->ending = ending_of(tidier.around.before ? tidier.before.body : "");
    buf_free(&lines[0].sketch);
    buf_free(&lines[1].sketch);
    buf_free(&tidier.before.sketch);
    buf_free(&tidier.held);
    return result;
}
