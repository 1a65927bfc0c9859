/* Facts about files and disks, and the catalog as the DOS prints it. */
#include "fs/ataridos/describe.h"

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/vtoc.h"

enum {
    BINARY_MARK = 0xFFFF,
    SEGMENT_FIRST = 0,
    SEGMENT_LAST = 2,
    SEGMENT_HEADER_SIZE = 4,
    SEGMENTS_SHOWN = 10000,
    RUNAD = 0x02E0,  /* the DOS jumps through this when the file is loaded */
    INITAD = 0x02E2, /* and calls through this as soon as a segment has set it */

    CATALOG_COUNT_MAX = 999,
};

struct segment {
    unsigned first;
    unsigned last;
    const uint8_t *data;
};

static bool has_mark(struct span file, size_t at)
{
    return file.size - at >= 2 && get_le16(file.data + at) == BINARY_MARK;
}

/* Takes the whole segment at `*at`, if there is one. */
static bool next_segment(struct span file, size_t *at, struct segment *segment)
{
    size_t start = *at;
    while (has_mark(file, start)) {
        start += 2;
    }
    if (file.size - start < SEGMENT_HEADER_SIZE) {
        return false;
    }
    const uint8_t *header = file.data + start;
    *segment = (struct segment){get_le16(header + SEGMENT_FIRST), get_le16(header + SEGMENT_LAST),
                                header + SEGMENT_HEADER_SIZE};
    start += SEGMENT_HEADER_SIZE;
    if (segment->last < segment->first || segment->last - segment->first >= file.size - start ||
        all_bytes(header, SEGMENT_HEADER_SIZE, 0)) {
        return false;
    }
    *at = start + segment->last - segment->first + 1;
    return true;
}

static void add_vector(struct facts *facts, const struct segment *segment, unsigned vector, const char *what)
{
    if (segment->first <= vector && segment->last > vector) {
        long address = get_le16(segment->data + vector - segment->first);
        facts_range(facts, "loads", what, address, address);
    }
}

static void describe_binary(struct span file, struct facts *facts)
{
    size_t at = 0;
    long count = 0;
    for (struct segment segment; next_segment(file, &at, &segment); count++) {
        if (count < SEGMENTS_SHOWN) {
            facts_range(facts, "loads", "load", segment.first, segment.last);
            add_vector(facts, &segment, INITAD, "init");
            add_vector(facts, &segment, RUNAD, "run");
        }
    }
    facts_number(facts, "segments", count);
    if (at < file.size) {
        facts_number(facts, "bytes_after_segments", (long)(file.size - at));
    }
}

static const char *chain_kind(uint8_t flags)
{
    if (flags & FLAG_LONG_LINKS) {
        return "MyDOS, 16-bit links";
    }
    return flags & FLAG_DOS2 ? "DOS 2" : "DOS 1";
}

static void describe_entry(struct dos *dos, const struct entry *entry, struct facts *facts)
{
    struct slot slot = ataridos_slot(dos, entry->id);
    facts_text(facts, "flags", "$%02X", slot.flags);
    facts_number(facts, "file_number", ataridos_slot_number(slot.id));
    facts_number(facts, "first_sector", slot.start);
    facts_number(facts, "sector_count", slot.count);
    if (entry->is_folder || entry->units == 0) {
        return;
    }
    facts_text(facts, "chain", "%s", chain_kind(ataridos_file_chain(dos, entry).slot.flags));
    struct buf content = {0};
    ataridos_read(dos->fs, entry, CONTENT, &content, NULL);
    if (has_mark(buf_span(&content), 0)) {
        describe_binary(buf_span(&content), facts);
    }
    buf_free(&content);
}

static void describe_disk(const struct dos *dos, struct facts *facts)
{
    static const char *const boot_codes[] = {
        [BOOT_NONE] = "none",   [BOOT_FOREIGN] = "a program of its own",
        [BOOT_DOS1] = "DOS 1",  [BOOT_DOS2] = "DOS 2",
        [BOOT_MYDOS] = "MyDOS",
    };
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    if (vtoc) {
        facts_number(facts, "vtoc_code", vtoc[VTOC_CODE]);
    }
    facts_text(facts, "boot_code", "%s", boot_codes[ataridos_boot_code(dos)]);
    if (ataridos_boot_pointer(dos) != 0) {
        facts_number(facts, "boots_from_sector", ataridos_boot_pointer(dos));
    }
}

void ataridos_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    if (entry) {
        describe_entry(fs->state, entry, facts);
    } else {
        describe_disk(fs->state, facts);
    }
}

/* DOS 2.5 brackets the files that 2.0S cannot see, and MyDOS puts a colon before a subdirectory. */
static void add_catalog_line(const struct slots *slots, int digits, struct buf *out)
{
    uint8_t flags = slots->slot.flags;
    const char *before = flags & FLAG_FOLDER ? ":" : " ";
    buf_add_text(out, flags & FLAG_LOCKED ? "*" : " ");
    buf_add_text(out, ataridos_is_high(flags) ? "<" : before);
    for (size_t i = 0; i < NAME_SIZE; i++) {
        buf_add_text(out, atari_glyph(slots->raw[ENTRY_NAME + i]).text);
    }
    buf_printf(out, "%c%0*u\n", ataridos_is_high(flags) ? '>' : ' ', digits, slots->slot.count);
}

void ataridos_catalog(struct fs *fs, struct buf *out)
{
    const struct dos *dos = fs->state;
    int digits = dos->layout.variant->any_size ? 4 : 3;
    for (struct slots slots = ataridos_slots(fs->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (ataridos_is_listed(slots.slot.flags)) {
            add_catalog_line(&slots, digits, out);
        }
    }
    uint32_t stated = ataridos_stated_free(dos);
    if (dos->layout.has_vtoc2 && stated > CATALOG_COUNT_MAX) {
        buf_printf(out, "%d+FREE SECTORS\n", CATALOG_COUNT_MAX);
    } else {
        buf_printf(out, "%0*u FREE SECTORS\n", digits, stated);
    }
}
