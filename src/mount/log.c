#include "mount/log.h"

#include <stdio.h>
#include <syslog.h>

#include "base/buf.h"

enum {
    DELETE = 0x7F,
    C1_LEAD = 0xC2, /* in UTF-8, U+0080 to U+009F are this byte and one below C1_END */
    C1_END = 0xA0,
};

static bool use_syslog;

void log_to_syslog(void)
{
    openlog("flopfs", LOG_PID, LOG_DAEMON);
    use_syslog = true;
}

void log_line(const char *format, ...)
{
    struct buf line = {0};
    va_list arguments;

    va_start(arguments, format);
    buf_vprintf(&line, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < line.size; i++) {
        uint8_t *c = &line.data[i];

        if (*c == C1_LEAD && i + 1 < line.size && c[1] < C1_END) {
            c[0] = c[1] = '?';
        } else if (*c < ' ' || *c == DELETE) {
            *c = '?';
        }
    }
    if (use_syslog) {
        syslog(LOG_WARNING, "%s", buf_text(&line));
    } else {
        fprintf(stderr, "flopfs: %s\n", buf_text(&line));
    }
    buf_free(&line);
}
