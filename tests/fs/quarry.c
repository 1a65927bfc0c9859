#include "support/test.h"

#include <glob.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "container/container.h"
#include "fs/quarry.h"

enum {
    FILES_OF_A_KIND = 16,
    TRIES_OF_A_KIND = 400,
    FILE_LEAST = 8192,
    FILE_MOST = 2 << 20,
    PATTERNS_OF_A_KIND = 48,
    PATTERN_SIZE = 32768,
    LONGEST_PERIOD = 32,
};

static const char *const host_files[] = {
    "/proc/self/exe",   "/usr/bin/*",       "/usr/lib/*.so*",
    "/usr/lib/*/*.so*", "/usr/include/*.h", "/usr/share/*/*",
};

static struct sample *add(struct samples *samples, const char *name)
{
    samples->items = mem_grow(samples->items, samples->count, sizeof *samples->items);
    samples->items[samples->count] = (struct sample){.name = mem_string(name)};
    return &samples->items[samples->count++];
}

static void add_image(struct samples *samples, struct image *image, uint64_t *seed)
{
    size_t size = MIN(image_size(image), FILE_MOST);
    size_t start = test_random(seed) % (image_size(image) - size + 1) / FILE_LEAST * FILE_LEAST;
    const uint8_t *bytes = size >= FILE_LEAST ? image_at(image, start, size) : NULL;
    if (bytes) {
        buf_add(&add(samples, image_name(image))->bytes, bytes, size);
    }
}

static void add_file(struct samples *samples, const char *path, uint64_t *seed)
{
    struct image *image;
    if (image_open(path, NULL, &image, NULL) == 0) {
        add_image(samples, image, seed);
        image_close(image);
    }
}

static void add_host_files(struct samples *samples, const char *pattern, uint64_t *seed)
{
    glob_t found;
    size_t enough = samples->count + FILES_OF_A_KIND;
    if (glob(pattern, 0, NULL, &found) == 0) {
        for (size_t i = 0; i < MIN(found.gl_pathc, TRIES_OF_A_KIND) && samples->count < enough; i++) {
            add_file(samples, found.gl_pathv[test_random(seed) % found.gl_pathc], seed);
        }
        globfree(&found);
    }
}

/* The corpus has a folder for each backend, and others for what none reads. */
static const struct backend *backend_of(const char *path)
{
    static const char *const folders[][2] = {{"/corpus/apple/", "dos33"},
                                             {"/corpus/prodos/", "prodos"},
                                             {"/corpus/apple/refuse-prodos", "prodos"},
                                             {"/corpus/apple/refuse-pascal", "pascal"},
                                             {"/corpus/prodos/pascal", "pascal"},
                                             {"/corpus/atari/", "atari2"},
                                             {"/corpus/atari/refuse-sparta", "sparta"},
                                             {"/corpus/sparta/", "sparta"},
                                             {"/corpus/trs80/", "ldos"}};
    const struct backend *backend = NULL;
    const struct fs_type *type;
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        if (strstr(path, folders[i][0])) {
            fs_find_type(folders[i][1], &backend, &type, NULL);
        }
    }
    return backend;
}

/* The tests run in the top folder or in a build folder. */
static void add_corpus(struct samples *samples, uint64_t *seed)
{
    const char *const places[] = {"../shared", "../../shared"};
    for (size_t place = 0; place < COUNT_OF(places) && samples->count == 0; place++) {
        struct buf pattern = {0};
        glob_t found;
        buf_printf(&pattern, "%s/corpus/*/*.*", places[place]);
        if (glob(buf_text(&pattern), 0, NULL, &found) == 0) {
            for (size_t i = 0; i < found.gl_pathc; i++) {
                add_file(samples, found.gl_pathv[i], seed);
            }
            globfree(&found);
        }
        buf_free(&pattern);
    }
    for (size_t i = 0; i < samples->count; i++) {
        samples->items[i].backend = backend_of(samples->items[i].name);
    }
}

/* Small numbers among zeros are what the fields of a file system look like. */
static void add_patterns(struct samples *samples, uint64_t *seed)
{
    static const uint8_t fills[] = {0x00, 0xFF, 0xE5, 0x20, 0x42, 0x46, 0x01, 0x02, 0x10, 0x11};
    for (size_t i = 0; i < PATTERNS_OF_A_KIND; i++) {
        uint8_t fill = i < COUNT_OF(fills) ? fills[i] : (uint8_t)test_random(seed);
        memset(buf_extend(&add(samples, "one repeated byte")->bytes, PATTERN_SIZE), fill, PATTERN_SIZE);

        size_t period = 2 + test_random(seed) % (LONGEST_PERIOD - 1);
        uint8_t *repeated = buf_extend(&add(samples, "a few repeated bytes")->bytes, PATTERN_SIZE);
        uint8_t *numbers = buf_extend(&add(samples, "small numbers")->bytes, PATTERN_SIZE);
        unsigned limit = 2U << i % 8;
        for (size_t at = 0; at < PATTERN_SIZE; at++) {
            uint32_t random = test_random(seed);
            repeated[at] = (uint8_t)(at < period ? random % limit : repeated[at - period]);
            numbers[at] = (uint8_t)((random >> 8) % (1 + i / 8) ? 0 : random % limit);
        }
    }
}

static void add_extensions(struct samples *samples)
{
    struct buf seen = {0};
    for (const struct container *const *each = containers; *each; each++) {
        char *words = mem_string((*each)->extensions);
        char *rest;
        for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
            if (!strstr(buf_text(&seen), word)) {
                buf_printf(&seen, "%s ", add(samples, word)->name);
            }
        }
        free(words);
    }
    add(samples, "bin");
    buf_free(&seen);
}

static void add_blanks(struct quarry *quarry, const struct backend *backend, const char *type)
{
    for (size_t i = 0; i < quarry->extensions.count; i++) {
        struct buf name = {0};
        struct buf bytes = {0};
        struct error error;
        buf_printf(&name, "%s.%s", type, quarry->extensions.items[i].name);
        if (fs_format(&(struct format_request){.type = type}, buf_text(&name), &bytes, &error) == 0) {
            struct sample *blank = add(&quarry->blanks, buf_text(&name));
            blank->bytes = bytes;
            blank->backend = backend;
        } else {
            buf_free(&bytes);
        }
        buf_free(&name);
    }
}

struct quarry quarry_open(uint64_t *seed)
{
    struct quarry quarry = {0};
    for (size_t i = 0; i < COUNT_OF(host_files); i++) {
        add_host_files(&quarry.host, host_files[i], seed);
    }
    add_patterns(&quarry.patterns, seed);
    add_corpus(&quarry.corpus, seed);
    add_extensions(&quarry.extensions);
    for (const struct backend *const *each = backends; *each; each++) {
        for (const struct fs_type *type = (*each)->types; type->name; type++) {
            add_blanks(&quarry, *each, type->name);
        }
    }
    return quarry;
}

void quarry_close(struct quarry *quarry)
{
    struct samples *all[] = {&quarry->host, &quarry->patterns, &quarry->corpus, &quarry->blanks,
                             &quarry->extensions};
    for (size_t kind = 0; kind < COUNT_OF(all); kind++) {
        for (size_t i = 0; i < all[kind]->count; i++) {
            free(all[kind]->items[i].name);
            buf_free(&all[kind]->items[i].bytes);
        }
        free(all[kind]->items);
    }
}

const struct sample *quarry_cut(const struct quarry *quarry, size_t size, uint64_t *seed, struct buf *out)
{
    const struct samples *kinds[] = {&quarry->host,     &quarry->host,    &quarry->host,   &quarry->host,
                                     &quarry->corpus,   &quarry->corpus,  &quarry->corpus, &quarry->blanks,
                                     &quarry->patterns, &quarry->patterns};
    const struct samples *kind;
    do {
        kind = kinds[test_random(seed) % COUNT_OF(kinds)];
    } while (kind->count == 0);
    const struct sample *sample = &kind->items[test_random(seed) % kind->count];

    /* Mostly from the start of a sector, so that tables stay in step, but never from the start of the file.
     */
    size_t step = test_random(seed) % 4 ? 128 : 1;
    size_t start = step * (1 + test_random(seed) % (sample->bytes.size / step - 1));
    bool repeat = test_random(seed) % 4;
    for (size_t at = start; out->size < size && (repeat || out->size == 0); at = 0) {
        buf_add(out, sample->bytes.data + at, MIN(size - out->size, sample->bytes.size - at));
    }
    buf_resize(out, size);
    return sample;
}
