/* Reading files. */
#include "fs/dos33/read.h"

#include "fs/common/fields.h"
#include "fs/dos33/vtoc.h"

void dos33_file_load(const struct dos *dos, unsigned slot, struct file *file)
{
    const uint8_t *record = dos33_catalog_slot(dos, slot);
    file->slot = slot;
    memcpy(file->record, record, SLOT_SIZE);
    file->type = dos33_type_of_code(record[SLOT_TYPE]);
    dos33_chain_load(dos, record, &file->chain);

    size_t header = file->type->header_size;
    file->stated_length = header ? get_le16(dos33_chain_head(dos, &file->chain) + header - LENGTH_SIZE) : 0;
    file->room = file->chain.span ? file->chain.span * APPLE_SECTOR_SIZE - header : 0;
}

/* A random-access file has zeros between its records, so text ends only at its last byte that is not zero. */
static size_t text_size(const struct dos *dos, const struct chain *chain)
{
    for (size_t i = chain->count; i-- > 0;) {
        const struct piece *piece = &chain->pieces[i];
        const uint8_t *bytes = piece->is_list ? NULL : disk_salvage(dos->disk, piece->sector);
        size_t used = bytes ? field_length(bytes, APPLE_SECTOR_SIZE, 0) : 0;
        if (used > 0) {
            return (size_t)piece->place * APPLE_SECTOR_SIZE + used;
        }
    }
    return 0;
}

size_t dos33_file_size(const struct dos *dos, const struct file *file)
{
    if (file->type->code == TYPE_TEXT) {
        return text_size(dos, &file->chain);
    }
    return file->type->header_size ? MIN(file->stated_length, file->room) : file->room;
}

bool dos33_file_is_decoration(const struct file *file)
{
    return dos33_slot_is_decorated(file->record) && !dos33_chain_has_data(&file->chain);
}

static struct entry entry_of(const struct dos *dos, const struct file *file)
{
    struct entry entry = {
        .id = id_of_slot(dos, file->slot),
        .folder = dos->folder,
        .position = file->slot,
        .size = (uint32_t)dos33_file_size(dos, file),
        .units = (uint32_t)file->chain.owned,
        .attrs = dos33_attrs_make(file->record[SLOT_TYPE], get_le16(dos33_chain_head(dos, &file->chain))),
        .damaged = file->chain.breakage != INTACT,
        .deleted = !slot_is_live(file->record),
    };
    memcpy(entry.name.bytes, file->record + SLOT_NAME, NAME_SIZE);
    if (entry.deleted) {
        entry.name.bytes[SLOT_DELETED_TRACK - SLOT_NAME] = NAME_PADDING;
    }
    return entry;
}

void dos33_file_entry(const struct dos *dos, unsigned slot, struct entry *entry)
{
    struct file file;
    dos33_file_load(dos, slot, &file);
    *entry = entry_of(dos, &file);
}

/* Whether a deleted file's sectors are all free, and as many as its entry says. If they are not, its list
 * has been used again since. CATALOG shows only the low byte of the count, so the other is often junk. */
static bool is_undisturbed(struct dos *dos, const struct file *file)
{
    const struct chain *chain = &file->chain;
    if (chain->breakage != INTACT || (uint8_t)chain->count != file->record[SLOT_COUNT]) {
        return false;
    }
    for (size_t i = 0; i < chain->count; i++) {
        const struct piece *piece = &chain->pieces[i];
        if (piece->tenure != OWNED || !dos33_vtoc_is_free(dos, piece->sector) ||
            dos->fs->claims[piece->sector]) {
            return false;
        }
    }
    return true;
}

/* Marks the lists of the deleted files that seem whole. They have overwritten any data that was there. */
static void find_deleted_lists(struct dos *dos, bool *is_list)
{
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        if (slot_is_live(dos33_catalog_slot(dos, slot))) {
            continue;
        }
        struct file file;
        dos33_file_load(dos, slot, &file);
        bool whole = file.chain.span > 0 && is_undisturbed(dos, &file);
        for (size_t i = 0; whole && i < file.chain.count; i++) {
            is_list[file.chain.pieces[i].sector] |= file.chain.pieces[i].is_list;
        }
    }
}

static bool has_data_among(const struct chain *chain, const bool *sectors)
{
    for (size_t i = 0; i < chain->count; i++) {
        if (!chain->pieces[i].is_list && sectors[chain->pieces[i].sector]) {
            return true;
        }
    }
    return false;
}

void dos33_list_files(struct dos *dos, bool deleted, struct entries *out)
{
    bool deleted_lists[MAX_INDEX] = {false};
    if (deleted) {
        find_deleted_lists(dos, deleted_lists);
    }
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        if (slot_is_live(dos33_catalog_slot(dos, slot)) == deleted) {
            continue;
        }
        struct file file;
        dos33_file_load(dos, slot, &file);
        struct entry entry = entry_of(dos, &file);
        if (deleted) {
            entry.damaged = !is_undisturbed(dos, &file) || has_data_among(&file.chain, deleted_lists);
        }
        entries_add(out, &entry);
    }
}

/* Appends `size` bytes of the file's data sectors from `start` on, with zeros for what is not there. */
static void copy_out(const struct dos *dos, const struct chain *chain, size_t start, size_t size,
                     struct buf *out)
{
    uint8_t *to = buf_extend(out, size);
    for (size_t i = 0; i < chain->count; i++) {
        const struct piece *piece = &chain->pieces[i];
        size_t position = (size_t)piece->place * APPLE_SECTOR_SIZE;
        size_t first = MAX(position, start);
        size_t end = MIN(position + APPLE_SECTOR_SIZE, start + size);
        const uint8_t *bytes = !piece->is_list && first < end ? disk_salvage(dos->disk, piece->sector) : NULL;
        if (bytes) {
            memcpy(to + (first - start), bytes + (first - position), end - first);
        }
    }
}

int dos33_read(struct fs *fs, const struct entry *entry, enum extent extent, struct buf *out,
               struct error *error)
{
    const struct dos *dos = dos_in(fs, entry->folder);
    struct file file;
    dos33_file_load(dos, slot_of_id(entry->id), &file);
    const struct chain *chain = &file.chain;
    if (extent == RAW) {
        copy_out(dos, chain, 0, chain->span * APPLE_SECTOR_SIZE, out);
    } else {
        copy_out(dos, chain, file.type->header_size, dos33_file_size(dos, &file), out);
    }

    if (chain->breakage == INTACT) {
        return entry->deleted && entry->damaged
                   ? fail(error, EIO, "its sectors have been used again since it was deleted")
                   : 0;
    }
    if (chain->broken_at == NO_SECTOR) {
        return fail(error, EIO, "its catalog entry %s", dos33_breakage_text(chain->breakage));
    }
    return fail(error, EIO, "the file %s (see %s)", dos33_breakage_text(chain->breakage),
                disk_sector_name(fs->disk, chain->broken_at).text);
}

/* Loaders hide the rest of a program in whole sectors past the stated length. SAVE and BSAVE write one byte
 * more than they state, so a sector with only that byte in it hides nothing. */
size_t dos33_surplus(struct fs *fs, const struct entry *entry)
{
    const struct dos *dos = dos_in(fs, entry->folder);
    struct file file;
    dos33_file_load(dos, slot_of_id(entry->id), &file);
    size_t end = file.type->header_size + file.stated_length;
    size_t slack_end = MAX(pieces(end, APPLE_SECTOR_SIZE) * APPLE_SECTOR_SIZE, end + 1);
    bool hides = file.type->header_size > 0 && text_size(dos, &file.chain) > slack_end;
    return hides ? file.room - file.stated_length : 0;
}

uint32_t dos33_file_borrowed_list(const struct dos *dos, unsigned slot)
{
    struct chain chain;
    dos33_chain_load(dos, dos33_catalog_slot(dos, slot), &chain);
    for (size_t i = 0; i < chain.count; i++) {
        if (chain.pieces[i].is_list && chain.pieces[i].tenure == BORROWED &&
            dos33_catalog_holds(dos, chain.pieces[i].sector)) {
            return chain.pieces[i].sector;
        }
    }
    return NO_SECTOR;
}

void dos33_file_sectors(const struct dos *dos, unsigned slot, struct sector_list *out)
{
    struct chain chain;
    dos33_chain_load(dos, dos33_catalog_slot(dos, slot), &chain);
    for (size_t i = 0; i < chain.count; i++) {
        if (chain.pieces[i].tenure != BORROWED) {
            sector_list_add(out, chain.pieces[i].sector);
        }
    }
}
