#include "fs/prodos/describe.h"

#include <stdlib.h>

#include "fs/common/apple.h"
#include "fs/prodos/attributes.h"
#include "fs/prodos/bitmap.h"
#include "fs/prodos/read.h"

enum {
    SYSTEM_ADDRESS = 0x2000,
    MEMORY_SIZE = 0x10000,
};

static const char *storage_name(enum storage storage)
{
    static const char *const names[] = {
        [STORAGE_SEEDLING] = "seedling",       [STORAGE_SAPLING] = "sapling",  [STORAGE_TREE] = "tree",
        [STORAGE_PASCAL_AREA] = "Pascal area", [STORAGE_FOLDER] = "directory",
    };
    return storage < COUNT_OF(names) && names[storage] ? names[storage] : "unknown";
}

static void describe_blocks(struct prodos *prodos, const struct file *file, struct facts *facts)
{
    struct chain chain = prodos_file_chain(prodos, file);
    size_t holes = pieces(chain.fork.length, BLOCK_SIZE);
    size_t span = holes;

    for (size_t i = 0; i < chain.count; i++) {
        holes -= chain.pieces[i].role == ROLE_DATA && chain.pieces[i].number < span;
    }
    if (holes > 0 && chain.breakage == INTACT) {
        facts_number(facts, "holes", (long)holes);
    }
    free(chain.pieces);
}

void prodos_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    struct file file = prodos_file(fs->state, entry);
    struct fork fork = prodos_fork(fs->state, &file.record, file.resource);
    uint8_t type = prodos_type(&entry->attrs);

    facts_text(facts, "storage", "%s", storage_name(fork.storage));
    facts_number(facts, "key_block", fork.key);
    facts_number(facts, "blocks_used", fork.used);
    if (entry->forked) {
        facts_text(facts, "fork", "%s", file.resource ? "resource" : "data");
    }
    if (entry->is_folder) {
        return;
    }
    describe_blocks(fs->state, &file, facts);
    if (!file.resource && fork.length > 0 && fork.length <= MEMORY_SIZE &&
        (type == APPLE_BIN || type == APPLE_BAS || type == TYPE_SYSTEM)) {
        long first = type == TYPE_SYSTEM ? SYSTEM_ADDRESS : prodos_aux(&entry->attrs);
        facts_range(facts, "loads", "load", first, first + (long)fork.length - 1);
    }
}

void prodos_describe_disk(struct fs *fs, struct facts *facts)
{
    const struct prodos *prodos = fs->state;

    facts_number(facts, "volume_blocks", prodos->total);
    facts_number(facts, "bitmap_block", prodos->bitmap);
    facts_number(facts, "directory_blocks", prodos_folder(prodos, ROOT_ID)->count);
}

static void add_name(struct buf *out, const struct record *record)
{
    field_add_ascii(out, record->bytes + SLOT_NAME, record->bytes[SLOT_KIND] & 0xFU);
}

static void add_date(struct buf *out, const uint8_t *field)
{
    static const char months[] = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
    struct date date = prodos_get_date(field);

    if (date.year == 0) {
        buf_printf(out, "  %-15s", "<NO DATE>");
    } else {
        buf_printf(out, "  %2u-%.3s-%02u %2u:%02u", date.day, months + (ptrdiff_t)3 * (date.month - 1),
                   date.year % 100U, date.hour, date.minute);
    }
}

static void add_line(struct buf *out, const struct record *record)
{
    struct fork fork = prodos_entry_fork(record);
    uint8_t type = record->bytes[SLOT_TYPE];
    unsigned aux = get_le16(record->bytes + SLOT_AUX);

    buf_add_byte(out, (record->bytes[SLOT_ACCESS] & ACCESS_UNLOCKED) == ACCESS_UNLOCKED ? ' ' : '*');
    size_t start = out->size;
    add_name(out, record);
    buf_printf(out, "%*s %s %7u", (int)(NAME_SIZE - (out->size - start)), "", apple_type_name(type).text,
               fork.used);
    add_date(out, record->bytes + SLOT_MODIFIED);
    add_date(out, record->bytes + SLOT_CREATED);
    buf_printf(out, " %8u", fork.length);
    if (type == APPLE_TXT || type == APPLE_BIN) {
        buf_printf(out, type == APPLE_TXT ? " R=%5u" : " A=$%04X", aux);
    }
    buf_add_byte(out, '\n');
}

void prodos_catalog(struct fs *fs, struct buf *out)
{
    struct prodos *prodos = fs->state;
    struct record header = prodos_record(prodos, ROOT_BLOCK * BLOCK_SLOTS);
    uint32_t stated = prodos_stated_free(prodos);

    buf_add_byte(out, '/');
    add_name(out, &header);
    buf_add_text(out,
                 "\n\n NAME           TYPE  BLOCKS  MODIFIED         CREATED          ENDFILE SUBTYPE\n\n");
    for (struct slots slots = {.prodos = prodos, .folder = prodos_folder(prodos, ROOT_ID)};
         prodos_next_slot(&slots);) {
        if (record_storage(&slots.record) != STORAGE_NONE) {
            add_line(out, &slots.record);
        }
    }
    buf_printf(out, "\nBLOCKS FREE:%5u     BLOCKS USED:%5u     TOTAL BLOCKS:%5u\n", stated,
               prodos->total - stated, prodos->total);
}
