/* flop dump. It opens no volume, so that it also shows a disk that has no file system. */
#include "cli/hex.h"
#include "cli/job.h"
#include "volume/media.h"

static bool dump_sector(struct job *job, const struct media *media, const char *wanted)
{
    struct disk *disk = media->disk;
    struct error error;
    uint32_t index;

    if (disk_parse_sector(disk, wanted, &index, &error) < 0) {
        return job_fail(job, wanted, "%s", error.text);
    }
    struct sector sector = disk_inspect(disk, index);
    struct sector_name name = disk_sector_name(disk, index);
    const uint8_t *bytes = disk_salvage(disk, index);

    if (!bytes) {
        return job_fail(job, name.text, "%s",
                        sector.state == SECTOR_UNWRITTEN ? "has never been written, so it holds no bytes"
                                                         : "is missing from the image");
    }
    buf_add_text(&job->out, name.text);
    if (sector.mark) {
        buf_printf(&job->out, ", data address mark $%02X", sector.mark);
    }
    buf_add_byte(&job->out, '\n');
    hex_print((struct span){bytes, disk_sector_size(disk, index)}, 0,
              &(struct hex_style){media->glyph, 2, .colour = job_wants_colour(job)}, &job->out);
    return sector.state == SECTOR_GOOD ||
           job_fail(job, name.text, "its checksum is wrong, so these bytes may be too");
}

int run_dump(const struct arguments *arguments)
{
    struct job job = job_start(arguments);
    struct media media;
    struct error error;
    int status = media_open(job.image, arguments->given[OPTION_TYPE], &media, &error);

    if (status < 0) {
        job_fail_to_open(&job, status, &error);
    }
    for (size_t i = 1; status == 0 && i < arguments->count; i++) {
        dump_sector(&job, &media, arguments->operands[i]);
        job_flush(&job);
    }
    media_close(&media);
    return job_finish(&job);
}
