/* Each write tries only its own lines and the one that they may go on. All of the text is tried before a
 * refusal, and whenever it has doubled, so the work stays in proportion to its size. */
#include "volume/views/vetting.h"

#include "text/utf8.h"
#include "volume/tree/content.h"
#include "volume/views/conversion.h"

enum {
    FIRST_LEAD_BYTE = 0xC2,
    LONGEST_UNSETTLED = 4096,
    MOST_DOUBTS = 8,
};

static struct span between(struct span bytes, size_t start, size_t end)
{
    return (struct span){bytes.data + start, end - start};
}

static bool is_line_end(uint8_t byte)
{
    return byte == '\n' || byte == '\r';
}

/* In any other encoding, only the end of the file tells where its lines end. */
static bool may_be_utf8(struct span bytes)
{
    for (size_t at = 0; at < bytes.size;) {
        bool may_be_cut = bytes.data[at] >= FIRST_LEAD_BYTE && bytes.size - at < UTF8_LONGEST;
        uint32_t character = bytes.data[at] < 0x80 ? bytes.data[at++] : utf8_next(bytes, &at);

        if (character == 0 || character == UTF8_INVALID) {
            return character != 0 && may_be_cut;
        }
    }
    return true;
}

/* Whether there are only characters that every machine has. */
static bool is_harmless(struct span bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t byte = bytes.data[i];

        if (byte > 'z' || byte == '`' || (byte < ' ' && byte != '\t' && !is_line_end(byte))) {
            return false;
        }
    }
    return true;
}

/* Moves on from the start of line 1 until `line` or `offset` is reached, and sets the other to match. */
static void seek(struct span bytes, size_t *line, size_t *offset)
{
    size_t count = 1;
    size_t at = 0;

    for (; at < MIN(*offset, bytes.size) && count < *line; at++) {
        bool is_pair = bytes.data[at] == '\r' && at + 1 < bytes.size && bytes.data[at + 1] == '\n';

        count += is_line_end(bytes.data[at]) && !is_pair;
    }
    *line = count;
    *offset = at;
}

/* Tries the lines from `start` up to those that have been seen. */
static int try_lines(struct file *file, struct writing writing, size_t start, struct progress *progress)
{
    struct vetting vetting = {0};

    writing.bytes = between(writing.bytes, start, progress->seen);
    if (progress->appended_at > 0) {
        size_t offset = progress->appended_at - MIN(start, progress->appended_at);

        vetting.first_appended = SIZE_MAX;
        seek(writing.bytes, &vetting.first_appended, &offset);
    }
    int result = conversion_vet(file->volume, file->bare, &writing, &vetting);
    size_t settled = writing.bytes.size;
    if (vetting.unsettled > 0) {
        seek(writing.bytes, &vetting.unsettled, &settled);
    }
    progress->settled = writing.bytes.size - settled > LONGEST_UNSETTLED ? progress->seen : start + settled;
    return result;
}

static int try_all(struct file *file, struct writing writing, struct progress *progress)
{
    struct buf old = {0};

    if (writing.form && file->life == FILE_STORED && file_read(file, CONTENT, &old) == 0) {
        writing.base = buf_span(&old);
    }
    progress->tried = progress->seen;
    int result = try_lines(file, writing, 0, progress);
    buf_free(&old);
    return result;
}

int vet_text(struct file *file, const struct writing *writing, size_t added, struct progress *progress)
{
    struct span bytes = writing->bytes;
    size_t start = bytes.size - added;
    size_t end = bytes.size;

    progress->appended_at = progress->has_begun ? progress->appended_at : start;
    progress->has_begun = true;
    while (end > start && !is_line_end(bytes.data[end - 1])) {
        end--;
    }
    if (end == start) {
        return 0;
    }
    struct span fresh = between(bytes, progress->seen, end);
    progress->has_ended = !may_be_utf8(between(bytes, progress->seen, bytes.size)) || !may_be_utf8(fresh);
    progress->seen = end;
    if (progress->has_ended || (!conversion_expects_program(writing) && is_harmless(fresh))) {
        progress->settled = end;
        return 0;
    }
    if (end / 2 < progress->tried) {
        struct writing part = *writing;

        part.base = span_of_text("");
        if (try_lines(file, part, progress->settled, progress) == 0) {
            return 0;
        }
        progress->has_ended = ++progress->doubts == MOST_DOUBTS;
    }
    return try_all(file, *writing, progress);
}
