/* For syscall(): not every C library has statx(). */
#define _GNU_SOURCE

#include "image/habits.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>
#include <wchar.h>

#include "image/host.h"

enum {
    FORCE_SYNC = 0x2000, /* AT_STATX_FORCE_SYNC */
    BASIC_STATS = 0x7ff, /* STATX_BASIC_STATS */
    STATX_WORDS = 32,    /* the size of a struct statx */
    OVERLAY = 0x794c7630,
};

/* The kernel's drivers for disks and memory, through which every change to a file has to pass. */
static const struct local {
    uint32_t magic;
    bool folds;
} locals[] = {
    {0x0000ef53, false}, /* ext2, ext3, ext4 */
    {0x58465342, false}, /* XFS */
    {0x9123683e, false}, /* Btrfs */
    {0x01021994, false}, /* tmpfs */
    {0x858458f6, false}, /* ramfs */
    {OVERLAY, false},    /* overlay */
    {0x2fc12fc1, false}, /* ZFS */
    {0xf2f52010, false}, /* F2FS */
    {0xca451a4e, false}, /* bcachefs */
    {0x3153464a, false}, /* JFS */
    {0x52654973, false}, /* ReiserFS */
    {0x00003434, false}, /* NILFS */
    {0x24051905, false}, /* UBIFS */
    {0x73717368, false}, /* SquashFS */
    {0xe0f5e1e2, false}, /* EROFS */
    {0x00009660, false}, /* ISO 9660 */
    {0x15013346, false}, /* UDF */
    {0x00004d44, true},  /* FAT */
    {0x2011bab0, true},  /* exFAT */
    {0x7366746e, true},  /* NTFS3 */
    {0x0000482b, true},  /* HFS+ */
};

struct habits habits_of(int fd)
{
    struct statfs about;
    bool told = fstatfs(fd, &about) == 0;

    for (size_t i = 0; told && i < COUNT_OF(locals); i++) {
        if (locals[i].magic == (uint32_t)about.f_type) {
            return (struct habits){.folds = locals[i].folds, .stacks = locals[i].magic == OVERLAY};
        }
    }
    return (struct habits){.caches = true, .folds = true};
}

void habits_forget_times(int fd)
{
    uint64_t unused[STATX_WORDS];

    syscall(SYS_statx, fd, "", AT_EMPTY_PATH | FORCE_SYNC, BASIC_STATS, unused);
}

void habits_forget(int fd)
{
    posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
    habits_forget_times(fd);
}

/* Network and FUSE file systems do this, and report what failed, whenever a descriptor is closed. */
int habits_flush(int fd)
{
    int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);

    return (copy < 0 ? fsync(fd) : close(copy)) == 0 || errno == EINTR ? 0 : -errno;
}

/* By the thread's locale. */
static bool differs_only_in_case(const char *a, const char *b)
{
    wchar_t wide[2][PATH_MAX / sizeof(wchar_t)];
    size_t room = COUNT_OF(wide[0]);

    if (mbstowcs(wide[0], a, room) >= room || mbstowcs(wide[1], b, room) >= room) {
        return strcasecmp(a, b) == 0;
    }
    return wcscasecmp(wide[0], wide[1]) == 0;
}

/* Appends a name to the path of its folder: as it is if that lists it, else the one entry it can mean. */
static void add_listed_name(struct buf *path, const char *name, dev_t device)
{
    struct stat status;
    bool on_device = stat(buf_text(path), &status) == 0 && status.st_dev == device;
    DIR *folder = on_device ? opendir(buf_text(path)) : NULL;
    const struct dirent *entry = NULL;
    size_t start = path->size;
    unsigned matches = 0;

    while (folder && (entry = readdir(folder)) && strcmp(entry->d_name, name) != 0) {
        if (differs_only_in_case(entry->d_name, name)) {
            buf_add_text(path, entry->d_name);
            matches++;
        }
    }
    if (entry || matches != 1) {
        path->size = start;
        buf_add_text(path, name);
    }
    if (folder) {
        closedir(folder);
    }
}

char *habits_listed_path(const char *real_path)
{
    char *parts = mem_string(real_path);
    struct buf path = {0};
    struct stat file;
    char *rest = NULL;

    if (real_path[0] != '/' || stat(real_path, &file) != 0) {
        return parts;
    }
    /* Without this locale, only the case of ASCII letters is known. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(utf8);
    for (char *name = strtok_r(parts, "/", &rest); name; name = strtok_r(NULL, "/", &rest)) {
        buf_add_byte(&path, '/');
        add_listed_name(&path, name, file.st_dev);
    }
    uselocale(before);
    if (utf8) {
        freelocale(utf8);
    }
    free(parts);
    return buf_text(&path);
}
