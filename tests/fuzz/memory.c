/* Fuzzes the memory of times and names. An input is its records, which are given to a disk with a few files.
 */
#include "fuzz/remembered.h"
#include "fuzz/target.h"
#include "volume/tree/records.h"

/* Whatever the records say, each file is listed once, and its listed name reaches it. */
static size_t walk(struct node *folder)
{
    uint64_t cursor = 0;
    size_t count = 0;

    for (struct node *node, *found; (node = node_next(folder, &cursor, false)); count++) {
        struct buf name = {0};

        buf_add_text(&name, node_name(node));
        REQUIRE(record_takes_name(buf_span(&name)));
        REQUIRE(node_lookup(folder, buf_text(&name), &found) == 0 && found == node);
        REQUIRE(node_time(node).tv_nsec >= 0 && node_time(node).tv_nsec <= 999999999);
        count += node_is_folder(node) ? walk(node) : 0;
        buf_free(&name);
    }
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct buf disk;
    struct buf records = {0};

    if (disk.size == 0) {
        remembered_disk(&disk, &records);
        buf_free(&records);
    }
    if (size < RECORDS_HEADER_SIZE || size > RECORDS_MAX_SIZE) {
        return 0;
    }
    buf_add(&records, data, size);
    records.data = mem_resize(records.data, records.capacity = size); /* so that ASan guards its very end */
    records_open(buf_span(&records));
    records_seal(&records, data[RECORDS_HEADER_SIZE - 1]); /* no fuzzer would get past the checksum */

    struct volume *volume = remembered_open(buf_span(&disk), &records, NULL);
    REQUIRE(walk(volume_root(volume)) == REMEMBERED_FILES);
    REQUIRE(node_put(volume_root(volume), "unheard.of", span_of_text("NEW"), &(struct put_options){0},
                     NULL) == 0);
    REQUIRE(walk(volume_root(volume)) == REMEMBERED_FILES + 1);
    volume_close(volume);
    buf_free(&records);
    return 0;
}
