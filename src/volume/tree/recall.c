#include "volume/tree/recall.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "volume/tree/memo.h"

enum {
    MOST_ATTEMPTS = 256, /* of name_derive(); more names than records can hold */
};

struct keyed {
    struct file *file;
    uint32_t key;
    uint64_t rank;
};

struct census {
    struct keyed *items;
    size_t count;
    bool complete; /* no stored file was left out */
};

static void count_in(struct census *census, struct file *file, uint32_t folder_key, bool all)
{
    bool wanted = all ? file->life == FILE_STORED : file->memo.source != TIME_UNKNOWN || file->memo.given;
    uint32_t key = wanted || file->live.count > 0 ? memo_key(file, folder_key) : 0;

    if (wanted) {
        census->items = mem_grow(census->items, census->count, sizeof *census->items);
        census->items[census->count++] = (struct keyed){file, key, 0};
    }
    census->complete &= wanted || file->life != FILE_STORED;
    for (size_t i = 0; i < file->live.count; i++) {
        count_in(census, file->live.items[i], key, all);
    }
}

/* All stored files, or else those of which something is remembered. The caller frees the items. */
static struct census take_census(struct volume *volume, bool all)
{
    struct census census = {.complete = true};

    count_in(&census, volume->root, 0, all);
    return census;
}

static int by_key(const void *a, const void *b)
{
    uint32_t first = ((const struct keyed *)a)->key;
    uint32_t second = ((const struct keyed *)b)->key;

    return (first > second) - (first < second);
}

static void take_name(struct file *file, const struct file_record *record)
{
    struct buf name = {0};

    buf_add(&name, record->name.data, record->name.size);
    for (const char *at = file->bare; record->lower_case && record->name.size == 0 && *at; at++) {
        buf_add_byte(&name, (uint8_t)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at));
    }
    memo_name(file, name.size > 0 ? buf_text(&name) : NULL);
    buf_free(&name);
}

static void doubt(struct file *file, bool complete)
{
    if ((complete || file->memo.source != TIME_UNKNOWN) && !memo_matches(file)) {
        memo_set(file, TIME_ASSUMED, file->volume->mtime);
    }
}

void recall_records(struct volume *volume, struct span bytes, bool heeded)
{
    struct record_reader reader = records_open(bytes);
    struct file_record record;

    if (reader.rest.size == 0) {
        return;
    }
    struct census census = take_census(volume, true);
    qsort(census.items, census.count, sizeof *census.items, by_key);

    /* The newest come first. */
    uint32_t order = volume->memory.last_order += (uint32_t)bytes.size;
    while (records_next(&reader, &record)) {
        const struct keyed *found = bsearch(&(struct keyed){.key = record.key}, census.items, census.count,
                                            sizeof *census.items, by_key);

        if (found && !memo_matches(found->file)) {
            memo_take(found->file, &record);
            found->file->memo.order = order--;
            if (found->file->parent) {
                take_name(found->file, &record);
            }
        }
    }
    for (size_t i = 0; heeded && reader.flags & RECORDS_UNSETTLED && i < census.count; i++) {
        doubt(census.items[i].file, reader.flags & RECORDS_COMPLETE);
    }
    free(census.items);
}

/* Whether creating `bare` can give the file's stored name. Else a record could send a write to any file. */
static bool leads_to(const char *bare, const struct file *file)
{
    const struct name_rules *rules = file->volume->fs->names;
    struct stored_name stored;
    bool leads = strcasecmp(bare, file->bare) == 0 ||
                 (name_parse(rules, bare, &stored) && memcmp(&stored, &file->entry.name, sizeof stored) == 0);

    for (unsigned attempt = 0; !leads && attempt < MOST_ATTEMPTS; attempt++) {
        stored = name_derive(rules, bare, attempt);
        leads = memcmp(&stored, &file->entry.name, sizeof stored) == 0;
    }
    return leads;
}

/* Makes the name that the file was given reach it. False if it cannot, or must not. */
static bool claim_name(struct file *file)
{
    struct volume *volume = file->volume;
    struct file *folder = file->parent;
    struct typed_name typed;

    if (name_split(file->memo.given, volume->fs->backend->typing, &typed) < 0 ||
        !leads_to(typed.bare, file)) {
        return false;
    }
    struct file *holder = files_find(&folder->live, typed.bare, false);
    if (holder || files_find(&folder->live, typed.bare, true) == file) {
        return !holder || holder == file;
    }
    const char *listed = aliases_find(volume->aliases, folder->entry.id, typed.bare, false);
    if (listed || !memo_prove(file) || !file->memo.given) {
        return listed && strcmp(listed, file->bare) == 0;
    }
    aliases_add(volume->aliases, folder->entry.id, typed.bare, file->bare);
    return true;
}

static void visit(struct file *file, void (*deal_with)(struct file *file))
{
    if (file->life == FILE_STORED) {
        deal_with(file);
    }
    for (size_t i = 0; i < file->live.count; i++) {
        visit(file->live.items[i], deal_with);
    }
}

static void vet_name(struct file *file)
{
    if (file->memo.given && !claim_name(file)) {
        memo_name(file, NULL);
    }
}

void recall_names(struct volume *volume)
{
    visit(volume->root, vet_name);
}

void recall_nothing(struct volume *volume)
{
    visit(volume->root, memo_forget);
}

/* A lost name can make a second file, a lost time only a needless copy, and a file that flopfs never wrote
 * loses least. Among equals, the newest is the likeliest to be written again. */
static uint64_t rank_of(const struct file *file)
{
    unsigned weight = file->parent && memo_has_other_name(file) ? 2 : file->memo.source == TIME_EXACT;

    return (uint64_t)weight << 32 | file->memo.order;
}

static int by_rank(const void *a, const void *b)
{
    uint64_t first = ((const struct keyed *)a)->rank;
    uint64_t second = ((const struct keyed *)b)->rank;

    return (first < second) - (first > second);
}

static void add_earlier(struct record_writer *writer, struct census *census, struct span earlier)
{
    struct record_reader reader = records_open(earlier);
    struct file_record record;

    qsort(census->items, census->count, sizeof *census->items, by_key);
    while (records_next(&reader, &record)) {
        const struct keyed *found = bsearch(&(struct keyed){.key = record.key}, census->items, census->count,
                                            sizeof *census->items, by_key);

        if (!found || memo_record(found->file, found->key).print != record.print) {
            records_append(writer, &record);
        }
    }
}

bool recall_store(struct volume *volume, struct span earlier, unsigned flags, size_t limit, struct buf *out)
{
    struct census census = take_census(volume, false);
    struct record_writer writer = records_begin(out, limit);
    bool fits = true;

    for (size_t i = 0; i < census.count; i++) {
        census.items[i].rank = rank_of(census.items[i].file);
    }
    if (census.count > 0) {
        qsort(census.items, census.count, sizeof *census.items, by_rank);
    }
    for (size_t i = 0; i < census.count && fits; i++) {
        struct file_record record = memo_record(census.items[i].file, census.items[i].key);

        fits = records_append(&writer, &record);
    }
    if (earlier.size > 0 && census.count > 0) {
        add_earlier(&writer, &census, earlier);
    }
    records_seal(out, flags | (fits && census.complete ? RECORDS_COMPLETE : 0));
    free(census.items);
    return fits;
}
