#include "text/listing.h"

#include <string.h>

#include "text/basic/grammar.h"
#include "text/basic/tidy.h"
#include "text/utf8.h"

enum {
    FEW_MISFITS = 2, /* lines; besides these, one in eight may be mistyped */
};

static bool is_program_line(const struct outline *line)
{
    const char *number = line->words + strspn(line->words, "]>");
    size_t digits = strspn(number, "0123456789");
    const char *body = number + digits + strspn(number + digits, " ");

    if (digits == 0 || !*body) {
        return false;
    }
    return body > number + digits ? *body != ','
                                  : is_capital(*body) || *body == SKETCH_OTHER || strchr("?'&", *body);
}

bool listing_is_numbered(struct span text)
{
    struct outline line = {0};
    bool is_numbered = false;

    for (struct span spelt; !is_numbered && utf8_next_line(&text, &spelt);) {
        outline_read(&line, spelt);
        is_numbered = is_program_line(&line);
    }
    buf_free(&line.sketch);
    return is_numbered;
}

int listing_encode(const struct text_form *form, struct span text, struct span old, struct buf *out,
                   struct notes *notes, struct error *error)
{
    struct tidied tidied = {.notes = notes};
    int result = tidy_listing(form->dialect, text, &tidied, error);

    /* Or any note that is written over a program would empty it. */
    if (result == 0 && tidied.last_line == 0 && tidied.asides > 0) {
        result = fail(error, EINVAL,
                      "line 1: a line of BASIC must start with its number, and no line here is one");
    }
    if (result == 0) {
        result = form->encode(buf_span(&tidied.text), old, out, error);
    }
    buf_free(&tidied.text);
    return result;
}

/* Whether the last line may have failed only because the rest of it is still to come. */
static bool may_go_on(const struct ending *ending, const struct error *error)
{
    return ending->region == REGION_CODE &&
           (ending->is_open || ending->awaits_word || ending->last == '\\' || ending->last == ':' ||
            (!ending->is_bare && parser_ran_out(error)));
}

int listing_vet(const struct text_form *form, struct span text, struct span old, struct vetting *vetting,
                struct error *error)
{
    struct tidied tidied = {.first_appended = vetting->first_appended};
    struct error cause;
    int result = tidy_listing(form->dialect, text, &tidied, &cause);
    struct span program = buf_span(&tidied.text);

    if (result == 0 && program.size > 0) {
        result = program_try_lines(form->dialect, program, old, &cause);
        if (result < 0 && may_go_on(&tidied.ending, &cause)) {
            program.size = tidied.last_offset;
            result = program_try_lines(form->dialect, program, old, &cause);
        }
    }
    vetting->unsettled = tidied.last_line;
    buf_free(&tidied.text);
    return result < 0 ? fail(error, -result, "%s", cause.text) : 0;
}

/* Cuts off lines up to the next that is not blank, and outlines that. Its `words` are empty at the end. */
static void next_filled_line(struct span *rest, struct outline *line)
{
    struct span text = span_of_text("");

    outline_read(line, text);
    while (!line->words[0] && utf8_next_line(rest, &text)) {
        outline_read(line, text);
    }
}

static bool reads_alike(struct span one, struct span other)
{
    struct outline left = {0};
    struct outline right = {0};
    bool is_alike;

    do {
        next_filled_line(&one, &left);
        next_filled_line(&other, &right);
        is_alike = left.indent == right.indent && strcmp(left.words, right.words) == 0;
    } while (is_alike && left.words[0]);
    buf_free(&left.sketch);
    buf_free(&right.sketch);
    return is_alike;
}

/* Most texts can be told from what LIST prints by their first line, without converting them. */
static bool is_aligned_as_listed(const struct dialect *dialect, struct span text)
{
    struct outline line = {0};

    next_filled_line(&text, &line);
    bool is_aligned = line.number >= 0 &&
                      line.number_end == MAX(line.number_end - line.indent, (size_t)dialect->number_width);
    buf_free(&line.sketch);
    return is_aligned;
}

bool listing_starts_as_listed(const struct text_form *form, struct span text)
{
    struct buf file = {0};
    struct buf listed = {0};

    if (is_aligned_as_listed(form->dialect, text) && form->encode(text, span_of_text(""), &file, NULL) == 0) {
        form->decode(buf_span(&file), &listed);
    }
    bool is_as_listed = listed.size > 0 && reads_alike(buf_span(&listed), text);
    buf_free(&file);
    buf_free(&listed);
    return is_as_listed;
}

/* A numbered list of words is what Applesoft would print too, so most lines must be statements. */
bool listing_is_as_listed(const struct text_form *form, struct span text)
{
    struct tidied tidied = {0};
    bool is_as_listed = listing_starts_as_listed(form, text) &&
                        tidy_listing(form->dialect, text, &tidied, NULL) == 0 &&
                        tidied.statements > tidied.others;

    buf_free(&tidied.text);
    return is_as_listed;
}

/* -1 if the dialect does not take the line. */
static int sign_of_line(const struct dialect *dialect, struct span text, const struct outline *line)
{
    struct program program = {.dialect = dialect};
    struct symbols symbols = {0};
    struct scanner in = {&symbols, dialect->charset, 0};
    struct buf body = {0};
    int result = symbols_read(&symbols, &(struct notation){.charset = dialect->charset, .is_listing = true},
                              text, NULL);

    scan_skip_blanks(&in);
    scan_number(&in);
    in.at += line->is_pinned;
    result = result < 0 ? result : dialect->tokenise(&program, &in, &body, NULL);
    result = result < 0 ? -1 : (int)dialect->sign(buf_span(&body), line->body);
    program_free(&program);
    symbols_free(&symbols);
    buf_free(&body);
    return result;
}

enum likeness listing_likeness(const struct text_form *form, struct span text, long *number)
{
    struct tidied tidied = {0};
    struct outline line = {0};
    size_t misfits = 0;
    int best = SIGN_NONE;

    if (!form->dialect->sign) {
        return LIKENESS_NONE;
    }
    tidy_listing(form->dialect, text, &tidied, NULL);
    size_t most_misfits = FEW_MISFITS + tidied.statements / 8;
    for (struct span rest = buf_span(&tidied.text), spelt;
         misfits <= most_misfits && utf8_next_line(&rest, &spelt);) {
        outline_read(&line, spelt);
        int sign = line.body[0] ? sign_of_line(form->dialect, spelt, &line) : SIGN_NONE;

        misfits += sign < 0;
        if (sign > best) {
            best = sign;
            *number = line.number;
        }
    }
    buf_free(&tidied.text);
    buf_free(&line.sketch);
    if (best == SIGN_SURE && misfits <= most_misfits) {
        return misfits == 0 ? LIKENESS_CERTAIN : LIKENESS_POSSIBLE;
    }
    return best == SIGN_WEAK && misfits == 0 ? LIKENESS_POSSIBLE : LIKENESS_NONE;
}
