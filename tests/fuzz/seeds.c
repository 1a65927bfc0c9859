/* Writes the first inputs of each fuzz target into a folder of the target's name, in the current folder. */
#include <sys/stat.h>

#include "base/bytes.h"
#include "fs/backend.h"
#include "fuzz/samples.h"
#include "fuzz/target.h"
#include "image/gzip.h"
#include "image/journal.h"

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

static void save_disks(const struct backend *backend, const char *type)
{
    static const char *const targets[] = {
        [FAMILY_APPLE] = "fs-apple", [FAMILY_ATARI] = "fs-atari", [FAMILY_TRS80] = "fs-trsdos"};
    struct buf image = {0};

    sample_of_type(type, &image);
    for (const struct container *const *each = containers; *each; each++) {
        struct buf target = {0};
        struct buf converted = {0};
        buf_add_text(&target, "container-");
        sample_container_word(*each, &target);
        if (sample_in_container(buf_span(&image), *each, &converted)) {
            save(buf_text(&target), type, &converted);
        }
        buf_free(&converted);
        buf_free(&target);
    }
    save(targets[backend->family], type, &image);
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

int main(void)
{
    struct buf packed = {0};

    for (const struct backend *const *each = backends; *each; each++) {
        for (const struct fs_type *type = (*each)->types; type->name; type++) {
            save_disks(*each, type->name);
        }
    }
    save_journal("same", "an old image", "an NEW image", "an Nld image");
    save_journal("longer", "an old image", "an old IMAGE, and more", "an old IMAge, a");
    save_journal("shorter", "an old image", "an OLD", "an OLD image");
    for (int member = 0; member < 2; member++) {
        gzip_pack(span_of_text("a disk, a disk"), span_of_text(""), &(struct gzip_frame){0}, &packed, NULL);
    }
    save("gzip", "members", &packed);
    return 0;
}
