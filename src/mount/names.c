/* Requests about names: looking up, listing, making folders and links, and deleting. */
#include <stdlib.h>
#include <string.h>

#include "mount/cache.h"
#include "mount/lifetime.h"
#include "mount/listing.h"
#include "mount/litter.h"
#include "mount/operations.h"
#include "mount/prefetch.h"
#include "mount/reply.h"
#include "mount/search.h"
#include "mount/sorting.h"
#include "mount/spoken.h"
#include "mount/status.h"

enum {
    DOT_ENTRIES = 2 /* "." and ".." come before a folder's own */
};

static int find(struct mount *mount, struct inode *folder, const char *name, struct inode **inode)
{
    struct node_status status;
    struct place *place;
    struct node *node;

    if (inode_is_outside(folder)) {
        int result = place_lookup(mount, folder->place, name, &place);

        *inode = result == 0 ? place->inode : NULL;
        return result;
    }
    int result = inode_node(mount, folder, false, &node);
    result = result < 0 ? result : node_lookup(node, name, &node);
    *inode = result == -ENOENT && mount->litter_files > 0 ? litter_find(folder, name) : NULL;
    if (*inode) {
        return 0;
    }
    if (result < 0) {
        return result;
    }
    if (node_view(node) == VIEW_DELETED) {
        node_status(node, &status);
        if (status.damaged) {
            return -ENOENT;
        }
    }
    *inode = inode_for_node(folder, node);
    return 0;
}

static void on_lookup(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *folder = inode_of(mount, parent);
    struct inode *inode;
    int result = find(mount, folder, name, &inode);

    if (result == 0) {
        spoken_note(request, inode, name);
        reply_entry(request, folder, name, inode);
    } else if (result == -ENOENT) {
        cache_settle(mount);
        fuse_reply_entry(
            request, &(struct fuse_entry_param){.entry_timeout = cache_name_time(mount, folder, name, NULL)});
    } else {
        reply_result(request, result);
    }
}

static void on_forget(fuse_req_t request, fuse_ino_t id, uint64_t lookups)
{
    struct mount *mount = fuse_req_userdata(request);

    inode_forget(mount, inode_of(mount, id), lookups);
    fuse_reply_none(request);
}

static void on_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    const struct mount *mount = fuse_req_userdata(request);

    (void)id;
    if (mount->lists_unseen) {
        fuse_reply_err(request, ENOSYS);
    } else {
        fuse_reply_open(request, info);
    }
}

/* One reply's worth of a listing. */
struct page {
    fuse_req_t request;
    struct mount *mount;
    struct inode *folder;
    char *bytes;
    size_t size;
    size_t used;
};

static bool has_room(const struct page *page, const char *name)
{
    return fuse_add_direntry_plus(page->request, NULL, 0, name, NULL, 0) <= page->size - page->used;
}

static void append(struct page *page, const char *name, const struct fuse_entry_param *entry, uint64_t next)
{
    page->used += fuse_add_direntry_plus(page->request, page->bytes + page->used, page->size - page->used,
                                         name, entry, (off_t)next);
}

static void add_inode(struct page *page, const char *name, struct inode *inode, uint64_t cursor)
{
    struct fuse_entry_param entry;

    if (entry_fill(page->mount, page->folder, name, inode, &entry) == 0) {
        append(page, name, &entry, cursor + DOT_ENTRIES);
    }
}

static void list_places(struct page *page, size_t cursor)
{
    struct place *folder = page->folder->place;
    struct place *place;
    size_t foreseen = cursor + 1;

    for (const char *name; (name = listing_name(page->mount, folder, cursor++)) && has_room(page, name);) {
        place_foresee(page->mount, folder, cursor, &foreseen);
        if (place_lookup(page->mount, folder, name, &place) == 0) {
            add_inode(page, name, place->inode, cursor);
        }
    }
    if (folder->unsettled && page->used == 0) {
        folder->unsettled = false;
        cache_drop_later(page->mount, page->folder);
    }
}

static int list_nodes(struct page *page, uint64_t cursor)
{
    struct node_status status;
    struct node *folder;
    int result = inode_node(page->mount, page->folder, false, &folder);

    if (result < 0) {
        /* One unreadable image must not fail a walk through thousands. */
        return result == -EIO ? 0 : result;
    }
    node_status(folder, &status);
    if (status.damaged || (volume_trouble(node_volume(folder)) && !page->mount->collection)) {
        return -EIO;
    }
    for (struct node *node; (node = node_next(folder, &cursor, false)) && has_room(page, node_name(node));) {
        add_inode(page, node_name(node), inode_for_node(page->folder, node), cursor);
    }
    return 0;
}

static void on_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                           struct fuse_file_info *info)
{
    struct mount *mount = fuse_req_userdata(request);
    struct page page = {request, mount, inode_of(mount, id), mem_resize(NULL, size), size, 0};
    uint64_t cursor = (uint64_t)offset;
    int result = 0;

    (void)info;
    for (; cursor < DOT_ENTRIES; cursor++) {
        const struct inode *named = cursor == 1 && page.folder->parent ? page.folder->parent : page.folder;

        append(&page, cursor == 0 ? "." : "..",
               &(struct fuse_entry_param){.attr = {.st_ino = inode_number(mount, named), .st_mode = S_IFDIR}},
               cursor + 1);
    }
    if (inode_is_outside(page.folder)) {
        list_places(&page, (size_t)cursor - DOT_ENTRIES);
    } else {
        result = list_nodes(&page, cursor - DOT_ENTRIES);
    }
    cache_settle(mount);
    page.folder->listed = true;
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else if (page.used > 0 || !prefetch_before(request, page.folder)) {
        fuse_reply_buf(request, page.bytes, page.used);
    }
    free(page.bytes);
}

static int make_node(struct inode *folder, const char *name, mode_t mode, struct inode **inode)
{
    struct node *node = folder->node;
    int result = 0;

    if (S_ISDIR(mode)) {
        result = sorting_check_folder(node, name);
        result = result < 0 ? result : node_make_folder(node, name, &node);
    } else if (S_ISREG(mode)) {
        result = node_make_file(node, name, !(mode & S_IWUSR), &node);
    } else {
        result = volume_refuse(node_volume(node), EPERM,
                               S_ISLNK(mode) ? "the disk cannot hold links"
                                             : "the disk cannot hold devices, pipes or sockets");
    }
    *inode = result == 0 ? inode_for_node(folder, node) : NULL;
    return result;
}

/* `text` is what a symbolic link holds, and empty for the rest. */
static void make(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode, const char *text)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *folder = inode_of(mount, parent);
    struct inode *inode = NULL;
    struct node *node;
    int result = inode_node_for(request, folder, &node);

    if (result == 0 && (S_ISREG(mode) || S_ISLNK(mode)) && sorting_is_litter(node, name, strlen(text))) {
        result = sorting_make_litter(mount, folder, name, mode, span_of_text(text), &inode);
    } else if (result == 0) {
        result = make_node(folder, name, mode, &inode);
    }
    if (result < 0) {
        reply_outcome(request, folder, name, result);
        return;
    }
    cache_name_dropped(mount, folder, name, NULL);
    reply_entry(request, folder, name, inode);
}

static void on_mkdir(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode)
{
    make(request, parent, name, mode | S_IFDIR, "");
}

static void on_mknod(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode, dev_t device)
{
    (void)device;
    make(request, parent, name, mode, "");
}

static void on_remove(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    struct mount *mount = fuse_req_userdata(request);
    struct inode *folder = inode_of(mount, parent);
    struct inode *litter;
    struct node *node;
    int result = sorting_find(request, folder, name, &node, &litter);

    sorting_delete(mount, litter);
    result = node ? node_unlink(node, name) : result;
    if (result == 0 && node) {
        cache_name_removed(mount, folder, name, node_owner(node));
        sorting_delete_all(mount, node_owner(node));
    }
    reply_outcome(request, folder, name, result);
}

static void on_link(fuse_req_t request, fuse_ino_t id, fuse_ino_t parent, const char *name)
{
    (void)id;
    reply_refusal(request, inode_of(fuse_req_userdata(request), parent), name, -EPERM,
                  "the disk cannot hold links");
}

static void on_symlink(fuse_req_t request, const char *target, fuse_ino_t parent, const char *name)
{
    make(request, parent, name, S_IFLNK | 0777, target);
}

static void on_readlink(fuse_req_t request, fuse_ino_t id)
{
    struct litter *litter = inode_of(fuse_req_userdata(request), id)->litter;

    if (litter) {
        fuse_reply_readlink(request, buf_text(&litter->bytes));
    } else {
        reply_result(request, -EINVAL);
    }
}

void name_operations(struct fuse_lowlevel_ops *operations)
{
    operations->lookup = on_lookup;
    operations->forget = on_forget;
    operations->opendir = on_opendir;
    operations->readdirplus = on_readdirplus;
    operations->mkdir = on_mkdir;
    operations->mknod = on_mknod;
    operations->unlink = on_remove;
    operations->rmdir = on_remove;
    operations->link = on_link;
    operations->symlink = on_symlink;
    operations->readlink = on_readlink;
}
