/* What Applesoft, Level II and Model 4 BASIC have from their common parent: linked lines of ASCII, in which
 * a keyword is replaced by its token outside strings, remarks and data. Model 4 BASIC, which takes only whole
 * words and stores numbers in binary, lists and tokenises for itself. */
#ifndef FLOP_TEXT_BASIC_MICROSOFT_H
#define FLOP_TEXT_BASIC_MICROSOFT_H

#include "text/basic/program.h"

enum {
    FIRST_TOKEN = 0x80,
};

enum context {
    IN_CODE,
    IN_STRING,
    IN_DATA,
    IN_DATA_STRING,
    IN_REMARK,
};

/* A spelling that is tried before the keywords. LIST uses it too if it stands for more than one byte. */
struct shorthand {
    const char *word;
    const char *bytes;
};

struct microsoft {
    const char *const *keywords; /* from FIRST_TOKEN on, in the order that the machine tries them */
    size_t keyword_count;
    const struct shorthand *shorthands;
    size_t shorthand_count;
    uint8_t rem, data;
    bool drops_blanks; /* the machine stores none, and LIST puts one on each side of a keyword */

    /* Moves past a keyword if the machine would take it here. */
    bool (*match)(struct scanner *in, uint8_t token);

    /* How much the first byte of the rest of a line speaks for this dialect, or against it. May be NULL. */
    int (*weigh)(struct span code);

    /* The size of the constant that a byte starts, or 1. NULL if numbers are stored as text. */
    size_t (*constant_size)(uint8_t first);

    const char *header;     /* what a file starts with */
    unsigned end_link_mask; /* the bits of a link that are zero at the program's end */
    size_t origin;          /* of a new program */
    bool is_origin_proof;   /* whether links that agree on that origin are proof enough of the dialect */
    uint8_t filler;         /* between a shortened program and its machine code: no code starts with it */
};

static inline enum context microsoft_context_after(const struct microsoft *basic, enum context context,
                                                   uint8_t byte)
{
    static const enum context after_quote[] = {
        [IN_CODE] = IN_STRING,      [IN_STRING] = IN_CODE,   [IN_DATA] = IN_DATA_STRING,
        [IN_DATA_STRING] = IN_DATA, [IN_REMARK] = IN_REMARK,
    };

    if (byte == '"') {
        return after_quote[context];
    }
    if (context == IN_CODE && (byte == basic->rem || byte == basic->data)) {
        return byte == basic->rem ? IN_REMARK : IN_DATA;
    }
    return context == IN_DATA && byte == ':' ? IN_CODE : context;
}

/* Where the machine, as it links the lines after a LOAD, finds the zero that ends the line at the start of
 * `rest`. That is `rest.size` or more if there is none. */
size_t microsoft_line_size(const struct microsoft *basic, struct span rest);

/* Fills in an empty program with whatever lines the file has the shape of. */
bool microsoft_find_lines(struct span file, struct program *program);

/* Whether the lines are numbered as typed ones are, or else linked as saved ones are. */
bool microsoft_is_orderly(const struct program *program);

/* The functions of a dialect. A program's `origin` is known only if all its links agree on it. */
bool microsoft_split(struct span file, struct program *program);
void microsoft_list(struct program *program, struct span body, struct symbols *line);
int microsoft_tokenise(struct program *program, struct scanner *in, struct buf *body, struct error *error);
int microsoft_join(const struct program *program, struct buf *file, struct error *error);

#endif
