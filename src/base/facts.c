#include "base/facts.h"

#include <stdlib.h>
#include <string.h>

static void add(struct facts *facts, struct fact fact)
{
    facts->items = mem_grow(facts->items, facts->count, sizeof *facts->items);
    facts->items[facts->count++] = fact;
}

void facts_free(struct facts *facts)
{
    for (size_t i = 0; i < facts->count; i++) {
        free(facts->items[i].text);
    }
    free(facts->items);
    *facts = (struct facts){0};
}

void facts_text(struct facts *facts, const char *key, const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;

    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    add(facts, (struct fact){.key = key, .kind = FACT_TEXT, .text = buf_text(&text)});
}

void facts_number(struct facts *facts, const char *key, long long number)
{
    add(facts, (struct fact){.key = key, .kind = FACT_NUMBER, .number = number});
}

void facts_flag(struct facts *facts, const char *key, bool flag)
{
    add(facts, (struct fact){.key = key, .kind = FACT_FLAG, .number = flag});
}

void facts_address(struct facts *facts, const char *key, long long address)
{
    add(facts, (struct fact){.key = key, .kind = FACT_ADDRESS, .number = address});
}

void facts_range(struct facts *facts, const char *key, const char *what, long long first, long long last)
{
    add(facts, (struct fact){key, FACT_RANGE, mem_string(what), first, last});
}

static void print_value(const struct fact *fact, struct buf *out)
{
    switch (fact->kind) {
    case FACT_TEXT:
        buf_add_text(out, fact->text);
        break;
    case FACT_NUMBER:
        buf_printf(out, "%lld", fact->number);
        break;
    case FACT_FLAG:
        buf_add_text(out, fact->number ? "yes" : "no");
        break;
    case FACT_ADDRESS:
        buf_printf(out, "$%04llX", fact->number);
        break;
    case FACT_RANGE:
        buf_printf(out, "%s $%04llX", fact->text, fact->number);
        if (fact->through > fact->number) {
            buf_printf(out, "-$%04llX (%lld bytes)", fact->through, fact->through - fact->number + 1);
        }
        break;
    }
}

void facts_print(const struct facts *facts, struct buf *out)
{
    size_t width = 0;

    for (size_t i = 0; i < facts->count; i++) {
        width = MAX(width, strlen(facts->items[i].key));
    }
    for (size_t i = 0; i < facts->count; i++) {
        const char *key = facts->items[i].key;
        size_t start = out->size;

        if (i == 0 || strcmp(key, facts->items[i - 1].key) != 0) {
            for (; *key; key++) {
                buf_add_byte(out, *key == '_' ? ' ' : (uint8_t)*key);
            }
            buf_add_byte(out, ':');
        }
        buf_printf(out, "%*s", (int)(start + width + 2 - out->size), "");
        print_value(&facts->items[i], out);
        buf_add_byte(out, '\n');
    }
}
