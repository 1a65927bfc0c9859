#include "container/ibm/tracks.h"

#include <stdlib.h>

enum {
    SECTOR_NUMBERS = 256,
    SAMPLES = 5,
};

/* Track 0 is often unlike the rest. The last two are where directories lie, so they are read in any case. */
static const unsigned sample_cylinders[SAMPLES] = {1, 2, 3, 17, 20};

/* The usual kind of sector on a disk. */
struct kind {
    bool double_density;
    size_t size;
};

static void place_records(struct records *records, unsigned cylinder, unsigned side)
{
    for (size_t i = 0; i < records->count; i++) {
        records->items[i].cylinder = (uint8_t)cylinder;
        records->items[i].side = (uint8_t)side;
    }
}

struct records *tracks_at(struct disk *disk, unsigned cylinder, unsigned side)
{
    struct tracks *tracks = disk->state;

    if (cylinder >= tracks->cylinders || side >= tracks->sides) {
        return NULL;
    }
    if (!tracks->all) {
        tracks->all = mem_alloc((size_t)tracks->cylinders * tracks->sides, sizeof *tracks->all);
    }
    struct track *track = &tracks->all[cylinder * tracks->sides + side];
    if (tracks->scan && !track->scanned) {
        track->scanned = true;
        tracks->scan(disk, cylinder << tracks->double_step, side, &track->records);
        place_records(&track->records, cylinder, side);
    }
    return &track->records;
}

void tracks_close(struct disk *disk)
{
    struct tracks *tracks = disk->state;

    for (unsigned i = 0; tracks && tracks->all && i < tracks->cylinders * tracks->sides; i++) {
        records_free(&tracks->all[i].records);
    }
    if (tracks) {
        free(tracks->all);
        free(tracks->found);
    }
    free(tracks);
}

/* One more than the highest number among a track's sectors of one kind, or 0. Adds each number to `votes`,
 * unless that is NULL. */
static unsigned poll_track(const struct records *records, struct kind kind, unsigned *votes)
{
    unsigned end = 0;

    for (size_t i = 0; records && i < records->count; i++) {
        const struct record *record = &records->items[i];

        if (record->double_density == kind.double_density && record_size(record) == kind.size) {
            end = MAX(end, record->number + 1U);
            if (votes) {
                votes[record->number]++;
            }
        }
    }
    return end;
}

/* Picks formatted cylinders to judge the disk by, and returns how many. */
static unsigned pick_samples(struct disk *disk, unsigned samples[SAMPLES])
{
    const struct tracks *tracks = disk->state;
    unsigned count = 0;

    for (unsigned i = 0; i < SAMPLES; i++) {
        const struct records *records = tracks_at(disk, sample_cylinders[i], 0);

        if (records && records->count > 0) {
            samples[count++] = sample_cylinders[i];
        }
    }
    for (unsigned cylinder = 0; count == 0 && cylinder < tracks->cylinders; cylinder++) {
        if (tracks_at(disk, cylinder, 0)->count > 0) {
            samples[count++] = cylinder;
        }
    }
    return count;
}

static struct kind usual_kind(struct disk *disk, const unsigned *samples, unsigned count)
{
    unsigned votes[2][SIZE_CODES] = {{0}};
    unsigned most = 0;
    struct kind kind = {0};

    for (unsigned i = 0; i < count; i++) {
        const struct records *records = tracks_at(disk, samples[i], 0);

        for (size_t j = 0; j < records->count; j++) {
            const struct record *record = &records->items[j];

            if (++votes[record->double_density][record->size_code % SIZE_CODES] > most) {
                most++;
                kind = (struct kind){record->double_density, record_size(record)};
            }
        }
    }
    return kind;
}

/* Takes the first run of numbers that at least half of the sampled tracks have; a hole of one does not end
 * it. That leaves out both the strays of copy protection and the gaps of a worn track. */
static void find_numbering(const unsigned votes[SECTOR_NUMBERS], unsigned tracks, struct geometry *geometry)
{
    unsigned most = 0;
    unsigned first = 0;

    for (unsigned number = 0; number < SECTOR_NUMBERS; number++) {
        most = MAX(most, MIN(votes[number], tracks));
    }
    while (2 * votes[first] < most) {
        first++;
    }
    unsigned last = first;
    for (unsigned number = first; number < SECTOR_NUMBERS && number <= last + 2; number++) {
        last = 2 * votes[number] >= most ? number : last;
    }
    geometry->first_sector = first;
    geometry->track_sectors = last - first + 1;
}

/* The Model I's ROM boots only single density, so its double-density disks have a short track 0. This gives
 * how many sectors one side of it has. */
static unsigned short_track_sectors(struct disk *disk, unsigned side)
{
    const struct geometry *geometry = &disk->geometry;
    unsigned end = poll_track(tracks_at(disk, 0, side), (struct kind){false, geometry->sector_size}, NULL);

    return end > geometry->first_sector ? MIN(end - geometry->first_sector, geometry->track_sectors) : 0;
}

bool tracks_find_geometry(struct disk *disk)
{
    const struct tracks *tracks = disk->state;
    struct geometry *geometry = &disk->geometry;
    unsigned votes[SECTOR_NUMBERS] = {0};
    unsigned samples[SAMPLES];
    unsigned count = pick_samples(disk, samples);
    unsigned second_sides = 0;

    if (count == 0) {
        return false;
    }
    struct kind kind = usual_kind(disk, samples, count);
    for (unsigned i = 0; i < count; i++) {
        poll_track(tracks_at(disk, samples[i], 0), kind, votes);
        second_sides += poll_track(tracks_at(disk, samples[i], 1), kind, NULL) > 0;
    }
    find_numbering(votes, count, geometry);
    geometry->sides = 2 * second_sides >= count ? 2 : 1;
    geometry->sector_size = (unsigned)kind.size;
    geometry->double_density = kind.double_density;
    geometry->tracks = tracks->cylinders;
    while (!poll_track(tracks_at(disk, geometry->tracks - 1, 0), kind, NULL) &&
           !(geometry->sides == 2 && poll_track(tracks_at(disk, geometry->tracks - 1, 1), kind, NULL))) {
        geometry->tracks--;
    }
    geometry->sectors = geometry->tracks * geometry->sides * geometry->track_sectors;
    if (kind.double_density && !poll_track(tracks_at(disk, 0, 0), kind, NULL)) {
        geometry->mixed_sectors = short_track_sectors(disk, 0);
    }
    return true;
}

static bool carries_number(struct disk *disk, unsigned cylinder, unsigned number)
{
    const struct records *records = tracks_at(disk, cylinder, 0);

    return records && records->count > 0 && records->items[records->count / 2].id_track == number;
}

/* A disk of 40 tracks that was read in a drive of 80 lies on every other cylinder. */
static void drop_odd_cylinders(struct tracks *tracks)
{
    for (unsigned i = 0; i < tracks->cylinders * tracks->sides; i++) {
        unsigned cylinder = i / tracks->sides;
        struct track track = tracks->all[i];

        if (cylinder % 2) {
            records_free(&track.records);
        } else {
            place_records(&track.records, cylinder / 2, i % tracks->sides);
            tracks->all[cylinder / 2 * tracks->sides + i % tracks->sides] = track;
        }
    }
    tracks->cylinders = (tracks->cylinders + 1) / 2;
    tracks->double_step = true;
}

int tracks_open_capture(struct disk *disk, struct error *error)
{
    struct tracks *tracks = disk->state;
    const char *kind = disk->container->name;

    tracks->own_track_only = true;
    if (!carries_number(disk, 2, 2) &&
        carries_number(disk, 2, 1) + carries_number(disk, 4, 2) + carries_number(disk, 6, 3) >= 2) {
        drop_odd_cylinders(tracks);
    }
    if (tracks_find_geometry(disk)) {
        return 0;
    }
    if (disk->flaw[0]) {
        return fail(error, ENOTSUP, "this %s image has no sector that can be read: %s", kind, disk->flaw);
    }
    return fail(error, ENOTSUP,
                "flopfs cannot read it: this %s image is unformatted, or of a machine that records neither "
                "FM nor MFM sectors; " TRACKS_TOOL " shows its tracks",
                kind);
}

static struct records *track_of(struct disk *disk, uint32_t index)
{
    const struct geometry *geometry = &disk->geometry;
    unsigned track = index / geometry->track_sectors;

    return tracks_at(disk, track / geometry->sides, track % geometry->sides);
}

static bool load(struct disk *disk, struct record *record)
{
    if (!record->data && record->data_at) {
        ((struct tracks *)disk->state)->load(disk, record);
    }
    return record->data != NULL;
}

/* How well a loaded record serves. A track can have a number twice: in both densities, or because the imager
 * read on past the index hole. */
static unsigned merit(const struct geometry *geometry, const struct record *record)
{
    return 1 + 8U * !record->bad_id + 4U * (record->id_track == record->cylinder) +
           2U * (record->double_density == geometry->double_density) + !record->bad_data;
}

static struct record *search(struct disk *disk, uint32_t index)
{
    const struct geometry *geometry = &disk->geometry;
    struct records *records = track_of(disk, index);
    unsigned number = index % geometry->track_sectors + geometry->first_sector;
    bool any_track = !((const struct tracks *)disk->state)->own_track_only;
    struct record *best = NULL;

    for (size_t i = 0; records && i < records->count; i++) {
        struct record *record = &records->items[i];

        if (record->number == number && record_size(record) == geometry->sector_size &&
            (any_track || record->id_track == record->cylinder) && load(disk, record) &&
            (!best || merit(geometry, record) > merit(geometry, best))) {
            best = record;
        }
    }
    return best;
}

static struct record *find(struct disk *disk, uint32_t index)
{
    struct tracks *tracks = disk->state;

    if (!tracks->found) {
        tracks->found = mem_alloc(disk->geometry.sectors, sizeof(struct record *));
    }
    if (!tracks->found[index] || !tracks->found[index]->data) {
        tracks->found[index] = search(disk, index);
    }
    return tracks->found[index];
}

struct sector tracks_inspect(struct disk *disk, uint32_t index)
{
    const struct geometry *geometry = &disk->geometry;
    const struct record *record = find(disk, index);
    unsigned track = index / geometry->track_sectors;

    if (record) {
        return (struct sector){record->bad_id || record->bad_data ? SECTOR_BAD_CRC : SECTOR_GOOD,
                               record->mark, record->double_density};
    }
    if (geometry->mixed_sectors && track < geometry->sides) {
        bool past = index % geometry->track_sectors >= short_track_sectors(disk, track);

        return (struct sector){past ? SECTOR_ABSENT : SECTOR_MISSING, MARK_DATA, false};
    }
    return (struct sector){SECTOR_MISSING, MARK_DATA, geometry->double_density};
}

const uint8_t *tracks_read(struct disk *disk, uint32_t index)
{
    const struct record *record = find(disk, index);

    return record ? record->data : NULL;
}

static bool are_twins(const struct record *a, const struct record *b)
{
    return a == b || (a->number == b->number && a->id_track == b->id_track && a->size_code == b->size_code &&
                      a->double_density == b->double_density && !a->bad_id && a->data_at);
}

/* A controller takes whichever twin comes round first, so all of them get the new data. */
int tracks_write(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark, struct error *error)
{
    const struct tracks *tracks = disk->state;
    struct records *records = track_of(disk, index);
    const struct record *found = find(disk, index);
    int result = found ? 0 : -EIO;

    for (size_t i = 0; result == 0 && i < records->count; i++) {
        struct record *record = &records->items[i];

        if (are_twins(record, found)) {
            result = tracks->store(disk, record, data, mark);
            record->mark = mark;
            record->bad_id = record->bad_data = false;
            record->data = NULL;
        }
    }
    if (result < 0) {
        return fail(error, EIO, "%s cannot be written", disk_sector_name(disk, index).text);
    }
    return 0;
}

void tracks_imply_mark(struct disk *disk, uint32_t index, uint8_t mark)
{
    bool applies = disk->container->inspect == tracks_inspect && index < disk->geometry.sectors &&
                   ((const struct tracks *)disk->state)->two_marks;
    struct record *record = applies ? find(disk, index) : NULL;

    if (record && !record->double_density) {
        record->mark = mark;
    }
}

static void gather_recorded(struct disk *from, struct records *out)
{
    const struct tracks *tracks = from->state;

    for (unsigned track = 0; track < tracks->cylinders * tracks->sides; track++) {
        struct records *records = tracks_at(from, track / tracks->sides, track % tracks->sides);

        for (size_t i = 0; i < records->count; i++) {
            if (load(from, &records->items[i])) {
                records_add(out, &records->items[i]);
            }
        }
    }
}

/* Fills `order` with the sectors of a track as they pass the head. */
static void interleave(unsigned *order, unsigned count, unsigned distance)
{
    bool taken[SECTOR_NUMBERS] = {false};

    for (unsigned sector = 0, at = 0; sector < count; sector++, at = (at + distance) % count) {
        while (taken[at]) {
            at = (at + 1) % count;
        }
        taken[at] = true;
        order[at] = sector;
    }
}

/* Lays out one track of a disk that has only a geometry. */
static void gather_track(struct disk *from, unsigned track, struct records *out)
{
    const struct geometry *geometry = &from->geometry;
    bool is_short =
        geometry->mixed_sectors && !disk_inspect(from, track * geometry->track_sectors).double_density;
    unsigned count = MIN(is_short ? geometry->mixed_sectors : geometry->track_sectors, SECTOR_NUMBERS);
    unsigned usual = geometry->double_density && !is_short ? 3 : 2; /* as the TRS-80's DOSes format */
    unsigned order[SECTOR_NUMBERS];
    struct record record = {.cylinder = (uint8_t)(track / geometry->sides),
                            .side = (uint8_t)(track % geometry->sides)};

    record.id_track = record.cylinder;
    record.id_side = record.side;
    record.size_code = record_size_code(geometry->sector_size);
    interleave(order, count, geometry->interleave ? geometry->interleave : usual);
    for (unsigned i = 0; i < count; i++) {
        uint32_t index = track * geometry->track_sectors + order[i];
        struct sector sector = disk_inspect(from, index);

        record.number = (uint8_t)(order[i] + geometry->first_sector);
        record.mark = sector.mark;
        record.double_density = sector.double_density;
        record.bad_data = sector.state == SECTOR_BAD_CRC;
        record.data = disk_salvage(from, index);
        if (record.data) {
            records_add(out, &record);
        }
    }
}

int tracks_create(struct disk *from, image_builder *build, struct buf *out, struct error *error)
{
    struct records records = {0};

    if (from->container->inspect == tracks_inspect) {
        if (((const struct tracks *)from->state)->has_odd_sizes) {
            return fail(error, EINVAL,
                        "sectors of other sizes than 128, 256, 512 and 1024 bytes would be lost");
        }
        gather_recorded(from, &records);
    } else {
        for (unsigned track = 0; track < from->geometry.tracks * from->geometry.sides; track++) {
            gather_track(from, track, &records);
        }
    }
    int result = records.count > 0 ? build(from, &records, out, error)
                                   : fail(error, EINVAL, "the disk has no sector that can be read");
    free(records.items);
    return result;
}
