#include "image/sidecar.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "image/checksum.h"
#include "image/habits.h"
#include "image/image.h"
#include "image/journal.h"

#define SUFFIX ".flopfs-journal"

enum {
    LARGEST_JOURNAL = 2 * IMAGE_MAX_SIZE + (1 << 20),
    READ_WRITE = S_IRUSR | S_IWUSR | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH,
};

enum folder {
    BESIDE_IMAGE,
    STATE_HOME,
    VAR_TMP,
};

/* What names a journal. */
enum key {
    BY_LISTED_PATH,
    BY_TYPED_PATH, /* only looked at: for a journal whose writer did not know the listed spelling */
    BY_INODE,      /* holds only a link, for an image with several names */
};

/* In order of preference. */
static const struct place {
    enum folder folder;
    enum key key;
} places[SIDECAR_PLACES] = {
    {BESIDE_IMAGE, BY_LISTED_PATH},
    {STATE_HOME, BY_LISTED_PATH},
    {VAR_TMP, BY_LISTED_PATH},
    {STATE_HOME, BY_TYPED_PATH},
    {VAR_TMP, BY_TYPED_PATH},
    {STATE_HOME, BY_INODE},
    {VAR_TMP, BY_INODE},
};

static const uint8_t void_header[JOURNAL_HEADER_SIZE];

/* Appends a folder's name to the path, and makes it if asked, though never inside another user's home. */
static void descend(const struct sidecar *sidecar, struct buf *path, const char *name, bool make)
{
    struct stat parent;

    make = make && stat(buf_text(path), &parent) == 0 &&
           (parent.st_uid == geteuid() || (parent.st_mode & S_ISVTX));
    buf_printf(path, "/%s", name);
    if (make && mkdir(buf_text(path), S_IRWXU) == 0) {
        host_sync_name(sidecar->host, buf_text(path));
    }
}

/* Whether the folder is there and nobody else can have put anything into it. */
static bool private_folder(const struct sidecar *sidecar, enum folder folder, bool make, struct buf *path)
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    struct buf name = {0};
    struct stat status;

    if (folder == VAR_TMP) {
        buf_add_text(path, "/var/tmp");
    } else if (state && state[0] == '/') {
        buf_add_text(path, state);
    } else if (home && home[0] == '/') {
        buf_add_text(path, home);
        descend(sidecar, path, ".local", make);
        descend(sidecar, path, "state", make);
    } else {
        return false;
    }
    buf_add_text(&name, "flopfs");
    if (folder == VAR_TMP) {
        buf_printf(&name, "-%ju", (uintmax_t)geteuid());
    }
    descend(sidecar, path, buf_text(&name), make);
    buf_free(&name);
    return lstat(buf_text(path), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH));
}

/* Sets the path of a place, or returns false if this image and user have no such place. */
static bool locate(const struct sidecar *sidecar, size_t place, bool make, struct buf *path)
{
    path->size = 0;
    if (places[place].folder == BESIDE_IMAGE) {
        buf_printf(path, "%s" SUFFIX, sidecar->image_path);
        return true;
    }
    if ((places[place].key == BY_INODE && sidecar->image.st_nlink < 2) ||
        (places[place].key == BY_TYPED_PATH && strcmp(sidecar->image_path, sidecar->listed_path) == 0) ||
        !private_folder(sidecar, places[place].folder, make, path)) {
        return false;
    }
    if (places[place].key == BY_INODE) {
        buf_printf(path, "/%jx-%jx" SUFFIX, (uintmax_t)sidecar->image.st_dev,
                   (uintmax_t)sidecar->image.st_ino);
    } else {
        const char *key = places[place].key == BY_TYPED_PATH ? sidecar->image_path : sidecar->listed_path;
        buf_printf(path, "/%016" PRIx64 SUFFIX, checksum(span_of_text(key), 0));
    }
    return true;
}

int sidecar_init(struct sidecar *sidecar, const struct host *host, const char *image_path,
                 const struct stat *image, struct error *error)
{
    *sidecar = (struct sidecar){.host = host, .image = *image, .fd = -1};
    sidecar->image_path = realpath(image_path, NULL);
    if (!sidecar->image_path && errno == ENOENT) {
        /* A file without a name, reached through /dev/fd. */
        sidecar->image_path = mem_string(image_path);
    }
    if (!sidecar->image_path) {
        return fail_errno(error, NULL);
    }
    sidecar->listed_path = mem_string(sidecar->image_path);
    return 0;
}

static bool holds_journals(const struct sidecar *sidecar, enum folder folder)
{
    struct buf path = {0};
    DIR *stream = private_folder(sidecar, folder, false, &path) ? opendir(buf_text(&path)) : NULL;
    bool holds = false;

    for (const struct dirent *entry; stream && !holds && (entry = readdir(stream));) {
        holds = strstr(entry->d_name, SUFFIX) != NULL;
    }
    if (stream) {
        closedir(stream);
    }
    buf_free(&path);
    return holds;
}

void sidecar_respell(struct sidecar *sidecar, bool writing)
{
    /* It means listing the image's folder, which a reader of thousands of images must not do for each. */
    if (writing || holds_journals(sidecar, STATE_HOME) || holds_journals(sidecar, VAR_TMP)) {
        free(sidecar->listed_path);
        sidecar->listed_path = habits_listed_path(sidecar->image_path);
    }
}

void sidecar_free(struct sidecar *sidecar)
{
    if (sidecar->image_path) {
        sidecar_remove(sidecar);
    }
    free(sidecar->image_path);
    free(sidecar->listed_path);
    buf_free(&sidecar->path);
    buf_free(&sidecar->link);
    *sidecar = (struct sidecar){0};
}

/* A journal can rewrite the image, so it counts only if its owner could have done that anyway. */
static bool is_trusted(const struct stat *journal, const struct stat *image)
{
    return S_ISREG(journal->st_mode) &&
           (journal->st_uid == 0 || journal->st_uid == geteuid() || journal->st_uid == image->st_uid ||
            (image->st_mode & S_IWOTH) || ((image->st_mode & S_IWGRP) && journal->st_gid == image->st_gid));
}

static int read_file(const struct sidecar *sidecar, const char *path, int flags, struct buf *journal)
{
    struct stat status;
    int fd = host_open(path, O_RDONLY | flags, &status, NULL);
    int result = 0;

    if (fd < 0) {
        return fd == -ENOENT ? 0 : fd;
    }
    /* The host may remember the size of an earlier journal of this name. */
    habits_forget_times(fd);
    if (fstat(fd, &status) == 0 && is_trusted(&status, &sidecar->image) &&
        status.st_size <= LARGEST_JOURNAL) {
        /* A live writer's journal is void nearly always, and may be long. */
        size_t size = (size_t)status.st_size;
        result = host_read(fd, buf_extend(journal, MIN(size, sizeof void_header)),
                           MIN(size, sizeof void_header), 0);
        if (result == 0 && memcmp(journal->data, void_header, journal->size) != 0) {
            buf_resize(journal, size);
            result = host_read(fd, journal->data, size, 0);
        }
    }
    close(fd);
    return result;
}

int sidecar_read(const struct sidecar *sidecar, size_t place, struct buf *journal, struct error *error)
{
    struct buf path = {0};
    struct stat status;
    int result = 0;

    journal->size = 0;
    if (!locate(sidecar, place, false, &path)) {
        buf_free(&path);
        return 0;
    }
    if (lstat(buf_text(&path), &status) != 0) {
        result = errno == ENOENT || errno == ENAMETOOLONG || errno == ENOTDIR || errno == EINVAL ? 0 : -errno;
    } else if (places[place].key == BY_INODE || is_trusted(&status, &sidecar->image)) {
        result = read_file(sidecar, buf_text(&path), places[place].key == BY_INODE ? 0 : O_NOFOLLOW, journal);
        result = result < 0 ? result : 1;
    }
    if (result < 0) {
        error_set(error, "cannot read the journal %s: %s", buf_text(&path), strerror(-result));
    }
    buf_free(&path);
    return result;
}

/* Removes a journal, or failing that makes it void. */
static int discard_file(const struct host *host, const char *path)
{
    struct stat status;

    if (host->unlink(host, path) == 0) {
        return host_sync_name(host, path);
    }
    int fd = host_open(path, O_WRONLY | O_NOFOLLOW, &status, NULL);
    if (fd < 0) {
        return fd == -ENOENT ? 0 : fd;
    }
    int result = host_write(host, fd, (struct span){void_header, sizeof void_header}, 0);
    if (result == 0) {
        result = host_sync(host, fd);
    }
    close(fd);
    return result;
}

/* An inode's number can be used again, so an old link may lead to the journal of another image. */
static bool may_be_ours(const struct sidecar *sidecar, const char *journal)
{
    size_t stem = strlen(journal) - MIN(strlen(journal), strlen(SUFFIX));
    struct buf image = {0};
    struct stat status;

    buf_add(&image, journal, stem);
    bool ours = strcmp(journal + stem, SUFFIX) == 0 &&
                (stat(buf_text(&image), &status) != 0 || host_same_file(&status, &sidecar->image));
    buf_free(&image);
    return ours;
}

int sidecar_discard(const struct sidecar *sidecar, size_t place)
{
    struct buf path = {0};
    int result = 0;

    if (locate(sidecar, place, false, &path)) {
        char *target = places[place].key == BY_INODE ? realpath(buf_text(&path), NULL) : NULL;
        if (target && may_be_ours(sidecar, target)) {
            result = discard_file(sidecar->host, target);
        }
        if (result == 0) {
            result = discard_file(sidecar->host, buf_text(&path));
        }
        free(target);
    }
    buf_free(&path);
    return result;
}

/* Lets those, and only those, who can read or write the image do the same to its journal. */
static void share_like_image(const struct sidecar *sidecar)
{
    const struct stat *image = &sidecar->image;
    mode_t mode = (image->st_mode & READ_WRITE) | S_IRUSR | S_IWUSR;

    if (fchown(sidecar->fd, image->st_uid, image->st_gid) != 0 &&
        fchown(sidecar->fd, (uid_t)-1, image->st_gid) != 0) {
        mode &= ~(mode_t)S_IRWXG;
    }
    fchmod(sidecar->fd, mode);
}

static void link_for_other_names(struct sidecar *sidecar)
{
    for (size_t place = 0; place < SIDECAR_PLACES; place++) {
        if (places[place].key == BY_INODE && locate(sidecar, place, true, &sidecar->link) &&
            symlink(buf_text(&sidecar->path), buf_text(&sidecar->link)) == 0) {
            return;
        }
    }
    sidecar->link.size = 0;
}

/* Whether a failure to create a file is the fault of that place, so that another may do. */
static bool is_local_trouble(int code)
{
    return code != ENOSPC && code != EDQUOT && code != EIO && code != EMFILE && code != ENFILE;
}

static int create(struct sidecar *sidecar, struct error *error)
{
    int code = 0;

    for (size_t place = 0; places[place].key == BY_LISTED_PATH && is_local_trouble(code); place++) {
        if (locate(sidecar, place, true, &sidecar->path)) {
            sidecar->fd = sidecar->host->create(sidecar->host, buf_text(&sidecar->path), S_IRUSR | S_IWUSR);
            if (sidecar->fd >= 0) {
                sidecar->name_unsynced = true;
                share_like_image(sidecar);
                link_for_other_names(sidecar);
                return 0;
            }
            code = errno;
        }
    }
    sidecar->name_unsynced = false;
    return host_explain(-code,
                        is_local_trouble(code)
                            ? "cannot make a journal beside the image, in ~/.local/state or in /var/tmp"
                            : "cannot make the journal",
                        error);
}

int sidecar_write(struct sidecar *sidecar, struct span journal, struct error *error)
{
    int result = sidecar->fd < 0 ? create(sidecar, error) : 0;

    if (result < 0) {
        return result;
    }
    sidecar->bytes_unsynced = true;
    return host_explain(host_write(sidecar->host, sidecar->fd, journal, 0), "cannot write the journal",
                        error);
}

void sidecar_clear(struct sidecar *sidecar)
{
    sidecar->bytes_unsynced = true;
    if (host_write(sidecar->host, sidecar->fd, (struct span){void_header, sizeof void_header}, 0) < 0) {
        sidecar_remove(sidecar);
    }
}

int sidecar_sync(struct sidecar *sidecar)
{
    int result = 0;

    if (sidecar->fd >= 0 && sidecar->bytes_unsynced) {
        result = host_sync(sidecar->host, sidecar->fd);
        sidecar->bytes_unsynced = result < 0;
    }
    if (result == 0 && sidecar->name_unsynced) {
        result = host_sync_name(sidecar->host, buf_text(&sidecar->path));
        if (result == 0 && sidecar->link.size > 0) {
            result = host_sync_name(sidecar->host, buf_text(&sidecar->link));
        }
        sidecar->name_unsynced = result < 0;
    }
    return result;
}

bool sidecar_has_name(const struct sidecar *sidecar)
{
    struct stat ours;
    struct stat named;

    return sidecar->fd >= 0 && fstat(sidecar->fd, &ours) == 0 &&
           lstat((const char *)sidecar->path.data, &named) == 0 && host_same_file(&ours, &named);
}

void sidecar_remove(struct sidecar *sidecar)
{
    if (sidecar->fd < 0) {
        return;
    }
    if (sidecar->link.size > 0) {
        sidecar->host->unlink(sidecar->host, buf_text(&sidecar->link));
    }
    /* If the image has been replaced, the name may by now be another writer's. */
    if (sidecar_has_name(sidecar)) {
        sidecar->host->unlink(sidecar->host, buf_text(&sidecar->path));
    }
    sidecar->name_unsynced = true;
    sidecar_abandon(sidecar);
}

void sidecar_abandon(struct sidecar *sidecar)
{
    close(sidecar->fd);
    sidecar->fd = -1;
}
