#include "cli/hex.h"

#include <string.h>

#include "base/mem.h"

enum {
    COLUMNS = 16
};

static void print_row(struct span row, size_t offset, const struct hex_style *style, struct buf *out)
{
    buf_printf(out, "%0*zX:", style->digits, offset);
    for (size_t i = 0; i < COLUMNS; i++) {
        buf_add_text(out, i == COLUMNS / 2 ? " " : "");
        if (i < row.size) {
            buf_printf(out, " %02X", row.data[i]);
        } else {
            buf_add_text(out, "   ");
        }
    }
    buf_add_text(out, "  |");
    for (size_t i = 0; i < row.size; i++) {
        struct glyph glyph = style->glyph(row.data[i]);

        buf_printf(out, style->colour && glyph.inverse ? "\033[7m%s\033[27m" : "%s", glyph.text);
    }
    buf_add_text(out, "|\n");
}

void hex_print(struct span bytes, size_t start, const struct hex_style *style, struct buf *out)
{
    size_t first = start - start % COLUMNS;
    bool folded = false;

    for (size_t at = first; at < bytes.size; at += COLUMNS) {
        const uint8_t *row = bytes.data + at;
        bool repeats = style->folding && at > first && at + COLUMNS < bytes.size &&
                       memcmp(row, row - COLUMNS, COLUMNS) == 0;

        if (!repeats) {
            print_row((struct span){row, MIN(bytes.size - at, COLUMNS)}, at, style, out);
        } else if (!folded) {
            buf_add_text(out, "*\n");
        }
        folded = repeats;
    }
}
