/* Facts about files and disks, and the catalog as the DOS prints it. */
#include "fs/ataridos/describe.h"

#include "fs/ataridos/boot.h"
#include "fs/ataridos/read.h"
#include "fs/ataridos/vtoc.h"
#include "fs/common/atari.h"

enum {
    CATALOG_COUNT_MAX = 999,
};

static const char *chain_kind(uint8_t flags)
{
    if (flags & FLAG_LONG_LINKS) {
        return "MyDOS, 16-bit links";
    }
    return flags & FLAG_DOS2 ? "DOS 2" : "DOS 1";
}

void ataridos_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    struct dos *dos = fs->state;
    struct slot slot = ataridos_slot(dos, entry->id);
    facts_text(facts, "flags", "$%02X", slot.flags);
    facts_number(facts, "file_number", ataridos_slot_number(slot.id));
    facts_number(facts, "first_sector", slot.start);
    facts_number(facts, "sector_count", slot.count);
    if (entry->is_folder || entry->units == 0) {
        return;
    }
    facts_text(facts, "chain", "%s", chain_kind(ataridos_file_chain(dos, entry).slot.flags));
    struct buf content = {0};
    ataridos_read(dos->fs, entry, CONTENT, &content, NULL);
    atari_describe_binary(buf_span(&content), facts);
    buf_free(&content);
}

void ataridos_describe_disk(struct fs *fs, struct facts *facts)
{
    const struct dos *dos = fs->state;
    static const char *const boot_codes[] = {
        [BOOT_NONE] = "none",   [BOOT_FOREIGN] = "a program of its own",
        [BOOT_DOS1] = "DOS 1",  [BOOT_DOS2] = "DOS 2",
        [BOOT_MYDOS] = "MyDOS",
    };
    const uint8_t *vtoc = ataridos_sector(dos, VTOC_SECTOR);
    if (vtoc) {
        facts_number(facts, "vtoc_code", vtoc[VTOC_CODE]);
    }
    facts_text(facts, "boot_code", "%s", boot_codes[ataridos_boot_code(dos)]);
    if (ataridos_boot_pointer(dos) != 0) {
        facts_number(facts, "boots_from_sector", ataridos_boot_pointer(dos));
    }
}

/* DOS 2.5 brackets the files that 2.0S cannot see, and MyDOS puts a colon before a subdirectory. */
static void add_catalog_line(const struct slots *slots, int digits, unsigned most, struct buf *out)
{
    uint8_t flags = slots->slot.flags;
    const char *before = flags & FLAG_FOLDER ? ":" : " ";
    buf_add_text(out, flags & FLAG_LOCKED ? "*" : " ");
    buf_add_text(out, ataridos_is_high(flags) ? "<" : before);
    for (size_t i = 0; i < NAME_SIZE; i++) {
        buf_add_text(out, atari_glyph(slots->raw[ENTRY_NAME + i]).text);
    }
    buf_printf(out, "%c%0*u\n", ataridos_is_high(flags) ? '>' : ' ', digits, MIN(slots->slot.count, most));
}

void ataridos_catalog(struct fs *fs, struct buf *out)
{
    const struct dos *dos = fs->state;
    int digits = dos->layout.variant->any_size ? 4 : 3;
    for (struct slots slots = ataridos_slots(fs->disk, ROOT_SECTOR); ataridos_next_slot(&slots);) {
        if (ataridos_is_listed(slots.slot.flags)) {
            add_catalog_line(&slots, digits, dos->layout.has_vtoc2 ? CATALOG_COUNT_MAX : UINT16_MAX, out);
        }
    }
    uint32_t stated = ataridos_stated_free(dos);
    if (dos->layout.has_vtoc2 && stated > CATALOG_COUNT_MAX) {
        buf_printf(out, "%d+FREE SECTORS\n", CATALOG_COUNT_MAX);
    } else {
        buf_printf(out, "%0*u FREE SECTORS\n", digits, stated);
    }
}
