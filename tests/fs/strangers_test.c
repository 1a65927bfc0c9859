/* Seeded slices of data that is no disk, at the sizes and under the names that disks have. None may be
 * written to or repaired. FLOPFS_STRANGERS gives their number and asks for the totals, FLOPFS_SEED another
 * seed, and FLOPFS_STRANGERS_KEEP a folder to save those that open in. */
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "container/container.h"
#include "fs/quarry.h"

enum {
    ROUND_SLICES = 3000,
    READ_ONLY_MOST = 3, /* in a round */
    WRAPPED_ONE_IN = 12,
    NIBBLES_ONE_IN = 10, /* of those, since Apple tracks are slow to encode */
    HUGE_ONE_IN = 500,
};

static const size_t usual_sizes[] = {
    116480, 143360, 143360, 143488, 163840, 232960, 266240, 409600, 819200, /* Apple */
    92160,  92160,  133120, 183936, 184320, 368256, 368640, 737280,         /* Atari */
    89600,  102400, 204800, 161280, 179200, 184320, 193024, 256016,         /* TRS-80 */
};

/* Of a sector, or of a track in some container. */
static const size_t size_steps[] = {1, 128, 256, 512, 2560, 3328, 4096, 4608, 6656};

struct totals {
    unsigned writable, repairable, read_only;
};

static unsigned long setting(const char *name, unsigned long usual)
{
    const char *text = getenv(name);
    return text && *text ? strtoul(text, NULL, 10) : usual;
}

static size_t pick_size(uint64_t *seed)
{
    if (test_random(seed) % 2) {
        return usual_sizes[test_random(seed) % COUNT_OF(usual_sizes)];
    }
    size_t step = size_steps[test_random(seed) % COUNT_OF(size_steps)];
    size_t most = test_random(seed) % 8 ? 300000 : 1500000;
    most = test_random(seed) % HUGE_ONE_IN ? most : 16 << 20;
    return step * (1 + test_random(seed) % (most / step));
}

/* Makes the slice the sectors of a well-formed image, as a boot disk's program is. */
static void wrap(const struct sample *blank, struct buf *slice)
{
    struct image *image;
    struct fs *fs;
    ck_assert_int_eq(image_from_memory(blank->name, buf_span(&blank->bytes), 0, &image, NULL), 0);
    ck_assert_int_eq(fs_open(image, NULL, &fs, NULL), 0);
    const struct geometry *geometry = &fs->disk->geometry;
    buf_resize(slice, (size_t)geometry->sectors * geometry->sector_size);
    for (uint32_t index = 0; index < geometry->sectors; index++) {
        uint8_t *sector = disk_replace(fs->disk, index);
        if (sector) {
            memcpy(sector, slice->data + (size_t)index * geometry->sector_size, geometry->sector_size);
        }
    }
    ck_assert_int_eq(disk_commit(fs->disk, false, NULL), 0);
    buf_resize(slice, 0);
    buf_add(slice, image_at(image, 0, image_size(image)), image_size(image));
    fs_close(fs);
    image_close(image);
}

static void keep(struct image *image)
{
    const char *folder = getenv("FLOPFS_STRANGERS_KEEP");
    struct buf path = {0};
    if (folder) {
        buf_printf(&path, "%s/%s", folder, image_name(image));
        struct span bytes = {image_at(image, 0, image_size(image)), image_size(image)};
        ck_assert_int_eq(image_create(buf_text(&path), bytes, false, true, NULL), 0);
    }
    buf_free(&path);
}

static void count(struct fs *fs, const struct sample *source, struct totals *totals)
{
    struct image *image = fs->disk->image;
    bool can_write = fs->disk->container->write;
    const char *verdict = "read-only";
    if (can_write && !fs->write_hazard) {
        verdict = "WRITABLE";
        totals->writable++;
    } else if (can_write && fs_repair_lifts_hazard(fs)) {
        verdict = "REPAIRABLE";
        totals->repairable++;
    } else {
        totals->read_only++;
    }
    fprintf(stderr, "%s, %zu bytes of %s, opens %s as %s in %s\n", image_name(image), image_size(image),
            source->name, verdict, fs->type->name, fs->disk->format);
    keep(image);
}

static void try_slice(const struct quarry *quarry, unsigned number, uint64_t *seed, struct totals *totals)
{
    const struct sample *blank = &quarry->blanks.items[test_random(seed) % quarry->blanks.count];
    bool nibbles = strstr(blank->name, ".nib") || strstr(blank->name, ".woz");
    bool wrapped = test_random(seed) % (WRAPPED_ONE_IN * (nibbles ? NIBBLES_ONE_IN : 1U)) == 0;
    struct buf slice = {0};
    const struct sample *source =
        quarry_cut(quarry, wrapped ? blank->bytes.size : pick_size(seed), seed, &slice);
    if (wrapped) {
        wrap(blank, &slice);
    }
    char name[32];
    snprintf(name, sizeof name, "%u.%s", number,
             quarry->extensions.items[test_random(seed) % quarry->extensions.count].name);
    struct image *image = NULL;
    struct fs *fs = NULL;

    /* A piece of a disk may well be one, of that disk's own DOS. */
    if (image_from_buffer(name, &slice, 0, &image, NULL) == 0 && fs_open(image, NULL, &fs, NULL) == 0 &&
        fs->backend != source->backend) {
        count(fs, source, totals);
    }
    ck_assert(fs || !image || !fs_is_evident(image));
    fs_close(fs);
    image_close(image);
    buf_free(&slice);
}

TEST_EACH(no_stranger_is_written_to_or_repaired,
          pieces(setting("FLOPFS_STRANGERS", ROUND_SLICES), ROUND_SLICES))
{
    uint64_t seed = (uint64_t)setting("FLOPFS_SEED", 1) << 32 | (unsigned)_i;
    struct quarry quarry = quarry_open(&seed);
    struct totals totals = {0};
    for (unsigned i = 0; i < ROUND_SLICES; i++) {
        try_slice(&quarry, (unsigned)_i * ROUND_SLICES + i, &seed, &totals);
    }
    quarry_close(&quarry);
    if (getenv("FLOPFS_STRANGERS")) {
        fprintf(stderr, "%d slices: %u writable, %u repairable, %u read-only\n", ROUND_SLICES,
                totals.writable, totals.repairable, totals.read_only);
    }
    ck_assert_uint_eq(totals.writable + totals.repairable, 0);
    ck_assert_uint_le(totals.read_only, READ_ONLY_MOST);
}
