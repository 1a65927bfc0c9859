/* JV1: the bare sectors of a one-sided, single-density disk. Emulators take track 17 for the directory.
 * bare.c reads and writes it, and with it the raw dumps that only their directories tell from it. */
#include "base/bytes.h"
#include "container/trs80/bare.h"

enum {
    SECTOR_SIZE = BARE_SECTOR_SIZE,
    TRACK_SECTORS = JV1_TRACK_SECTORS,
    TRACK_SIZE = TRACK_SECTORS * SECTOR_SIZE,
};

static bool has_implied_mark(const struct record *record)
{
    return record->cylinder == JV1_DIRECTORY_TRACK ? record->mark == MARK_USER || record->mark == MARK_DELETED
                                                   : record->mark == MARK_DATA;
}

/* What of a record JV1 has no way to say, or NULL. */
static const char *loss(const struct disk *from, const struct record *record)
{
    if (record->double_density) {
        return "double density";
    }
    if (record->side > 0) {
        return "a second side";
    }
    if (record_size(record) != SECTOR_SIZE || record->non_ibm) {
        return "sectors that are not 256 bytes long";
    }
    if (record->bad_id || record->bad_data) {
        return "bad CRCs";
    }
    if (record->number >= TRACK_SECTORS || record->id_track != record->cylinder) {
        return "sectors that are not numbered 0 to 9 on their own track";
    }
    if (!from->marks_implied && !has_implied_mark(record)) {
        return "data address marks other than FA or F8 on track 17 and FB elsewhere";
    }
    return NULL;
}

static int build(const struct disk *from, const struct records *records, struct buf *out, struct error *error)
{
    size_t tracks = records->items[records->count - 1].cylinder + 1U;
    uint8_t *image = buf_extend(out, tracks * TRACK_SIZE);
    bool seen[MAX_CYLINDERS * TRACK_SECTORS] = {false};
    const char *lost = NULL;

    for (size_t i = 0; i < records->count && !lost; i++) {
        const struct record *record = &records->items[i];
        size_t index = (size_t)record->cylinder * TRACK_SECTORS + record->number;

        lost = loss(from, record);
        if (!lost && seen[index]) {
            lost = "two sectors with one number";
        } else if (!lost) {
            seen[index] = true;
            memcpy(image + index * SECTOR_SIZE, record->data, SECTOR_SIZE);
        }
    }
    if (!lost && records->count < tracks * TRACK_SECTORS) {
        lost = "tracks with missing sectors";
    }
    return lost ? fail(error, EINVAL, "JV1 cannot hold %s; use .jv3 or .dmk", lost) : 0;
}

static int jv1_create(struct disk *from, struct buf *out, struct error *error)
{
    return trs80_create(from, build, out, error);
}

/* An emulator has to guess a JV1's directory mark, and Models III and 4 cannot see the FA that most choose.
 */
static bool needs_its_marks(struct disk *from)
{
    return !from->marks_implied &&
           disk_inspect(from, JV1_DIRECTORY_TRACK * TRACK_SECTORS).mark == MARK_DELETED;
}

const struct container jv1_container = {
    .name = "jv1",
    .family = FAMILY_TRS80,
    .extensions = "jv1 dsk",
    .open = bare_open,
    .close = bare_close,
    .inspect = bare_inspect,
    .read = bare_read,
    .write = bare_write,
    .create = jv1_create,
    .is_poor_choice = needs_its_marks,
};
