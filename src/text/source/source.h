/* The sources of assemblers that number their lines, and store them in a form of their own.
 *
 * A file is a header, lines, and a tail: its end mark and padding, or all that follows the last sound line.
 * An edit keeps the header, the tail, and the bytes of each line that reads as before. A damaged file's
 * listing ends in a line that says so. */
#ifndef FLOP_TEXT_SOURCE_SOURCE_H
#define FLOP_TEXT_SOURCE_SOURCE_H

#include "text/charset.h"
#include "text/notes.h"
#include "text/text.h"

struct source_parts {
    struct span header, lines, tail;
    bool is_damaged;
};

/* Text here is in the machine's characters. */
struct assembler {
    const struct charset *charset;
    unsigned last_number;

    /* Finds the sound lines. False if the file is no source of this assembler. */
    bool (*split)(struct span file, struct source_parts *parts);

    /* Appends the listing of the first of these sound lines, and returns how many bytes that line has.
     * `depth` starts as 0, and is the assembler's to carry from line to line. */
    size_t (*list_line)(struct span lines, unsigned *depth, struct buf *out);

    /* Appends the line that has this text after its number and the blank. */
    int (*store_line)(unsigned number, struct span text, struct buf *out, struct error *error);

    /* Appends the file that has these lines in place of those of `old`. A new one is to be called `name`, and
     * its parts are empty. */
    int (*join)(const struct source_parts *old, const char *name, struct span lines, struct buf *out,
                struct error *error);
};

/* As the form's `encode`, for a file that is called `name`. The notes may be NULL. */
int source_encode(const struct assembler *assembler, const char *name, struct span text, struct span old,
                  struct buf *out, struct notes *notes, struct error *error);

/* Numbers the lines of a text in which none has a number, and says whether it did. */
bool source_number_lines(struct buf *text);

/* For the assemblers */

void source_decode(const struct assembler *assembler, struct span file, struct buf *out);
size_t source_unshown(const struct assembler *assembler, struct span file);

/* Cuts a file after its header and after its lines. */
struct source_parts source_cut(struct span file, size_t header_size, size_t lines_end);

/* Appends text with blanks in place of its tabs, whose stops are every 8 columns, and without its zeros. */
void source_expand_tabs(struct span text, struct buf *out);

#define SOURCE_FORM(form, title, rules)                                                                      \
    static bool form##_recognise(struct span bytes)                                                          \
    {                                                                                                        \
        struct source_parts parts;                                                                           \
        return (rules).split(bytes, &parts);                                                                 \
    }                                                                                                        \
    static void form##_decode(struct span bytes, struct buf *out)                                            \
    {                                                                                                        \
        source_decode(&(rules), bytes, out);                                                                 \
    }                                                                                                        \
    static int form##_encode(struct span text, struct span old, struct buf *out, struct error *error)        \
    {                                                                                                        \
        return source_encode(&(rules), "", text, old, out, NULL, error);                                     \
    }                                                                                                        \
    static size_t form##_unshown(struct span bytes)                                                          \
    {                                                                                                        \
        return source_unshown(&(rules), bytes);                                                              \
    }                                                                                                        \
    const struct text_form form = {.name = (title),                                                          \
                                   .recognise = form##_recognise,                                            \
                                   .decode = form##_decode,                                                  \
                                   .encode = form##_encode,                                                  \
                                   .unshown = form##_unshown,                                                \
                                   .assembler = &(rules)}

enum {
    SOURCE_TAB_WIDTH = 8,
};

#endif
