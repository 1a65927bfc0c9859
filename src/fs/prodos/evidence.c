#include "fs/prodos/evidence.h"

#include "fs/prodos/bitmap.h"

enum {
    USUAL_ROOT_BLOCKS = 4
};

static bool is_named(const struct record *record)
{
    size_t length = record->bytes[SLOT_KIND] & 0xFU;
    return length > 0 && prodos_name_span(record->bytes + SLOT_NAME, length) == length;
}

static void weigh_entry(const struct prodos *prodos, const struct record *record, struct evidence *evidence)
{
    uint32_t key = get_le16(record->bytes + SLOT_KEY);

    evidence->entries++;
    if (is_named(record) && get_le16(record->bytes + SLOT_HEADER) == ROOT_BLOCK && key > 0 &&
        key < prodos->total) {
        evidence->files++;
        evidence->marked_free += prodos_is_free(prodos, key);
    }
}

static void weigh_root(const struct prodos *prodos, struct evidence *evidence)
{
    uint8_t scratch[BLOCK_SIZE];
    uint32_t block = ROOT_BLOCK;
    uint32_t previous = 0;

    for (unsigned i = 0; i < USUAL_ROOT_BLOCKS && block != 0 && block < prodos->blocks; i++) {
        const uint8_t *bytes = block_view(prodos->disk, block, scratch);
        if (!bytes || (i > 0 && get_le16(bytes + LINK_PREVIOUS) != previous)) {
            return;
        }
        evidence->links += i > 0;
        for (unsigned slot = i == 0; slot < BLOCK_SLOTS; slot++) {
            if (bytes[FIRST_SLOT + slot * SLOT_SIZE] >> 4 != STORAGE_NONE) {
                struct record record = prodos_record_in(bytes, block, slot);
                weigh_entry(prodos, &record, evidence);
            }
        }
        previous = block;
        block = get_le16(bytes + LINK_NEXT);
    }
}

struct evidence prodos_weigh(const struct prodos *prodos)
{
    struct record header = prodos_record(prodos, ROOT_BLOCK * BLOCK_SLOTS);
    struct evidence evidence = {
        .shaped = (header.bytes[SLOT_KIND] & 0xF) && header.bytes[HEADER_SLOT_SIZE] == SLOT_SIZE,
    };

    weigh_root(prodos, &evidence);
    evidence.counted = get_le16(header.bytes + HEADER_COUNT) == evidence.entries;
    bool mapped = prodos_has_bitmap(prodos) && !prodos_is_free(prodos, ROOT_BLOCK);
    bool sized = prodos->total == block_count(prodos->disk);
    bool empty_and_sound = is_named(&header) && mapped && sized && evidence.counted;

    /* A short image of a 5.25-inch disk opens as blocks too; its size says which it is. */
    if (evidence.shaped ? evidence.links > 0 || evidence.files > 0 || empty_and_sound
                        : evidence.links > 1 && evidence.files > 0) {
        evidence.score = 1 + evidence.links + evidence.files + mapped + sized + evidence.counted;
    }
    return evidence;
}
