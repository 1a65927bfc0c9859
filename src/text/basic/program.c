#include "text/basic/program.h"

#include <stdlib.h>

#include "text/memo.h"
#include "text/utf8.h"

enum {
    /* Straight after a line number, this pins a line that the machine's editor could not have made: one that
     * is out of order, numbered too high, empty or too long. It is stored where and as it stands. */
    PIN = ESCAPED | 0x00,
    FIRST_CREDIT_LINE = 65534,
    CTRL_Z = 0x1A, /* what XMODEM pads with */
    LAST_ADDRESS = 0xFFFF,
    LONGEST_TYPED_LINE = 0xFFFF,
};

struct typed_line {
    unsigned number;
    bool is_pinned;
    long rank;          /* its number, or if it is pinned the rank of the line before it */
    size_t text_line;   /* counted from 1 */
    size_t start, size; /* of its body */
};

struct edit {
    const struct dialect *dialect;
    struct program program; /* the old one, until its lines are replaced */
    struct memo memo;
    struct typed_line *lines;
    size_t count;
    struct buf bodies;
};

void program_add_line(struct program *program, unsigned number, struct span body)
{
    program->lines = mem_grow(program->lines, program->count, sizeof *program->lines);
    program->lines[program->count++] = (struct program_line){number, body};
}

void program_free(struct program *program)
{
    free(program->lines);
    free(program->variables);
    free(program->initials);
    *program = (struct program){.dialect = program->dialect};
}

void program_guard(struct symbols *line, const struct charset *charset)
{
    symbols_guard(line, &(struct notation){.charset = charset, .is_listing = true});
}

int program_check_end(size_t address, struct error *error)
{
    if (address > LAST_ADDRESS) {
        return fail(error, EFBIG, "the program does not fit in the machine's 64 KB");
    }
    return 0;
}

bool program_split(const struct dialect *dialect, struct span file, struct program *program)
{
    *program = (struct program){.dialect = dialect};
    if (!dialect->split(file, program)) {
        program_free(program);
        return false;
    }
    return true;
}

bool program_recognise(const struct dialect *dialect, struct span file)
{
    struct program program;
    bool is_program = program_split(dialect, file, &program);

    program_free(&program);
    return is_program;
}

static bool is_padding(const struct dialect *dialect, struct span file, struct span tail)
{
    if (tail.size < dialect->record_size && file.size % dialect->record_size == 0) {
        return true;
    }
    while (tail.size > 0 && (tail.data[tail.size - 1] == 0 || tail.data[tail.size - 1] == CTRL_Z)) {
        tail.size--;
    }
    return tail.size <= dialect->stray_bytes;
}

size_t program_unshown(const struct dialect *dialect, struct span file)
{
    struct program program;
    bool has_tail = program_split(dialect, file, &program) && !is_padding(dialect, file, program.tail);
    size_t size = has_tail ? program.tail.size : 0;

    program_free(&program);
    return size;
}

static bool can_be_typed(const struct dialect *dialect, long number)
{
    return number <= (long)dialect->last_number ||
           (dialect->has_credit_lines && number >= FIRST_CREDIT_LINE && number <= UINT16_MAX);
}

/* `previous` is the number of the last line that needed no pin, or -1. `body` is room to work in. */
static void list_line(const struct dialect *dialect, struct program *program,
                      const struct program_line *stored, long *previous, struct symbols *body,
                      struct symbols *line)
{
    struct scanner probe = {body, dialect->charset, 0};

    body->count = 0;
    dialect->list(program, stored->body, body);
    line->count = 0;
    symbols_add_number(line, dialect->charset, stored->number, (size_t)dialect->number_width);
    if ((long)stored->number <= *previous || !can_be_typed(dialect, (long)stored->number) ||
        stored->body.size > dialect->longest_body || scan_skip_blanks(&probe) == SCAN_END) {
        symbols_add(line, PIN);
    } else {
        *previous = (long)stored->number;
    }
    symbols_add_ascii(line, dialect->charset,
                      dialect->tab_is_gap && body->count > 0 && body->at[0] == '\t' ? "" : " ");
    symbols_add_part(line, body, 0, body->count);
    program_guard(line, dialect->charset);
}

/* Copies a line without the blanks that only show how deep it lies, since that changes with other lines. */
static void unindent(const struct dialect *dialect, const struct symbols *line, struct symbols *key)
{
    struct scanner in = {line, dialect->charset, 0};

    scan_number(&in);
    size_t number_end = in.at;
    scan_skip_blanks(&in);
    key->count = 0;
    for (size_t i = 0; i < line->count; i++) {
        if (!dialect->indents || i <= number_end || i >= in.at) {
            symbols_add(key, line->at[i]);
        }
    }
}

/* Also notes each line in `memo`, unless that is NULL. */
static void list_program(const struct dialect *dialect, struct program *program, struct buf *out,
                         struct memo *memo)
{
    struct symbols line = {0};
    struct symbols body = {0};
    struct symbols key = {0};
    size_t start = out->size;
    long previous = -1;

    for (size_t i = 0; i < program->count; i++) {
        list_line(dialect, program, &program->lines[i], &previous, &body, &line);
        symbols_spell(&line, dialect->charset, out);
        buf_add_byte(out, '\n');
        if (memo) {
            unindent(dialect, &line, &key);
            memo_add(memo, &key, program->lines[i].body);
        }
    }
    symbols_respell_tabs(dialect->charset, out, start);
    symbols_free(&key);
    symbols_free(&body);
    symbols_free(&line);
}

void program_decode(const struct dialect *dialect, struct span file, struct buf *out)
{
    struct program program;

    program_split(dialect, file, &program);
    list_program(dialect, &program, out, NULL);
    program_free(&program);
}

static int tokenise_body(struct edit *edit, struct scanner *in, bool is_pinned, struct error *error)
{
    struct buf body = {0};
    struct symbols key = {0};

    if (in->line->count > LONGEST_TYPED_LINE) {
        return fail(error, EINVAL, "the line is too long; split it");
    }
    unindent(edit->dialect, in->line, &key);
    bool is_unchanged = memo_recall(&edit->memo, &key, &edit->bodies);
    symbols_free(&key);
    if (is_unchanged) {
        return 0;
    }
    int result = edit->dialect->tokenise(&edit->program, in, &body, error);
    if (result == 0 && !is_pinned && body.size > edit->dialect->longest_body) {
        result = fail(error, EINVAL, "the line is too long (%zu bytes, and %zu fit); split it", body.size,
                      edit->dialect->longest_body);
    }
    buf_add(&edit->bodies, body.data, body.size);
    buf_free(&body);
    return result;
}

/* `in` is just past the line number. */
static int add_typed_line(struct edit *edit, struct scanner *in, long number, size_t text_line,
                          struct error *error)
{
    struct typed_line line = {
        .number = (unsigned)number, .rank = number, .text_line = text_line, .start = edit->bodies.size};

    line.is_pinned = in->at < in->line->count && in->line->at[in->at] == PIN;
    if (line.is_pinned ? number > UINT16_MAX : !can_be_typed(edit->dialect, number)) {
        return fail(error, EINVAL, "line numbers end at %u", edit->dialect->last_number);
    }
    if (line.is_pinned) {
        line.rank = edit->count > 0 ? edit->lines[edit->count - 1].rank : -1;
        in->at++;
    }
    if (!scan_accept(in, ' ') && !edit->dialect->tab_is_gap) {
        scan_accept(in, '\t');
    }
    struct scanner probe = *in;
    if (line.is_pinned || scan_skip_blanks(&probe) != SCAN_END) {
        int result = tokenise_body(edit, in, line.is_pinned, error);

        if (result < 0) {
            return result;
        }
    }
    line.size = edit->bodies.size - line.start;
    edit->lines = mem_grow(edit->lines, edit->count, sizeof line);
    edit->lines[edit->count++] = line;
    return program_check_end(edit->bodies.size + edit->count, error);
}

static int read_line(struct edit *edit, struct span text, size_t text_line, struct error *error)
{
    struct notation notation = {.charset = edit->dialect->charset, .is_listing = true};
    struct symbols line = {0};
    struct scanner in = {&line, notation.charset, 0};
    struct error cause;
    int result = symbols_read(&line, &notation, text, &cause);
    bool is_blank = scan_skip_blanks(&in) == SCAN_END;
    long number = scan_number(&in);

    if (result == 0 && !is_blank) {
        result = number < 0 ? fail(&cause, EINVAL, "a line of BASIC must start with its number")
                            : add_typed_line(edit, &in, number, text_line, &cause);
    }
    if (result < 0 && number < 0) {
        error_set(error, "line %zu: %s", text_line, cause.text);
    } else if (result < 0) {
        error_set(error, "BASIC line %ld (text line %zu): %s", number, text_line, cause.text);
    }
    symbols_free(&line);
    return result;
}

static int compare_lines(const void *left, const void *right)
{
    const struct typed_line *a = left;
    const struct typed_line *b = right;

    if (a->rank != b->rank) {
        return a->rank < b->rank ? -1 : 1;
    }
    return (a->text_line > b->text_line) - (a->text_line < b->text_line);
}

/* The lines must be sorted. Pinned ones neither replace others nor are replaced. */
static bool is_replaced(const struct edit *edit, size_t index)
{
    size_t next = index + 1;

    while (next < edit->count && edit->lines[next].is_pinned) {
        next++;
    }
    return next < edit->count && edit->lines[next].number == edit->lines[index].number;
}

/* As on the machine: sorts the lines, lets the last of a number win, and stores none for a number alone. */
static void replace_lines(struct edit *edit)
{
    if (edit->count > 0) {
        qsort(edit->lines, edit->count, sizeof *edit->lines, compare_lines);
    }
    free(edit->program.lines);
    edit->program.lines = NULL;
    edit->program.count = 0;
    for (size_t i = 0; i < edit->count; i++) {
        const struct typed_line *line = &edit->lines[i];

        if (line->is_pinned || (line->size > 0 && !is_replaced(edit, i))) {
            program_add_line(&edit->program, line->number,
                             (struct span){buf_span(&edit->bodies).data + line->start, line->size});
        }
    }
}

/* Escapes can spell anything, so make sure that a program is still a program. */
static int check_file(const struct edit *edit, struct span file, struct error *error)
{
    struct program stored;
    bool is_program = program_split(edit->dialect, file, &stored) || file.size == 0;
    bool is_whole = stored.count == edit->program.count;

    program_free(&stored);
    if (!is_program || !is_whole) {
        return fail(error, EINVAL, "these lines would not read back as a program of this dialect");
    }
    return 0;
}

static int read_lines(struct edit *edit, struct span text, struct error *error)
{
    struct span line;
    int result = 0;

    for (size_t text_line = 1; result == 0 && utf8_next_line(&text, &line); text_line++) {
        result = read_line(edit, line, text_line, error);
    }
    return result;
}

static int store(struct edit *edit, struct span text, struct buf *out, struct error *error)
{
    struct buf file = {0};
    int result = read_lines(edit, text, error);

    if (result == 0) {
        replace_lines(edit);
        result = edit->dialect->join(&edit->program, &file, error);
    }
    if (result == 0) {
        result = check_file(edit, buf_span(&file), error);
    }
    if (result == 0) {
        buf_add(out, file.data, file.size);
    }
    buf_free(&file);
    return result;
}

static void edit_free(struct edit *edit)
{
    program_free(&edit->program);
    memo_free(&edit->memo);
    free(edit->lines);
    buf_free(&edit->bodies);
}

int program_encode(const struct dialect *dialect, struct span text, struct span old, struct buf *out,
                   struct error *error)
{
    struct edit edit = {.dialect = dialect};
    struct buf listing = {0};
    bool has_old = program_split(dialect, old, &edit.program);
    int result = 0;

    list_program(dialect, &edit.program, &listing, &edit.memo);
    if (memo_is_unedited(&listing, text) && has_old) {
        buf_add(out, old.data, old.size);
    } else {
        result = store(&edit, text, out, error);
    }
    edit_free(&edit);
    return result;
}

int program_try_lines(const struct dialect *dialect, struct span text, struct span old, struct error *error)
{
    struct edit edit = {.dialect = dialect};
    struct buf listing = {0};

    program_split(dialect, old, &edit.program);
    list_program(dialect, &edit.program, &listing, &edit.memo);
    int result = read_lines(&edit, text, error);
    buf_free(&listing);
    edit_free(&edit);
    return result;
}
