/* Formatting a new disk. */
#include "container/container.h"
#include "fs/detect.h"
#include "fs/fs.h"

int fs_format(const struct format_request *request, const char *path, struct buf *out, struct error *error)
{
    const struct backend *backend;
    const struct fs_type *type;
    struct geometry geometry = {0};
    struct fs *fs = NULL;
    int result = fs_find_type(request->type, &backend, &type, error);

    if (result < 0) {
        return result;
    }
    if (request->system && request->system->backend != backend) {
        return fail(error, EINVAL, "a disk of %s cannot boot %s; give a system disk of the same %s",
                    type->title, request->system->type->title,
                    request->system->backend->family == backend->family ? "DOS" : "machine");
    }
    geometry.family = backend->family;
    result = backend->plan(request, &geometry, error);
    if (result < 0) {
        return result;
    }
    if (request->sector_size != 0 && request->sector_size != geometry.sector_size) {
        return fail(error, EINVAL, "a disk of %s in this density has sectors of %u bytes", type->title,
                    geometry.sector_size);
    }
    struct disk *disk = disk_blank(&geometry);
    result = backend->format(disk, request, error);
    if (result < 0) {
        disk_close(disk);
        return result;
    }
    result = fs_attach(backend, type, disk, &fs, error);
    if (result == 0 && request->system) {
        fs_count_claims(fs);
        result = backend->install_system(fs, request, error);
    }
    if (result == 0) {
        result = container_create(disk, path, out, error);
    }
    fs_close(fs);
    return result;
}
