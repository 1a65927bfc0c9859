#include "cli/json.h"

#include <string.h>

#include "cli/quoting.h"

static void start_value(struct buf *out, const char *key)
{
    if (out->size > 0 && !strchr("{[\n", out->data[out->size - 1])) {
        buf_add_byte(out, ',');
    }
    if (key) {
        quote_for_json(out, key);
        buf_add_byte(out, ':');
    }
}

void json_open(struct buf *out, const char *key, char bracket)
{
    start_value(out, key);
    buf_add_byte(out, (uint8_t)bracket);
}

void json_close(struct buf *out, char bracket)
{
    buf_add_byte(out, (uint8_t)bracket);
}

void json_end(struct buf *out)
{
    buf_add_text(out, "}\n");
}

void json_text(struct buf *out, const char *key, const char *text)
{
    start_value(out, key);
    if (text) {
        quote_for_json(out, text);
    } else {
        buf_add_text(out, "null");
    }
}

void json_number(struct buf *out, const char *key, long long number)
{
    start_value(out, key);
    buf_printf(out, "%lld", number);
}

void json_flag(struct buf *out, const char *key, bool flag)
{
    start_value(out, key);
    buf_add_text(out, flag ? "true" : "false");
}

static void add_range(struct buf *out, const struct facts *facts, size_t i)
{
    const struct fact *fact = &facts->items[i];

    if (i == 0 || strcmp(fact[-1].key, fact->key) != 0) {
        json_open(out, fact->key, '[');
    }
    json_open(out, NULL, '{');
    json_text(out, "kind", fact->text);
    json_number(out, "first", fact->number);
    json_number(out, "last", MAX(fact->through, fact->number));
    json_close(out, '}');
    if (i + 1 == facts->count || strcmp(fact[1].key, fact->key) != 0) {
        json_close(out, ']');
    }
}

void json_facts(struct buf *out, const struct facts *facts)
{
    for (size_t i = 0; i < facts->count; i++) {
        const struct fact *fact = &facts->items[i];

        switch (fact->kind) {
        case FACT_TEXT:
            json_text(out, fact->key, fact->text);
            break;
        case FACT_NUMBER:
        case FACT_ADDRESS:
            json_number(out, fact->key, fact->number);
            break;
        case FACT_FLAG:
            json_flag(out, fact->key, fact->number != 0);
            break;
        case FACT_RANGE:
            add_range(out, facts, i);
            break;
        }
    }
}
