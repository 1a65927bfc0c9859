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
    VECTORS_END = 0x02E4,
    TRANSFER_PADDING = 0x1A, /* XMODEM's */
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

/* Five bytes of XMODEM's padding would pass for a segment at $1A1A. */
static bool is_padding(struct span file, size_t at)
{
    return all_bytes(file.data + at, file.size - at, 0) ||
           all_bytes(file.data + at, file.size - at, TRANSFER_PADDING);
}

/* Takes the whole segment at `*at`, if there is one. */
static bool next_segment(struct span file, size_t *at, struct segment *segment)
{
    size_t start = *at;
    while (has_mark(file, start)) {
        start += 2;
    }
    if (file.size - start < SEGMENT_HEADER_SIZE || is_padding(file, start)) {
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

/* The address that a segment puts into a vector, or -1. */
static long vector_in(const struct segment *segment, unsigned vector)
{
    bool sets_it = segment->first <= vector && segment->last > vector;

    return sets_it ? get_le16(segment->data + vector - segment->first) : -1;
}

static void add_vector(struct facts *facts, const struct segment *segment, unsigned vector, const char *what)
{
    long address = vector_in(segment, vector);

    if (address >= 0) {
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

int atari_load(struct span file, struct loading *loading, struct error *error)
{
    long run = -1;
    long init = -1;
    size_t at = 0;

    for (struct segment segment; has_mark(file, 0) && next_segment(file, &at, &segment);) {
        run = vector_in(&segment, RUNAD) > 0 ? vector_in(&segment, RUNAD) : run;
        init = vector_in(&segment, INITAD) > 0 ? vector_in(&segment, INITAD) : init;
        if (segment.first < RUNAD || segment.last >= VECTORS_END) {
            loading_add(loading, segment.first,
                        (struct span){segment.data, segment.last - segment.first + 1});
        }
    }
    if (at == 0) {
        return fail(error, EINVAL, "is not a binary load file, which starts with $FFFF and a whole segment");
    }
    if (run >= 0 || init >= 0) {
        loading_set_entry(loading, (uint16_t)(run >= 0 ? run : init));
    }
    loading->unloaded = is_padding(file, at) ? 0 : file.size - at;
    return 0;
}

/* Files have no types, so only their bytes say what they are. */
const struct text_form *atari_text_form(const struct fs *fs, const struct attrs *attrs, struct span content)
{
    const struct text_form *program = atari_program_form(content);

    (void)fs, (void)attrs;
    if (program) {
        return program;
    }
    if (mac65_source.recognise(content)) {
        return &mac65_source;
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
