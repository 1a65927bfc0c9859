#include "fs/prodos/deleted.h"

#include <stdlib.h>

#include "fs/prodos/bitmap.h"

#define NO_FIT UINT64_MAX

bool prodos_was_used(const struct record *record)
{
    return record_storage(record) == STORAGE_NONE && prodos_name_span(record->bytes + SLOT_NAME, 1) == 1 &&
           get_le16(record->bytes + SLOT_KEY) != 0;
}

static bool is_spare(struct prodos *prodos, uint32_t block)
{
    return block < prodos->blocks && prodos_is_free(prodos, block) && !block_is_claimed(prodos->fs, block) &&
           block_is_good(prodos->disk, block);
}

static bool has_live_entry(const uint8_t *block, size_t first_slot)
{
    for (size_t slot = first_slot; slot < BLOCK_SLOTS; slot++) {
        if (block[FIRST_SLOT + slot * SLOT_SIZE] >> 4 != STORAGE_NONE) {
            return true;
        }
    }
    return false;
}

/* Adds the numbers of a deleted folder's blocks, as far as they are free and still linked both ways. */
static void walk_deleted_folder(struct prodos *prodos, const struct record *record,
                                struct sector_list *blocks)
{
    uint32_t block = get_le16(record->bytes + SLOT_KEY);
    uint32_t used = get_le16(record->bytes + SLOT_USED);
    uint8_t bytes[BLOCK_SIZE];

    for (uint32_t previous = 0; block != 0 && blocks->count < used && is_spare(prodos, block);) {
        block_read(prodos->disk, block, bytes);
        const uint8_t *header = bytes + FIRST_SLOT;
        bool headed = header[HEADER_SLOT_SIZE] == SLOT_SIZE && header[HEADER_BLOCK_SLOTS] == BLOCK_SLOTS &&
                      header[SLOT_NAME] == record->bytes[SLOT_NAME];
        bool ends = get_le16(bytes + LINK_NEXT) == 0;
        if (get_le16(bytes + LINK_PREVIOUS) != previous || (previous == 0 && !headed) ||
            has_live_entry(bytes, previous == 0) || ends != (blocks->count + 1 == used)) {
            return;
        }
        sector_list_add(blocks, block);
        previous = block;
        block = get_le16(bytes + LINK_NEXT);
    }
}

/* How far the fork's blocks lie from one another, or NO_FIT if they cannot be its. */
static uint64_t scatter_of(struct prodos *prodos, struct fork fork, bool swapped)
{
    struct chain chain = prodos_chain(prodos, fork, swapped);
    bool fits = chain.breakage == INTACT && !chain.stray && chain.count == fork.used &&
                chain.owned == chain.count && chain.span <= MAX(pieces(fork.length, BLOCK_SIZE), 1);
    uint64_t scatter = 0;

    for (size_t i = 0; i < chain.count && fits; i++) {
        fits = is_spare(prodos, chain.pieces[i].block);
        scatter += i > 0 ? (uint64_t)abs(chain.pieces[i].block - chain.pieces[i - 1].block) : 0;
    }
    free(chain.pieces);
    return fits ? scatter : NO_FIT;
}

static uint64_t scatter_of_file(struct prodos *prodos, const struct record *record, bool swapped)
{
    struct fork own = prodos_entry_fork(record);

    if (own.storage != STORAGE_FORKED) {
        return scatter_of(prodos, own, swapped);
    }
    struct fork data = prodos_fork(prodos, record, false);
    struct fork resource = prodos_fork(prodos, record, true);
    if (own.length != BLOCK_SIZE || own.used != 1 + data.used + resource.used || !is_spare(prodos, own.key)) {
        return NO_FIT;
    }
    uint64_t first = scatter_of(prodos, data, swapped);
    uint64_t second = scatter_of(prodos, resource, swapped);
    return first == NO_FIT || second == NO_FIT ? NO_FIT : first + second;
}

static bool revive_folder(struct prodos *prodos, struct record *record)
{
    struct sector_list blocks = {0};

    record_set_storage(record, STORAGE_FOLDER);
    walk_deleted_folder(prodos, record, &blocks);
    free(blocks.items);
    return blocks.count > 0 && blocks.count == get_le16(record->bytes + SLOT_USED);
}

bool prodos_revive(struct prodos *prodos, struct record *record, bool *swapped)
{
    static const enum storage kinds[] = {STORAGE_FORKED, STORAGE_SEEDLING, STORAGE_SAPLING, STORAGE_TREE};
    enum storage found = STORAGE_SEEDLING;
    uint64_t best = NO_FIT;

    *swapped = false;
    if (record->bytes[SLOT_KIND] == 0) {
        record->bytes[SLOT_KIND] = (uint8_t)prodos_name_span(record->bytes + SLOT_NAME, NAME_SIZE);
    }
    if (record->bytes[SLOT_TYPE] == TYPE_FOLDER) {
        return revive_folder(prodos, record);
    }
    /* ProDOS swaps the halves of index blocks and other tools do not. On a large disk both readings may lead
     * to free blocks, but the wrong one spreads them 256 apart. */
    for (size_t i = 0; i < 2 * COUNT_OF(kinds); i++) {
        record_set_storage(record, kinds[i / 2]);
        uint64_t scatter = scatter_of_file(prodos, record, i % 2 == 0);
        if (scatter < best) {
            best = scatter;
            found = kinds[i / 2];
            *swapped = i % 2 == 0;
        }
    }
    record_set_storage(record, found);
    return best != NO_FIT;
}
