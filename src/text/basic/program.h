/* What all dialects share: a program is numbered lines, and a listing has a line of text for each. */
#ifndef FLOP_TEXT_BASIC_PROGRAM_H
#define FLOP_TEXT_BASIC_PROGRAM_H

#include "text/basic/scanner.h"
#include "text/text.h"

struct program_line {
    unsigned number;
    struct span body; /* without the line's header and terminator */
};

struct program {
    const struct dialect *dialect;
    struct program_line *lines;
    size_t count;
    size_t origin;               /* the address that the file's pointers count from; 0 in a new program */
    struct span tail;            /* what follows the program's end, such as machine code */
    size_t tail_offset;          /* where in the file that was */
    struct variables *variables; /* in a dialect that keeps a table of them; released with free() */
    struct initials *initials;   /* microsoft.c's index of the keywords; released with free() */
    size_t depth;                /* while it is being listed: how many blocks are open */
};

/* How much a line speaks for its dialect, against the usual one of the machine. */
enum sign {
    SIGN_NONE,
    SIGN_WEAK, /* there it would run, and seldom be meant */
    SIGN_SURE, /* there it would not run */
};

struct dialect {
    const struct charset *charset;
    unsigned last_number;  /* the highest line number that can be typed */
    bool has_credit_lines; /* authors patched in lines 65534 and 65535, which users then could not delete */
    int number_width;      /* what LIST pads a line number to */
    bool indents;          /* LIST puts blanks before a line's body, which say nothing about the line */
    bool tab_is_gap;       /* LIST puts no blank between the number and a tab that starts the body */
    size_t longest_body;
    size_t stray_bytes; /* that SAVE may write past the program's end */
    size_t record_size; /* copying may round a file up to a multiple of this with stale bytes; 0 for never */
    const struct microsoft *microsoft; /* for the functions of microsoft.h, if these are they */

    /* Fills in an empty program. False unless the file is a well-formed program of just this dialect. */
    bool (*split)(struct span file, struct program *program);

    /* Appends a line's body in a form that tokenise() reads back. */
    void (*list)(struct program *program, struct span body, struct symbols *line);

    /* Appends the body for the rest of a typed line to an empty buffer. */
    int (*tokenise)(struct program *program, struct scanner *in, struct buf *body, struct error *error);

    /* Writes the file into an empty buffer. */
    int (*join)(const struct program *program, struct buf *file, struct error *error);

    /* For a line's body and its text in capitals. NULL unless the usual dialect would store such lines too.
     */
    enum sign (*sign)(struct span body, const char *words);
};

/* Leaves the program empty if the file is not one. Either way, end it with program_free(). */
bool program_split(const struct dialect *dialect, struct span file, struct program *program);
void program_add_line(struct program *program, unsigned number, struct span body);
void program_free(struct program *program);

/* Escapes what looks like an escape, as happens to a listed line before anyone reads it. */
void program_guard(struct symbols *line, const struct charset *charset);

/* EFBIG unless a program that ends at this address fits in the machine. */
int program_check_end(size_t address, struct error *error);

/* Fails as program_encode() would for a single line, but does not judge the program as a whole. */
int program_try_lines(const struct dialect *dialect, struct span text, struct span old, struct error *error);

/* The functions of a text_form. */
bool program_recognise(const struct dialect *dialect, struct span file);
void program_decode(const struct dialect *dialect, struct span file, struct buf *out);
int program_encode(const struct dialect *dialect, struct span text, struct span old, struct buf *out,
                   struct error *error);
size_t program_unshown(const struct dialect *dialect, struct span file);

#define PROGRAM_FORM(form, title, rules)                                                                     \
    static bool form##_recognise(struct span bytes)                                                          \
    {                                                                                                        \
        return program_recognise(&(rules), bytes);                                                           \
    }                                                                                                        \
    static void form##_decode(struct span bytes, struct buf *out)                                            \
    {                                                                                                        \
        program_decode(&(rules), bytes, out);                                                                \
    }                                                                                                        \
    static int form##_encode(struct span text, struct span old, struct buf *out, struct error *error)        \
    {                                                                                                        \
        return program_encode(&(rules), text, old, out, error);                                              \
    }                                                                                                        \
    static size_t form##_unshown(struct span bytes)                                                          \
    {                                                                                                        \
        return program_unshown(&(rules), bytes);                                                             \
    }                                                                                                        \
    const struct text_form form = {.name = (title),                                                          \
                                   .is_program = true,                                                       \
                                   .recognise = form##_recognise,                                            \
                                   .decode = form##_decode,                                                  \
                                   .encode = form##_encode,                                                  \
                                   .unshown = form##_unshown,                                                \
                                   .dialect = &(rules)}

#endif
