#include "fs/sparta/describe.h"

#include "container/atari/atari.h"
#include "fs/common/atari.h"
#include "fs/sparta/read.h"

enum {
    SHOWN_LENGTHS = 1000000, /* the listing has six digits */
    NOON = 12,
};

void sparta_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    struct record record = sparta_record(fs->state, entry->id);
    struct buf content = {0};

    facts_text(facts, "flags", "$%02X", record.bytes[RECORD_FLAGS]);
    facts_number(facts, "first_map", record_map(record.bytes));
    if (!entry->is_folder) {
        sparta_read(fs, entry, CONTENT, &content, NULL);
        atari_describe_binary(buf_span(&content), facts);
    }
    buf_free(&content);
}

void sparta_describe_disk(struct fs *fs, struct facts *facts)
{
    const struct sdfs *sdfs = fs->state;

    facts_text(facts, "version", "SDFS %X.%X", sdfs->version >> 4U, sdfs->version & 0xFU);
    if (sdfs->version != VERSION_1_1) {
        facts_number(facts, "sequence", sparta_sector(sdfs, 1)[HEADER_SEQUENCE]);
    }
}

static void add_characters(const uint8_t *bytes, size_t size, struct buf *out)
{
    for (size_t i = 0; i < size; i++) {
        buf_add_text(out, atari_glyph(bytes[i]).text);
    }
}

static void add_date(const uint8_t *record, bool sdx, struct buf *out)
{
    unsigned hour = record[RECORD_HOUR];

    buf_printf(out, " %2u-%02u-%02u", record[sdx ? RECORD_DAY : RECORD_MONTH],
               record[sdx ? RECORD_MONTH : RECORD_DAY], record[RECORD_YEAR] % 100U);
    if (sdx) {
        buf_printf(out, " %2u:%02u", hour, record[RECORD_MINUTE]);
    } else {
        buf_printf(out, " %2u:%02u%c", (hour + NOON - 1) % NOON + 1, record[RECORD_MINUTE],
                   hour < NOON ? 'a' : 'p');
    }
}

static void add_line(const uint8_t *record, bool sdx, struct buf *out)
{
    add_characters(record + RECORD_NAME, STEM_SIZE, out);
    buf_add_byte(out, ' ');
    add_characters(record + RECORD_NAME + STEM_SIZE, EXTENSION_SIZE, out);
    if (record[RECORD_FLAGS] & FLAG_FOLDER) {
        buf_add_text(out, " <DIR> ");
    } else if (record_length(record) < SHOWN_LENGTHS) {
        buf_printf(out, " %6u", record_length(record));
    } else {
        buf_printf(out, " %5uk", record_length(record) / 1024);
    }
    add_date(record, sdx, out);
    buf_add_byte(out, '\n');
}

/* As SpartaDOS 3.2 prints it, or SpartaDOS X for the disks that only it reads. */
void sparta_catalog(struct fs *fs, struct buf *out)
{
    struct sdfs *sdfs = fs->state;
    struct directory root = sparta_directory(sdfs, sdfs->root);
    const uint8_t *header = sparta_sector(sdfs, 1);
    bool sdx = sdfs->sector_size == ATARI_HARD_DISK_SIZE;

    buf_add_text(out, "Volume:    ");
    field_add_atascii(out, header + HEADER_NAME, VOLUME_NAME_SIZE);
    buf_add_text(out, "\nDirectory: MAIN\n\n");
    for (uint32_t number = 1; number < root.count; number++) {
        const uint8_t *record = directory_record(&root, number);

        if (record_is_live(record) && !(sdx && (record[RECORD_FLAGS] & FLAG_HIDDEN))) {
            add_line(record, sdx, out);
        }
    }
    buf_printf(out, "%*u FREE SECTORS\n", sdx ? 8 : 6, get_le16(header + HEADER_FREE));
    sparta_directory_free(&root);
}
