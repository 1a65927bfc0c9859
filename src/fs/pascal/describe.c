#include "fs/pascal/describe.h"

#include "fs/common/fields.h"
#include "fs/pascal/attributes.h"
#include "fs/pascal/placement.h"
#include "fs/pascal/read.h"

void pascal_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    const struct pascal *pascal = pascal_of(fs);
    int slot = pascal_find(pascal, entry, NULL);
    if (slot >= 0) {
        const struct record *record = &pascal->directory.files[slot];
        facts_number(facts, "first_block", record_run(record).first);
        facts_number(facts, "last_block_bytes", get_le16(record->bytes + RECORD_LAST_BYTES));
    }
}

static uint32_t largest_gap(const struct pascal *pascal)
{
    uint32_t largest = 0;
    for (unsigned slot = 0; slot <= pascal->count; slot++) {
        largest = MAX(largest, run_length(pascal_gap(pascal, slot)));
    }
    return largest;
}

void pascal_describe_disk(struct fs *fs, struct facts *facts)
{
    const struct pascal *pascal = pascal_of(fs);
    facts_number(facts, "largest_gap", largest_gap(pascal));
}

static void add_date(struct buf *out, const struct record *record)
{
    static const char months[][4] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                     "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    struct date date = pascal_attrs(record).date;
    if (date.year == 0) {
        buf_printf(out, "%12s", "");
    } else {
        buf_printf(out, "%5u-%s-%2u", date.day, months[date.month - 1], date.year % 100U);
    }
}

static void add_file(struct buf *out, const struct record *record)
{
    size_t start = out->size;
    field_add_ascii(out, pascal_name(record, NAME_SIZE).bytes, NAME_SIZE);
    buf_printf(out, "%*s%7u", (int)(NAME_SIZE - (out->size - start)), "", run_length(record_run(record)));
    add_date(out, record);
    buf_printf(out, "%6u%6u   %s\n", record_run(record).first, get_le16(record->bytes + RECORD_LAST_BYTES),
               pascal_kind_title(record_kind(record)));
}

void pascal_catalog(struct fs *fs, struct buf *out)
{
    const struct pascal *pascal = pascal_of(fs);
    uint32_t used = pascal->room.first;
    uint32_t unused = 0;

    field_add_ascii(out, pascal_name(&pascal->directory.header, LABEL_SIZE).bytes, LABEL_SIZE);
    buf_add_text(out, ":\n");
    for (unsigned slot = 0; slot <= pascal->count; slot++) {
        struct run gap = pascal_gap(pascal, slot);
        if (run_length(gap) > 0) {
            buf_printf(out, "< UNUSED >%12u%18u\n", run_length(gap), gap.first);
            unused += run_length(gap);
        }
        if (slot < pascal->count) {
            add_file(out, &pascal->directory.files[slot]);
            used += run_length(record_run(&pascal->directory.files[slot]));
        }
    }
    buf_printf(out, "%u/%u files <listed/in dir>, %u blocks used, %u unused, %u in largest\n", pascal->count,
               pascal->count, used, unused, largest_gap(pascal));
}
