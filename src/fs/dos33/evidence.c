/* Weighing a disk. The VTOC and the first catalog sector lie in the same place in both sector orders, so it
 * is the rest of the catalog and the files that tell the right container from the wrong one. */
#include "fs/dos33/evidence.h"

#include "base/bytes.h"
#include "fs/dos33/read.h"
#include "fs/dos33/vtoc.h"

unsigned dos33_evidence_links(const struct dos *dos)
{
    const struct catalog *catalog = &dos->catalog;
    unsigned links = 0;
    for (unsigned i = 1; i < catalog->count; i++) {
        links += catalog->sectors[i] + 1 == catalog->sectors[i - 1];
    }
    return links;
}

bool dos33_evidence_states_geometry(const struct dos *dos)
{
    const uint8_t *vtoc = dos33_vtoc_read(dos);
    return dos33_vtoc_tracks_plausible(vtoc) && vtoc[VTOC_SECTORS] == dos->variant->sectors;
}

unsigned dos33_evidence_constants(const uint8_t *vtoc)
{
    unsigned found = vtoc[VTOC_LIST_PAIRS] == LIST_PAIRS;
    return found + (get_le16(vtoc + VTOC_SECTOR_SIZE) == APPLE_SECTOR_SIZE);
}

static bool length_fits(const struct file *file)
{
    return file->stated_length > 0 && file->stated_length <= file->room &&
           file->room - file->stated_length <= APPLE_SECTOR_SIZE;
}

static bool is_named(const uint8_t *slot)
{
    return !dos33_slot_is_decorated(slot) && slot[SLOT_NAME + NAME_SIZE - 1] == NAME_PADDING;
}

static bool moves_with_order(const struct dos *dos, const struct piece *piece)
{
    unsigned sector = dos_sector(dos, piece->sector);
    return sector != 0 && sector != DOS33_SECTORS - 1;
}

static void add_proved_file(const struct dos *dos, const struct file *file, struct evidence *evidence)
{
    const struct chain *chain = &file->chain;
    evidence->files++;
    evidence->sectors += (unsigned)chain->count;
    for (size_t i = 0; i < chain->count; i++) {
        evidence->marked_free += dos33_vtoc_is_free(dos, chain->pieces[i].sector);
    }
    evidence->order_proved |= moves_with_order(dos, &chain->pieces[0]) ||
                              (length_fits(file) && moves_with_order(dos, &chain->pieces[1]));
}

static void weigh_file(const struct dos *dos, const struct file *file, struct evidence *evidence)
{
    const struct chain *chain = &file->chain;
    evidence->entries++;
    evidence->named += is_named(file->record);
    evidence->broken += chain->breakage != INTACT && !dos33_file_is_decoration(file);

    /* Any sector of zeros passes for the list of an empty file, so those prove nothing. */
    if (chain->breakage != INTACT || chain->span == 0) {
        return;
    }
    bool counted = (uint8_t)chain->count == file->record[SLOT_COUNT];
    evidence->score += 1U + counted + length_fits(file);

    /* A table of small numbers can pass for an entry and its list, but it repeats itself and has no names. */
    if (counted && chain->owned == chain->count && (file->record[SLOT_NAME + NAME_SIZE - 1] & HIGH_BIT)) {
        add_proved_file(dos, file, evidence);
    }
}

struct evidence dos33_evidence_weigh(const struct dos *dos)
{
    struct evidence evidence = {.links = dos33_evidence_links(dos)};
    evidence.score = 1 + evidence.links;
    evidence.order_proved = evidence.links > 1;
    for (unsigned slot = 0; slot < dos->catalog.end; slot++) {
        if (slot_is_live(dos33_catalog_slot(dos, slot))) {
            struct file file;
            dos33_file_load(dos, slot, &file);
            weigh_file(dos, &file, &evidence);
        }
    }
    return evidence;
}
