#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(struct error *error, const char *format, ...)
{
    struct error formatted;
    va_list arguments;

    if (error) {
        va_start(arguments, format);
        vsnprintf(formatted.text, sizeof formatted.text, format, arguments);
        va_end(arguments);
        *error = formatted;
    }
}

int fail_errno(struct error *error, const char *doing)
{
    int code = errno > 0 ? errno : EIO;

    return fail(error, code, "%s%s%s", doing ? doing : "", doing ? ": " : "", strerror(code));
}
