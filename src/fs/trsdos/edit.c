/* Changing directory entries. */
#include "fs/trsdos/edit.h"

#include <string.h>

#include "fs/trsdos/fpde.h"
#include "fs/trsdos/read.h"
#include "fs/trsdos/store.h"

int trsdos_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    uint8_t *fpde = trsdos_edit_entry(fs->state, trsdos_dec_of(entry), error);

    if (fpde) {
        trsdos_put_attrs(fs->state, fpde, attrs);
    }
    return trsdos_reload(fs, trsdos_dec_of(entry), entry, fpde ? 0 : -EIO);
}

/* Deletes a file, but leaves the granules in `kept` (which may be NULL) marked used. */
static int kill_file(struct fs *fs, unsigned dec, const struct granules *kept, struct error *error)
{
    const struct layout *layout = fs->state;
    struct chain chain;

    trsdos_walk_own(layout, dec, &chain);
    int result = trsdos_update_gat(fs, &chain.granules, kept, error);
    for (unsigned i = 0; i < chain.entries && result == 0; i++) {
        result = trsdos_free_slot(layout, chain.decs[i], layout->dos->kill, error);
    }
    return result;
}

int trsdos_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    return kill_file(fs, trsdos_dec_of(entry), NULL, error);
}

static int put_name(const struct layout *layout, unsigned dec, const struct stored_name *name,
                    struct error *error)
{
    uint8_t *fpde = trsdos_edit_entry(layout, dec, error);
    struct chain chain;

    if (!fpde) {
        return -EIO;
    }
    memcpy(fpde + FPDE_NAME, name->bytes, NAME_SIZE);
    trsdos_flag_if_overlay(layout, dec, fpde);
    trsdos_walk_own(layout, dec, &chain);
    return trsdos_hash_chain(layout, &chain, error);
}

/* Moves an FPDE to a free slot and adds `flags` to it. The new slot's HIT byte is left to the caller. */
static int move_fpde(const struct layout *layout, unsigned from, unsigned to, uint8_t flags,
                     struct error *error)
{
    uint8_t *fpde = trsdos_edit_entry(layout, to, error);
    struct chain chain;

    if (!fpde) {
        return -EIO;
    }
    trsdos_walk_own(layout, from, &chain);
    memcpy(fpde, trsdos_entry(layout, from), layout->dos->design->entry_size);
    fpde[ENTRY_FLAGS] |= flags;
    if (chain.entries > 1) {
        uint8_t *fxde = trsdos_edit_entry(layout, chain.decs[1], error);

        if (!fxde) {
            return -EIO;
        }
        fxde[FXDE_PREVIOUS] = (uint8_t)to;
    }
    return trsdos_free_slot(layout, from, KILL_WIPES, error);
}

/* Gives a file that has just become an overlay a single extent, from `start` on if it can. */
static int settle_overlay(struct fs *fs, unsigned dec, unsigned start, struct error *error)
{
    struct buf bytes = {0};
    struct entry entry;

    trsdos_load_entry(fs, dec, &entry);
    int result = trsdos_read(fs, &entry, CONTENT, &bytes, error);
    if (result == 0) {
        result = trsdos_write_content(fs, dec, buf_span(&bytes), start, error);
    }
    buf_free(&bytes);
    return result;
}

int trsdos_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
                  const struct entry *replaced, struct error *error)
{
    const struct layout *layout = fs->state;
    unsigned from = trsdos_dec_of(entry);
    unsigned to = replaced ? trsdos_dec_of(replaced) : trsdos_free_overlay_slot(layout, name);
    bool over_overlay = replaced && trsdos_is_overlay(layout, to);
    uint8_t flags = over_overlay ? trsdos_entry(layout, to)[ENTRY_FLAGS] & (FLAG_SYSTEM | FLAG_INVISIBLE) : 0;
    unsigned start = over_overlay ? trsdos_first_extent(layout, trsdos_entry(layout, to)).first : 0;
    int result = 0;

    (void)folder;
    if (replaced) {
        struct chain chain;

        trsdos_walk(layout, from, &chain);
        result = kill_file(fs, to, &chain.granules, error);
    }
    if (to == NO_DEC || (replaced && !over_overlay && trsdos_is_overlay(layout, from))) {
        to = from;
    }
    if (result == 0 && to != from) {
        result = move_fpde(layout, from, to, flags, error);
    }
    if (result == 0) {
        result = put_name(layout, to, name, error);
    }
    if (result == 0 && to != from && trsdos_is_overlay(layout, to)) {
        result = settle_overlay(fs, to, start, error);
    }
    return trsdos_reload(fs, to, entry, result);
}

int trsdos_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error)
{
    const struct layout *layout = fs->state;
    unsigned dec = trsdos_dec_of(entry);
    struct chain chain;

    trsdos_walk(layout, dec, &chain);
    for (unsigned i = 0; i < chain.entries; i++) {
        uint8_t *revived = trsdos_edit_entry(layout, chain.decs[i], error);

        if (!revived) {
            return -EIO;
        }
        revived[ENTRY_FLAGS] |= i == 0 ? FLAG_ACTIVE : FLAG_ACTIVE | FLAG_FXDE;
    }
    int result = trsdos_update_gat(fs, NULL, &chain.granules, error);
    return trsdos_reload(fs, dec, entry, result < 0 ? result : put_name(layout, dec, name, error));
}
