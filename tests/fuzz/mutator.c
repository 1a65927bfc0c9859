/* Nearly all of an image is filler, so damage is aimed at the places where a sample's bytes vary. */
#include "fuzz/mutator.h"

#include <string.h>

#include "fuzz/actions.h"
#include "fuzz/bench.h"
#include "fuzz/target.h"

enum {
    HEADER_SIZE = 512,
    NEARBY = 40,      /* about a directory entry */
    MOST_ACTIONS = 3, /* more would be slower, and reach little that is new */
    USUAL_LINES = 6,
    QUICK_SIZE = 150 << 10,
    QUICK_KEPT = 256,
    SLOW_ONE_IN = 12,
};

static unsigned state;

static size_t below(size_t limit)
{
    return (size_t)rand_r(&state) % limit;
}

static bool one_in(size_t count)
{
    return below(count) == 0;
}

static size_t any_of(const struct sector_list *offsets)
{
    return offsets->count > 0 ? offsets->items[below(offsets->count)] : 0;
}

static size_t choose_place(const struct sample *sample)
{
    size_t way = below(16);

    if (way < (mutator_aims_at_files ? 1 : 6)) {
        return below(1 + below(HEADER_SIZE));
    }
    if (way < 3 || !mutator_aims_at_files) {
        size_t count = sample->edges.count;
        return sample->edges.items[below(one_in(2) ? count : 1 + below(1 + below(count)))] + below(4);
    }
    if (way < 5) {
        return any_of(&sample->sectors) + below(sample->geometry.sector_size);
    }
    return any_of(&sample->structures) + (way < 11 ? 0 : below(way < 14 ? 4 : NEARBY));
}

static uint64_t bytes_at(const struct sample *sample, size_t at, size_t count)
{
    uint64_t value = 0;

    for (size_t i = 0; i < count; i++) {
        value = value << 8 | sample->bytes.data[(at + i) % sample->bytes.size];
    }
    return value;
}

static uint64_t vary(uint64_t value)
{
    static const uint8_t telling[] = {0, 1, 0x7f, 0x80, 0xfe, 0xff};

    switch (below(6)) {
    case 0:
        return value + 1 + below(2);
    case 1:
        return value > 0 ? value - 1 : 1;
    case 2:
        return value ^ (1U << below(8));
    case 3:
        return telling[below(sizeof telling)];
    default:
        return below(one_in(2) ? NEARBY : 256);
    }
}

/* One structure's bytes in the same field of another make loops and cross-links. */
static size_t choose_twin(const struct sample *sample, size_t at)
{
    static const size_t strides[] = {16, 32, 35, 39, 48, 128, 256};
    size_t distance = strides[below(COUNT_OF(strides))] * (1 + below(3));

    if (one_in(3)) {
        return choose_place(sample);
    }
    return one_in(2) && at >= distance ? at - distance : at + distance;
}

static struct script_line new_poke(const struct sample *sample, size_t at)
{
    size_t way = below(8);
    size_t count = 1 + below(way == 0 ? sizeof(uint64_t) : 2);
    uint64_t value = 0;

    if (way == 0) {
        /* libFuzzer knows the strings that the library compares with. */
        uint8_t bytes[sizeof value] = {0};
        count = LLVMFuzzerMutate(bytes, count, sizeof bytes);
        for (size_t i = 0; i < count; i++) {
            value = value << 8 | bytes[i];
        }
    } else if (way < 3) {
        value = bytes_at(sample, choose_twin(sample, at), count);
    } else {
        for (size_t i = 0; i < count; i++) {
            value = value << 8 | (uint8_t)vary(bytes_at(sample, at + i, 1));
        }
    }
    return (struct script_line){"poke", {at, count, value}};
}

static struct script_line new_damage(const struct sample *sample)
{
    size_t at = choose_place(sample);
    size_t sector_size = sample->geometry.sector_size;
    size_t size = sample->bytes.size;
    size_t way = below(64);

    if (way == 0 || (way < 4 && !mutator_aims_at_files)) {
        size_t sizes[] = {at, below(size), size - MIN(size, sector_size * below(400)),
                          size + below(HEADER_SIZE)};
        return (struct script_line){"size", {sizes[below(COUNT_OF(sizes))]}};
    }
    if (way < 4) {
        return (struct script_line){"fault", {any_of(&sample->sectors), 1 + below(SECTOR_MISSING)}};
    }
    if (way < 8) {
        at = one_in(2) ? any_of(&sample->sectors) : at;
        return (struct script_line){"fill", {at, one_in(2) ? sector_size : below(NEARBY), vary(0)}};
    }
    if (way < 10) {
        return (struct script_line){"copy",
                                    {any_of(&sample->sectors), sector_size, any_of(&sample->sectors)}};
    }
    if (way < 15) {
        return (struct script_line){"copy", {at, 1 + below(NEARBY), choose_twin(sample, at)}};
    }
    return new_poke(sample, at);
}

static struct script_line new_action(void)
{
    struct script_line line = {"", {below(256), below(256), below(256)}};

    snprintf(line.word, sizeof line.word, "%s", actions[below(action_count)].word);
    return line;
}

static void drop_line(struct script *script, size_t at)
{
    memmove(&script->lines[at], &script->lines[at + 1], (--script->count - at) * sizeof *script->lines);
}

/* Makes room first, so that a script holds few actions. */
static void add_line(struct script *script, struct script_line line)
{
    size_t room = one_in(2) ? 0 : below(MOST_ACTIONS);

    for (size_t i = script->count; i-- > 0 && !line_is_damage(&line);) {
        if (!line_is_damage(&script->lines[i]) && room-- == 0) {
            drop_line(script, i);
            room = 0;
        }
    }
    if (script->count == MOST_LINES) {
        drop_line(script, below(MOST_LINES));
    }
    script->lines[script->count++] = line;
}

static void vary_line(struct script *script, const struct sample *sample, struct script_line *line)
{
    if (line_is(line, "poke") && one_in(2)) {
        /* The other fields of a damaged structure are the likeliest to matter. */
        size_t at = (size_t)line->numbers[0] + below(NEARBY);
        add_line(script, new_poke(sample, at - MIN(at, NEARBY / 2)));
    } else {
        uint64_t *number = &line->numbers[line_is_damage(line) ? 2 * below(2) : below(LINE_NUMBERS)];
        *number = (*number & ~(uint64_t)0xff) | (uint8_t)vary(*number & 0xff);
    }
}

static bool is_quick(const struct script *script, const struct sample *sample)
{
    bool resized = false;

    for (size_t i = 0; i < script->count; i++) {
        resized |= line_is(&script->lines[i], "size");
    }
    return !resized && sample->filling == fillings && sample->bytes.size <= QUICK_SIZE;
}

/* A large or full disk takes ten times as long as a small one, so most of its turns go to recent quick
 * scripts. libFuzzer's own way goes by the clock, which would make runs differ. */
static const struct sample *favour_quick(struct script *script, const struct sample *sample)
{
    static struct script kept[QUICK_KEPT];
    static size_t count;

    if (is_quick(script, sample)) {
        kept[count++ % QUICK_KEPT] = *script;
    } else if (count > 0 && !one_in(SLOW_ONE_IN)) {
        *script = kept[below(MIN(count, QUICK_KEPT))];
        return sample_find(script->recipe);
    }
    return sample;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    struct script script;
    const struct sample *sample = bench_read((struct span){data, size}, &script);

    if (!sample) {
        return size;
    }
    state = seed;
    sample = mutator_aims_at_files ? favour_quick(&script, sample) : sample;
    size_t way = below(16);
    if (script.count > 0 && way < (script.count > USUAL_LINES ? 6 : 2)) {
        drop_line(&script, below(script.count));
    } else if (script.count > 0 && way < 7) {
        vary_line(&script, sample, &script.lines[below(script.count)]);
    } else {
        add_line(&script, way < 12 || !mutator_aims_at_files ? new_damage(sample) : new_action());
    }
    return script_print(&script, data, max_size);
}
