#include "volume/tree/logbook.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "text/utf8.h"
#include "volume/tree/file.h"

enum {
    MOST_ENTRIES = 100,
};

struct log_entry {
    char *text;
    time_t when;
    bool is_warning;
    bool is_taken;
};

struct logbook {
    struct log_entry entries[MOST_ENTRIES]; /* oldest first */
    size_t count;
    struct file *shown_as;
};

static struct logbook *log_of(struct volume *volume)
{
    if (!volume->logbook) {
        volume->logbook = mem_alloc(1, sizeof *volume->logbook);
    }
    return volume->logbook;
}

static void drop(struct logbook *log, size_t index)
{
    free(log->entries[index].text);
    memmove(&log->entries[index], &log->entries[index + 1], (--log->count - index) * sizeof *log->entries);
}

/* A typed name can hold anything, and the log is read on a terminal. */
static void add_printable(struct buf *out, const char *text)
{
    struct span bytes = span_of_text(text);

    for (size_t at = 0; at < bytes.size;) {
        uint32_t character = utf8_next(bytes, &at);

        utf8_add(out, utf8_is_control(character) || character == UTF8_INVALID ? '?' : character);
    }
}

static void add(struct volume *volume, const char *name, const char *words, bool is_warning)
{
    struct logbook *log = log_of(volume);
    struct buf text = {0};

    if (name && *name) {
        add_printable(&text, name);
        buf_add_text(&text, ": ");
    }
    add_printable(&text, words);

    /* A tool that tries again and again must not push everything else out. */
    if (log->count > 0 && strcmp(log->entries[log->count - 1].text, buf_text(&text)) == 0) {
        drop(log, log->count - 1);
    } else if (log->count == MOST_ENTRIES) {
        drop(log, 0);
    }
    log->entries[log->count++] = (struct log_entry){buf_text(&text), time(NULL), is_warning, false};
    if (log->shown_as) {
        file_forget_views(log->shown_as);
        file_changed(log->shown_as);
    }
}

void volume_warn(struct volume *volume, const char *name, const char *format, ...)
{
    struct buf words = {0};
    va_list arguments;

    va_start(arguments, format);
    buf_vprintf(&words, format, arguments);
    va_end(arguments);
    add(volume, name, buf_text(&words), true);
    buf_free(&words);
}

void volume_log_refusal(struct volume *volume, const char *name, const char *why)
{
    add(volume, name, why, false);
}

const char *volume_take_warning(struct volume *volume)
{
    for (size_t i = 0; volume->logbook && i < volume->logbook->count; i++) {
        struct log_entry *entry = &volume->logbook->entries[i];

        if (entry->is_warning && !entry->is_taken) {
            entry->is_taken = true;
            return entry->text;
        }
    }
    return NULL;
}

void logbook_read(struct file *shown_as, struct buf *out)
{
    struct logbook *log = log_of(shown_as->volume);

    log->shown_as = shown_as;
    for (size_t i = 0; i < log->count; i++) {
        const struct log_entry *entry = &log->entries[i];
        struct tm clock = {0};

        localtime_r(&entry->when, &clock);
        buf_printf(out, "%02d:%02d:%02d %s: %s\n", clock.tm_hour, clock.tm_min, clock.tm_sec,
                   entry->is_warning ? "warning" : "refused", entry->text);
    }
}

void logbook_free(struct volume *volume)
{
    for (size_t i = 0; volume->logbook && i < volume->logbook->count; i++) {
        free(volume->logbook->entries[i].text);
    }
    free(volume->logbook);
}
