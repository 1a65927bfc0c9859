/* What `flop info` says of a disk, of a file's entry, and of what a load module loads where. */
#include "fs/trsdos/describe.h"

#include "base/bytes.h"
#include "fs/trsdos/attributes.h"
#include "fs/trsdos/chain.h"
#include "fs/trsdos/fpde.h"
#include "fs/trsdos/gat.h"
#include "fs/trsdos/read.h"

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
        size += SECTOR_SIZE;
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

    trsdos_add_printable(&text, bytes.data, bytes.size);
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

static void describe_module(struct span content, bool named_as_one, struct facts *facts)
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

static void describe_chain(const struct layout *layout, const struct chain *chain, struct facts *facts)
{
    struct buf text = {0};

    for (unsigned i = 0; i < chain->entries; i++) {
        buf_printf(&text, "%s$%02X", i ? " " : "", chain->decs[i]);
    }
    facts_text(facts, "directory_entries", "%s", buf_text(&text));
    buf_resize(&text, 0);
    for (unsigned done = 0; done < chain->granules.count;) {
        struct run run = trsdos_next_run(layout, &chain->granules, done);

        buf_printf(&text, "%s%u from %s %u granule %u", done ? ", " : "", run.count, trsdos_lump_word(layout),
                   run.first / layout->lump_granules, run.first % layout->lump_granules);
        done += run.count;
    }
    facts_number(facts, "extents", chain->extents);
    facts_text(facts, "granule_runs", "%s", text.size ? buf_text(&text) : "none");
    buf_free(&text);
}

static void describe_file(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    static const char *const levels[] = {"full",   "kill", "rename",  "write",
                                         "update", "read", "execute", "none"};
    const struct layout *layout = fs->state;
    const uint8_t *fpde = trsdos_entry(layout, trsdos_dec_of(entry));
    struct buf content = {0};
    struct chain chain;

    facts_text(facts, "access", "%s", levels[fpde[ENTRY_FLAGS] & FLAG_PROTECTION]);
    facts_number(facts, "ending_record", get_le16(fpde + FPDE_ERN));
    facts_number(facts, "eof_byte", fpde[FPDE_EOF]);
    trsdos_walk(layout, trsdos_dec_of(entry), &chain);
    describe_chain(layout, &chain, facts);
    if (!entry->structural) {
        trsdos_read(fs, entry, CONTENT, &content, NULL);
        describe_module(buf_span(&content), memcmp(fpde + FPDE_NAME + STEM_SIZE, "CMD", EXTENSION_SIZE) == 0,
                        facts);
    }
    buf_free(&content);
}

static void describe_disk(const struct layout *layout, struct facts *facts)
{
    const uint8_t *gat = trsdos_table(layout, GAT_SECTOR);
    bool has_overlays = layout->dos->design->has_system_entries
                            ? trsdos_is_overlay(layout, DEC_SYS0)
                            : trsdos_table(layout, HIT_SECTOR)[HIT_OVERLAYS + 1] < trsdos_lumps(layout) &&
                                  trsdos_table(layout, HIT_SECTOR)[HIT_OVERLAYS] != 0;
    long locked_out = 0;

    for (unsigned granule = 0; granule < layout->granules; granule++) {
        locked_out += trsdos_is_locked_out(layout, gat, granule);
    }
    facts_flag(facts, "system_disk", has_overlays);
    facts_number(facts, "sides_used", layout->sides);
    facts_number(facts, "first_track", layout->first_track);
    facts_number(facts, "lumps", trsdos_lumps(layout));
    facts_number(facts, "granules_per_lump", layout->lump_granules);
    facts_number(facts, "sectors_per_granule", layout->granule_sectors);
    facts_number(facts, "locked_out_granules", locked_out);
    facts_number(facts, "directory_lump", layout->directory_lump);
    facts_number(facts, "directory_sectors", layout->directory_sectors);
    if (layout->dos->dating == DATING_DAY) {
        facts_text(facts, "dos_version", "%X.%X", gat[GAT_VERSION] >> 4, gat[GAT_VERSION] & 0x0F);
        facts_flag(facts, "extended_dates", layout->extended_dates);
    }
}

void trsdos_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    if (entry) {
        describe_file(fs, entry, facts);
    } else {
        describe_disk(fs->state, facts);
    }
}
