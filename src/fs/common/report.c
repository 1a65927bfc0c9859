/* What a check has found. */
#include "fs/common/report.h"

#include <stdlib.h>

void report_add(struct report *report, struct finding finding, const char *format, ...)
{
    struct buf text = {0};
    va_list arguments;

    va_start(arguments, format);
    buf_vprintf(&text, format, arguments);
    va_end(arguments);
    finding.text = mem_string(buf_text(&text)); /* a ruined disk can have a few hundred thousand */
    buf_free(&text);
    report->items = mem_grow(report->items, report->count, sizeof *report->items);
    report->items[report->count++] = finding;
}

size_t report_count(const struct report *report, enum verdict verdict)
{
    size_t count = 0;

    for (size_t i = 0; i < report->count; i++) {
        count += report->items[i].verdict == verdict;
    }
    return count;
}

void report_free(struct report *report)
{
    for (size_t i = 0; i < report->count; i++) {
        free(report->items[i].text);
        free(report->items[i].file);
    }
    free(report->items);
    *report = (struct report){0};
}
