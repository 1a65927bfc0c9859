/* Who owns each sector: counted once from the files themselves, then kept true through every change. */
#include "fs/common/claims.h"

#include <stdlib.h>

#include "fs/common/neighbour.h"

void entries_add(struct entries *entries, const struct entry *entry)
{
    entries->items = mem_grow(entries->items, entries->count, sizeof *entries->items);
    entries->items[entries->count++] = *entry;
}

void sector_list_add(struct sector_list *list, uint32_t sector)
{
    list->items = mem_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = sector;
}

struct sector_list fs_sectors(struct fs *fs, const struct entry *entry)
{
    struct sector_list list = {0};
    size_t kept = 0;

    fs->backend->sectors(fs, entry, &list);
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i] < fs->disk->geometry.sectors) {
            list.items[kept++] = list.items[i];
        }
    }
    list.count = kept;
    return list;
}

/* Marks the sectors of a directory, and says whether all were new. */
static bool visit(struct fs *fs, const struct entry *folder, bool *visited)
{
    struct sector_list list = fs_sectors(fs, folder);
    bool fresh = true;

    for (size_t i = 0; i < list.count && fresh; i++) {
        fresh = !visited[list.items[i]];
    }
    for (size_t i = 0; i < list.count && fresh; i++) {
        visited[list.items[i]] = true;
    }
    free(list.items);
    return fresh;
}

static void list_tree(struct fs *fs, uint32_t folder, unsigned depth, bool *visited, struct entries *out)
{
    size_t start = out->count;

    fs->backend->list(fs, folder, false, out);
    for (size_t i = start, end = out->count; visited && i < end; i++) {
        struct entry *entry = &out->items[i];

        if (entry->is_folder && !entry->damaged) {
            entry->damaged = depth >= FOLDER_MAX_DEPTH || !visit(fs, entry, visited);
            if (!entry->damaged) {
                list_tree(fs, entry->id, depth + 1, visited, out);
            }
        }
    }
}

static void list_afresh(struct fs *fs, struct entries *out)
{
    bool *visited = NULL;

    if (fs->has_folders) {
        visited = mem_alloc(fs->disk->geometry.sectors, sizeof *visited);
        visit(fs, NULL, visited);
    }
    list_tree(fs, ROOT_ID, 0, visited, out);
    free(visited);
}

/* Opening, counting the claims and checking each ask, and listing can mean walking every chain. */
void fs_list_all(struct fs *fs, struct entries *out)
{
    if (fs->disk->edited) {
        list_afresh(fs, out);
        return;
    }
    if (!fs->listed) {
        fs->listed = mem_alloc(1, sizeof *fs->listed);
        list_afresh(fs, fs->listed);
    }
    for (size_t i = 0; i < fs->listed->count; i++) {
        entries_add(out, &fs->listed->items[i]);
    }
}

static void adjust(uint32_t *entries, bool more)
{
    *entries = more ? *entries + 1 : *entries - (*entries > 0);
}

static void count_dangling(struct fs *fs, const struct entry *entry, bool more)
{
    uint32_t sectors = fs->disk->geometry.sectors;
    uint32_t sector = entry && fs->backend->dangling ? fs->backend->dangling(fs, entry) : NO_SECTOR;

    if (sector < sectors) {
        fs->dangling = fs->dangling ? fs->dangling : mem_alloc(sectors, sizeof *fs->dangling);
        adjust(&fs->dangling[sector], more);
    }
}

/* Counts the entry as an owner of its sectors, or no longer as one. */
static void claim(struct fs *fs, const struct entry *entry, bool owns)
{
    struct sector_list list = fs_sectors(fs, entry);

    for (size_t i = 0; i < list.count; i++) {
        adjust(&fs->claims[list.items[i]], owns);
    }
    count_dangling(fs, entry, owns);
    free(list.items);
}

void fs_count_claims(struct fs *fs)
{
    struct entries all = {0};

    if (fs->claims) {
        return;
    }
    fs_list_all(fs, &all);
    fs->claims = mem_alloc(fs->disk->geometry.sectors, sizeof *fs->claims);
    fs->writable = mem_alloc(fs->disk->geometry.sectors, sizeof *fs->writable);
    claim(fs, NULL, true);
    for (size_t i = 0; i < all.count; i++) {
        claim(fs, &all.items[i], true);
    }
    free(all.items);
}

/* Free space is counted after every change, and a sector that can be written stays so. */
static bool is_writable(struct fs *fs, uint32_t sector)
{
    if (!fs->writable[sector]) {
        enum sector_state state = disk_inspect(fs->disk, sector).state;

        fs->writable[sector] = state == SECTOR_GOOD || state == SECTOR_UNWRITTEN;
    }
    return fs->writable[sector];
}

bool fs_allocatable(struct fs *fs, uint32_t sector)
{
    return sector < fs->disk->geometry.sectors && is_writable(fs, sector) && fs->claims[sector] == 0 &&
           !(fs->dangling && fs->dangling[sector] > 0) && fs_share(fs, sector) == SHARE_NONE;
}

/* How many of the entry's sectors have several owners, or else how many have it alone. */
static size_t count_owned(struct fs *fs, const struct entry *entry, bool shared)
{
    fs_count_claims(fs);
    struct sector_list list = fs_sectors(fs, entry);
    size_t count = 0;

    for (size_t i = 0; i < list.count; i++) {
        count += (fs->claims[list.items[i]] > 1) == shared;
    }
    free(list.items);
    return count;
}

uint32_t fs_units_held(struct fs *fs, const struct entry *entry)
{
    return (uint32_t)(count_owned(fs, entry, false) / fs->unit_sectors);
}

bool fs_is_shared(struct fs *fs, const struct entry *entry)
{
    return count_owned(fs, entry, true) > 0;
}

void fs_list_deleted(struct fs *fs, uint32_t folder, struct entries *out)
{
    fs_count_claims(fs);
    fs->backend->list(fs, folder, true, out);
}

void fs_space(struct fs *fs, uint32_t folder, struct space *space)
{
    fs_count_claims(fs);
    fs->backend->space(fs, folder, space);
}

/* Ends a change that has left `entry` on the disk. After a failure the claims no longer matter. */
static int settle(struct fs *fs, const struct entry *entry, int result, struct error *error)
{
    if (result != 0) {
        return result;
    }
    claim(fs, entry, true);
    return neighbour_check_unharmed(fs, error);
}

int fs_store(struct fs *fs, struct entry *entry, enum extent extent, struct span bytes, struct error *error)
{
    int result = neighbour_check_apart(fs, entry->id != ROOT_ID ? entry : NULL, error);

    if (result < 0) {
        return result;
    }
    fs_count_claims(fs);
    if (entry->id != ROOT_ID) {
        claim(fs, entry, false);
    }
    return settle(fs, entry, fs->backend->store(fs, entry, extent, bytes, error), error);
}

int fs_rename(struct fs *fs, struct entry *entry, uint32_t folder, const struct stored_name *name,
              const struct entry *replaced, struct error *error)
{
    int result = neighbour_check_apart(fs, replaced, error);

    if (result < 0) {
        return result;
    }
    fs_count_claims(fs);
    claim(fs, entry, false);
    if (replaced) {
        claim(fs, replaced, false);
    }
    return settle(fs, entry, fs->backend->rename(fs, entry, folder, name, replaced, error), error);
}

int fs_remove(struct fs *fs, const struct entry *entry, struct error *error)
{
    int result = neighbour_check_apart(fs, entry, error);

    if (result < 0) {
        return result;
    }
    fs_count_claims(fs);
    claim(fs, entry, false);
    result = fs->backend->remove(fs, entry, error);
    return result < 0 ? result : neighbour_check_unharmed(fs, error);
}

int fs_undelete(struct fs *fs, struct entry *entry, const struct stored_name *name, struct error *error)
{
    fs_count_claims(fs);
    return settle(fs, entry, fs->backend->undelete(fs, entry, name, error), error);
}

int fs_make_folder(struct fs *fs, struct entry *entry, struct error *error)
{
    fs_count_claims(fs);
    return settle(fs, entry, fs->backend->make_folder(fs, entry, error), error);
}

int fs_set_attrs(struct fs *fs, struct entry *entry, const struct attrs *attrs, struct error *error)
{
    struct buf content = {0};

    fs_count_claims(fs);
    int result = fs->backend->set_attrs(fs, entry, attrs, error);
    if (result > 0) {
        result = fs->backend->read(fs, entry, CONTENT, &content, error);
        if (result == 0) {
            entry->attrs = *attrs;
            result = fs_store(fs, entry, CONTENT, buf_span(&content), error);
        }
    }
    buf_free(&content);
    return result < 0 ? result : neighbour_check_unharmed(fs, error);
}
