#include "text/notes.h"

enum {
    MOST_NOTES = 20,
};

void notes_add(struct notes *notes, const char *format, ...)
{
    va_list arguments;

    if (notes && notes->count == MOST_NOTES) {
        notes->left_out++;
    } else if (notes) {
        va_start(arguments, format);
        buf_vprintf(&notes->lines, format, arguments);
        va_end(arguments);
        buf_add_byte(&notes->lines, '\n');
        notes->count++;
    }
}
