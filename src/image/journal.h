/* The journal of one commit, as bytes: docs/safety.md gives the format. Nothing here touches a file. */
#ifndef FLOP_IMAGE_JOURNAL_H
#define FLOP_IMAGE_JOURNAL_H

#include "image/content.h"

enum {
    JOURNAL_HEADER_SIZE = 40
};

/* What ties a journal to its image: a sum over the blocks of the chunks that have been read. Start as {0}. */
struct fingerprint {
    uint64_t sum;
    size_t chunk_count;
    struct buf chunks; /* a bit for each chunk of the file */
};

/* One changed range. Where the file changes its size, the shorter side ends early. */
struct change {
    size_t offset;
    struct span before;
    struct span after;
    size_t next; /* where in the journal the next one lies */
};

enum journal_state {
    JOURNAL_VOID, /* cleared, torn or malformed */
    JOURNAL_WHOLE,
    JOURNAL_TOO_NEW,
};

/* Takes in the chunks that were loaded since the last call. */
void fingerprint_extend(struct fingerprint *fingerprint, const struct content *content);

/* Follows the pending writes, just before they are committed. */
void fingerprint_advance(struct fingerprint *fingerprint, const struct content *content);
void fingerprint_free(struct fingerprint *fingerprint);

/* Each replaces what is in `journal`: with the pending writes, or with a change to wholly new bytes. */
void journal_of_writes(struct buf *journal, const struct content *content,
                       const struct fingerprint *fingerprint);
void journal_of_rewrite(struct buf *journal, const struct content *content,
                        const struct fingerprint *fingerprint, struct span after);

/* Fills in the length and the checksum. The functions above have done so already. */
void journal_seal(struct buf *journal);

enum journal_state journal_examine(struct span journal);

/* The rest take a whole journal. */
size_t journal_size_before(struct span journal);
size_t journal_size_after(struct span journal);

/* Moves `change`, which starts as {0}, to the next one. */
bool journal_next(struct span journal, struct change *change);

/* Whether `file` is this commit half made. If so, puts the file as it was into the empty buffer `before`. */
bool journal_undo(struct span journal, struct span file, struct buf *before);

#endif
