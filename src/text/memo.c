#include "text/memo.h"

#include <stdlib.h>
#include <string.h>

struct memo_line {
    struct span key;
    void *storage; /* of the key */
    struct span bytes;
};

void memo_free(struct memo *memo)
{
    for (size_t i = 0; i < memo->count; i++) {
        free(memo->lines[i].storage);
    }
    free(memo->lines);
    *memo = (struct memo){0};
}

void memo_add(struct memo *memo, const struct symbols *line, struct span bytes)
{
    struct span key = symbols_span(line);
    uint8_t *storage = memcpy(mem_alloc(key.size + 1, 1), key.data, key.size);

    memo->lines = mem_grow(memo->lines, memo->count, sizeof *memo->lines);
    memo->lines[memo->count++] = (struct memo_line){{storage, key.size}, storage, bytes};
    memo->is_sorted = false;
}

static int compare_keys(const void *left, const void *right)
{
    struct span a = ((const struct memo_line *)left)->key;
    struct span b = ((const struct memo_line *)right)->key;

    if (a.size != b.size) {
        return a.size < b.size ? -1 : 1;
    }
    return memcmp(a.data, b.data, a.size);
}

bool memo_recall(struct memo *memo, const struct symbols *line, struct buf *out)
{
    struct memo_line wanted = {.key = symbols_span(line)};

    if (memo->count == 0) {
        return false;
    }
    if (!memo->is_sorted) {
        qsort(memo->lines, memo->count, sizeof wanted, compare_keys);
        memo->is_sorted = true;
    }
    const struct memo_line *found = bsearch(&wanted, memo->lines, memo->count, sizeof wanted, compare_keys);
    if (found) {
        buf_add(out, found->bytes.data, found->bytes.size);
    }
    return found != NULL;
}

bool memo_is_unedited(struct buf *shown, struct span text)
{
    if (shown->size > 0 && shown->data[shown->size - 1] != '\n') {
        buf_add_byte(shown, '\n');
    }
    bool is_same = span_equal(buf_span(shown), text);
    buf_free(shown);
    return is_same;
}
