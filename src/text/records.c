#include "text/records.h"

struct record {
    size_t start;
    size_t end;  /* where the zeros after it begin */
    size_t next; /* and end */
};

static struct record record_at(struct span file, size_t start)
{
    struct record record = {start, start, start};

    while (record.end < file.size && file.data[record.end] != 0) {
        record.end++;
    }
    for (record.next = record.end; record.next < file.size && file.data[record.next] == 0;) {
        record.next++;
    }
    return record;
}

/* A single zero in a whole file is a stray byte, not a gap. */
static bool has_same_gaps(struct span edited, struct span old)
{
    struct record now = {0};
    struct record before = {0};
    size_t zeros = 0;

    while (now.next < edited.size || before.next < old.size) {
        now = record_at(edited, now.next);
        before = record_at(old, before.next);
        if (now.next - now.end != before.next - before.end) {
            return false;
        }
        zeros += now.next - now.end;
    }
    return zeros > 1;
}

static size_t line_of(struct span file, size_t offset, uint8_t line_end)
{
    size_t line = 1;

    for (size_t i = 0; i < offset; i++) {
        line += file.data[i] == line_end;
    }
    return line;
}

int records_realign(struct buf *edited, struct span old, uint8_t line_end, struct error *error)
{
    struct span file = buf_span(edited);
    struct buf aligned = {0};
    struct record before = {0};

    if (!has_same_gaps(file, old)) {
        return 0;
    }
    for (struct record now = {0}; now.next < file.size;) {
        now = record_at(file, now.next);
        before = record_at(old, before.next);
        buf_add(&aligned, file.data + now.start, now.end - now.start);
        if (now.next == now.end) {
            break;
        }
        if (aligned.size > before.next) {
            buf_free(&aligned);
            return fail(error, EINVAL,
                        "line %zu: the record has room for %zu bytes before the next one, and needs %zu",
                        line_of(file, now.start, line_end), before.next - before.start, now.end - now.start);
        }
        buf_resize(&aligned, before.next);
    }
    buf_free(edited);
    *edited = aligned;
    return 0;
}
