#include "mount/litter.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Vim tries whether it may create files by making an empty one of this name. */
static const char PROBE[] = "4913";

/* Case counts, since THUMBS.DB is a name that a disk can have. */
static const char *const LITTER[] = {
    /* The swap and lock files of vim, nano, Kate, Emacs and LibreOffice. A row of '#' is catalog art. */
    ".*.sw[a-z]", ".sw[a-z]", ".*.swpx", ".swpx", ".*.kate-swp", ".#?*", "#[!#]#", "#[!#]*[!#]#", ".~lock.*#",

    /* What desktops leave. */
    ".DS_Store", "._?*", ".directory", ".directory.lock", "[Tt]humbs.db", "[Dd]esktop.ini", NULL};

static const char *const TRASH[] = {".Trash",       ".Trash-[0-9]*", ".Trashes",
                                    "$RECYCLE.BIN", "$Recycle.Bin",  NULL};

static bool matches(const char *const *patterns, const char *name)
{
    while (*patterns && fnmatch(*patterns, name, 0) != 0) {
        patterns++;
    }
    return *patterns != NULL;
}

static bool is_own_name(const char *name, uint64_t size)
{
    return matches(LITTER, name) || (size == 0 && strcmp(name, PROBE) == 0);
}

/* rsync writes both NAME and .NAME as .NAME.Ab12Cd. */
static bool is_passing_name(const char *name, uint64_t size)
{
    char stem[NAME_MAX + 1];

    if (fnmatch(".?*.??????", name, 0) != 0) {
        return false;
    }
    snprintf(stem, sizeof stem, "%.*s", (int)(strrchr(name, '.') - name), name);
    return is_own_name(stem, size) || is_own_name(stem + 1, size);
}

bool litter_takes(const char *name, uint64_t size)
{
    /* This runs for every new file, so most are told at a glance. */
    if (!strchr(".#4TtDd", name[0])) {
        return false;
    }
    return is_own_name(name, size) || is_passing_name(name, size);
}

bool litter_is_trash(const char *name)
{
    return matches(TRASH, name);
}

struct inode *litter_find(const struct inode *folder, const char *name)
{
    struct inode *child = litter_takes(name, 0) ? folder->children : NULL;

    while (child && !(child->litter && child->litter->name && strcmp(child->litter->name, name) == 0)) {
        child = child->next;
    }
    return child;
}

int litter_room(const struct mount *mount, size_t files, uint64_t bytes)
{
    return files > LITTER_MAX_FILES - mount->litter_files || bytes > LITTER_MAX_BYTES - mount->litter_bytes
               ? -ENOSPC
               : 0;
}

void litter_begin(struct mount *mount, struct inode *inode, const char *name, mode_t mode, struct span bytes)
{
    inode->litter = mem_alloc(1, sizeof *inode->litter);
    inode->litter->mode = mode;
    inode->stale = true; /* so that no node is sought for it when its image is opened again */
    mount->litter_files++;
    litter_set_name(inode, name);
    litter_write(mount, inode, 0, bytes);
}

void litter_end(struct mount *mount, struct inode *inode)
{
    struct litter *litter = inode->litter;

    if (litter) {
        litter_set_name(inode, NULL);
        mount->litter_files--;
        mount->litter_bytes -= litter->bytes.size;
        buf_free(&litter->bytes);
        free(litter);
        inode->litter = NULL;
        inode->stale = false;
    }
}

void litter_set_name(struct inode *inode, const char *name)
{
    struct litter *litter = inode->litter;

    inode->lookups -= litter->name != NULL;
    inode->lookups += name != NULL;
    free(litter->name);
    litter->name = name ? mem_string(name) : NULL;
}

int litter_resize(struct mount *mount, struct inode *inode, uint64_t size)
{
    struct buf *bytes = &inode->litter->bytes;

    if (size > bytes->size && litter_room(mount, 0, size - bytes->size) < 0) {
        return -ENOSPC;
    }
    mount->litter_bytes += (size_t)size - bytes->size;
    if (size < bytes->size) {
        /* Memory that is no longer counted has to be given back. */
        struct buf old = *bytes;

        *bytes = (struct buf){0};
        buf_add(bytes, old.data, (size_t)size);
        buf_free(&old);
    }
    buf_resize(bytes, (size_t)size);
    clock_gettime(CLOCK_REALTIME, &inode->litter->mtime);
    return 0;
}

int litter_write(struct mount *mount, struct inode *inode, uint64_t offset, struct span bytes)
{
    struct buf *own = &inode->litter->bytes;
    int result = litter_resize(mount, inode, MAX(own->size, offset + bytes.size));

    if (result == 0 && bytes.size > 0) {
        memcpy(own->data + offset, bytes.data, bytes.size);
    }
    return result;
}

void litter_stat(const struct inode *inode, struct stat *status)
{
    const struct litter *litter = inode->litter;

    status->st_mode = litter->mode;
    status->st_nlink = litter->name != NULL;
    status->st_size = (off_t)litter->bytes.size;
    status->st_mtim = litter->mtime;
}

void litter_set_attributes(struct inode *inode, const struct stat *wanted, int which)
{
    struct litter *litter = inode->litter;

    if (which & FUSE_SET_ATTR_MODE) {
        litter->mode = (litter->mode & S_IFMT) | (wanted->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    }
    if (which & FUSE_SET_ATTR_MTIME_NOW) {
        clock_gettime(CLOCK_REALTIME, &litter->mtime);
    } else if (which & FUSE_SET_ATTR_MTIME) {
        litter->mtime = wanted->st_mtim;
    }
}
