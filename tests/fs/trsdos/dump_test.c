/* Headerless dumps of disks that JV1 cannot hold: the right bytes, or a refusal. */
#include "fs/trsdos/tandy.h"

#include "container/container.h"
#include "fs/trsdos/backend.h"

enum {
    A_SIZE = 30000,
    B_SIZE = 40000,
};

enum order {
    IN_ORDER,
    TRACK_0_PADDED,
    WITH_STALE_SIDE, /* if the disk has one side */
    SIDE_AFTER_SIDE,
    SECTOR_LEFT_OUT,
    ORDERS,
};

static const char *const types[] = {"trsdos23", "newdos80", "trsdos13", "ldos", "trsdos6"};
static const enum density densities[] = {DENSITY_SINGLE, DENSITY_DOUBLE, DENSITY_MIXED};
static const unsigned track_counts[] = {35, 40, 41, 80, 96};

static void add_track(struct disk *disk, unsigned track, enum order order, struct buf *out)
{
    for (unsigned sector = 0; sector < disk->geometry.track_sectors; sector++) {
        const uint8_t *data = disk_read(disk, track * disk->geometry.track_sectors + sector);

        if (order == SECTOR_LEFT_OUT && track == 2 && sector == 0) {
            continue;
        }
        if (data) {
            buf_add(out, data, 256);
        } else if (order == TRACK_0_PADDED) {
            buf_extend(out, 256);
        }
    }
}

/* Gives the answer of fs_open(). */
static int open_dump(struct tandy *from, enum order order, struct tandy *dump)
{
    struct disk *disk = from->fs->disk;
    unsigned sides = disk->geometry.sides;
    unsigned tracks = disk->geometry.tracks;
    struct buf bytes = {0};

    for (unsigned i = 0; i < tracks * sides; i++) {
        add_track(disk, order == SIDE_AFTER_SIDE ? i % tracks * sides + i / tracks : i, order, &bytes);
        if (order == WITH_STALE_SIDE && sides == 1) {
            buf_extend(&bytes, (size_t)disk->geometry.track_sectors * 256);
        }
    }
    int result = tandy_open(dump, buf_span(&bytes));
    buf_free(&bytes);
    return result;
}

static int convert(struct tandy *drive, struct buf *out)
{
    return container_create(drive->fs->disk, "a.jv3", out, &drive->error);
}

static void assert_takes_writes(struct tandy *dump, struct tandy *original)
{
    ck_assert_ptr_null(dump->fs->write_hazard);
    ck_assert_uint_eq(tandy_space(dump).free_units, tandy_space(original).free_units);
    ck_assert_int_eq(tandy_put(dump, "C", 5000), 0);
    ck_assert(tandy_is_sound(dump) && tandy_holds(dump, "C", 5000));
    ck_assert(tandy_holds(dump, "A", A_SIZE) && tandy_holds(dump, "B", B_SIZE));
}

static void assert_converts_back(struct tandy *dump, struct tandy *original)
{
    struct buf bytes = {0};

    ck_assert_msg(convert(dump, &bytes) == 0, "%s", dump->error.text);
    ck_assert(span_equal(buf_span(&bytes), tandy_bytes(original)));
    buf_free(&bytes);
}

static void try_orders(struct format_request request)
{
    struct tandy drive = tandy_format(request, "new.jv3");
    struct tandy dump = {0};

    ck_assert_int_eq(tandy_put(&drive, "A", A_SIZE), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", B_SIZE), 0);
    for (enum order order = 0; order < ORDERS; order++) {
        int result = open_dump(&drive, order, &dump);

        if (order < SIDE_AFTER_SIDE) {
            ck_assert_msg(result == 0, "%u tracks, order %d: %s", request.tracks, order, dump.error.text);
            if (order == IN_ORDER) {
                assert_converts_back(&dump, &drive);
            }
            assert_takes_writes(&dump, &drive);
        } else if (result == 0) {
            ck_assert(order == SIDE_AFTER_SIDE && (request.sides == 1 || dump.fs->write_hazard));
            ck_assert(tandy_find(&dump, "A").damaged || tandy_holds(&dump, "A", A_SIZE));
            ck_assert(tandy_find(&dump, "B").damaged || tandy_holds(&dump, "B", B_SIZE));
        } else if (order == SECTOR_LEFT_OUT) {
            ck_assert_msg(strstr(dump.error.text, "headerless dump"), "%u tracks, order %d: %s",
                          request.tracks, order, dump.error.text);
        }
    }
    tandy_close(&dump);
    tandy_close(&drive);
}

TEST_EACH(a_dump_of_any_geometry_gives_the_right_bytes_or_is_refused,
          COUNT_OF(types) * COUNT_OF(densities) * 2)
{
    size_t number = (size_t)_i;
    struct format_request request = {.type = types[number / 2 / COUNT_OF(densities)],
                                     .density = densities[number / 2 % COUNT_OF(densities)],
                                     .sides = (unsigned)(1 + number % 2)};

    for (size_t i = 0; i < COUNT_OF(track_counts); i++) {
        struct geometry geometry;

        request.tracks = track_counts[i];
        if (trsdos_backend.plan(&request, &geometry, NULL) == 0) {
            try_orders(request);
        }
    }
}

TEST(without_a_pdrive_row_a_dump_is_read_and_written_but_not_converted)
{
    struct tandy drive = tandy_format(
        (struct format_request){.type = "newdos80", .density = DENSITY_DOUBLE, .sides = 2}, "new.jv3");
    struct tandy dump = {0};
    struct buf bytes = {0};

    ck_assert_int_eq(tandy_put(&drive, "A", A_SIZE), 0);
    ck_assert_int_eq(tandy_put(&drive, "B", B_SIZE), 0);
    disk_replace(drive.fs->disk, 2);
    ck_assert_int_eq(open_dump(&drive, IN_ORDER, &dump), 0);
    assert_takes_writes(&dump, &drive);
    ck_assert_int_eq(convert(&dump, &bytes), -EINVAL);
    ck_assert_ptr_nonnull(strstr(dump.error.text, "tracks and sides"));
    buf_free(&bytes);
    tandy_close(&dump);
    tandy_close(&drive);
}

TEST_EACH(a_dump_that_lacks_a_track_is_not_written, 2)
{
    static const struct format_request requests[] = {{.type = "ldos"},
                                                     {.type = "newdos80", .density = DENSITY_MIXED}};
    struct tandy drive = tandy_format(requests[_i], "new.jv3");
    struct tandy dump = {0};
    struct buf bytes = {0};

    for (unsigned track = 0; track < 40; track++) {
        if (track != (_i ? 3 : 30)) {
            add_track(drive.fs->disk, track, IN_ORDER, &bytes);
        }
    }
    ck_assert_int_eq(tandy_open(&dump, buf_span(&bytes)), _i ? -ENOTSUP : 0);
    ck_assert(!dump.fs || dump.fs->write_hazard);
    buf_free(&bytes);
    tandy_close(&dump);
    tandy_close(&drive);
}

TEST(a_dump_with_no_boot_sector_is_not_taken_for_a_jv1)
{
    struct tandy drive = tandy_make("ldos");
    struct tandy dump = {0};

    ck_assert_int_eq(tandy_put(&drive, "A", A_SIZE), 0);
    disk_replace(drive.fs->disk, 0);
    ck_assert_int_lt(open_dump(&drive, IN_ORDER, &dump), 0);
    tandy_close(&dump);
    tandy_close(&drive);
}
