/* Writing JSON, one value a line. Each function appends a member of the object that is open, or with a NULL
 * key an item of the array that is open, and supplies the comma. */
#ifndef FLOP_CLI_JSON_H
#define FLOP_CLI_JSON_H

#include "base/facts.h"

/* `bracket` is '{' or '['. */
void json_open(struct buf *out, const char *key, char bracket);
void json_close(struct buf *out, char bracket);

/* Closes the outermost object and its line. */
void json_end(struct buf *out);

/* NULL text is null. */
void json_text(struct buf *out, const char *key, const char *text);
void json_number(struct buf *out, const char *key, long long number);
void json_flag(struct buf *out, const char *key, bool flag);

/* A member for each fact. */
void json_facts(struct buf *out, const struct facts *facts);

#endif
