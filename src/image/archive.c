/* A zip file's members as images. */
#include "image/archive.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "image/host.h"
#include "image/unzip.h"

enum {
    SIGNATURE_SIZE = 4
};

struct archive {
    struct unzip *unzip;
    struct members members;
};

bool archive_detect(const char *path)
{
    /* A member, or the end of an archive that has none. */
    static const char *const signatures[] = {"PK\3\4", "PK\5\6"};
    char start[SIGNATURE_SIZE + 1] = "";
    struct stat status;
    int fd = host_open(path, O_RDONLY, &status, NULL);

    if (fd >= 0) {
        host_read(fd, start, SIGNATURE_SIZE, 0);
        close(fd);
    }
    return strcmp(start, signatures[0]) == 0 || strcmp(start, signatures[1]) == 0;
}

int archive_open(const char *path, struct archive **archive, struct error *error)
{
    struct stat status;
    int fd = host_open(path, O_RDONLY, &status, error); /* libzip would block on a pipe, and says less */

    *archive = NULL;
    if (fd < 0) {
        return fd;
    }
    close(fd);
    struct archive *made = mem_alloc(1, sizeof *made);
    int result = unzip_open(path, &made->unzip, &made->members, error);
    if (result < 0) {
        archive_close(made);
        return result;
    }
    members_settle(&made->members);
    *archive = made;
    return 0;
}

void archive_close(struct archive *archive)
{
    if (archive) {
        unzip_close(archive->unzip);
        members_free(&archive->members);
        free(archive);
    }
}

size_t archive_count(const struct archive *archive)
{
    return archive->members.count;
}

const char *archive_name(const struct archive *archive, size_t member)
{
    return archive->members.items[member].name;
}

int archive_image(struct archive *archive, size_t member, struct image **image, struct error *error)
{
    const struct member *item = &archive->members.items[member];
    struct buf bytes = {0};
    time_t mtime = 0;
    int result = unzip_read(archive->unzip, item->index, &bytes, &mtime, error);

    *image = NULL;
    if (result == 0) {
        result = image_from_buffer(item->name, &bytes, mtime, image, error);
    }
    buf_free(&bytes);
    return result;
}
