#include "text/basic/microsoft.h"

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"

enum {
    LINE_LINK = 0,
    LINE_NUMBER = 2,
    LINE_BODY = 4,
    LINK_SIZE = 2,
    TOKEN_PREFIX = 0xFF, /* extended BASICs follow it with a token from a table of their own */
    LONGEST_LINE = 1024, /* that is believed to be one */
    STRAY_BYTES = 1,     /* that SAVE may write past the program's end */
};

/* What one keyword or character is stored as. */
struct unit {
    uint8_t bytes[4];
    size_t size;
};

/* The tokens whose keywords start with each character, as lists in the machine's order that end with 0. */
struct initials {
    uint8_t first[FIRST_TOKEN];
    uint8_t next[FIRST_TOKEN]; /* by keyword */
};

static const struct initials *initials_of(struct program *program)
{
    const struct microsoft *basic = program->dialect->microsoft;

    if (!program->initials) {
        program->initials = mem_alloc(1, sizeof *program->initials);
        for (size_t i = basic->keyword_count; i-- > 0;) {
            uint8_t *first = &program->initials->first[(uint8_t)basic->keywords[i][0]];

            program->initials->next[i] = *first;
            *first = (uint8_t)(FIRST_TOKEN + i);
        }
    }
    return program->initials;
}

static bool is_token(const struct microsoft *basic, uint8_t byte)
{
    return byte >= FIRST_TOKEN && byte < FIRST_TOKEN + basic->keyword_count;
}

size_t microsoft_line_size(const struct microsoft *basic, struct span rest)
{
    size_t size = 0;

    if (!basic->constant_size) {
        const uint8_t *end = memchr(rest.data, 0, rest.size);

        return end ? (size_t)(end - rest.data) : rest.size;
    }
    while (size < rest.size && rest.data[size] != 0) {
        size += basic->constant_size(rest.data[size]);
    }
    return size;
}

bool microsoft_find_lines(struct span file, struct program *program)
{
    const struct microsoft *basic = program->dialect->microsoft;
    size_t start = strlen(basic->header);
    size_t at = start;
    bool links_agree = true;

    if (file.size < start + LINK_SIZE || memcmp(file.data, basic->header, start) != 0) {
        return false;
    }
    while (file.size - at >= LINK_SIZE && (get_le16(file.data + at + LINE_LINK) & basic->end_link_mask)) {
        const uint8_t *line = file.data + at;
        size_t room = file.size - at > LINE_BODY ? MIN(file.size - at - LINE_BODY, LONGEST_LINE) : 0;
        size_t size = room ? microsoft_line_size(basic, (struct span){line + LINE_BODY, room}) : 0;

        if (size >= room || at > UINT16_MAX) {
            return false;
        }
        at += LINE_BODY + size + 1;
        size_t origin = (uint16_t)(get_le16(line + LINE_LINK) - (at - start));
        links_agree &= program->count == 0 || origin == program->origin;
        program->origin = origin;
        program_add_line(program, get_le16(line + LINE_NUMBER), (struct span){line + LINE_BODY, size});
    }
    program->origin = links_agree ? program->origin : 0;
    program->tail_offset = at + LINK_SIZE;
    if (file.size > program->tail_offset + STRAY_BYTES) {
        program->tail = (struct span){file.data + program->tail_offset, file.size - program->tail_offset};
    }
    return true;
}

static long weigh_line(const struct microsoft *basic, struct span body)
{
    enum context context = IN_CODE;
    long weight = 0;

    for (size_t i = 0; i < body.size; i++) {
        uint8_t byte = body.data[i];
        bool is_typable =
            byte < FIRST_TOKEN ? byte >= ' ' || byte == '\t' || byte == '\n' : is_token(basic, byte);

        if (context == IN_CODE && !is_typable) {
            weight--;
        } else if (context == IN_CODE && basic->weigh) {
            weight += basic->weigh((struct span){body.data + i, body.size - i});
        }
        context = microsoft_context_after(basic, context, byte);
    }
    return weight;
}

bool microsoft_is_orderly(const struct program *program)
{
    bool is_orderly = true;

    for (size_t i = 0; i < program->count; i++) {
        const struct program_line *line = &program->lines[i];

        is_orderly &= line->number <= program->dialect->last_number && line->body.size > 0 &&
                      (i == 0 || line->number > line[-1].number);
    }
    return is_orderly || (program->origin != 0 && program->count > 1);
}

/* Whether the lines are a program of this dialect, rather than of another or none. */
static bool is_plausible(const struct microsoft *basic, const struct program *program)
{
    long weight = 0;

    if (program->count == 0) {
        return program->tail.size == 0 || program->tail.data[0] == basic->filler;
    }
    if (basic->is_origin_proof && program->origin == basic->origin) {
        return true;
    }
    for (size_t i = 0; i < program->count; i++) {
        weight += weigh_line(basic, program->lines[i].body);
    }
    return weight >= 0 && microsoft_is_orderly(program);
}

bool microsoft_split(struct span file, struct program *program)
{
    const struct microsoft *basic = program->dialect->microsoft;

    return microsoft_find_lines(file, program) && is_plausible(basic, program);
}

static struct unit unit_of(const char *bytes)
{
    struct unit unit = {.size = strlen(bytes)};

    memcpy(unit.bytes, bytes, unit.size);
    return unit;
}

/* Reads the next keyword or character of code, which must be there and be no graphics character. */
static struct unit read_code(const struct microsoft *basic, const struct initials *initials,
                             struct scanner *in)
{
    int next = scan_peek(in);

    if (next == SCAN_ESCAPE) {
        return (struct unit){{scan_take(in)}, 1};
    }
    for (size_t i = 0; i < basic->shorthand_count; i++) {
        if (basic->shorthands[i].word[0] == next && scan_word(in, basic->shorthands[i].word)) {
            return unit_of(basic->shorthands[i].bytes);
        }
    }
    int second = scan_skip_blanks(&(struct scanner){in->line, in->charset, in->at + 1});
    for (uint8_t token = initials->first[next]; token; token = initials->next[token - FIRST_TOKEN]) {
        const char *keyword = basic->keywords[token - FIRST_TOKEN];

        if ((!keyword[1] || keyword[1] == second) && basic->match(in, token)) {
            return (struct unit){{token}, 1};
        }
    }
    in->at++;
    return (struct unit){{(uint8_t)next}, 1};
}

/* LIST puts a blank after REM and DATA, besides any that was typed there. So that those do not pile up, a
 * line that starts as LIST starts one, with just two blanks after its number, loses that blank again. */
static bool starts_as_listed(const struct microsoft *basic, struct scanner in)
{
    return basic->drops_blanks && scan_accept(&in, ' ') && scan_peek(&in) != ' ';
}

int microsoft_tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error)
{
    const struct microsoft *basic = program->dialect->microsoft;
    bool is_listed = starts_as_listed(basic, *in);
    enum context context = IN_CODE;

    while ((context == IN_CODE && basic->drops_blanks ? scan_skip_blanks(in) : scan_peek(in)) != SCAN_END) {
        bool was_code = context == IN_CODE;

        if (was_code && scan_peek(in) >= FIRST_TOKEN) {
            return fail(error, EINVAL, "a graphics character must be in a string, a remark or data");
        }
        struct unit unit =
            was_code ? read_code(basic, initials_of(program), in) : (struct unit){{scan_take(in)}, 1};
        if (unit.bytes[0] == 0) {
            return fail(error, EINVAL, "a zero byte would end the line; use CHR$(0)");
        }
        buf_add(body, unit.bytes, unit.size);
        for (size_t i = 0; i < unit.size; i++) {
            context = microsoft_context_after(basic, context, unit.bytes[i]);
        }
        if (is_listed && was_code && (context == IN_REMARK || context == IN_DATA)) {
            scan_accept(in, ' ');
        }
    }
    return 0;
}

/* A stored unit of code, and where its spelling lies in the draft of a listed line. */
struct piece {
    struct span bytes;
    size_t start, end;
};

/* The keyword that stored code starts with, if any. Cuts `code` to what that, or its first character, takes.
 */
static const char *find_keyword(const struct microsoft *basic, struct span *code)
{
    for (size_t i = 0; i < basic->shorthand_count; i++) {
        if ((uint8_t)basic->shorthands[i].bytes[0] != code->data[0]) {
            continue;
        }
        struct span bytes = span_of_text(basic->shorthands[i].bytes);
        if (bytes.size > 1 && bytes.size <= code->size && memcmp(bytes.data, code->data, bytes.size) == 0) {
            code->size = bytes.size;
            return basic->shorthands[i].word;
        }
    }
    code->size = 1;
    return is_token(basic, code->data[0]) ? basic->keywords[code->data[0] - FIRST_TOKEN] : NULL;
}

/* Spells a line as LIST does, and returns the number of pieces. */
static size_t draft_line(const struct dialect *dialect, struct span body, struct symbols *draft,
                         struct piece *pieces)
{
    const struct microsoft *basic = dialect->microsoft;
    const char *padding = basic->drops_blanks ? " " : "";
    enum context context = IN_CODE;
    size_t count = 0;

    for (size_t at = 0; at < body.size;) {
        struct span bytes = {body.data + at, body.size - at};
        bool may_be_keyword = context == IN_CODE && (at == 0 || body.data[at - 1] != TOKEN_PREFIX);
        const char *keyword = may_be_keyword ? find_keyword(basic, &bytes) : NULL;

        if (!keyword) {
            if (context == IN_CODE) {
                pieces[count++] = (struct piece){{bytes.data, 1}, draft->count, draft->count + 1};
            }
            symbols_add_byte(draft, dialect->charset, body.data[at]);
            context = microsoft_context_after(basic, context, body.data[at++]);
            continue;
        }
        symbols_add_ascii(draft, dialect->charset, padding);
        size_t start = draft->count;
        symbols_add_ascii(draft, dialect->charset, keyword);
        pieces[count++] = (struct piece){bytes, start, draft->count};
        for (size_t i = 0; i < bytes.size; i++) {
            context = microsoft_context_after(basic, context, body.data[at++]);
        }
        if (context == IN_CODE || is_token(basic, body.data[0])) {
            symbols_add_ascii(draft, dialect->charset, padding);
        }
    }
    return count;
}

static bool reads_back(const struct microsoft *basic, const struct initials *initials, struct scanner in,
                       struct span bytes)
{
    size_t start = in.at;
    int next = basic->drops_blanks ? scan_skip_blanks(&in) : scan_peek(&in);

    if (in.at != start || next >= FIRST_TOKEN) {
        return false;
    }
    struct unit unit = read_code(basic, initials, &in);
    return unit.size == bytes.size && unit.bytes[0] == bytes.data[0] &&
           (unit.size == 1 || memcmp(unit.bytes, bytes.data, unit.size) == 0);
}

/* Whatever the tokeniser would read differently, such as a keyword that is stored as letters, is escaped. */
void microsoft_list(struct program *program, struct span body, struct symbols *line)
{
    const struct dialect *dialect = program->dialect;
    const struct initials *initials = initials_of(program);
    struct piece *pieces = mem_resize(NULL, body.size * sizeof *pieces);
    struct symbols draft = {0};
    size_t count = draft_line(dialect, body, &draft, pieces);
    size_t copied = 0;

    program_guard(&draft, dialect->charset);
    for (const struct piece *piece = pieces; piece < pieces + count; piece++) {
        struct scanner in = {&draft, dialect->charset, piece->start};

        if (reads_back(dialect->microsoft, initials, in, piece->bytes)) {
            continue;
        }
        symbols_add_part(line, &draft, copied, piece->start);
        for (size_t i = 0; i < piece->bytes.size; i++) {
            symbols_add(line, piece->bytes.data[i] | ESCAPED);
        }
        copied = piece->end;
    }
    symbols_add_part(line, &draft, copied, draft.count);
    symbols_free(&draft);
    free(pieces);
}

/* Machine code keeps its address if the program has room to end before it, and else moves up no more than it
 * must. */
static void add_tail(const struct microsoft *basic, const struct program *program, struct buf *file)
{
    struct span tail = program->tail;
    size_t offset = program->tail_offset;

    for (; offset < file->size && tail.size > 1 && tail.data[0] == basic->filler; offset++) {
        tail = (struct span){tail.data + 1, tail.size - 1};
    }
    while (tail.size > 0 && file->size < offset) {
        buf_add_byte(file, basic->filler);
    }
    buf_add(file, tail.data, tail.size);
}

int microsoft_join(const struct program *program, struct buf *file, struct error *error)
{
    const struct microsoft *basic = program->dialect->microsoft;
    size_t origin = program->origin > UINT8_MAX ? program->origin : basic->origin;
    size_t file_address = origin - strlen(basic->header);

    buf_add_text(file, basic->header);
    for (size_t i = 0; i < program->count; i++) {
        struct span body = program->lines[i].body;
        uint8_t *line = buf_extend(file, LINE_BODY + body.size + 1);

        put_le16(line + LINE_LINK, file_address + file->size);
        put_le16(line + LINE_NUMBER, program->lines[i].number);
        memcpy(line + LINE_BODY, body.data, body.size);
    }
    buf_extend(file, LINK_SIZE);
    int result = program_check_end(file_address + file->size, error);
    add_tail(basic, program, file);
    return result;
}
