/* Fuzzes the journal. An input is the size of a file in two bytes, the file, and then its journal. */
#include "image/journal.h"

#include "base/bytes.h"
#include "fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2 + JOURNAL_HEADER_SIZE || get_le16(data) > size - 2 - JOURNAL_HEADER_SIZE) {
        return 0;
    }
    struct span file = {data + 2, get_le16(data)};
    struct buf journal = {0};
    struct buf before = {0};
    struct buf again = {0};

    buf_add(&journal, file.data + file.size, size - 2 - file.size);
    journal.data = mem_resize(journal.data, journal.size); /* so that ASan guards its very end */
    journal_examine(buf_span(&journal));
    journal_seal(&journal); /* no fuzzer would get past the checksum */
    if (journal_examine(buf_span(&journal)) == JOURNAL_WHOLE &&
        journal_undo(buf_span(&journal), file, &before)) {
        REQUIRE(before.size == journal_size_before(buf_span(&journal)) &&
                !span_equal(buf_span(&before), file));
        REQUIRE(!journal_undo(buf_span(&journal), buf_span(&before), &again));
    }
    buf_free(&journal);
    buf_free(&before);
    return 0;
}
