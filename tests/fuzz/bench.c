/* Damaging a sample. The linker sends the library's calls of image_close() and disk_open() through here. */
#include "fuzz/bench.h"

#include <string.h>

#include "fuzz/target.h"

enum {
    PIECE = 4096,
    LONGEST_DAMAGE = 1024,
    LONGEST_TAIL = 64 << 10,
    FAULT_AT = 100, /* in a sector of any size, and clear of most links and headers */
    MOST_CONTAINERS = 64,
};

/* Few containers can say that a sector is bad, and those are slow. So any of them is made to say it of a
 * sector that holds this mark and then a state, which a write mends as it would on a real disk. */
static const uint8_t fault_mark[] = {0xba, 0xd5, 0xec, 0x70, 0x12};

static struct image *in_use;
static struct image *resized;
static bool has_faults;

static struct faulty {
    struct container container;
    const struct container *real;
} faulty[MOST_CONTAINERS];

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
void __real_image_close(struct image *image);
void __wrap_image_close(struct image *image);
int __real_disk_open(const struct container *container, struct image *image, struct disk **disk,
                     struct error *error);
int __wrap_disk_open(const struct container *container, struct image *image, struct disk **disk,
                     struct error *error);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static const struct container *real_container(const struct disk *disk)
{
    return ((const struct faulty *)disk->container)->real;
}

static struct sector inspect_faulty(struct disk *disk, uint32_t index)
{
    struct sector sector = real_container(disk)->inspect(disk, index);
    const uint8_t *bytes = sector.state == SECTOR_GOOD ? real_container(disk)->read(disk, index) : NULL;

    if (bytes && bytes[FAULT_AT] == fault_mark[0] &&
        memcmp(bytes + FAULT_AT, fault_mark, sizeof fault_mark) == 0) {
        sector.state = (enum sector_state)(bytes[FAULT_AT + sizeof fault_mark] % SECTOR_ABSENT);
    }
    return sector;
}

static const uint8_t *read_faulty(struct disk *disk, uint32_t index)
{
    enum sector_state state = inspect_faulty(disk, index).state;

    return state == SECTOR_GOOD || state == SECTOR_BAD_CRC ? real_container(disk)->read(disk, index) : NULL;
}

static int write_faulty(struct disk *disk, uint32_t index, const uint8_t *data, uint8_t mark,
                        struct error *error)
{
    struct buf mended = {0};

    buf_add(&mended, data, disk->geometry.sector_size);
    if (memcmp(data + FAULT_AT, fault_mark, sizeof fault_mark) == 0 &&
        data[FAULT_AT + sizeof fault_mark] % SECTOR_ABSENT != SECTOR_GOOD) {
        mended.data[FAULT_AT + sizeof fault_mark] = SECTOR_GOOD;
    }
    int result = real_container(disk)->write(disk, index, mended.data, mark, error);
    buf_free(&mended);
    return result;
}

int __wrap_disk_open(const struct container *container, struct image *image, struct disk **disk,
                     struct error *error)
{
    int result = __real_disk_open(container, image, disk, error);

    if (result == 0 && has_faults && image == in_use) {
        struct faulty *stand_in = faulty;

        while (stand_in->real && stand_in->real != container) {
            REQUIRE(++stand_in < faulty + MOST_CONTAINERS);
        }
        *stand_in = (struct faulty){*container, container};
        stand_in->container.inspect = inspect_faulty;
        stand_in->container.read = read_faulty;
        stand_in->container.read_end = NULL;
        stand_in->container.write = container->write ? write_faulty : NULL;
        (*disk)->container = &stand_in->container;
    }
    return result;
}

void __wrap_image_close(struct image *image)
{
    if (image != in_use) {
        __real_image_close(image);
    }
}

bool line_is_damage(const struct script_line *line)
{
    return line_is(line, "poke") || line_is(line, "fill") || line_is(line, "copy") ||
           line_is(line, "fault") || line_is(line, "size");
}

static struct image *open_copy(const struct sample *sample, size_t size)
{
    struct buf bytes = {0};
    struct image *image = NULL;

    buf_add(&bytes, sample->bytes.data, MIN(size, sample->bytes.size));
    buf_resize(&bytes, size);
    image_from_buffer(container_words(sample->container).path, &bytes, 0, &image, NULL);
    return image;
}

static struct image *restore(struct sample *sample)
{
    size_t size = sample->bytes.size;

    if (!sample->image || image_size(sample->image) != size) {
        image_close(sample->image);
        sample->image = open_copy(sample, size);
    }
    image_rollback(sample->image);
    const uint8_t *bytes = image_at(sample->image, 0, size);
    for (size_t at = 0; at < size; at += PIECE) {
        if (memcmp(bytes + at, sample->bytes.data + at, MIN(PIECE, size - at)) != 0) {
            image_write(sample->image, at, sample->bytes.data + at, MIN(PIECE, size - at));
        }
    }
    return sample->image;
}

static void damage(const struct sample *sample, const struct script_line *line)
{
    static uint8_t bytes[LONGEST_DAMAGE];
    size_t at = (size_t)(line->numbers[0] % sample->bytes.size);
    size_t count = (size_t)MIN(line->numbers[1], LONGEST_DAMAGE);
    uint64_t value = line->numbers[2];

    if (line_is(line, "poke")) {
        count = MIN(count, sizeof value);
        for (size_t i = count; i-- > 0; value >>= 8) {
            bytes[i] = (uint8_t)value;
        }
    } else if (line_is(line, "fill")) {
        memset(bytes, (uint8_t)value, count);
    } else if (line_is(line, "copy")) {
        size_t from = (size_t)(value % sample->bytes.size);
        count = MIN(count, sample->bytes.size - from);
        memcpy(bytes, sample->bytes.data + from, count);
    } else if (line_is(line, "fault")) {
        memcpy(bytes, fault_mark, sizeof fault_mark);
        bytes[sizeof fault_mark] = (uint8_t)count;
        at += FAULT_AT;
        count = sizeof fault_mark + 1;
        has_faults = true;
    } else {
        return;
    }
    if (at < image_size(in_use)) {
        image_write(in_use, at, bytes, MIN(count, image_size(in_use) - at));
    }
}

static void keep_if_asked(struct image *image)
{
    const char *path = getenv("FLOPFS_FUZZ_IMAGE");

    if (path) {
        struct span bytes = {image_at(image, 0, image_size(image)), image_size(image)};
        REQUIRE(image_create(path, bytes, false, true, NULL) == 0);
    }
}

struct image *bench_prepare(struct sample *sample, const struct script *script)
{
    size_t size = sample->bytes.size;

    for (size_t i = 0; i < script->count; i++) {
        if (line_is(&script->lines[i], "size")) {
            size = (size_t)(script->lines[i].numbers[0] % (sample->bytes.size + LONGEST_TAIL));
        }
    }
    in_use = NULL;
    has_faults = false;
    image_close(resized);
    resized = size == sample->bytes.size ? NULL : open_copy(sample, size);
    in_use = size == sample->bytes.size ? restore(sample) : resized;
    for (size_t i = 0; in_use && i < script->count; i++) {
        damage(sample, &script->lines[i]);
    }
    if (in_use) {
        REQUIRE(image_commit(in_use, false, NULL) == 0);
        keep_if_asked(in_use);
    }
    return in_use;
}

struct sample *bench_read(struct span input, struct script *script)
{
    if (!script_parse(input, script)) {
        return NULL;
    }
    struct sample *sample = sample_find(script->recipe);
    REQUIRE(sample != NULL); /* or a saved finding would pass without being run */
    return sample;
}
