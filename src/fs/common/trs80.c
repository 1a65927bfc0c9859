/* The TRS-80's load modules, and its text forms. */
#include "fs/common/trs80.h"

#include <stdlib.h>
#include <string.h>

#include "fs/common/fields.h"

/* A load module (/CMD, and the overlays) is a run of records: a type, a length and that many bytes. */
enum {
    RECORD_LOAD = 0x01,
    RECORD_ENTRY = 0x02,
    RECORD_END = 0x03,
    RECORD_NAME = 0x05,
    RECORD_PATCH = 0x07,
    RECORD_COPYRIGHT = 0x1F, /* also the highest type */
    RECORD_HEADER = 2,
    ADDRESS_SIZE = 2,
    LENGTH_WRAP = 256,
    SECTOR_SLACK = 255, /* a module's length is often rounded up to whole sectors */
};

struct module_record {
    uint8_t type;
    struct span payload;
};

/* Takes the next record off `rest`. False if there is none. */
static bool next_record(struct span *rest, struct module_record *record)
{
    if (rest->size < RECORD_HEADER || rest->data[0] > RECORD_COPYRIGHT) {
        return false;
    }
    uint8_t type = rest->data[0];
    size_t size = rest->data[1];

    if (type == RECORD_ENTRY || type == RECORD_END) {
        size = type == RECORD_ENTRY ? ADDRESS_SIZE : 0;
    } else if (size <= (type == RECORD_LOAD ? ADDRESS_SIZE : 0)) {
        size += LENGTH_WRAP;
    }
    if (rest->size < RECORD_HEADER + size) {
        return false;
    }
    *record = (struct module_record){type, {rest->data + RECORD_HEADER, size}};
    *rest = (struct span){rest->data + RECORD_HEADER + size, rest->size - RECORD_HEADER - size};
    return true;
}

static bool is_last(const struct module_record *record)
{
    return record->type == RECORD_ENTRY || record->type == RECORD_END;
}

static void add_text(struct facts *facts, const char *key, struct span bytes)
{
    struct buf text = {0};

    field_add_ascii(&text, bytes.data, bytes.size);
    facts_text(facts, key, "%s", buf_text(&text));
    buf_free(&text);
}

/* Adds the first record of a type that holds text. */
static void add_text_record(struct span rest, uint8_t type, const char *key, struct facts *facts)
{
    struct module_record record;

    while (next_record(&rest, &record) && !is_last(&record)) {
        if (record.type == type) {
            add_text(facts, key, record.payload);
            return;
        }
    }
}

/* Records hold 256 bytes at most, so those that follow on from one another are shown as one range. */
static void add_loads(struct span rest, struct facts *facts)
{
    struct module_record record = {0};
    long first = 0;
    long end = 0;

    while (next_record(&rest, &record) && !is_last(&record)) {
        if (record.type != RECORD_LOAD) {
            continue;
        }
        long address = get_le16(record.payload.data);
        if (address != end && end > first) {
            facts_range(facts, "loads", "load", first, end - 1);
        }
        first = address == end ? first : address;
        end = address + (long)record.payload.size - ADDRESS_SIZE;
    }
    facts_range(facts, "loads", "load", first, end - 1);
    if (record.type == RECORD_ENTRY) {
        facts_range(facts, "loads", "run", get_le16(record.payload.data), get_le16(record.payload.data));
        facts_address(facts, "entry_point", get_le16(record.payload.data));
    }
}

void trs80_describe_module(struct span content, bool named_as_one, struct facts *facts)
{
    struct span rest = content;
    struct module_record record = {0};
    long loads = 0;

    while (!is_last(&record) && next_record(&rest, &record)) {
        loads += record.type == RECORD_LOAD;
    }
    if (loads == 0 || !(is_last(&record) || named_as_one)) {
        return;
    }
    add_text_record(content, RECORD_NAME, "module_name", facts);
    add_text_record(content, RECORD_PATCH, "patch_name", facts);
    add_text_record(content, RECORD_COPYRIGHT, "copyright", facts);
    facts_number(facts, "load_records", loads);
    add_loads(content, facts);
    if (!is_last(&record)) {
        facts_number(facts, "load_module_broken_at", (long)(content.size - rest.size));
    }
}

int trs80_load(struct span content, struct loading *loading, struct error *error)
{
    struct span rest = content;
    struct module_record record = {0};

    while (!is_last(&record) && next_record(&rest, &record)) {
        if (record.type == RECORD_LOAD) {
            loading_add(
                loading, get_le16(record.payload.data),
                (struct span){record.payload.data + ADDRESS_SIZE, record.payload.size - ADDRESS_SIZE});
        }
    }
    if (loading->loaded == 0) {
        return fail(error, EINVAL, "is not a load module");
    }
    if (!is_last(&record)) {
        return fail(error, EINVAL, "is not a whole load module: its records break off at byte %zu",
                    content.size - rest.size);
    }
    if (record.type == RECORD_ENTRY) {
        loading_set_entry(loading, get_le16(record.payload.data));
    }
    loading->unloaded = rest.size > SECTOR_SLACK ? rest.size : 0;
    return 0;
}

const struct text_form *trs80_text_form(struct span content)
{
    if (level2_basic.recognise(content)) {
        return &level2_basic;
    }
    if (model4_basic.recognise(content)) {
        return &model4_basic;
    }
    if (edtasm_source.recognise(content)) {
        return &edtasm_source;
    }
    return trs80_text.recognise(content) ? &trs80_text : NULL;
}

enum {
    SMALLEST_MODEL4_BASIC = 16 << 10, /* the Disk BASICs, which lean on the ROM, are a third of this */
    LARGEST_MODEL4_BASIC = 32 << 10,
};

static bool holds(struct span content, const char *text)
{
    size_t size = strlen(text);

    for (size_t at = 0; at + size <= content.size; at++) {
        if (memcmp(content.data + at, text, size) == 0) {
            return true;
        }
    }
    return false;
}

/* No other BASIC has ERRS$ in its table of keywords. A load record's header may fall within that, or within
 * the banner, but hardly within both. */
static bool is_model4_basic(struct span content)
{
    bool is_module = content.size > 0 && content.data[0] < ' ';

    return is_module &&
           (holds(content, "RRS\xA4\xDF") || (holds(content, "BASIC 01.") && holds(content, "Microsoft")));
}

bool trs80_carries_model4_basic(struct fs *fs)
{
    struct entries entries = {0};
    bool carries = false;

    fs->backend->list(fs, ROOT_ID, false, &entries);
    for (size_t i = 0; i < entries.count && !carries; i++) {
        const struct entry *entry = &entries.items[i];
        struct buf content = {0};

        carries = entry->size >= SMALLEST_MODEL4_BASIC && entry->size <= LARGEST_MODEL4_BASIC &&
                  fs->backend->read(fs, entry, CONTENT, &content, NULL) == 0 &&
                  is_model4_basic(buf_span(&content));
        buf_free(&content);
    }
    free(entries.items);
    return carries;
}
