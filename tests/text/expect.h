/* Assertions on the text forms. */
#ifndef FLOP_TESTS_TEXT_EXPECT_H
#define FLOP_TESTS_TEXT_EXPECT_H

#include "support/test.h"

#include "text/text.h"

/* A string literal as bytes, zeros and all. */
#define BYTES(literal) ((struct span){(const uint8_t *)(literal), sizeof(literal) - 1})
#define NO_FILE BYTES("")

/* The file is recognised, and shows as this text. */
void expect_shown(const struct text_form *form, struct span file, const char *text);

/* The text, written over `old`, gives this file. */
void expect_stored(const struct text_form *form, const char *text, struct span old, struct span file);

/* Both, for a new file. */
void expect_both_ways(const struct text_form *form, const char *text, struct span file);

/* A new file made from `typed` shows as `shown`. */
void expect_relisted(const struct text_form *form, const char *typed, const char *shown);

/* The text is refused as invalid, with a message that holds these words. */
void expect_refused(const struct text_form *form, const char *text, struct span old, const char *words);

/* The file that the text gives when written over `old`. */
struct buf stored(const struct text_form *form, const char *text, struct span old);

#endif
