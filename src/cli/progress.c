#include "cli/progress.h"

#include <string.h>

#include "cli/console.h"
#include "image/host.h"

enum {
    BAR_WIDTH = 20, /* the line fits 50 columns, since POSIX cannot ask a terminal for its width */
    REDRAW_NS = 100 * 1000 * 1000,
};

static void replace_line(struct buf *line)
{
    buf_add_text(line, "\033[K");
    console_warn(line);
    buf_free(line);
}

void progress_step(struct progress *progress)
{
    progress->done++;
    if (progress->total < 2 || (progress->visible && host_clock() - progress->drawn_at < REDRAW_NS)) {
        return;
    }
    unsigned long total = MAX(progress->total, progress->done);
    size_t filled = progress->done * BAR_WIDTH / total;
    struct buf line = {0};

    buf_add_text(&line, "\r[");
    memset(buf_extend(&line, filled), '#', filled);
    buf_printf(&line, "%*s] %3lu%%  %lu of %lu", (int)(BAR_WIDTH - filled), "", progress->done * 100 / total,
               progress->done, total);
    replace_line(&line);
    progress->drawn_at = host_clock();
    progress->visible = true;
}

void progress_hide(struct progress *progress)
{
    if (progress->visible) {
        struct buf line = {0};

        buf_add_byte(&line, '\r');
        replace_line(&line);
        progress->visible = false;
    }
}
