#include "image/archive.h"

#include <stdlib.h>
#include <string.h>

#include "image/host.h"
#include "image/unzip.h"

enum {
    LONGEST_SIGNATURE = 8
};

struct archive {
    struct unzip *unzip;
    struct members members;
};

bool archive_detect(const char *path)
{
    /* A member; the end of an archive that has none; and two marks of one that was ready to span disks. */
    static const char *const signatures[] = {"PK\3\4", "PK\5\6", "PK\7\b", "PK00PK\3\4"};
    char start[LONGEST_SIGNATURE];
    bool is_read = host_peek(path, start, sizeof start);

    for (size_t i = 0; is_read && i < COUNT_OF(signatures); i++) {
        if (memcmp(start, signatures[i], strlen(signatures[i])) == 0) {
            return true;
        }
    }
    return false;
}

int archive_open(const char *path, struct archive **archive, struct error *error)
{
    struct archive *made = mem_alloc(1, sizeof *made);
    int result = unzip_open(path, &made->unzip, &made->members, error);

    *archive = NULL;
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
