/* An ordered list of things known about a disk or a file, which a front end prints as text or as JSON.
 * Keys are string constants in snake_case. They become JSON keys, so they never change. */
#ifndef FLOP_BASE_FACTS_H
#define FLOP_BASE_FACTS_H

#include "base/buf.h"

enum fact_kind {
    FACT_TEXT,
    FACT_NUMBER,
    FACT_FLAG,
    FACT_ADDRESS, /* a number that people read in hex */
    FACT_RANGE,   /* an item of a list: neighbouring ranges with one key make one JSON array */
};

struct fact {
    const char *key;
    enum fact_kind kind;
    char *text; /* FACT_TEXT: the value. FACT_RANGE: what the range is, such as "load", "init" or "run" */
    long long number;  /* the value, or the first address of a range */
    long long through; /* the last address of a range */
};

struct facts {
    struct fact *items;
    size_t count;
};

void facts_free(struct facts *facts);

/* The text must be UTF-8 without control characters. */
void facts_text(struct facts *facts, const char *key, const char *format, ...) PRINTF_LIKE(3, 4);
void facts_number(struct facts *facts, const char *key, long long number);
void facts_flag(struct facts *facts, const char *key, bool flag);
void facts_address(struct facts *facts, const char *key, long long address);
void facts_range(struct facts *facts, const char *key, const char *what, long long first, long long last);

/* Appends the facts as aligned "key: value" lines. */
void facts_print(const struct facts *facts, struct buf *out);

#endif
