/* What a file held before an edit, so that whatever reads the same keeps its exact bytes. */
#ifndef FLOP_TEXT_MEMO_H
#define FLOP_TEXT_MEMO_H

#include "text/symbols.h"

/* The old lines. Start one as {0} and end it with memo_free(). */
struct memo {
    struct memo_line *lines;
    size_t count;
    bool is_sorted;
};

void memo_free(struct memo *memo);

/* Notes that `bytes`, which must outlast the memo, read as `line`. */
void memo_add(struct memo *memo, const struct symbols *line, struct span bytes);

/* Appends the bytes of an old line that reads as `line`, if there is one. */
bool memo_recall(struct memo *memo, const struct symbols *line, struct buf *out);

/* Whether normalised text is just what the old file showed. Frees `shown`. */
bool memo_is_unedited(struct buf *shown, struct span text);

#endif
