#include "volume/tree/access.h"

#include "container/container.h"
#include "fs/common/neighbour.h"
#include "volume/tree/file.h"

static void judge_writing(struct volume *volume, bool despite_hazard)
{
    const struct fs *fs = volume->fs;
    struct error *why = &volume->read_only;

    *why = volume->host_refusal;
    if (why->text[0]) {
        return;
    }
    if (!fs->disk->container->write) {
        error_set(why, "%s images can only be read; `flop convert` makes one that can be written",
                  fs->disk->format);
    } else if (fs->disk->write_protected && !volume->options.force) {
        error_set(why, "the image's write-protect flag is set; -o force or --force overrules it");
    } else if (fs->disk->checksum_wrong && !volume->options.force) {
        error_set(why, "%s, and a write would hide that; -o force or --force writes all the same",
                  fs->disk->flaw);
    } else if (fs->write_hazard && !volume->options.force && !despite_hazard) {
        error_set(why, "%s; %s-o force or --force writes all the same", fs->write_hazard,
                  fs->hazard_mendable ? "try `flop check --repair`, or " : "");
    }
}

void volume_set_repairing(struct volume *volume, bool repairing)
{
    if (volume->fs) {
        judge_writing(volume, repairing && fs_repair_lifts_hazard(volume->fs));
    }
}

const char *volume_error(const struct volume *volume)
{
    return volume->error.text;
}

const char *volume_read_only(const struct volume *volume)
{
    return volume->read_only.text[0] ? volume->read_only.text : NULL;
}

const char *volume_trouble(const struct volume *volume)
{
    return volume->fs ? NULL : volume_read_only(volume);
}

const char *volume_neighbour(const struct volume *volume, const char **type)
{
    const struct fs *fs = volume->fs;

    *type = fs && fs->shares ? fs->shares->type->name : NULL;
    return fs ? fs->neighbour : NULL;
}

int volume_readable(struct volume *volume)
{
    return volume->fs ? 0 : fail(&volume->error, EIO, "%s", volume->read_only.text);
}

int volume_writable(struct volume *volume)
{
    return volume_read_only(volume)
               ? fail(&volume->error, volume->fs ? EROFS : EIO, "%s", volume->read_only.text)
               : 0;
}

int volume_refuse(struct volume *volume, int code, const char *why)
{
    return fail(&volume->error, code, "%s", why);
}
