#include "fs/hybrid.h"

#include <stdlib.h>

#include "fs/common/neighbour.h"

/* Marks what an entry of the neighbour owns, or with NULL its structures do. A file that lies over our own
 * structures is how the neighbour keeps our room, and so is not its data. */
static void note_owned(struct shares *shares, struct fs *other, const struct entry *entry, const bool *ours)
{
    struct sector_list list = fs_sectors(other, entry);
    bool keeps_our_room = false;

    for (size_t i = 0; i < list.count; i++) {
        keeps_our_room |= entry && !entry->is_folder && ours[list.items[i]];
    }
    for (size_t i = 0; i < list.count && !keeps_our_room; i++) {
        shares->of[list.items[i]] = SHARE_OWNED;
    }
    free(list.items);
}

void hybrid_note(struct fs *fs, struct fs *other)
{
    uint32_t sectors = fs->disk->geometry.sectors;
    struct shares *shares = mem_alloc(1, sizeof *shares + sectors);
    struct sector_list structures = fs_sectors(fs, NULL);
    bool *ours = mem_alloc(sectors, sizeof *ours);
    struct entries all = {0};
    bool keeps_off = true;

    fs_count_claims(other);
    for (size_t i = 0; i < structures.count; i++) {
        ours[structures.items[i]] = true;
        keeps_off &= other->backend->allocation(other, structures.items[i]) != ALLOCATION_FREE;
    }
    /* A neighbour that calls even our directory free does not say where its own room ends. */
    for (uint32_t sector = 0; sector < sectors && keeps_off; sector++) {
        shares->of[sector] =
            other->backend->allocation(other, sector) == ALLOCATION_FREE ? SHARE_SPARE : SHARE_NONE;
    }
    note_owned(shares, other, NULL, ours);
    fs_list_all(other, &all);
    for (size_t i = 0; i < all.count; i++) {
        note_owned(shares, other, &all.items[i], ours);
    }
    shares->type = other->type;
    fs->neighbour = other->backend->hybrid_name;
    fs->shares = shares;
    shares->checksum = neighbour_checksum(fs);
    free(all.items);
    free(ours);
    free(structures.items);
}

void hybrid_check(struct fs *fs, struct report *report)
{
    uint32_t exposed = NO_SECTOR;

    if (!fs->neighbour) {
        return;
    }
    report_note(report, "second-system", ROOT_ID, NO_SECTOR,
                "this is also %s%s%s, so sectors that no file owns here are never freed", fs->neighbour,
                fs->shares ? ", which opens with the type " : "", fs->shares ? fs->shares->type->name : "");
    for (uint32_t sector = fs->disk->geometry.sectors; sector-- > 0;) {
        if (fs_share(fs, sector) == SHARE_OWNED && fs->backend->allocation(fs, sector) == ALLOCATION_FREE) {
            exposed = sector;
        }
    }
    if (exposed != NO_SECTOR) {
        report_note(
            report, "second-system-exposed", ROOT_ID, exposed,
            "the other file system uses space that this one calls free; flopfs keeps off it, but %s will not",
            fs->type->title);
    }
}
