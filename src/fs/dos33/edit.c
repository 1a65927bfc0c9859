/* Changing catalog entries. */
#include "fs/dos33/edit.h"

#include "base/bytes.h"
#include "fs/common/claims.h"
#include "fs/dos33/vtoc.h"

int dos33_edit_slot(struct dos *dos, unsigned slot, uint8_t **record, struct error *error)
{
    int status = dos33_writable(dos, error);
    if (status < 0) {
        return status;
    }
    *record = dos33_catalog_edit(dos, slot);
    if (!*record) {
        return fail(error, EIO, "the catalog is damaged at %s",
                    disk_sector_name(dos->disk, dos33_catalog_sector_of(dos, slot)).text);
    }
    return 0;
}

int dos33_edit_mark(struct dos *dos, uint32_t sector, bool used, struct error *error)
{
    return dos33_vtoc_mark(dos, sector, used) < 0 ? fail(error, EIO, "the VTOC is damaged") : 0;
}

int dos33_edit_release(struct dos *dos, const struct chain *chain, const struct chain *spared,
                       struct error *error)
{
    bool is_spared[MAX_INDEX] = {false};
    for (size_t i = 0; spared && i < spared->count; i++) {
        is_spared[spared->pieces[i].sector] = true;
    }
    int status = 0;
    for (size_t i = 0; i < chain->count && status == 0; i++) {
        const struct piece *piece = &chain->pieces[i];
        if (piece->tenure == OWNED && dos->fs->claims[piece->sector] == 0 && !is_spared[piece->sector]) {
            status = dos33_edit_mark(dos, piece->sector, false, error);
        }
    }
    return status;
}

/* False if the file has no first sector that is its alone. */
static bool write_address(struct dos *dos, const struct chain *chain, uint16_t address)
{
    const struct piece *first = &chain->pieces[1];
    if (chain->count < 2 || first->place != 0 || first->tenure != OWNED) {
        return false;
    }
    fs_count_claims(dos->fs);
    uint8_t *header = dos->fs->claims[first->sector] == 1 ? disk_edit(dos->fs->disk, first->sector) : NULL;
    if (header) {
        put_le16(header, address);
    }
    return header != NULL;
}

int dos33_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    struct dos *dos = dos_in(fs, entry->folder);
    if (entry->is_folder) {
        return fail(error, EPERM, "a volume has no lock and no type");
    }
    struct file file;
    dos33_file_load(dos, slot_of_id(entry->id), &file);
    const struct file_type *type = dos33_type_of(attrs);
    if (type->header_size != file.type->header_size) {
        return 1;
    }
    bool moves = type->code == TYPE_BINARY &&
                 dos33_attrs_address(attrs) != get_le16(dos33_chain_head(dos, &file.chain));
    if (moves && !write_address(dos, &file.chain, dos33_attrs_address(attrs))) {
        return 1;
    }

    uint8_t *record = NULL;
    int status = dos33_edit_slot(dos, file.slot, &record, error);
    if (status == 0) {
        record[SLOT_TYPE] = dos33_attrs_type_byte(attrs);
        dos33_file_entry(dos, file.slot, entry);
    }
    return status;
}

/* Deletes the file in a slot, whose bytes it leaves in *record. */
static int delete_file(struct dos *dos, unsigned slot, const struct chain *spared, uint8_t **record,
                       struct error *error)
{
    struct file file;
    dos33_file_load(dos, slot, &file);
    int status = dos33_edit_slot(dos, slot, record, error);
    if (status < 0) {
        return status;
    }
    dos33_slot_delete(*record);
    /* Undeleting goes by the count, so a wrong one would lose a sound file for good. */
    if (file.chain.breakage == INTACT) {
        (*record)[SLOT_COUNT] = (uint8_t)file.chain.count;
    }
    return dos33_edit_release(dos, &file.chain, spared, error);
}

int dos33_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    uint8_t *record = NULL;
    return delete_file(dos_in(fs, entry->folder), slot_of_id(entry->id), NULL, &record, error);
}

/* The two entries change places, so that the one that is replaced can still be undeleted. */
static int take_place(struct dos *dos, uint8_t *record, unsigned slot, struct error *error)
{
    struct chain own;
    dos33_chain_load(dos, record, &own);
    uint8_t *other = NULL;
    int status = delete_file(dos, slot, &own, &other, error);
    if (status == 0) {
        uint8_t deleted[SLOT_SIZE];
        memcpy(deleted, other, SLOT_SIZE);
        memcpy(other, record, SLOT_SIZE);
        memcpy(record, deleted, SLOT_SIZE);
    }
    return status;
}

int dos33_edit_name(struct dos *dos, struct entry *entry, const struct stored_name *name,
                    const struct entry *replaced, struct error *error)
{
    unsigned slot = slot_of_id(entry->id);
    uint8_t *record = NULL;
    int status = dos33_edit_slot(dos, slot, &record, error);
    if (status < 0) {
        return status;
    }
    memcpy(record + SLOT_NAME, name->bytes, NAME_SIZE);
    if (replaced) {
        slot = slot_of_id(replaced->id);
        status = take_place(dos, record, slot, error);
    }
    if (status == 0) {
        dos33_file_entry(dos, slot, entry);
    }
    return status;
}

int dos33_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error)
{
    struct dos *dos = dos_in(fs, entry->folder);
    struct file file;
    dos33_file_load(dos, slot_of_id(entry->id), &file);
    uint8_t *record = NULL;
    int status = dos33_edit_slot(dos, file.slot, &record, error);
    for (size_t i = 0; i < file.chain.count && status == 0; i++) {
        status = dos33_edit_mark(dos, file.chain.pieces[i].sector, true, error);
    }
    if (status == 0) {
        record[SLOT_LIST] = record[SLOT_DELETED_TRACK];
        memcpy(record + SLOT_NAME, name->bytes, NAME_SIZE);
        dos33_file_entry(dos, file.slot, entry);
    }
    return status;
}
