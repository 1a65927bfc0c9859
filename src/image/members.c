#include "image/members.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_DEPTH = 32,
    LONGEST_PART = 240, /* leaves room for "~N" in a host's 255 bytes */
    DELETE = 0x7f,
    C1_LEAD = 0xc2, /* in UTF-8 the C1 controls are C2 80 to C2 9F */
    C1_END = 0xa0,
};

/* Some Windows programs store backslashes. */
static const char separators[] = "/\\";

static bool is_continuation(uint8_t byte)
{
    return (byte & 0xc0) == 0x80;
}

static void add_part(struct buf *name, const uint8_t *part, size_t size)
{
    if (size == 2 && memcmp(part, "..", 2) == 0) {
        buf_add_text(name, "__");
        return;
    }
    if (size > LONGEST_PART) {
        for (size = LONGEST_PART; size > LONGEST_PART - 3 && is_continuation(part[size]);) {
            size--;
        }
    }
    for (size_t i = 0; i < size; i++) {
        bool c1 = part[i] == C1_LEAD && i + 1 < size && is_continuation(part[i + 1]) && part[i + 1] < C1_END;
        buf_add_byte(name, c1 || part[i] < ' ' || part[i] == DELETE ? '_' : part[i]);
        i += c1;
    }
}

void members_add(struct members *members, const char *path, uint64_t index)
{
    struct buf name = {0};
    size_t last_part = 0;
    int depth = 0;

    while (*(path += strspn(path, separators))) {
        size_t size = strcspn(path, separators);
        if (size > 1 || *path != '.') {
            if (++depth > MAX_DEPTH) {
                name.size = last_part; /* what lies deeper moves up into the deepest folder allowed */
            } else if (depth > 1) {
                buf_add_byte(&name, '/');
                last_part = name.size;
            }
            add_part(&name, (const uint8_t *)path, size);
        }
        path += size;
    }
    members->items = mem_grow(members->items, members->count, sizeof *members->items);
    members->items[members->count++] = (struct member){mem_string(depth ? buf_text(&name) : "_"), index};
    buf_free(&name);
}

static int by_name(const void *left, const void *right)
{
    const struct member *a = left;
    const struct member *b = right;
    int order = strcmp(a->name, b->name);

    return order ? order : (a->index > b->index) - (a->index < b->index);
}

static int by_start(const void *start, const void *member)
{
    const struct span *text = start;

    return strncmp((const char *)text->data, ((const struct member *)member)->name, text->size);
}

/* Whether a member's name starts with `name` and then `end`: '/' for a folder, or 0 for the whole name. */
static bool has(const struct members *members, struct buf *name, uint8_t end)
{
    buf_add_byte(name, end);
    struct span start = buf_span(name);
    name->size--;
    return bsearch(&start, members->items, members->count, sizeof *members->items, by_start) != NULL;
}

void members_settle(struct members *members)
{
    if (members->count == 0) {
        return;
    }
    char **renamed = mem_alloc(members->count, sizeof *renamed);
    struct buf name = {0};
    size_t number = 1;

    qsort(members->items, members->count, sizeof *members->items, by_name);
    for (size_t i = 0; i < members->count; i++) {
        const char *own = members->items[i].name;
        bool repeats = i > 0 && strcmp(own, members->items[i - 1].name) == 0;
        number = repeats ? number : 1;
        name.size = 0;
        buf_add_text(&name, own);
        if (repeats || has(members, &name, '/')) {
            do {
                name.size = strlen(own);
                buf_printf(&name, "~%zu", ++number);
            } while (has(members, &name, 0) || has(members, &name, '/'));
            renamed[i] = mem_string(buf_text(&name));
        }
    }
    for (size_t i = 0; i < members->count; i++) {
        if (renamed[i]) {
            free(members->items[i].name);
            members->items[i].name = renamed[i];
        }
    }
    qsort(members->items, members->count, sizeof *members->items, by_name);
    buf_free(&name);
    free(renamed);
}

void members_free(struct members *members)
{
    for (size_t i = 0; i < members->count; i++) {
        free(members->items[i].name);
    }
    free(members->items);
    *members = (struct members){0};
}
