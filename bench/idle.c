/* A FUSE driver that shows the benchmark's forty files and stores nothing. It makes the kernel send the same
 * requests as flopfs does, so its time is what no driver of that kind can beat. Given a scratch FILE, it also
 * makes on that the fewest system calls that a commit takes. Usage: idle ro|rw [FILE] MOUNTPOINT
 */
#define FUSE_USE_VERSION 312
#include <errno.h>
#include <fcntl.h>
#include <fuse_lowlevel.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FILE_COUNT = 40,
    FILE_SIZE = 1200,
    CACHE_SECONDS = 3600,
    LISTING_SIZE = 4096,
    JOURNAL_HEADER_SIZE = 40,
};

static bool read_only;
static fuse_ino_t inodes[FILE_COUNT]; /* 0 for a file that has been deleted */
static fuse_ino_t last_inode = FUSE_ROOT_ID;

static const char *scratch_path;
static int scratch = -1;

/* The steps of docs/safety.md, for a change to one run of sectors. The file stands for the journal too. */
static int commit(void)
{
    static char bytes[2 * FILE_SIZE];
    struct stat status;

    bool done =
        scratch < 0 || (pwrite(scratch, bytes, sizeof bytes, 0) > 0 && stat(scratch_path, &status) == 0 &&
                        pread(scratch, bytes, FILE_SIZE, 0) > 0 && pwrite(scratch, bytes, FILE_SIZE, 0) > 0 &&
                        pwrite(scratch, bytes, JOURNAL_HEADER_SIZE, 0) > 0 && fstat(scratch, &status) == 0);
    return done ? 0 : EIO;
}

/* Names are "F00.DAT" and up. */
static fuse_ino_t *inode_named(const char *name)
{
    return &inodes[strtoul(name + 1, NULL, 10) % FILE_COUNT];
}

static struct fuse_entry_param describe(fuse_ino_t inode)
{
    mode_t mode = inode == FUSE_ROOT_ID ? S_IFDIR | 0755 : S_IFREG | 0644;

    return (struct fuse_entry_param){
        .ino = inode,
        .attr = {.st_ino = inode, .st_mode = mode, .st_nlink = 1, .st_size = FILE_SIZE},
        .attr_timeout = CACHE_SECONDS,
        .entry_timeout = CACHE_SECONDS};
}

static void on_init(void *context, struct fuse_conn_info *connection)
{
    (void)context;
    connection->want &= ~(unsigned)(FUSE_CAP_READDIRPLUS_AUTO | FUSE_CAP_AUTO_INVAL_DATA);
}

static void on_lookup(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    struct fuse_entry_param entry = describe(*inode_named(name));

    (void)parent;
    fuse_reply_entry(request, &entry);
}

static void on_getattr(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    struct fuse_entry_param entry = describe(inode);

    (void)info;
    fuse_reply_attr(request, &entry.attr, CACHE_SECONDS);
}

static void on_opendir(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    (void)inode;
    (void)info;
    fuse_reply_err(request, ENOSYS);
}

static void on_readdirplus(fuse_req_t request, fuse_ino_t inode, size_t size, off_t next,
                           struct fuse_file_info *info)
{
    char listing[LISTING_SIZE];
    size_t used = 0;

    (void)inode;
    (void)info;
    size = size < sizeof listing ? size : sizeof listing;
    for (; next < FILE_COUNT; next++) {
        struct fuse_entry_param entry = describe(inodes[next]);
        char name[sizeof "F4294967295.DAT"];

        snprintf(name, sizeof name, "F%02u.DAT", (unsigned)next);
        size_t needed = fuse_add_direntry_plus(request, listing + used, size - used, name, &entry, next + 1);
        if (needed > size - used) {
            break;
        }
        used += needed;
    }
    fuse_reply_buf(request, listing, used);
}

static void on_open(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    (void)inode;
    info->keep_cache = info->noflush = true;
    if (read_only) {
        fuse_reply_err(request, ENOSYS);
    } else {
        fuse_reply_open(request, info);
    }
}

static void on_read(fuse_req_t request, fuse_ino_t inode, size_t size, off_t offset,
                    struct fuse_file_info *info)
{
    static const char zeros[FILE_SIZE];

    (void)inode;
    (void)info;
    fuse_reply_buf(request, zeros, offset == 0 && size >= sizeof zeros ? sizeof zeros : 0);
}

static void on_unlink(fuse_req_t request, fuse_ino_t parent, const char *name)
{
    (void)parent;
    *inode_named(name) = 0;
    fuse_reply_err(request, commit());
}

static void on_create(fuse_req_t request, fuse_ino_t parent, const char *name, mode_t mode,
                      struct fuse_file_info *info)
{
    struct fuse_entry_param entry = describe(*inode_named(name) = ++last_inode);

    (void)parent;
    (void)mode;
    info->direct_io = true;
    fuse_reply_create(request, &entry, info);
}

static void on_write(fuse_req_t request, fuse_ino_t inode, const char *data, size_t size, off_t offset,
                     struct fuse_file_info *info)
{
    (void)inode;
    (void)data;
    (void)offset;
    (void)info;
    fuse_reply_write(request, size);
}

/* A driver that reports errors from close() has to be asked. */
static void on_flush(fuse_req_t request, fuse_ino_t inode, struct fuse_file_info *info)
{
    (void)inode;
    (void)info;
    fuse_reply_err(request, read_only ? ENOSYS : commit());
}

int main(int argc, char **argv)
{
    static const struct fuse_lowlevel_ops operations = {.init = on_init,
                                                        .lookup = on_lookup,
                                                        .getattr = on_getattr,
                                                        .opendir = on_opendir,
                                                        .readdirplus = on_readdirplus,
                                                        .open = on_open,
                                                        .read = on_read,
                                                        .unlink = on_unlink,
                                                        .create = on_create,
                                                        .write = on_write,
                                                        .flush = on_flush};

    if (argc == 4) {
        scratch_path = argv[2];
        scratch = open(scratch_path, O_RDWR | O_CREAT, 0600);
    }
    if (argc != 3 && scratch < 0) {
        return EXIT_FAILURE;
    }
    char *words[] = {argv[0], "-o", argv[1]};
    struct fuse_args arguments = FUSE_ARGS_INIT(3, words);
    struct fuse_session *session = fuse_session_new(&arguments, &operations, sizeof operations, NULL);

    read_only = strcmp(argv[1], "ro") == 0;
    for (size_t i = 0; i < FILE_COUNT; i++) {
        inodes[i] = ++last_inode;
    }
    if (!session || fuse_set_signal_handlers(session) != 0 ||
        fuse_session_mount(session, argv[argc - 1]) != 0) {
        return EXIT_FAILURE;
    }
    fuse_session_loop(session);
    fuse_session_unmount(session);
    return EXIT_SUCCESS;
}
