/* Fault injection under whole file operations, on each family and inside gzip. */
#include "support/test.h"

#include "image/files.h"
#include "image/ordeal.h"
#include "volume/volume.h"

#include <stdlib.h>

enum operation {
    CREATE,
    OVERWRITE,
    RENAME_OVER,
    DELETE,
    OPERATIONS,
};

static const struct kind {
    const char *type;
    const char *name;
    bool compress;
} kinds[] = {
    {"dos33", "disk.dsk", false},    {"atari2", "disk.atr", false}, {"trsdos23", "disk.jv3", false},
    {"atari2", "disk.atr.gz", true}, {"atari2", "disk.imd", false}, /* which grows */
};

static int put(struct volume *volume, const char *name, size_t size)
{
    struct buf bytes = {0};

    test_fill(&bytes, size, size);
    int result = node_put(volume_root(volume), name, buf_span(&bytes), &(struct put_options){0}, NULL);
    buf_free(&bytes);
    return result;
}

static int operate(struct image *image, bool durable, const void *context)
{
    enum operation operation = *(const enum operation *)context;
    struct volume *volume;
    struct node *node;
    int result;

    ck_assert_int_eq(volume_adopt(image, &(struct volume_options){.writer = "the test", .durable = durable},
                                  &volume, NULL),
                     0);
    ck_assert_int_eq(node_lookup(volume_root(volume), "FIRST", &node), 0);
    if (operation == CREATE || operation == OVERWRITE) {
        result = put(volume, operation == CREATE ? "THIRD" : "FIRST", 3000);
    } else if (operation == RENAME_OVER) {
        result = node_rename(node, volume_root(volume), "SECOND", true);
    } else {
        result = node_remove(node);
    }
    volume_close(volume);
    return result;
}

static const char *make_disk(const struct kind *kind)
{
    const char *path = test_path(kind->name);
    struct buf blank = {0};
    struct volume *volume;

    ck_assert_int_eq(fs_format(&(struct format_request){.type = kind->type}, path, &blank, NULL), 0);
    ck_assert_int_eq(image_create(path, buf_span(&blank), kind->compress, false, NULL), 0);
    ck_assert_int_eq(volume_open(path, &(struct volume_options){.writer = "the test"}, &volume, NULL), 0);
    ck_assert(put(volume, "FIRST", 1200) == 0 && put(volume, "SECOND", 2000) == 0);
    volume_close(volume);
    buf_free(&blank);
    return path;
}

TEST_EACH(each_operation_is_whole_or_absent_after_every_fault, COUNT_OF(kinds) * OPERATIONS)
{
    enum operation operation = (enum operation)(_i % OPERATIONS);

    setenv("SOURCE_DATE_EPOCH", "443750400", 1);
    ordeal(make_disk(&kinds[_i / OPERATIONS]), operate, &operation, (uint64_t)_i);
}
