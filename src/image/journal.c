#include "image/journal.h"

#include "base/bytes.h"
#include "image/checksum.h"
#include "image/image.h"

enum {
    FORMAT_VERSION = 1,

    /* The first four fields keep their places and meanings in every version. */
    HEADER_MAGIC = 0,
    HEADER_CHECKSUM = 8,
    HEADER_VERSION = 16,
    HEADER_LENGTH = 20,
    HEADER_SIZE_BEFORE = 24,
    HEADER_SIZE_AFTER = 28,
    HEADER_FINGERPRINT = 32,

    CHANGE_OFFSET = 0,
    CHANGE_LENGTH = 4,
    CHANGE_BYTES = 8,
};

static const uint8_t magic[] = {'F', 'L', 'O', 'P', 'J', 'R', 'N', 'L'};

static size_t chunk_map_size(size_t file_size)
{
    return pieces(pieces(file_size, CHUNK_SIZE), 8);
}

static bool has_chunk(const uint8_t *map, size_t chunk)
{
    return map[chunk / 8] >> chunk % 8 & 1;
}

/* The range starts at a block, and ends at one or with the file. */
static uint64_t sum_of_blocks(const uint8_t *file, struct range range)
{
    uint64_t sum = 0;

    for (size_t at = range.start; at < range.end; at += BLOCK_SIZE) {
        sum += checksum((struct span){file + at, MIN(BLOCK_SIZE, range.end - at)}, at);
    }
    return sum;
}

void fingerprint_extend(struct fingerprint *fingerprint, const struct content *content)
{
    buf_resize(&fingerprint->chunks, chunk_map_size(content->size));
    for (size_t chunk = 0; fingerprint->chunk_count < content->loaded_count; chunk++) {
        if (content->loaded[chunk] && !has_chunk(fingerprint->chunks.data, chunk)) {
            fingerprint->sum +=
                sum_of_blocks(content_committed_for(content, chunk), content_chunk(content, chunk));
            fingerprint->chunks.data[chunk / 8] |= (uint8_t)(1U << chunk % 8);
            fingerprint->chunk_count++;
        }
    }
}

void fingerprint_advance(struct fingerprint *fingerprint, const struct content *content)
{
    for (struct range run = {0}; content_next_run(content, &run);) {
        fingerprint->sum += sum_of_blocks(content->bytes, run) - sum_of_blocks(content->committed, run);
    }
}

void fingerprint_free(struct fingerprint *fingerprint)
{
    buf_free(&fingerprint->chunks);
    *fingerprint = (struct fingerprint){0};
}

static void add_header(struct buf *journal, size_t before, size_t after,
                       const struct fingerprint *fingerprint)
{
    journal->size = 0;
    uint8_t *header = buf_extend(journal, JOURNAL_HEADER_SIZE);
    memcpy(header + HEADER_MAGIC, magic, sizeof magic);
    put_le32(header + HEADER_VERSION, FORMAT_VERSION);
    put_le32(header + HEADER_SIZE_BEFORE, before);
    put_le32(header + HEADER_SIZE_AFTER, after);
    put_le64(header + HEADER_FINGERPRINT, fingerprint->sum);
    buf_add(journal, fingerprint->chunks.data, fingerprint->chunks.size);
}

static void add_change(struct buf *journal, struct span before, struct span after, struct range range)
{
    if (range.start < range.end) {
        uint8_t *fields = buf_extend(journal, CHANGE_BYTES);
        put_le32(fields + CHANGE_OFFSET, range.start);
        put_le32(fields + CHANGE_LENGTH, range.end - range.start);
        buf_add(journal, before.data + range.start, MIN(range.end, before.size) - range.start);
        buf_add(journal, after.data + range.start, MIN(range.end, after.size) - range.start);
    }
}

static uint64_t checksum_of(const uint8_t *journal, size_t length)
{
    return checksum((struct span){journal + HEADER_VERSION, length - HEADER_VERSION}, 0);
}

void journal_seal(struct buf *journal)
{
    put_le32(journal->data + HEADER_LENGTH, journal->size);
    put_le64(journal->data + HEADER_CHECKSUM, checksum_of(journal->data, journal->size));
}

void journal_of_writes(struct buf *journal, const struct content *content,
                       const struct fingerprint *fingerprint)
{
    struct span before = {content->committed, content->size};
    struct span after = {content->bytes, content->size};

    add_header(journal, before.size, after.size, fingerprint);
    for (struct range run = {0}; content_next_run(content, &run);) {
        add_change(journal, before, after, range_of_difference(before.data, after.data, run));
    }
    journal_seal(journal);
}

void journal_of_rewrite(struct buf *journal, const struct content *content,
                        const struct fingerprint *fingerprint, struct span after)
{
    struct span before = content_committed(content);
    struct range range = {0, MIN(before.size, after.size)};

    range = range_of_difference(before.data, after.data, range);
    if (before.size != after.size) {
        range.end = MAX(before.size, after.size);
    }
    add_header(journal, before.size, after.size, fingerprint);
    add_change(journal, before, after, range);
    journal_seal(journal);
}

size_t journal_size_before(struct span journal)
{
    return get_le32(journal.data + HEADER_SIZE_BEFORE);
}

size_t journal_size_after(struct span journal)
{
    return get_le32(journal.data + HEADER_SIZE_AFTER);
}

static size_t first_change(struct span journal)
{
    return JOURNAL_HEADER_SIZE + chunk_map_size(journal_size_before(journal));
}

/* Also stops, with `change` as it was, at one that is malformed. */
bool journal_next(struct span journal, struct change *change)
{
    size_t length = get_le32(journal.data + HEADER_LENGTH);
    size_t before = journal_size_before(journal);
    size_t after = journal_size_after(journal);
    size_t at = change->next ? change->next : first_change(journal);

    if (at + CHANGE_BYTES > length) {
        return false;
    }
    size_t offset = get_le32(journal.data + at + CHANGE_OFFSET);
    size_t size = get_le32(journal.data + at + CHANGE_LENGTH);
    if (offset < change->offset + MAX(change->before.size, change->after.size) ||
        offset > MIN(before, after) || size > MAX(before, after) - offset) {
        return false;
    }
    before = MIN(size, before - offset);
    after = MIN(size, after - offset);
    at += CHANGE_BYTES;
    if (before + after > length - at) {
        return false;
    }
    *change = (struct change){
        offset, {journal.data + at, before}, {journal.data + at + before, after}, at + before + after};
    return true;
}

/* Whether the changes fill the journal, and the last one accounts for any change of size. */
static bool is_well_formed(struct span journal, size_t length)
{
    size_t before = journal_size_before(journal);
    size_t after = journal_size_after(journal);
    struct change last = {0};

    if (MAX(before, after) > IMAGE_MAX_SIZE) {
        return false;
    }
    while (journal_next(journal, &last)) {
    }
    return last.next == length && (before == after || (last.offset + last.before.size == before &&
                                                       last.offset + last.after.size == after));
}

enum journal_state journal_examine(struct span journal)
{
    if (journal.size < JOURNAL_HEADER_SIZE || memcmp(journal.data + HEADER_MAGIC, magic, sizeof magic) != 0) {
        return JOURNAL_VOID;
    }
    size_t length = get_le32(journal.data + HEADER_LENGTH);
    if (length < JOURNAL_HEADER_SIZE || length > journal.size ||
        get_le64(journal.data + HEADER_CHECKSUM) != checksum_of(journal.data, length)) {
        return JOURNAL_VOID;
    }
    if (get_le32(journal.data + HEADER_VERSION) != FORMAT_VERSION) {
        return JOURNAL_TOO_NEW;
    }
    return is_well_formed(journal, length) ? JOURNAL_WHOLE : JOURNAL_VOID;
}

/* Past the end of a side, zero stands for it: a host may lengthen a file before it stores the bytes. */
static uint8_t byte_of(struct span side, size_t at)
{
    return at < side.size ? side.data[at] : 0;
}

/* Whether each byte is from before or after the commit, and the whole is neither. */
static bool is_mixture(struct span journal, struct span file)
{
    size_t before = journal_size_before(journal);
    size_t after = journal_size_after(journal);
    bool all_before = file.size == before;
    bool all_after = file.size == after;

    if (file.size < MIN(before, after) || file.size > MAX(before, after)) {
        return false;
    }
    for (struct change change = {0}; journal_next(journal, &change);) {
        size_t size = MIN(MAX(change.before.size, change.after.size), file.size - change.offset);
        for (size_t i = 0; i < size; i++) {
            bool is_before = file.data[change.offset + i] == byte_of(change.before, i);
            bool is_after = file.data[change.offset + i] == byte_of(change.after, i);
            if (!is_before && !is_after) {
                return false;
            }
            all_before = all_before && is_before;
            all_after = all_after && is_after;
        }
    }
    return !all_before && !all_after;
}

static bool has_fingerprint(struct span journal, struct span file)
{
    uint64_t sum = 0;

    for (size_t at = 0; at < file.size; at += CHUNK_SIZE) {
        if (has_chunk(journal.data + JOURNAL_HEADER_SIZE, at / CHUNK_SIZE)) {
            sum += sum_of_blocks(file.data, (struct range){at, MIN(at + CHUNK_SIZE, file.size)});
        }
    }
    return sum == get_le64(journal.data + HEADER_FINGERPRINT);
}

bool journal_undo(struct span journal, struct span file, struct buf *before)
{
    if (!is_mixture(journal, file)) {
        return false;
    }
    size_t size = journal_size_before(journal);
    uint8_t *bytes = buf_extend(before, size);
    memcpy(bytes, file.data, MIN(size, file.size));
    for (struct change change = {0}; journal_next(journal, &change);) {
        memcpy(bytes + change.offset, change.before.data, change.before.size);
    }
    if (!has_fingerprint(journal, buf_span(before))) {
        buf_free(before);
        return false;
    }
    return true;
}
