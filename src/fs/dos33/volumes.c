/* The volumes of a disk, taken together. */
#include "fs/dos33/volumes.h"

#include "fs/dos33/edit.h"
#include "fs/dos33/store.h"
#include "fs/dos33/vtoc.h"

static struct entry entry_of_volume(const struct dos *dos)
{
    struct entry entry = {
        .id = dos->folder,
        .position = dos->side,
        .is_folder = true,
        .damaged = dos->presence == RUINED,
    };
    memset(entry.name.bytes, NAME_PADDING, NAME_SIZE);
    entry.name.bytes[0] = (uint8_t)(('1' + dos->side) | HIGH_BIT);
    return entry;
}

void dos33_list(struct fs *fs, uint32_t folder, bool deleted, struct entries *out)
{
    if (!fs->has_volumes || folder != ROOT_ID) {
        dos33_list_files(dos_in(fs, folder), deleted, out);
        return;
    }
    EACH_VOLUME (dos, fs) {
        if (!deleted && dos->presence != ABSENT) {
            struct entry entry = entry_of_volume(dos);
            entries_add(out, &entry);
        }
    }
}

/* The VTOCs and catalogs are the disk's own, so the folders own nothing. */
void dos33_sectors(struct fs *fs, const struct entry *entry, struct sector_list *out)
{
    if (entry) {
        if (!entry->is_folder) {
            dos33_file_sectors(dos_in(fs, entry->folder), slot_of_id(entry->id), out);
        }
        return;
    }
    EACH_VOLUME (dos, fs) {
        if (dos->presence == PRESENT) {
            sector_list_add(out, dos->vtoc);
        }
        for (unsigned i = 0; i < dos->catalog.count; i++) {
            sector_list_add(out, dos->catalog.sectors[i]);
        }
    }
}

uint32_t dos33_dangling(struct fs *fs, const struct entry *entry)
{
    return entry->is_folder || entry->damaged || entry->size == 0
               ? NO_SECTOR
               : dos33_file_borrowed_list(dos_in(fs, entry->folder), slot_of_id(entry->id));
}

void dos33_space(struct fs *fs, uint32_t folder, struct space *space)
{
    *space = (struct space){0};
    EACH_VOLUME (dos, fs) {
        if (folder == ROOT_ID || folder == dos->folder) {
            const struct space *own = dos33_vtoc_space(dos);
            space->total_units += own->total_units;
            space->free_units += own->free_units;
            space->stated_units += own->stated_units;
            space->total_slots += own->total_slots;
            space->free_slots += own->free_slots;
            space->hazard = folder == dos->folder ? dos->hazard : NULL;
        }
    }
}

/* To the other volume a file goes as its whole sectors, so that what lies past its length goes too. */
int dos33_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                 const struct entry *replaced, struct error *error)
{
    if (folder == entry->folder) {
        return dos33_edit_name(dos_in(fs, folder), entry, name, replaced, error);
    }
    struct buf bytes = {0};
    int status = dos33_read(fs, entry, RAW, &bytes, error);
    status = status < 0 ? status : dos33_remove(fs, entry, error);
    if (status == 0) {
        entry->id = replaced ? replaced->id : ROOT_ID;
        entry->folder = folder;
        entry->name = *name;
        status = dos33_store(fs, entry, RAW, buf_span(&bytes), error);
    }
    buf_free(&bytes);
    return status;
}
