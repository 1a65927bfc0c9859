/* What a check has found. */
#include "fs/common/report.h"

#include <stdlib.h>

PRINTF_LIKE(4, 0)
static void add(struct report *report, struct finding finding, const char *cure, const char *format,
                va_list arguments)
{
    struct buf text = {0};

    buf_vprintf(&text, format, arguments);
    if (cure) {
        buf_printf(&text, "; %s", cure);
    }
    finding.text = mem_string(buf_text(&text)); /* a ruined disk can have a few hundred thousand */
    buf_free(&text);
    report->items = mem_grow(report->items, report->count, sizeof *report->items);
    report->items[report->count++] = finding;
}

void report_fault(struct report *report, struct fault fault, bool mended, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    add(report,
        (struct finding){mended ? VERDICT_REPAIRED : VERDICT_FAULT, fault.kind, fault.entry, fault.sector,
                         fault.remedy, NULL, NULL},
        mended ? fault.cure : NULL, format, arguments);
    va_end(arguments);
}

void report_note(struct report *report, const char *kind, uint32_t entry, uint32_t sector, const char *format,
                 ...)
{
    va_list arguments;

    va_start(arguments, format);
    add(report, (struct finding){VERDICT_NOTE, kind, entry, sector, 0, NULL, NULL}, NULL, format, arguments);
    va_end(arguments);
}

void report_add(struct report *report, struct finding finding, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    add(report, finding, NULL, format, arguments);
    va_end(arguments);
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
