#include "fuzz/remembered.h"

#include "fuzz/target.h"

struct volume *remembered_open(struct span disk, struct buf *records, struct image **image)
{
    struct volume_options options = {.writer = "the fuzzer", .typed = true, .keepsake = records};
    struct volume *volume;
    struct image *opened;

    REQUIRE(image_from_memory("remembered", disk, 0, &opened, NULL) == 0);
    REQUIRE(volume_adopt(opened, &options, &volume, NULL) == 0);
    if (image) {
        *image = opened;
    }
    return volume;
}

void remembered_disk(struct buf *disk, struct buf *records)
{
    static const char *const names[] = {"my_game.bas", "mygame.bas", "text", ".hidden"};
    struct buf blank = {0};
    struct image *image;
    struct node *folder;

    REQUIRE(fs_format(&(struct format_request){.type = "mydos"}, "a.atr", &blank, NULL) == 0);
    struct volume *volume = remembered_open(buf_span(&blank), records, &image);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        REQUIRE(node_put(volume_root(volume), names[i], span_of_text("SAME"), &(struct put_options){0},
                         NULL) == 0);
    }
    REQUIRE(node_make_folder(volume_root(volume), "a folder", &folder) == 0);
    REQUIRE(node_put(folder, names[0], span_of_text("SAME"), &(struct put_options){0}, NULL) == 0);
    buf_add(disk, image_at(image, 0, image_size(image)), image_size(image));
    volume_close(volume);
    buf_free(&blank);
}
