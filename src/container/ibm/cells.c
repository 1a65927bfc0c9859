#include "container/ibm/cells.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/bytes.h"

enum {
    FM_CLOCK = 0xFF,
    FM_MARK_CLOCK = 0xC7,
    MFM_SYNC_CLOCK = 0x0A,
    FM_MARKS = 5,

    /* A field is found by this many cells: three MFM syncs, or an FM mark and the zeros before it. */
    SIGN_CELLS = 48,
    SIGNS = 1 + 2 * FM_MARKS,
    SCAN_STEP = 16, /* so that every sign holds one whole word of 32 cells that is looked at */
    FILTER_BITS = 16,

    /* The start of the ring is repeated after its end, as far as a sector reaches from its ID. */
    TAIL_CELLS = (MAX_FIELD_SIZE + 128) * 2 * BYTE_CELLS,
    WORD_SIZE = 8,

    WEAK_CELLS = 8,
    USUAL_GAP = 8, /* in eighths */
    LEAST_GAP = 4,
};

struct sign {
    uint64_t cells;
    bool double_density;
    uint8_t stride;
};

static struct {
    uint16_t spread[256];      /* a byte's bits, highest first, in the even cells */
    uint16_t doubled[256];     /* eight cells, each after a 0 */
    uint8_t data_bits[2][256]; /* those in eight cells, by stride less one */
    struct sign signs[SIGNS];
    uint8_t filter[(1 << FILTER_BITS) / 8]; /* a bit for the hash of each word that a sign may show */
} tables;

static unsigned byte_cells(const struct record *record)
{
    return BYTE_CELLS * (unsigned)record->stride;
}

static uint32_t encode(uint8_t byte, uint8_t clock, unsigned stride)
{
    uint32_t cells = (uint32_t)tables.spread[byte] << 1 | tables.spread[clock];

    return stride == 1 ? cells : (uint32_t)tables.doubled[cells >> 8] << 16 | tables.doubled[cells & 0xFF];
}

static uint32_t hash(uint32_t word)
{
    return word * 0x9E3779B1U >> (32 - FILTER_BITS);
}

static void make_signs(void)
{
    static const uint8_t marks[FM_MARKS] = {MARK_ID, MARK_DATA, MARK_USER, MARK_DELETED + 1, MARK_DELETED};
    uint64_t sync = encode(MFM_SYNC, MFM_SYNC_CLOCK, 1);
    struct sign *sign = tables.signs;

    *sign++ = (struct sign){sync << 32 | sync << 16 | sync, true, 1};
    for (size_t i = 0; i < FM_MARKS; i++) {
        uint64_t slow = encode(marks[i], FM_MARK_CLOCK, 2);
        uint64_t fast = encode(marks[i], FM_MARK_CLOCK, 1);
        uint64_t zero = encode(0, FM_CLOCK, 1);

        *sign++ = (struct sign){slow << 16 | encode(0, FM_CLOCK, 2) >> 16, false, 2};
        *sign++ = (struct sign){fast << 32 | zero << 16 | zero, false, 1};
    }
    for (size_t i = 0; i < SIGNS; i++) {
        for (unsigned shift = 1; shift <= SCAN_STEP; shift++) {
            uint32_t bit = hash((uint32_t)(tables.signs[i].cells >> shift));

            tables.filter[bit / 8] |= (uint8_t)(1U << bit % 8);
        }
    }
}

static void fill_tables(void)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        for (unsigned bit = 0; bit < 8; bit++) {
            unsigned value = byte >> bit & 1;

            tables.spread[byte] |= (uint16_t)(value << 2 * (7 - bit));
            tables.doubled[byte] |= (uint16_t)(value << (2 * bit + 1));
            tables.data_bits[0][byte] |= (uint8_t)((bit % 2 == 1 ? value : 0) << (3 - bit / 2));
            tables.data_bits[1][byte] |= (uint8_t)((bit % 4 == 3 ? value : 0) << (1 - bit / 4));
        }
    }
    make_signs();
}

/* Several threads may open their first HFE at once. */
static void make_tables(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, fill_tables);
}

/* At least 57 cells from `at` on. */
static uint64_t peek(const struct cells *cells, size_t at)
{
    return get_le64(cells->bits.data + at / 8) >> at % 8;
}

static void poke(struct cells *cells, size_t at, uint64_t bits, size_t count)
{
    uint8_t *word = cells->bits.data + at / 8;
    uint64_t mask = (((uint64_t)1 << count) - 1) << at % 8;

    put_le64(word, (get_le64(word) & ~mask) | (bits << at % 8 & mask));
}

static void make_room(struct cells *cells, size_t more)
{
    size_t size = pieces(cells->count + more, 8) + WORD_SIZE;

    if (size > cells->bits.size) {
        buf_resize(&cells->bits, MAX(size, 2 * cells->bits.size));
    }
}

void cells_add(struct cells *cells, uint32_t bits, unsigned count)
{
    make_room(cells, count);
    poke(cells, cells->count, bits, count);
    cells->count += count;
}

void cells_add_bytes(struct cells *cells, const uint8_t *bytes, size_t size)
{
    make_room(cells, 8 * size + TAIL_CELLS);
    if (cells->count % 8 == 0) {
        memcpy(cells->bits.data + cells->count / 8, bytes, size);
        cells->count += 8 * size;
        return;
    }
    for (size_t i = 0; i < size; i++) {
        cells_add(cells, bytes[i], 8);
    }
}

void cells_add_weak(struct cells *cells)
{
    cells->weak = mem_grow(cells->weak, cells->weak_count, sizeof *cells->weak);
    cells->weak[cells->weak_count++] = cells->count;
    cells_add(cells, 0, WEAK_CELLS);
}

/* Goes forwards, so that a short ring is repeated as often as it takes. */
static void copy_cells(struct cells *cells, size_t to, size_t from, size_t count)
{
    size_t step = MIN(cells->count, SIGN_CELLS);

    for (size_t done = 0; step > 0 && done < count; done += step) {
        poke(cells, to + done, peek(cells, from + done), MIN(step, count - done));
    }
}

void cells_join(struct cells *cells)
{
    make_tables();
    make_room(cells, TAIL_CELLS);
    copy_cells(cells, cells->count, 0, TAIL_CELLS);
}

void cells_free(struct cells *cells)
{
    buf_free(&cells->bits);
    free(cells->weak);
    *cells = (struct cells){0};
}

uint8_t cells_byte(const struct cells *cells, size_t at)
{
    return (uint8_t)peek(cells, at);
}

static void decode(const struct cells *cells, size_t at, unsigned stride, uint8_t *out, size_t size)
{
    const uint8_t *bits = tables.data_bits[stride - 1];

    for (size_t i = 0; i < size; i++, at += (size_t)BYTE_CELLS * stride) {
        uint32_t word = (uint32_t)peek(cells, at);
        unsigned first = bits[word & 0xFF];
        unsigned second = bits[word >> 8 & 0xFF];

        out[i] = (uint8_t)(stride == 1 ? first << 4 | second
                                       : first << 6 | second << 4 | (unsigned)bits[word >> 16 & 0xFF] << 2 |
                                             bits[word >> 24]);
    }
}

/* Decodes FM by the distance between pulses, for a field in which the pairing of the cells slips. */
static void decode_slipping(const struct cells *cells, size_t at, uint8_t *out, size_t size)
{
    for (size_t bit = 0; bit < 8 * size && at + 8 < cells->count + TAIL_CELLS; bit++) {
        /* `at` is just past a clock pulse. A data pulse comes two cells on, and else the next clock four. */
        unsigned ahead = (unsigned)peek(cells, at);
        bool one = ahead & 3;

        out[bit / 8] = (uint8_t)(out[bit / 8] * 2 + one);
        ahead &= one ? ahead - 1 : ahead;
        at += (size_t)__builtin_ctz(ahead | 1U << 5) + 1;
    }
}

static size_t field_end(const struct record *record)
{
    return record->data_at + (record_field_size(record) - 1) * byte_cells(record);
}

static bool has_weak_cells(const struct cells *cells, const struct record *record)
{
    for (size_t i = 0; i < cells->weak_count; i++) {
        for (size_t at = cells->weak[i]; at < field_end(record); at += cells->count) {
            if (at + WEAK_CELLS > record->data_at) {
                return true;
            }
        }
    }
    return false;
}

/* The cells in which the data mark of a record may start. */
static size_t window_start(const struct record *record)
{
    return record->id_at + (size_t)ID_FIELD_SIZE * byte_cells(record);
}

static size_t window_end(const struct record *record)
{
    return window_start(record) + (size_t)recordings[record->double_density].mark_window * byte_cells(record);
}

struct scan {
    const struct cells *cells;
    struct records *out;
    struct record *last; /* NULL once a later ID has come by */
    size_t lap;          /* where the marks end that belong to this turn */
    size_t end;          /* how far the scan must go to finish the last record */
};

static void meet_id(struct scan *scan, const struct sign *sign, size_t at)
{
    struct record record = {.double_density = sign->double_density, .stride = sign->stride, .id_at = at};
    uint8_t field[ID_FIELD_SIZE];

    if (at + ID_FIELD_SIZE * byte_cells(&record) > scan->cells->count + TAIL_CELLS) {
        return;
    }
    decode(scan->cells, at, record.stride, field, sizeof field);
    record_read_id(&record, field);
    if (scan->last && !scan->last->data_at) {
        scan->last = NULL;
    }
    if (record.bad_id) {
        return;
    }
    /* Data that runs into this ID could not be written without ruining it. */
    size_t syncs = (size_t)(recordings[record.double_density].syncs + 1) * byte_cells(&record);
    if (scan->last && field_end(scan->last) + syncs > at) {
        scan->last->data_at = 0;
    }
    scan->last = NULL;
    if (at < scan->lap + (record.double_density ? SIGN_CELLS : SIGN_CELLS - byte_cells(&record)) &&
        scan->out->count < MAX_TRACK_RECORDS) {
        records_add(scan->out, &record);
        scan->last = &scan->out->items[scan->out->count - 1];
        scan->end =
            MAX(scan->end, window_end(&record) + (record_field_size(&record) + 2) * byte_cells(&record));
    }
}

static void meet_sign(struct scan *scan, const struct sign *sign, size_t start)
{
    size_t at = start + SIGN_CELLS - (sign->double_density ? 0 : (size_t)BYTE_CELLS * sign->stride);
    struct record *last = scan->last;
    uint8_t mark;

    decode(scan->cells, at, sign->stride, &mark, 1);
    if (mark == MARK_ID) {
        meet_id(scan, sign, at);
    } else if (mark >= MARK_DELETED && mark <= MARK_DATA && last && !last->data_at &&
               last->double_density == sign->double_density && last->stride == sign->stride &&
               at >= window_start(last) && at <= window_end(last)) {
        last->mark = mark;
        last->data_at = at + byte_cells(last);
    }
}

/* Looks for the signs that would hold the word at `word`. */
static void look_around(struct scan *scan, size_t word, bool pulses_may_touch)
{
    for (size_t start = word - SCAN_STEP; start < word; start++) {
        uint64_t found = peek(scan->cells, start) & (((uint64_t)1 << SIGN_CELLS) - 1);

        for (const struct sign *sign = tables.signs; sign < tables.signs + SIGNS; sign++) {
            if (found == sign->cells && (pulses_may_touch || sign->double_density || sign->stride == 2)) {
                meet_sign(scan, sign, start);
            }
        }
    }
}

/* Runs of 00 and FF look like the start of a sign, and fill much of a disk. */
static bool is_even_run(const struct cells *cells, size_t at)
{
    uint64_t run = peek(cells, at);

    return (~(run ^ run >> 1) & (((uint64_t)1 << SIGN_CELLS) - 1)) == 0;
}

void cells_scan(const struct cells *cells, bool pulses_may_touch, struct records *out)
{
    struct scan scan = {.cells = cells, .out = out, .lap = cells->count, .end = cells->count + SCAN_STEP};
    const uint8_t *bits = cells->bits.data;

    for (size_t word = SCAN_STEP; word < scan.end; word += SCAN_STEP) {
        uint32_t bit = hash(get_le32(bits + word / 8));

        if ((tables.filter[bit / 8] >> bit % 8 & 1) && !is_even_run(cells, word)) {
            look_around(&scan, word, pulses_may_touch);
        }
    }
    for (size_t i = 0; i < out->count; i++) {
        if (out->items[i].data_at && has_weak_cells(cells, &out->items[i])) {
            out->items[i].data_at = 0;
        }
    }
}

void cells_load(const struct cells *cells, struct record *record)
{
    size_t size = record_field_size(record);
    uint8_t *field = record->copy = record->copy ? record->copy : mem_alloc(1, size);

    decode(cells, record->data_at - byte_cells(record), record->stride, field, size);
    record_read_data(record, field);
    if (record->bad_data && record->stride == 2) {
        uint8_t again[MAX_FIELD_SIZE] = {field[0]};
        struct record trial = *record;

        decode_slipping(cells, record->data_at + 2, again + 1, size - 1);
        record_read_data(&trial, again);
        if (!trial.bad_data) {
            record_read_data(record, memcpy(field, again, size));
        }
    }
}

/* The clock of a byte that is neither a sync nor an FM mark. */
static uint8_t clock_of(const struct record *record, uint8_t byte, unsigned previous_bit)
{
    return record->double_density ? (uint8_t) ~(byte | byte >> 1 | previous_bit << 7) : FM_CLOCK;
}

/* Writes a field from its mark on, and gives the cell after it. */
static size_t put_field(struct cells *cells, size_t at, const struct record *record, const uint8_t *field,
                        size_t size)
{
    for (size_t i = 0; i < size; i++, at += byte_cells(record)) {
        uint8_t clock = i == 0 && !record->double_density
                            ? FM_MARK_CLOCK
                            : clock_of(record, field[i], (i == 0 ? MFM_SYNC : field[i - 1]) & 1U);

        poke(cells, at, encode(field[i], clock, record->stride), byte_cells(record));
    }
    return at;
}

void cells_store(struct cells *cells, const struct record *record, const uint8_t *data, uint8_t mark)
{
    struct record written = {
        .size_code = record->size_code, .mark = mark, .double_density = record->double_density, .data = data};
    uint8_t field[MAX_FIELD_SIZE];
    size_t start = record->data_at - byte_cells(record);
    size_t end = put_field(cells, start, record, field, record_make_data(&written, field));

    if (record->double_density) {
        poke(cells, end, (peek(cells, end - 1) & 5) == 0, 1);
        end++;
    }
    if (end > cells->count) {
        start = MAX(start, cells->count);
        copy_cells(cells, start - cells->count, start, end - start);
    }
    cells_join(cells);
}

static void add_run(struct cells *cells, const struct record *record, uint8_t byte, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        unsigned previous = cells->count > 0 && (peek(cells, cells->count - 1) & 1);

        cells_add(cells, encode(byte, clock_of(record, byte, previous), record->stride), byte_cells(record));
    }
}

/* Appends a field, after a gap and the bytes that let the controller fall into step. */
static void add_field(struct cells *cells, const struct record *record, size_t gap, const uint8_t *field,
                      size_t size)
{
    const struct recording *recording = &recordings[record->double_density];

    add_run(cells, record, recording->filler, gap);
    add_run(cells, record, 0, recording->zeros);
    for (unsigned i = 0; i < recording->syncs; i++) {
        cells_add(cells, encode(MFM_SYNC, MFM_SYNC_CLOCK, 1), BYTE_CELLS);
    }
    make_room(cells, size * byte_cells(record));
    cells->count = put_field(cells, cells->count, record, field, size);
}

void cells_format(struct cells *cells, const struct records *track, size_t room, size_t turn)
{
    struct record record = {.double_density = true, .stride = 1};
    uint8_t field[MAX_FIELD_SIZE];
    unsigned eighths = USUAL_GAP;

    make_tables();
    while (eighths > LEAST_GAP && records_length(track, eighths) > room) {
        eighths--;
    }
    for (size_t i = 0; i < track->count; i++) {
        const struct recording *recording = &recordings[track->items[i].double_density];

        record = track->items[i];
        record.stride = record.double_density ? 1 : 2;
        add_field(cells, &record, i == 0 ? recording->lead_in : 0, field, record_make_id(&record, field));
        add_field(cells, &record, recording->id_gap, field, record_make_data(&record, field));
        add_run(cells, &record, recording->filler, recording->data_gap * eighths / 8);
    }
    while (cells->count < turn * BYTE_CELLS) {
        add_run(cells, &record, recordings[record.double_density].filler, 1);
    }
}
