#include "volume/tree/memo.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "image/checksum.h"
#include "volume/tree/dates.h"

uint32_t memo_key(const struct file *file, uint32_t folder_key)
{
    return file->parent ? (uint32_t)checksum(span_of_text(file->bare), folder_key) : 0;
}

/* A number that differs for each date, in any time zone. */
static uint32_t date_token(struct date date)
{
    return (((date.year * 12U + date.month) * 31 + date.day) * 24 + date.hour) * 60 + date.minute;
}

/* Records have this mixed into the print, and memos do not, so that flopfs can change an entry without
 * reading the file. */
static uint32_t entry_print(const struct file *file)
{
    const struct attrs *attrs = &file->entry.attrs;

    if (file->entry.is_folder) {
        return 0;
    }
    return (uint32_t)checksum((struct span){attrs->own, sizeof attrs->own}, date_token(attrs->date));
}

static uint32_t folder_print(const struct file *folder)
{
    uint32_t sum = 0;

    for (size_t i = 0; i < folder->live.count; i++) {
        sum += folder->live.items[i]->life == FILE_STORED ? memo_key(folder->live.items[i], 0) : 0;
    }
    return sum;
}

static uint32_t content_print(struct file *file, const struct span *content)
{
    struct fs *fs = file->volume->fs;
    struct buf read = {0};

    if (file->entry.is_folder) {
        return folder_print(file);
    }
    if (!content && fs && file->life == FILE_STORED) {
        fs->backend->read(fs, &file->entry, CONTENT, &read, NULL);
    }
    uint32_t print = (uint32_t)checksum(content ? *content : buf_span(&read), 0);
    buf_free(&read);
    return print;
}

static bool is_lower_case_of(const char *given, const char *bare)
{
    return strcasecmp(given, bare) == 0 && !strpbrk(given, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

struct file_record memo_record(const struct file *file, uint32_t key)
{
    const struct memo *memo = &file->memo;
    bool named = memo->given && strcmp(memo->given, file->name) != 0;
    bool lower_case = named && is_lower_case_of(memo->given, file->bare);
    struct span name = span_of_text(named && !lower_case ? memo->given : "");

    /* A proven folder's print is worked out only here, since each new file in it would change that. */
    uint32_t print = file->entry.is_folder && !memo->unproven ? folder_print(file) : memo->print;
    return (struct file_record){.key = key,
                                .print = print ^ entry_print(file),
                                .source = memo->source == TIME_UNKNOWN ? TIME_ASSUMED : memo->source,
                                .time = memo->time,
                                .lower_case = lower_case,
                                .name = record_takes_name(name) ? name : span_of_text("")};
}

void memo_take(struct file *file, const struct file_record *record)
{
    memo_forget(file);
    file->memo.source = record->source;
    file->memo.time = record->time;
    file->memo.print = record->print ^ entry_print(file);
    file->memo.unproven = true;
}

bool memo_matches(struct file *file)
{
    struct memo *memo = &file->memo;

    if (memo->unproven) {
        memo->unproven = content_print(file, NULL) != memo->print;
    }
    return memo->source != TIME_UNKNOWN && !memo->unproven;
}

void memo_compare(struct file *file, struct span content)
{
    file->memo.unproven = file->memo.unproven && content_print(file, &content) != file->memo.print;
}

bool memo_prove(struct file *file)
{
    struct memo *memo = &file->memo;
    struct volume *volume = file->volume;
    struct date date = file->entry.attrs.date;

    if (!memo_matches(file) && memo->source != TIME_UNKNOWN) {
        /* The file has changed, so it must not show the time that it showed before. */
        bool same_date = memo->source == TIME_DIRECTORY
                             ? memo->time.tv_sec == (time_t)date_token(date)
                             : date.year && memo->time.tv_sec == date_to_time(date);

        memo_forget(file);
        if (same_date) {
            memo_set(file, TIME_ASSUMED, volume->mtime);
        }
    }
    /* Any commit may change a file that is the directory itself. */
    if (file->entry.structural && memo->source != TIME_UNKNOWN && volume->memory.changed_at.tv_sec &&
        content_print(file, NULL) != memo->print) {
        memo->unproven = true;
        memo_set(file, TIME_ASSUMED, volume->memory.changed_at);
    }
    return memo->source != TIME_UNKNOWN;
}

void memo_set(struct file *file, enum time_source source, struct timespec time)
{
    struct memo *memo = &file->memo;

    if (!file->entry.is_folder && (memo->unproven || memo->source == TIME_UNKNOWN)) {
        memo->print = content_print(file, NULL);
    }
    memo->source = source;
    memo->time = source == TIME_DIRECTORY
                     ? (struct timespec){.tv_sec = (time_t)date_token(file->entry.attrs.date)}
                     : time;
    memo->unproven = false;
    memo->order = ++file->volume->memory.last_order;
}

void memo_adopt(struct file *file)
{
    if (!memo_prove(file)) {
        memo_set(file, file->entry.attrs.date.year ? TIME_DIRECTORY : TIME_ASSUMED, file->volume->mtime);
    }
}

void memo_follow(struct file *file, const struct span *content)
{
    if (file->memo.source != TIME_UNKNOWN && !file->memo.unproven && !file->entry.is_folder) {
        file->memo.print = content_print(file, content);
    }
}

void memo_name(struct file *file, const char *given)
{
    char *copy = given ? mem_string(given) : NULL;

    free(file->memo.given);
    file->memo.given = copy;
}

void memo_forget(struct file *file)
{
    memo_name(file, NULL);
    file->memo = (struct memo){.draft_time = file->memo.draft_time};
}

bool memo_has_other_name(const struct file *file)
{
    const char *given = file->memo.given;
    size_t length = strlen(file->bare);

    return given && !(strncasecmp(given, file->bare, length) == 0 &&
                      (!given[length] ||
                       (given[length] == '#' && file->volume->fs && file->volume->fs->backend->typing)));
}
