/* The Atari's binary load files, its text forms, and the shapes of its disks. */
#include "fs/common/atari.h"

#include "base/bytes.h"

enum {
    USUAL_TRACKS = 40,
    TRACK_SECTORS = 18,
    ENHANCED_TRACK_SECTORS = 26,

    BINARY_MARK = 0xFFFF,
    SEGMENT_FIRST = 0,
    SEGMENT_LAST = 2,
    SEGMENT_HEADER_SIZE = 4,
    SEGMENTS_SHOWN = 10000,
    RUNAD = 0x02E0,  /* the DOS jumps through this when the file is loaded */
    INITAD = 0x02E2, /* and calls through this as soon as a segment has set it */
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

void atari_describe_binary(struct span file, struct facts *facts)
{
    if (!has_mark(file, 0)) {
        return;
    }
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

/* Files have no types, so only their bytes say what they are. */
const struct text_form *atari_text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    const struct text_form *program = atari_program_form(content);

    (void)fs, (void)attrs;
    if (program) {
        return program;
    }
    return atari_text.recognise(content) ? &atari_text : NULL;
}

const struct text_form *atari_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs)
{
    (void)fs, (void)typed, (void)attrs;
    return program ? &atari_basic : &atari_text;
}

int atari_plan_sectors(const struct format_request *request, enum density density, uint64_t *sectors,
                       struct error *error)
{
    if (density == DENSITY_MIXED) {
        return fail(error, EINVAL, "the density of an Atari disk is single, enhanced or double");
    }
    if (request->sides > 2) {
        return fail(error, EINVAL, "a disk has one side or two");
    }
    if (request->sectors != 0 && (request->tracks != 0 || request->sides != 0)) {
        return fail(error, EINVAL, "give the size either in sectors or in tracks and sides, not both");
    }
    *sectors = request->sectors;
    if (*sectors == 0) {
        *sectors = (uint64_t)(request->tracks ? request->tracks : USUAL_TRACKS) * MAX(request->sides, 1) *
                   (density == DENSITY_ENHANCED ? ENHANCED_TRACK_SECTORS : TRACK_SECTORS);
    }
    return 0;
}
