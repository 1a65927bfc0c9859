/* Writes the first inputs of each fuzz target into a folder of the target's name, in the current folder. */
#include <sys/stat.h>

#include "../text/properties.h"
#include "base/bytes.h"
#include "fs/fs.h"
#include "fuzz/remembered.h"
#include "fuzz/samples.h"
#include "fuzz/target.h"
#include "image/gzip.h"
#include "image/journal.h"
#include "picture/formats.h"
#include "volume/volume.h"

/* Empties `bytes`. */
static void save(const char *target, const char *name, struct buf *bytes)
{
    struct buf path = {0};

    mkdir(target, 0777);
    buf_printf(&path, "%s/%s", target, name);
    FILE *file = fopen(buf_text(&path), "wb");
    REQUIRE(file && fwrite(bytes->data, 1, bytes->size, file) == bytes->size && fclose(file) == 0);
    buf_free(&path);
    buf_free(bytes);
}

/* `target` is the last word of the target's name. */
static void save_script(const char *program, const char *target, const char *recipe)
{
    struct buf folder = {0};
    struct buf script = {0};

    buf_printf(&folder, "%s-%s", program, target);
    buf_printf(&script, "disk %s\n", recipe);
    save(buf_text(&folder), recipe, &script);
    buf_free(&folder);
}

struct kind {
    const struct backend *backend;
    const char *type;
    const char *shape;
    const struct container *plain;
    struct geometry geometry;
};

/* Each filling for the smallest shape of a type, and the first for the others. */
static void save_for_backend(const struct kind *kind, bool smallest)
{
    char recipe[RECIPE_SIZE];

    for (const struct filling *each = fillings; each->name && (smallest || each == fillings); each++) {
        snprintf(recipe, sizeof recipe, "%s %s %s %s", kind->type, kind->shape, each->name,
                 container_words(kind->plain).word);
        save_script("fs", kind->backend->types[0].name, recipe);
    }
}

static void save_for_containers(const struct kind *kind)
{
    char recipe[RECIPE_SIZE];

    for (const struct container *const *each = containers; *each; each++) {
        struct container_words words = container_words(*each);

        snprintf(recipe, sizeof recipe, "%s %s %s %s", kind->type, kind->shape, fillings[0].name, words.word);
        const struct sample *sample = (*each)->family == kind->backend->family ? sample_find(recipe) : NULL;
        if (sample) {
            save_script("container", words.word, recipe);
        }
        /* Without a header, it is for the backend to work out the geometry. */
        if (sample && !(*each)->has_magic && sample->structures.count > 0 &&
            sample->bytes.size <= (size_t)kind->geometry.sectors * kind->geometry.sector_size) {
            save_script("fs", kind->backend->types[0].name, recipe);
        }
    }
}

/* Whether no geometry in the list is like this one, which then joins it. */
static bool is_new(struct sector_list *seen, const struct geometry *geometry)
{
    uint32_t key = geometry->sectors << 16 | geometry->track_sectors << 10 |
                   geometry->sector_size / 128 << 4 | geometry->sides << 2 | geometry->first_sector << 1 |
                   (geometry->mixed_sectors > 0);

    for (size_t i = 0; i < seen->count; i++) {
        if (seen->items[i] == key) {
            return false;
        }
    }
    sector_list_add(seen, key);
    return true;
}

static void save_disks(const struct backend *backend, const char *type, struct sector_list *of_backend)
{
    struct sector_list of_type = {0};
    struct buf blank = {0};

    for (const struct shape *shape = shapes; shape->name; shape++) {
        struct format_request request = shape->request;
        struct kind kind = {backend, type, shape->name, NULL, {.family = backend->family}};

        request.type = type;
        request.date = date_now();
        kind.plain = format_plainly(&request, &blank);
        if (kind.plain && backend->plan(&request, &kind.geometry, NULL) == 0 &&
            is_new(&of_type, &kind.geometry)) {
            save_for_backend(&kind, of_type.count == 1);
            if (is_new(of_backend, &kind.geometry)) {
                save_for_containers(&kind);
            }
        }
    }
    free(of_type.items);
    buf_free(&blank);
}

/* Every backend and container gets a target. One that stays without seeds fails when it is run. */
static void make_target(const char *program, const char *target)
{
    struct buf folder = {0};

    buf_printf(&folder, "%s-%s", program, target);
    mkdir(buf_text(&folder), 0777);
    buf_free(&folder);
}

static void save_journal(const char *name, const char *before, const char *after, const char *torn)
{
    struct buf bytes = {0};
    struct buf journal = {0};
    struct content content;
    struct fingerprint fingerprint = {0};

    buf_add_text(&bytes, before);
    content_adopt(&content, &bytes);
    fingerprint_extend(&fingerprint, &content);
    journal_of_rewrite(&journal, &content, &fingerprint, span_of_text(after));
    put_le16(buf_extend(&bytes, 2), strlen(torn));
    buf_add_text(&bytes, torn);
    buf_add(&bytes, journal.data, journal.size);
    save("journal", name, &bytes);
    fingerprint_free(&fingerprint);
    content_free(&content);
    buf_free(&journal);
}

/* A listing in each form that takes it, and the file that it gives. The first byte picks the form. */
static void save_texts(void)
{
    static const char *const listings[] = {
        "10 FOR I=1 TO 300:PRINT \"A\";I:NEXT I\n20 IF I THEN 10\n30 REM X\n",
        "1 PROC P\n2 WHILE A&$FF:? \"A\"\"\";INSTR(A$,HEX$(%1)):WEND:ON A GO# L\n3 --\n4 IF RND:ENDIF\n",
        "1 WHILE A<1.5D-9:A=&HF+SIN(.1):WEND'X\n2 IF ERL=1 THEN 2 ELSE DATA A,\"B\":OPTION BASE 1\n",
    };

    for (size_t i = 0; i < COUNT_OF(all_forms) * COUNT_OF(listings); i++) {
        uint8_t form = (uint8_t)(i / COUNT_OF(listings));
        struct span listing = span_of_text(listings[i % COUNT_OF(listings)]);
        struct buf seed = {0};
        struct buf name = {0};

        buf_add_byte(&seed, form);
        buf_printf(&name, "%zu", i);
        if (all_forms[form].form->encode(listing, span_of_text(""), &seed, NULL) == 0) {
            save("text", buf_text(&name), &seed);
            buf_add_byte(&seed, form);
            buf_add(&seed, listing.data, listing.size);
            buf_add_text(&name, "-listing");
            save("text", buf_text(&name), &seed);
        }
        buf_free(&seed);
        buf_free(&name);
    }
}

/* A screen of each format, by its place in the list, and a Koala file with each kind of record. */
static void save_pictures(void)
{
    static const char koala[] = "\xFF\x80\xC9\xC7\x15\0\1\1\x0E\0\x28\0\xC0"
                                "12345....\x82xy\5z\x80\0\1x\0\1\0y";
    struct buf seed = {0};

    for (uint8_t i = 0; picture_formats[i]; i++) {
        buf_add_byte(&seed, i);
        buf_add_text(&seed, "UUUUUUUU");
        save("picture", picture_formats[i]->name, &seed);
    }
    buf_add(&seed, koala, sizeof koala - 1);
    save("picture", "records", &seed);
}

/* For each assembler a listing and its file; then a file for each loader. */
static void save_sources(void)
{
    static const char listing[] = "10 ; ----\n20 GO\tLDA ($80),Y ;C\n30  .IF .NOT %1<[2+'A]\n"
                                  "40  .BYTE +1,\"S\",300\n50  PUT 1\n60  .OPT NO LIST\n70  .ENDIF\n";
    static const uint8_t binary[] = {0, 0xFF, 0xFF, 0, 6, 1, 6, 0xEA, 0x60, 0xE0, 2, 0xE1, 2, 0, 6};
    static const uint8_t module[] = {0, 5, 1, 'M', 1, 3, 0, 0x70, 0xC9, 2, 2, 0, 0x70};
    struct buf seed = {0};

    for (uint8_t form = 0; form < (uint8_t)COUNT_OF(source_forms); form++) {
        char name[] = {(char)('0' + form), 'f', '\0'};

        buf_add_byte(&seed, form);
        REQUIRE(source_forms[form].form->encode(span_of_text(listing), span_of_text(""), &seed, NULL) == 0);
        save("source", name, &seed);
        name[1] = 'l';
        buf_add_byte(&seed, form);
        buf_add_text(&seed, listing);
        save("source", name, &seed);
    }
    buf_add(&seed, binary, sizeof binary);
    save("source", "binary", &seed);
    buf_add(&seed, module, sizeof module);
    save("source", "module", &seed);
}

int main(void)
{
    struct buf packed = {0};
    struct buf disk = {0};
    struct buf records = {0};

    for (const struct backend *const *each = backends; *each; each++) {
        struct sector_list seen = {0};

        make_target("fs", (*each)->types[0].name);
        for (const struct fs_type *type = (*each)->types; type->name; type++) {
            save_disks(*each, type->name, &seen);
        }
        free(seen.items);
    }
    for (const struct container *const *each = containers; *each; each++) {
        make_target("container", container_words(*each).word);
    }
    save_texts();
    save_sources();
    save_pictures();
    save_journal("same", "an old image", "an NEW image", "an Nld image");
    save_journal("longer", "an old image", "an old IMAGE, and more", "an old IMAge, a");
    save_journal("shorter", "an old image", "an OLD", "an OLD image");
    for (int member = 0; member < 2; member++) {
        gzip_pack(span_of_text("a disk, a disk"), span_of_text(""), &(struct gzip_frame){0}, &packed, NULL);
    }
    save("gzip", "members", &packed);
    remembered_disk(&disk, &records);
    save("memory", "names", &records);
    buf_free(&disk);
    return 0;
}
