#include "text/basic/atari.h"

#include "base/bytes.h"

/* The words of the header: addresses counted from LOMEM, of which the file holds VNT to STARP. */
enum pointer {
    LOMEM,
    VNT,
    VNTD,
    VVT,
    STMTAB,
    STMCUR,
    STARP,
    POINTER_COUNT,
};

enum {
    HEADER_SIZE = 2 * POINTER_COUNT,
    USUAL_VNT = 0x100,
    LINE_NUMBER = 0,
    LINE_LENGTH = 2,
    LINE_BODY = ATARI_LINE_HEADER,
    COMMAND_LINE =
        ATARI_LAST_LINE + 1, /* the number of the line that was last typed without one; it ends the program */
};

/* Turns the header's addresses into offsets in the file. STMCUR is left out, since protection often spoils
 * it. */
static bool read_header(struct span file, size_t offsets[POINTER_COUNT])
{
    if (file.size < HEADER_SIZE || get_le16(file.data + 2 * LOMEM) != 0 ||
        get_le16(file.data + 2 * VNT) < USUAL_VNT) {
        return false;
    }
    size_t vnt = get_le16(file.data + 2 * VNT);
    size_t previous = vnt;
    for (size_t pointer = VNT; pointer < POINTER_COUNT; pointer++) {
        size_t address = pointer == STMCUR ? previous : get_le16(file.data + 2 * pointer);

        if (address < previous) {
            return false;
        }
        offsets[pointer] = address - vnt + HEADER_SIZE;
        previous = address;
    }
    return offsets[STARP] <= file.size && offsets[STMTAB] < offsets[STARP];
}

static struct span between(struct span file, size_t start, size_t end)
{
    return (struct span){file.data + start, end - start};
}

static const struct dialect dialect;

static struct variables *variables_of(struct program *program)
{
    if (!program->variables) {
        program->variables = mem_alloc(1, sizeof *program->variables);
        program->variables->is_turbo = program->dialect != &dialect;
    }
    return program->variables;
}

bool atari_split(struct span file, struct program *program)
{
    size_t offsets[POINTER_COUNT];

    if (!read_header(file, offsets) ||
        !variables_load(variables_of(program), between(file, offsets[VNT], offsets[VVT]),
                        between(file, offsets[VVT], offsets[STMTAB]))) {
        return false;
    }
    program->origin = get_le16(file.data + 2 * VNT);
    program->tail = between(file, offsets[STARP], file.size);
    for (size_t at = offsets[STMTAB]; at < offsets[STARP]; at += file.data[at + LINE_LENGTH]) {
        const uint8_t *line = file.data + at;
        size_t room = offsets[STARP] - at;

        if (room >= LINE_LENGTH && get_le16(line + LINE_NUMBER) >= COMMAND_LINE) {
            break;
        }
        if (room <= LINE_BODY || line[LINE_LENGTH] <= LINE_BODY || line[LINE_LENGTH] > room) {
            return false;
        }
        struct span body = between(file, at + LINE_BODY, at + line[LINE_LENGTH]);
        if (!atari_line_is_sound(program->variables, body)) {
            return false;
        }
        program_add_line(program, get_le16(line + LINE_NUMBER), body);
    }
    return true;
}

void atari_list(struct program *program, struct span body, struct symbols *line)
{
    atari_line_list(program->variables, body, line);
}

/* Whether a line that Atari BASIC refuses would do in Turbo-BASIC. */
static bool suits_turbo(struct variables *variables, struct scanner in)
{
    struct buf body = {0};
    size_t count = variables->count;

    variables->is_turbo = true;
    bool suits = atari_line_tokenise(variables, &in, &body, NULL) == 0;
    variables->is_turbo = false;
    variables->count = count;
    buf_free(&body);
    return suits;
}

int atari_tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error)
{
    struct variables *variables = variables_of(program);
    struct scanner start = *in;
    struct error cause;
    int result = atari_line_tokenise(variables, in, body, &cause);

    if (result < 0) {
        bool needs_turbo = !variables->is_turbo && suits_turbo(variables, start);

        error_set(error, "%s%s", cause.text,
                  needs_turbo ? "; the line needs Turbo-BASIC XL, so use the extension .tbx or --basic=turbo"
                              : "");
    }
    return result;
}

static void add_line(struct buf *file, unsigned number, struct span body)
{
    uint8_t *line = buf_extend(file, LINE_BODY);

    put_le16(line + LINE_NUMBER, number);
    line[LINE_LENGTH] = (uint8_t)(LINE_BODY + body.size);
    buf_add(file, body.data, body.size);
}

/* Revision B moves VNT up with every SAVE and writes as much again past STARP, so the two carry over
 * together. */
int atari_join(const struct program *program, struct buf *file, struct error *error)
{
    static const struct variables none;
    static const uint8_t end_statement[] = {LINE_BODY + 3, S_END, T_END_OF_LINE};
    const struct variables *variables = program->variables ? program->variables : &none;
    size_t file_address = MAX(program->origin, USUAL_VNT) - HEADER_SIZE;
    size_t offsets[POINTER_COUNT];

    buf_extend(file, HEADER_SIZE);
    offsets[VNT] = file->size;
    variables_add_vnt(variables, file);
    offsets[VNTD] = file->size;
    buf_add_byte(file, 0);
    offsets[VVT] = file->size;
    variables_add_vvt(variables, file);
    offsets[STMTAB] = file->size;
    for (size_t i = 0; i < program->count; i++) {
        add_line(file, program->lines[i].number, program->lines[i].body);
    }
    offsets[STMCUR] = file->size;
    add_line(file, COMMAND_LINE, (struct span){end_statement, sizeof end_statement});
    offsets[STARP] = file->size;
    buf_add(file, program->tail.data, program->tail.size);
    for (size_t pointer = VNT; pointer < POINTER_COUNT; pointer++) {
        put_le16(file->data + 2 * pointer, file_address + offsets[pointer]);
    }
    return program_check_end(file_address + offsets[STARP], error);
}

static const struct dialect dialect = {
    ATARI_LIMITS, .split = atari_split, .list = atari_list, .tokenise = atari_tokenise, .join = atari_join,
};

PROGRAM_FORM(atari_basic, "Atari BASIC", dialect);
