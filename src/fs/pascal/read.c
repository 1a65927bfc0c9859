#include "fs/pascal/read.h"

#include "fs/pascal/attributes.h"

enum {
    POSITIONS_A_BLOCK = 128, /* more than there can be empty files in one place */
    ENDINGS = 256,
    ID_BIT = 1 << 30, /* set in every id, so that none is ROOT_ID */
};

static bool has_name(const struct record *record, const struct stored_name *name)
{
    unsigned length = record->bytes[RECORD_NAME_LENGTH];
    if (length >= 1 && length <= NAME_SIZE && memcmp(record->bytes + RECORD_NAME, name->bytes, length) != 0) {
        return false;
    }
    struct stored_name own = pascal_name(record, NAME_SIZE);
    return memcmp(&own, name, sizeof own) == 0;
}

bool pascal_has_namesake(const struct pascal *pascal, unsigned slot)
{
    const struct record *files = pascal->directory.files;
    struct stored_name name = pascal_name(&files[slot], NAME_SIZE);
    for (unsigned other = 0; other < pascal->count; other++) {
        if (other != slot && has_name(&files[other], &name)) {
            return true;
        }
    }
    return false;
}

static uint32_t name_sum(const struct record *record)
{
    static const uint64_t scatter = 0x9e3779b97f4a7c15U;
    struct stored_name name = pascal_name(record, NAME_SIZE);
    uint64_t sum = get_le64(name.bytes) * scatter;

    sum = (sum ^ sum >> 32 ^ get_le64(name.bytes + sizeof sum)) * scatter;
    return (uint32_t)((sum ^ sum >> 32) * scatter >> 32) % ID_BIT;
}

static unsigned count_equal(const uint32_t *values, unsigned count, uint32_t value)
{
    unsigned equal = 0;
    for (unsigned i = 0; i < count; i++) {
        equal += values[i] == value;
    }
    return equal;
}

/* Files of one name are told apart by their first blocks, and so are never moved. */
void pascal_ids(const struct pascal *pascal, uint32_t ids[MAX_FILES])
{
    const struct record *files = pascal->directory.files;
    uint32_t sums[MAX_FILES];
    uint8_t endings[ENDINGS] = {0}; /* how many sums have each, which spares most of the comparing */
    bool has_namesakes = false;
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        sums[slot] = name_sum(&files[slot]);
        has_namesakes |= endings[sums[slot] % ENDINGS]++ > 0 && count_equal(sums, slot, sums[slot]) > 0;
    }
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        bool alone = !has_namesakes || count_equal(sums, pascal->count, sums[slot]) == 1;
        ids[slot] = ID_BIT | (sums[slot] ^ (alone ? 0 : record_run(&files[slot]).first * POSITIONS_A_BLOCK));
        while (has_namesakes && count_equal(ids, slot, ids[slot]) > 0) {
            ids[slot]++;
        }
    }
}

bool pascal_is_plain(const struct pascal *pascal)
{
    const struct record *files = pascal->directory.files;
    uint32_t sums[MAX_FILES];
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        sums[slot] = name_sum(&files[slot]);
        if (record_run(&files[slot]).first <= (slot > 0 ? record_run(&files[slot - 1]).first : 0) ||
            count_equal(sums, slot, sums[slot]) > 0) {
            return false;
        }
    }
    return true;
}

int pascal_find(const struct pascal *pascal, const struct entry *entry, struct error *error)
{
    unsigned matches = 0;
    int found = -1;
    for (unsigned slot = 0; slot < pascal->count; slot++) {
        if (has_name(&pascal->directory.files[slot], &entry->name)) {
            matches++;
            found = (int)slot;
        }
    }
    if (matches > 1) {
        uint32_t ids[MAX_FILES];
        pascal_ids(pascal, ids);
        while (found >= 0 && ids[found] != entry->id) {
            found--;
        }
    }
    return found < 0 ? fail(error, ENOENT, "the file is no longer in the directory") : found;
}

static uint32_t stated_size(const struct record *record)
{
    uint32_t blocks = run_length(record_run(record));
    return blocks ? (blocks - 1) * BLOCK_SIZE + MIN(get_le16(record->bytes + RECORD_LAST_BYTES), BLOCK_SIZE)
                  : 0;
}

/* How many of the file's blocks can be read, from its start. */
static uint32_t reach(const struct pascal *pascal, const struct record *record)
{
    struct run run = pascal_owned(pascal, record);
    uint32_t block = run.first;
    while (block < run.end && block_is_good(pascal->disk, block)) {
        block++;
    }
    return block - run.first;
}

/* `previous` is the position of the file in the slot before, or 0. */
static uint32_t position_after(const struct pascal *pascal, unsigned slot, uint32_t previous)
{
    return MAX(previous + 1, record_run(&pascal->directory.files[slot]).first * POSITIONS_A_BLOCK);
}

static struct entry entry_in(const struct pascal *pascal, unsigned slot, uint32_t id, uint32_t position)
{
    const struct record *record = &pascal->directory.files[slot];
    uint32_t readable = reach(pascal, record);
    return (struct entry){
        .id = id,
        .position = position,
        .size = MIN(stated_size(record), readable * BLOCK_SIZE),
        .units = run_length(pascal_owned(pascal, record)),
        .name = pascal_name(record, NAME_SIZE),
        .attrs = pascal_attrs(record),
        .damaged = !pascal_is_in_range(pascal, record) || readable < run_length(record_run(record)),
    };
}

struct entry pascal_entry(const struct pascal *pascal, unsigned slot)
{
    uint32_t ids[MAX_FILES];
    pascal_ids(pascal, ids);
    uint32_t position = 0;
    for (unsigned i = 0; i <= slot; i++) {
        position = position_after(pascal, i, position);
    }
    return entry_in(pascal, slot, ids[slot], position);
}

/* Pascal leaves nothing of a deleted file's entry. */
void pascal_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out)
{
    (void)folder;
    const struct pascal *pascal = pascal_of(fs);
    uint32_t ids[MAX_FILES];
    pascal_ids(pascal, ids);
    uint32_t position = 0;
    for (unsigned slot = 0; slot < pascal->count && !deleted; slot++) {
        position = position_after(pascal, slot, position);
        struct entry entry = entry_in(pascal, slot, ids[slot], position);
        entries_add(out, &entry);
    }
}

int pascal_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
                struct error *error)
{
    const struct pascal *pascal = pascal_of(fs);
    int slot = pascal_find(pascal, entry, error);
    if (slot < 0) {
        return slot;
    }
    const struct record *record = &pascal->directory.files[slot];
    struct run run = record_run(record);
    uint32_t readable = reach(pascal, record);
    size_t start = out->size;
    for (uint32_t i = 0; i < readable; i++) {
        if (!block_read(pascal->disk, run.first + i, buf_extend(out, BLOCK_SIZE))) {
            readable = i;
        }
    }
    buf_resize(out, start + MIN(readable * BLOCK_SIZE, extent == RAW ? UINT32_MAX : stated_size(record)));
    if (!pascal_is_in_range(pascal, record)) {
        return fail(error, EIO, "its entry says that it runs from block %u up to block %u, in a volume of %u",
                    run.first, run.end, pascal_total(pascal));
    }
    if (readable < run_length(run)) {
        uint32_t block = run.first + readable;
        return fail(error, EIO, "block %u %s", block,
                    block < pascal->room.end ? "is unreadable" : "lies past the end of the image");
    }
    return 0;
}

/* Some tools write 0 for a last block that is full. */
size_t pascal_surplus(struct fs *fs, const struct entry *entry)
{
    (void)fs;
    return !entry->damaged && entry->size + BLOCK_SIZE == entry->units * BLOCK_SIZE ? BLOCK_SIZE : 0;
}

/* The work file, SYSTEM.WRK, and the program that runs at boot are the user's. */
bool pascal_is_system(struct fs *fs, const struct entry *entry)
{
    (void)fs;
    const char *name = (const char *)entry->name.bytes;
    return strncmp(name, "SYSTEM.", strlen("SYSTEM.")) == 0 && !strstr(name, ".WRK.") &&
           !strstr(name, ".STARTUP");
}

void pascal_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out)
{
    const struct pascal *pascal = pascal_of(fs);
    struct run run = {DIRECTORY_BLOCK, pascal->room.first};
    if (entry) {
        int slot = pascal_find(pascal, entry, NULL);
        run = slot < 0 ? (struct run){0} : pascal_owned(pascal, &pascal->directory.files[slot]);
    }
    for (uint32_t block = run.first; block < run.end; block++) {
        block_list_add(pascal->disk, out, block);
    }
}

enum allocation pascal_allocation(struct fs *fs, uint32_t sector)
{
    const struct pascal *pascal = pascal_of(fs);
    uint32_t block = block_of_sector(pascal->disk, sector);
    if (block < pascal->room.first || block >= pascal->room.end) {
        return ALLOCATION_RESERVED;
    }
    return pascal_is_free(pascal, block) ? ALLOCATION_FREE : ALLOCATION_USED;
}
