/* The outline of a line of a listing: how it starts and how it ends, told without parsing it. */
#ifndef FLOP_TEXT_BASIC_OUTLINE_H
#define FLOP_TEXT_BASIC_OUTLINE_H

#include "text/basic/program.h"

enum {
    SKETCH_OTHER = '|', /* stands for an escape, or a character that is not ASCII */
};

/* Start one as {0} and end it with buf_free() on `sketch`. */
struct outline {
    struct span text;  /* from the first character that is not blank */
    size_t indent;     /* the blanks before that */
    struct buf sketch; /* holds the two strings below */
    const char *words; /* `text` as ASCII, in capitals, without blanks at the end */
    const char *body;  /* the same, from what follows the number and its blanks */
    long number;       /* or -1 */
    size_t number_end; /* the column after it */
    bool is_spaced;    /* a blank follows the number */
    bool is_pinned;
};

void outline_read(struct outline *line, struct span text);

/* Whether the words start with one of the list's, which are set apart by blanks, and no letter follows. */
bool starts_with_any(const char *words, const char *list);

/* Whether the words start with what only ever goes on a statement: THEN, TO, AND and the like. */
bool starts_with_connective(const char *words);

/* Whether they start as a statement of the dialect does. */
bool starts_with_statement(const struct dialect *dialect, const char *words);

enum region {
    REGION_CODE,
    REGION_STRING,
    REGION_REMARK,
    REGION_DATA,
};

struct ending {
    enum region region;
    char last;         /* character, or 0 */
    bool is_open;      /* an operand or a bracket has to follow */
    bool awaits_word;  /* an IF has no THEN yet, an ON no GOTO or a FOR no TO */
    bool ends_in_word; /* a keyword, which takes a blank after it */
    bool is_printing;  /* the last statement is a list that may stop anywhere */
    bool is_bare;      /* the last statement is a single word */
    bool takes_number; /* digits could follow */
};

struct ending ending_of(const char *body);

#endif
