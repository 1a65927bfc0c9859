/* The disks that the fuzzers start from. */
#include "fuzz/samples.h"

#include <ctype.h>
#include <string.h>

#include "fuzz/target.h"
#include "fuzz/writers.h"
#include "volume/volume.h"

const struct shape shapes[] = {
    {"small", {.tracks = 35, .density = DENSITY_SINGLE}},
    {"usual", {0}},
    {"single", {.density = DENSITY_SINGLE}},
    {"enhanced", {.density = DENSITY_ENHANCED}},
    {"double", {.density = DENSITY_DOUBLE}},
    {"mixed", {.tracks = 35, .density = DENSITY_MIXED}},
    {"forty", {.tracks = 40}},
    {"sides", {.sides = 2}},
    {"large", {.sectors = 2200}},
    {"wide", {.sectors = 300, .sector_size = 512}},
    {NULL, {0}},
};

static bool put(struct node *folder, const char *name, struct span bytes)
{
    return node_put(folder, name, bytes, &(struct put_options){0}, NULL) == 0;
}

static bool put_filler(struct node *folder, const char *name, size_t size)
{
    struct buf bytes = {0};

    memset(buf_extend(&bytes, size), name[0], size);
    bool stored = put(folder, name, buf_span(&bytes));
    buf_free(&bytes);
    return stored;
}

static void discard(struct node *folder, const char *name)
{
    struct node *node;

    REQUIRE(node_lookup(folder, name, &node) == 0 && node_remove(node) == 0);
}

/* The root, or one of the disk's volumes, as `.text/` has it. */
static struct node *as_text(struct node *top)
{
    struct node *text = volume_view(node_volume(top), VIEW_TEXT);

    REQUIRE(top == volume_root(node_volume(top)) || node_lookup(text, node_name(top), &text) == 0);
    return text;
}

static void fill_few(struct node *root)
{
    static const uint8_t code[] = {0xff, 0xff, 0, 0x20, 1, 0x20, 0x60, 0};
    struct node *folder;

    REQUIRE(put(as_text(root), "NOTE", span_of_text("A\nB\n")));
    REQUIRE(put(root, "CODE", (struct span){code, sizeof code}) && put_filler(root, "DATA", 300));
    if (node_make_folder(root, "OUTER", &folder) == 0) {
        REQUIRE(put_filler(folder, "DEEP", 200));
    }
    REQUIRE(put_filler(root, "GONE", 300));
    discard(root, "GONE");
}

/* Holes give the long file many extents; it needs a second list of sectors too. */
static void fill_scattered(struct node *root)
{
    char name[16];

    for (int i = 0; i < 10; i++) {
        snprintf(name, sizeof name, "F%d", i);
        REQUIRE(put_filler(root, name, 1));
    }
    for (int i = 0; i < 10; i += 2) {
        snprintf(name, sizeof name, "F%d", i);
        discard(root, name);
    }
    REQUIRE(put_filler(root, "LONG", 32000));
}

static void fill_programs(struct node *root)
{
    static const uint8_t command[] = {5, 1, 'A', 1, 3, 0, 0x52, 0xc9, 2, 2, 0, 0x52};
    struct node *folder;

    put(as_text(root), "HELLO.BAS", span_of_text("10 PRINT \"HI\"\n"));
    REQUIRE(put(root, "RUN.CMD", (struct span){command, sizeof command}) && put_filler(root, "EMPTY", 0));
    REQUIRE(put_filler(root, "DOS.SYS", 300) && put_filler(root, "DUP.SYS", 1));
    if (node_make_folder(root, "OUTER", &folder) == 0) {
        REQUIRE(node_make_folder(folder, "INNER", &folder) == 0 && put_filler(folder, "DEEP", 1));
    }
}

/* Until the directory or the disk is full. */
static void fill_up(struct node *root)
{
    enum {
        MOST_NAMES = 130
    };
    char name[16] = "N";

    for (int i = 0; i < MOST_NAMES && put_filler(root, name, 1); i++) {
        snprintf(name, sizeof name, "N%d", i);
    }
}

const struct filling fillings[] = {
    {"few", fill_few}, {"programs", fill_programs}, {"scattered", fill_scattered}, {"full", fill_up},
    {NULL, NULL},
};

struct container_words container_words(const struct container *container)
{
    struct container_words words = {"", ""};
    size_t size = 0;

    for (const char *at = container->name; *at && size < sizeof words.word - 1; at++) {
        if (isalnum((unsigned char)*at)) {
            words.word[size++] = (char)tolower((unsigned char)*at);
        }
    }
    snprintf(words.path, sizeof words.path, "a.%.*s", (int)strcspn(container->extensions, " "),
             container->extensions);
    return words;
}

/* Containers share extensions, so that a name can be formatted does not show that this one made the image. */
static bool takes_geometry(const struct container *container, const struct geometry *geometry)
{
    struct disk *disk = disk_blank(geometry);
    struct buf image = {0};
    bool takes = geometry->family != FAMILY_APPLE || container->create(disk, &image, NULL) == 0;

    buf_free(&image);
    disk_close(disk);
    return takes;
}

const struct container *format_plainly(const struct format_request *request, struct buf *out)
{
    const struct backend *backend;
    const struct fs_type *type;
    struct geometry geometry = {0};

    if (fs_find_type(request->type, &backend, &type, NULL) < 0 ||
        backend->plan(request, &geometry, NULL) < 0) {
        return NULL;
    }
    for (const struct container *const *each = containers; *each; each++) {
        out->size = 0;
        if ((*each)->family == backend->family && (*each)->create &&
            fs_format(request, container_words(*each).path, out, NULL) == 0 &&
            takes_geometry(*each, &geometry)) {
            return *each;
        }
    }
    return NULL;
}

static void find_edges(struct span bytes, size_t start, size_t end, struct sector_list *out)
{
    for (size_t at = start; at < MIN(end, bytes.size); at++) {
        /* Some formats fill a sector with a pair of bytes. */
        if (at < start + 2 ||
            (bytes.data[at] != bytes.data[at - 1] && bytes.data[at] != bytes.data[at - 2])) {
            sector_list_add(out, (uint32_t)at);
        }
    }
}

static void aim_at_entry(struct sample *sample, struct fs *fs, const struct entry *entry)
{
    struct sector_list owned = fs_sectors(fs, entry);
    uintptr_t start = (uintptr_t)image_at(fs->disk->image, 0, sample->bytes.size);

    for (size_t i = 0; i < owned.count; i++) {
        uintptr_t offset = (uintptr_t)disk_read(fs->disk, owned.items[i]) - start;

        if (offset < sample->bytes.size) {
            sector_list_add(&sample->sectors, (uint32_t)offset);
            if (!entry || entry->is_folder || entry->structural || i == 0) {
                find_edges(buf_span(&sample->bytes), offset, offset + sample->geometry.sector_size,
                           &sample->structures);
            }
        }
    }
    free(owned.items);
}

/* False if the container does not take the bytes. */
static bool aim(struct sample *sample)
{
    struct entries all = {0};
    struct image *image;
    struct disk *disk = NULL;
    struct fs *fs = NULL;

    REQUIRE(image_from_memory(container_words(sample->container).path, buf_span(&sample->bytes), 0, &image,
                              NULL) == 0);
    bool opens = disk_open(sample->container, image, &disk, NULL) == 0;
    if (opens) {
        sample->geometry = disk->geometry;
        find_edges(buf_span(&sample->bytes), 0, sample->bytes.size, &sample->edges);
        disk_close(disk);
    }
    if (opens && fs_open(image, NULL, &fs, NULL) == 0) {
        fs_list_all(fs, &all);
        aim_at_entry(sample, fs, NULL);
        for (size_t i = 0; i < all.count; i++) {
            aim_at_entry(sample, fs, &all.items[i]);
        }
    }
    free(all.items);
    fs_close(fs);
    image_close(image);
    return opens;
}

static void fill(const struct filling *filling, struct volume *volume)
{
    struct node *first;
    struct node *second;

    if (node_lookup(volume_root(volume), "1", &first) == 0 &&
        node_lookup(volume_root(volume), "2", &second) == 0) {
        filling->fill(first);
        fill_few(second);
    } else {
        filling->fill(volume_root(volume));
    }
}

static bool make(struct sample *sample, const struct format_request *request)
{
    struct buf blank = {0};
    struct image *image;
    struct volume *volume;
    const struct container *plain = format_plainly(request, &blank);

    if (!plain || plain->family != sample->container->family) {
        buf_free(&blank);
        return false;
    }
    REQUIRE(image_from_buffer(container_words(plain).path, &blank, 0, &image, NULL) == 0);
    REQUIRE(volume_adopt(image, &(struct volume_options){.writer = "samples"}, &volume, NULL) == 0);
    fill(sample->filling, volume);
    struct disk *disk = survey_sectors(volume);
    disk = disk->container->whole ? disk->container->whole(disk) : disk;
    bool written = write_in_container(disk, sample->container, &sample->bytes);
    volume_close(volume);
    return written && aim(sample);
}

static bool follow_recipe(struct sample *sample)
{
    char words[4][RECIPE_SIZE];
    const struct shape *shape = shapes;
    const struct filling *filling = fillings;
    const struct container *const *container = containers;
    const struct backend *backend;
    const struct fs_type *type;

    if (sscanf(sample->recipe, "%s %s %s %s", words[0], words[1], words[2], words[3]) != COUNT_OF(words)) {
        return false;
    }
    while (shape->name && strcmp(shape->name, words[1]) != 0) {
        shape++;
    }
    while (filling->name && strcmp(filling->name, words[2]) != 0) {
        filling++;
    }
    if (fs_find_type(words[0], &backend, &type, NULL) < 0) {
        return false;
    }
    while (*container && ((*container)->family != backend->family ||
                          strcmp(container_words(*container).word, words[3]) != 0)) {
        container++;
    }
    struct format_request request = shape->request;
    request.type = words[0];
    request.date = date_now();
    sample->filling = filling;
    sample->container = *container;
    return shape->name && filling->name && *container && make(sample, &request);
}

struct sample *sample_find(const char *recipe)
{
    static struct sample *samples;
    struct sample *sample = samples;

    while (sample && strcmp(sample->recipe, recipe) != 0) {
        sample = sample->next;
    }
    if (!sample) {
        sample = mem_alloc(1, sizeof *sample);
        snprintf(sample->recipe, sizeof sample->recipe, "%s", recipe);
        sample->next = samples;
        samples = sample;
        if (!follow_recipe(sample)) {
            buf_free(&sample->bytes);
        }
    }
    return sample->bytes.size > 0 ? sample : NULL;
}
