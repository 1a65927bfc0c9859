#include "fs/pascal/placement.h"

#include <stdlib.h>

#include "fs/common/neighbour.h"
#include "fs/pascal/read.h"

enum {
    DEALING_STEPS = 200000, /* bounds the search among stretches, which could take for ever */
    FIXED = -2,             /* in place of a slot */
};

/* Blocks that are taken. */
struct piece {
    struct run run;
    int slot; /* FIXED if it cannot move */
};

/* In order and apart, from an empty fixed piece at the start of the room to one at its end. */
struct pieces {
    struct piece *items;
    size_t count;
};

struct run pascal_gap(const struct pascal *pascal, unsigned slot)
{
    const struct record *files = pascal->directory.files;
    return (struct run){slot > 0 ? record_run(&files[slot - 1]).end : pascal->room.first,
                        slot < pascal->count ? record_run(&files[slot]).first : pascal_total(pascal)};
}

static bool is_neighbours(const struct fs *fs, uint32_t block)
{
    struct sector_list parts = {0};
    bool theirs = false;
    if (fs->shares && block < block_count(fs->disk)) {
        block_list_add(fs->disk, &parts, block);
    }
    for (size_t i = 0; i < parts.count; i++) {
        theirs |= fs_share(fs, parts.items[i]) != SHARE_NONE;
    }
    free(parts.items);
    return theirs;
}

static void find_flaws(struct pascal *pascal)
{
    for (uint32_t block = pascal->room.first; block < pascal->room.end && !pascal->flaws_known; block++) {
        if (!block_is_good(pascal->disk, block) || is_neighbours(pascal->fs, block)) {
            sector_list_add(&pascal->flawed, block);
        }
    }
    pascal->flaws_known = true;
}

static void add_piece(struct pieces *pieces, struct run run, int slot)
{
    pieces->items = mem_grow(pieces->items, pieces->count, sizeof *pieces->items);
    pieces->items[pieces->count++] = (struct piece){run, slot};
}

static int compare_pieces(const void *a, const void *b)
{
    uint32_t first = ((const struct piece *)a)->run.first;
    uint32_t second = ((const struct piece *)b)->run.first;
    return (first > second) - (first < second);
}

/* Pieces that overlap become one, which is fixed. */
static void merge_overlaps(struct pieces *pieces)
{
    size_t kept = 1;
    for (size_t i = 1; i < pieces->count; i++) {
        struct piece *last = &pieces->items[kept - 1];
        if (pieces->items[i].run.first < last->run.end) {
            *last = (struct piece){{last->run.first, MAX(last->run.end, pieces->items[i].run.end)}, FIXED};
        } else {
            pieces->items[kept++] = pieces->items[i];
        }
    }
    pieces->count = kept;
}

/* All that is taken, but for the file in the slot `except`. */
static struct pieces survey(struct pascal *pascal, int except)
{
    struct pieces pieces = {0};
    find_flaws(pascal);
    add_piece(&pieces, (struct run){pascal->room.first, pascal->room.first}, FIXED);
    for (size_t i = 0; i < pascal->flawed.count; i++) {
        add_piece(&pieces, (struct run){pascal->flawed.items[i], pascal->flawed.items[i] + 1}, FIXED);
    }
    for (int slot = 0; slot < (int)pascal->count; slot++) {
        const struct record *record = &pascal->directory.files[slot];
        struct run run = pascal_owned(pascal, record);
        bool whole = run.first >= pascal->room.first && run.end == record_run(record).end;
        bool movable = whole && record_kind(record) != KIND_BAD_BLOCKS && !pascal->fs->neighbour;
        if (slot != except && run_length(run) > 0) {
            add_piece(&pieces, run, movable ? slot : FIXED);
        }
    }
    qsort(pieces.items + 1, pieces.count - 1, sizeof *pieces.items, compare_pieces);
    merge_overlaps(&pieces);
    add_piece(&pieces, (struct run){pascal->room.end, pascal->room.end}, FIXED);
    return pieces;
}

static struct run gap_after(const struct pieces *pieces, size_t i)
{
    return (struct run){pieces->items[i].run.end, pieces->items[i + 1].run.first};
}

static uint32_t count_free(const struct pieces *pieces)
{
    uint32_t blocks = 0;
    for (size_t i = 0; i + 1 < pieces->count; i++) {
        blocks += run_length(gap_after(pieces, i));
    }
    return blocks;
}

uint32_t pascal_free_blocks(struct pascal *pascal)
{
    struct pieces pieces = survey(pascal, NO_SLOT);
    uint32_t blocks = count_free(&pieces);
    free(pieces.items);
    return blocks;
}

static bool place_in_gap(const struct pieces *pieces, const struct record *old, uint32_t length,
                         uint32_t *first)
{
    struct run largest = gap_after(pieces, 0);
    for (size_t i = 0; i + 1 < pieces->count; i++) {
        struct run gap = gap_after(pieces, i);
        if (old && record_run(old).first >= gap.first && record_run(old).first + length <= gap.end) {
            *first = record_run(old).first;
            return true;
        }
        largest = run_length(gap) > run_length(largest) ? gap : largest;
    }
    *first = largest.first;
    return run_length(largest) >= length;
}

/* Joins the neighbouring gaps that have the fewest blocks between them, by moving those down. */
static bool place_by_sliding(const struct pieces *pieces, uint32_t length, struct placement *placement)
{
    uint32_t least = UINT32_MAX;
    size_t from = 0;
    size_t to = 0;
    for (size_t start = 0; start + 1 < pieces->count; start++) {
        uint32_t gained = run_length(gap_after(pieces, start));
        uint32_t moved = 0;
        size_t last = start;
        while (gained < length && pieces->items[last + 1].slot != FIXED) {
            moved += run_length(pieces->items[++last].run);
            gained += run_length(gap_after(pieces, last));
        }
        if (gained >= length && moved < least) {
            least = moved;
            from = start;
            to = last;
        }
    }
    placement->first = pieces->items[from].run.end;
    for (size_t i = from + 1; i <= to; i++) {
        placement->firsts[pieces->items[i].slot] = placement->first;
        placement->first += run_length(pieces->items[i].run);
    }
    return least != UINT32_MAX;
}

/* Dealing the files out among the stretches between fixed pieces */

struct card {
    int slot; /* NO_SLOT for the file that is being placed */
    uint32_t length;
    size_t home, stretch;
};

struct deal {
    struct card cards[MAX_FILES + 1];
    size_t card_count;
    struct run *stretches; /* each loses from its end what it has been dealt */
    size_t stretch_count;
    unsigned steps;
};

static int compare_cards(const void *a, const void *b)
{
    const struct card *first = a;
    const struct card *second = b;
    if (first->length != second->length) {
        return first->length < second->length ? 1 : -1;
    }
    return first->slot - second->slot;
}

/* Tries each file in its own stretch first. */
static bool deal_from(struct deal *deal, size_t index)
{
    if (index == deal->card_count) {
        return true;
    }
    struct card *card = &deal->cards[index];
    for (size_t i = 0; i < deal->stretch_count && deal->steps++ < DEALING_STEPS; i++) {
        card->stretch = (card->home + i) % deal->stretch_count;
        struct run *stretch = &deal->stretches[card->stretch];
        if (run_length(*stretch) >= card->length) {
            stretch->end -= card->length;
            if (deal_from(deal, index + 1)) {
                return true;
            }
            stretch->end += card->length;
        }
    }
    return false;
}

/* Packs each stretch with its files, in the order that they had. */
static void lay_out(struct deal *deal, const struct pieces *pieces, struct placement *placement)
{
    size_t stretch_of[MAX_FILES];
    size_t own = 0;
    for (size_t i = 0; i < deal->card_count; i++) {
        *(deal->cards[i].slot == NO_SLOT ? &own : &stretch_of[deal->cards[i].slot]) = deal->cards[i].stretch;
    }
    for (const struct piece *piece = pieces->items; piece < pieces->items + pieces->count; piece++) {
        if (piece->slot != FIXED) {
            struct run *stretch = &deal->stretches[stretch_of[piece->slot]];
            placement->firsts[piece->slot] = stretch->first;
            stretch->first += run_length(piece->run);
        }
    }
    placement->first = deal->stretches[own].first;
}

static bool place_by_dealing(const struct pieces *pieces, uint32_t length, struct placement *placement)
{
    struct deal deal = {.cards = {{.slot = NO_SLOT, .length = length}}, .card_count = 1};
    struct run stretch = {pieces->items[0].run.end, 0};
    deal.stretches = mem_alloc(pieces->count, sizeof *deal.stretches);
    for (const struct piece *piece = pieces->items + 1; piece < pieces->items + pieces->count; piece++) {
        if (piece->slot != FIXED) {
            deal.cards[deal.card_count++] =
                (struct card){piece->slot, run_length(piece->run), deal.stretch_count, 0};
            continue;
        }
        stretch.end = piece->run.first;
        if (run_length(stretch) > 0) {
            deal.stretches[deal.stretch_count++] = stretch;
        }
        stretch.first = piece->run.end;
    }
    qsort(deal.cards, deal.card_count, sizeof *deal.cards, compare_cards);
    bool dealt = deal_from(&deal, 0);
    if (dealt) {
        lay_out(&deal, pieces, placement);
    }
    free(deal.stretches);
    return dealt;
}

static bool place_by_moving(const struct pascal *pascal, struct pieces *pieces, uint32_t length,
                            struct placement *placement)
{
    for (struct piece *piece = pieces->items; piece < pieces->items + pieces->count; piece++) {
        if (piece->slot != FIXED && pascal_has_namesake(pascal, (unsigned)piece->slot)) {
            piece->slot = FIXED;
        }
    }
    return place_by_sliding(pieces, length, placement) || place_by_dealing(pieces, length, placement);
}

int pascal_place(struct pascal *pascal, int slot, uint32_t length, struct placement *placement,
                 struct error *error)
{
    const struct record *files = pascal->directory.files;
    struct pieces pieces = survey(pascal, slot);
    uint32_t free_blocks = count_free(&pieces);
    for (unsigned i = 0; i < pascal->count; i++) {
        placement->firsts[i] = record_run(&files[i]).first;
    }
    bool placed = length <= free_blocks &&
                  (place_in_gap(&pieces, slot == NO_SLOT ? NULL : &files[slot], length, &placement->first) ||
                   place_by_moving(pascal, &pieces, length, placement));
    free(pieces.items);
    if (length > free_blocks) {
        return fail(error, ENOSPC, "the disk is full: this takes %u block%s, and there is room for %u",
                    length, length == 1 ? "" : "s", free_blocks);
    }
    return placed ? 0
                  : fail(error, ENOSPC,
                         "this takes %u blocks in a row; %u are free, but %s lie between them, and cannot be "
                         "moved",
                         length, free_blocks,
                         pascal->fs->neighbour ? "files that may stand for DOS 3.3's part"
                                               : "bad blocks or damaged files");
}
