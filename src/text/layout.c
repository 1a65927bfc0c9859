#include "text/layout.h"

#include <string.h>

#include "base/bytes.h"

enum {
    SECTOR = 256,
    LOAD_FILE_MARK = 0xFFFF, /* an Atari one, which may well end with a message */
    LONGEST_MEAN_LINE = 128,
};

static const struct style apple_styles[] = {
    {&apple_high_charset, "\x8D", false}, {&apple_high_charset, "\x8A", false},
    {&apple_low_charset, "\r\n", false},  {&apple_low_charset, "\r", false},
    {&apple_low_charset, "\n", false},
};

static const struct style atari_styles[] = {
    {&atascii_charset, "\x9B", false},
    {&ascii_charset, "\r\n", false},
    {&ascii_charset, "\n", false},
};

static const struct style trs80_styles[] = {
    {&trs80_charset, "\r\n", false},
    {&trs80_charset, "\r", false},
    {&trs80_charset, "\x8D", true}, /* Scripsit */
    {&trs80_charset, "\n", false},
};

static const uint8_t zero_and_ctrl_z[] = {0x00, 0x1A};

const struct conventions apple_conventions = {
    .styles = apple_styles,
    .style_count = COUNT_OF(apple_styles),
    .native = &apple_styles[0],
    .terminators = {zero_and_ctrl_z, 1},
    .has_records = true,
    .has_merlin_sources = true,
};

const struct conventions prodos_conventions = {
    .styles = apple_styles,
    .style_count = COUNT_OF(apple_styles),
    .native = &apple_styles[3],
    .terminators = {zero_and_ctrl_z, 1},
    .has_records = true,
    .has_merlin_sources = true,
};

const struct conventions atari_conventions = {
    .styles = atari_styles,
    .style_count = COUNT_OF(atari_styles),
    .native = &atari_styles[0],
    .terminators = {zero_and_ctrl_z, 0},
};

const struct conventions trs80_conventions = {
    .styles = trs80_styles,
    .style_count = COUNT_OF(trs80_styles),
    .native = &trs80_styles[1],
    .terminators = {zero_and_ctrl_z, 2},
    .keeps_terminator = true,
};

static bool holds(struct span bytes, uint8_t byte)
{
    return memchr(bytes.data, byte, bytes.size) != NULL;
}

/* Where the byte first comes from `start` on, or the size. */
static size_t find_byte(struct span bytes, size_t start, uint8_t byte)
{
    const uint8_t *found = memchr(bytes.data + start, byte, bytes.size - start);

    return found ? (size_t)(found - bytes.data) : bytes.size;
}

static bool uses_line_end(struct span body, const char *line_end)
{
    uint8_t first = (uint8_t)line_end[0];
    uint8_t second = (uint8_t)line_end[1];

    if (!second) {
        return holds(body, first);
    }
    /* The two bytes of a pair must never appear apart. */
    size_t at = find_byte(body, 0, first);
    bool is_used = at < body.size;
    for (size_t from = 0;; from = at + 2, at = find_byte(body, from, first)) {
        if (at == body.size) {
            return is_used && find_byte(body, from, second) == body.size;
        }
        if (at + 1 == body.size || find_byte(body, from, second) != at + 1) {
            return false;
        }
    }
}

/* Whether there are control codes that host text does not use. On an Atari they are graphics, as LF is. */
static bool has_strange_controls(struct span body)
{
    for (size_t i = 0; i < body.size; i++) {
        if (body.data[i] < ' ' && !holds(span_of_text("\t\n\f\r\x1A\x1B"), body.data[i])) {
            return true;
        }
    }
    return false;
}

static bool is_possible(const struct style *style, struct span body, bool is_terminated)
{
    return (is_terminated || !style->needs_terminator) &&
           (style->charset != &ascii_charset || !has_strange_controls(body));
}

static const struct style *find_style(const struct conventions *conventions, struct span body,
                                      bool is_terminated)
{
    const struct style *last = &conventions->styles[conventions->style_count - 1];

    for (const struct style *style = conventions->styles; style <= last; style++) {
        if (uses_line_end(body, style->line_end) && is_possible(style, body, is_terminated)) {
            return style;
        }
    }
    /* With no line end to go by, the first character tells an unfinished host line from a native one. */
    bool is_foreign = body.size > 0 && !charset_shape(conventions->native->charset, body.data[0]) &&
                      charset_shape(last->charset, body.data[0]) && is_possible(last, body, is_terminated);
    return is_foreign ? last : conventions->native;
}

static bool has_gap(struct span file, size_t from)
{
    for (size_t i = from; i + 1 < file.size; i++) {
        if (file.data[i] == 0 && file.data[i + 1] == 0) {
            return true;
        }
    }
    return false;
}

/* Leaves out padding, and the stale bytes that follow a terminator in the last sector. A terminator in the
 * middle of a line that goes on to its end is part of the text. */
static struct span find_body(const struct conventions *conventions, struct span file)
{
    while (file.size > 0 && holds(conventions->terminators, file.data[file.size - 1])) {
        file.size--;
    }
    size_t first = file.size;
    for (size_t i = 0; i < conventions->terminators.size; i++) {
        first = find_byte((struct span){file.data, first}, 0, conventions->terminators.data[i]);
    }
    if (first == 0 || first == file.size || file.size - first > SECTOR ||
        (conventions->has_records && has_gap(file, first))) {
        return file;
    }
    struct span line_end = span_of_text(find_style(conventions, file, true)->line_end);
    bool follows_line = holds(line_end, file.data[first - 1]);
    bool breaks_off = conventions->has_records && !holds(line_end, file.data[file.size - 1]);
    return (struct span){file.data, follows_line || breaks_off ? first : file.size};
}

/* Real inverse text has letters too, and no assembler source starts with a digit, as a listing does. */
static bool is_merlin_source(struct span body)
{
    if (body.size == 0 || (body.data[0] >= 0xB0 && body.data[0] <= 0xB9) || !holds(body, ' ')) {
        return false;
    }
    for (size_t i = 0; i < body.size; i++) {
        if (body.data[i] < ' ' || (body.data[i] >= 'A' && body.data[i] <= 'Z')) {
            return false;
        }
    }
    return true;
}

struct layout layout_of(const struct conventions *conventions, struct span file)
{
    struct layout layout = {.body = find_body(conventions, file)};

    layout.style = find_style(conventions, layout.body, layout.body.size < file.size);
    layout.has_low_blanks = conventions->has_merlin_sources && layout.style == conventions->styles &&
                            is_merlin_source(layout.body);
    return layout;
}

bool layout_next_line(const struct style *style, struct span *rest, struct span *line)
{
    const uint8_t *end = memchr(rest->data, (uint8_t)style->line_end[0], rest->size);

    *line = (struct span){rest->data, end ? (size_t)(end - rest->data) : rest->size};
    size_t taken = line->size + (end ? strlen(style->line_end) : 0);
    *rest = (struct span){rest->data + taken, rest->size - taken};
    return end != NULL;
}

struct census {
    size_t all; /* but for the gaps between records */
    size_t lines;
    size_t ordinary; /* ASCII, tabs and line ends */
    size_t legible;  /* those, graphics and inverse characters */
};

/* In several tallies, since in one each byte of a run would wait for the last. */
static void count_bytes(struct span bytes, size_t counts[UINT8_MAX + 1])
{
    uint32_t tallies[4][UINT8_MAX + 1] = {{0}};
    size_t i = 0;

    for (; bytes.size - i >= COUNT_OF(tallies); i += COUNT_OF(tallies)) {
        tallies[0][bytes.data[i]]++;
        tallies[1][bytes.data[i + 1]]++;
        tallies[2][bytes.data[i + 2]]++;
        tallies[3][bytes.data[i + 3]]++;
    }
    for (; i < bytes.size; i++) {
        tallies[0][bytes.data[i]]++;
    }
    for (size_t byte = 0; byte <= UINT8_MAX; byte++) {
        counts[byte] = tallies[0][byte] + tallies[1][byte] + tallies[2][byte] + tallies[3][byte];
    }
}

static struct census take_census(const struct conventions *conventions, const struct layout *layout)
{
    const struct charset *charset = layout->style->charset;
    struct span line_end = span_of_text(layout->style->line_end);
    size_t counts[UINT8_MAX + 1];
    struct census census = {0};

    count_bytes(layout->body, counts);
    census.lines = counts[line_end.data[0]];
    for (unsigned value = conventions->has_records ? 1 : 0; value <= UINT8_MAX; value++) {
        if (counts[value] == 0) {
            continue;
        }
        uint8_t byte = (uint8_t)value;
        uint32_t shape = charset_shape(charset, byte);
        bool is_ordinary = (shape > 0 && shape < 0x80) || byte == charset->tab || holds(line_end, byte) ||
                           (byte == ' ' && layout->has_low_blanks);
        bool is_legible =
            is_ordinary || charset_shape(charset, (uint8_t)((byte & ~charset->inverse) | charset->high));

        census.all += counts[byte];
        census.ordinary += is_ordinary ? counts[byte] : 0;
        census.legible += is_legible ? counts[byte] : 0;
    }
    return census;
}

/* Binary files seldom end with a line end, so one that does gets the benefit of the doubt: it may be a
 * picture or a listing with machine code in its strings. Any other must be nearly all ASCII, and start like
 * text, which no machine's load file does. */
bool layout_is_text(const struct conventions *conventions, struct span file)
{
    struct layout layout = layout_of(conventions, file);
    struct span body = layout.body;

    if (body.size == 0) {
        return file.size <= 1;
    }
    if (body.size >= 2 && get_le16(body.data) == LOAD_FILE_MARK) {
        return false;
    }
    const struct charset *charset = layout.style->charset;
    struct span line_end = span_of_text(layout.style->line_end);
    uint32_t first = charset_shape(charset, body.data[0]);
    bool starts_well =
        first || holds(line_end, body.data[0]) || body.data[0] == '\f' || conventions->has_records;
    bool ends_well = body.size + 1 >= file.size && holds(line_end, body.data[body.size - 1]);

    if (!starts_well && !ends_well) {
        return false;
    }
    struct census census = take_census(conventions, &layout);
    if (starts_well && census.ordinary * 10 >= census.all * 9) {
        return true;
    }
    if (!ends_well) {
        return false;
    }
    return (first >= '0' && first <= '9') ||
           (census.legible * 2 >= census.all && census.all <= census.lines * LONGEST_MEAN_LINE);
}
