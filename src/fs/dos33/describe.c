/* Telling people about a disk and its files. */
#include "fs/dos33/describe.h"

#include <ctype.h>

#include "fs/common/fields.h"
#include "fs/dos33/format.h"
#include "fs/dos33/read.h"
#include "fs/dos33/vtoc.h"

/* Appends a name as the screen shows it, but with a caret and a letter for a control character. */
static void add_name(struct buf *out, const uint8_t *name)
{
    size_t length = field_length(name, NAME_SIZE, NAME_PADDING);
    for (size_t i = 0; i < length; i++) {
        if (name[i] >= HIGH_BIT && name[i] < NAME_PADDING) {
            buf_printf(out, "^%c", name[i] - HIGH_BIT + '@');
        } else {
            buf_add_text(out, apple_glyph(name[i]).text);
        }
    }
}

void dos33_describe_disk(struct fs *fs, struct facts *facts)
{
    const struct dos *dos = dos_of(fs);
    facts_number(facts, "dos_release", dos33_vtoc_read(dos)[VTOC_RELEASE]);
    facts_text(facts, "vtoc", "%s", disk_sector_name(dos->disk, dos->vtoc).text);
    facts_number(facts, "catalog_sectors", dos->catalog.count);

    const uint8_t *greeting = dos33_format_greeting(dos);
    if (greeting && !dos33_vtoc_is_free(dos, dos_index(dos, 1, 0))) {
        struct buf name = {0};
        add_name(&name, greeting);
        facts_text(facts, "greeting", "%s", buf_text(&name));
        buf_free(&name);
    }
    for (unsigned side = 0; fs->has_volumes && side < MAX_VOLUMES; side++) {
        facts_number(facts, side == 0 ? "free_in_1" : "free_in_2",
                     dos33_vtoc_space(dos_of(fs) + side)->free_units);
    }
}

/* What lies in whole sectors past the stated length, where loaders hide the rest of a program. */
static size_t bytes_past_length(const struct file *file)
{
    size_t needed = pieces(file->type->header_size + file->stated_length, APPLE_SECTOR_SIZE);
    return file->chain.span > needed ? file->room - file->stated_length : 0;
}

void dos33_describe(struct fs *fs, const struct entry *entry, struct facts *facts)
{
    if (entry->is_folder) {
        return;
    }
    const struct dos *dos = dos_in(fs, entry->folder);
    struct file file;
    dos33_file_load(dos, slot_of_id(entry->id), &file);
    const struct chain *chain = &file.chain;
    facts_text(facts, "kind", "%s", file.type->title);
    facts_number(facts, "catalog_count", get_le16(file.record + SLOT_COUNT));
    facts_number(facts, "lists", (long)chain->lists);
    size_t holes = chain->span - (chain->count - chain->lists);
    if (holes > 0) {
        facts_number(facts, "holes", (long)holes);
    }
    if (file.type->header_size == 0) {
        return;
    }

    facts_number(facts, "length", (long)file.stated_length);
    if (bytes_past_length(&file) > 0) {
        facts_number(facts, "bytes_past_length", (long)bytes_past_length(&file));
    }
    /* An Integer BASIC program goes wherever the top of memory is. */
    if (file.type->code != TYPE_INTEGER && file.stated_length > 0) {
        long first = file.type->code == TYPE_BINARY ? dos33_attrs_address(&entry->attrs) : APPLESOFT_ADDRESS;
        facts_range(facts, "loads", "load", first, first + (long)file.stated_length - 1);
    }
}

static void add_catalog(const struct dos *dos, struct buf *out)
{
    /* DOS prints the number in the address fields. Only where the image lacks it does the VTOC stand in. */
    unsigned volume =
        dos->disk->volume_recorded ? dos->disk->geometry.volume : dos33_vtoc_read(dos)[VTOC_VOLUME];
    buf_printf(out, "DISK VOLUME %03u\n\n", volume);
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        const uint8_t *record = dos33_catalog_slot(dos, slot);
        if (slot_is_live(record)) {
            buf_printf(out, "%c%c %03u ", record[SLOT_TYPE] & TYPE_LOCKED ? '*' : ' ',
                       toupper(dos33_type_of_code(record[SLOT_TYPE])->letter), record[SLOT_COUNT]);
            add_name(out, record + SLOT_NAME);
            buf_add_byte(out, '\n');
        }
    }
}

void dos33_catalog(struct fs *fs, struct buf *out)
{
    size_t start = out->size;
    EACH_VOLUME (dos, fs) {
        if (dos->presence != PRESENT) {
            continue;
        }
        if (fs->has_volumes) {
            buf_printf(out, "%s%u:\n", out->size > start ? "\n" : "", dos->side + 1);
        }
        add_catalog(dos, out);
    }
}
