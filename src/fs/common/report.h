/* What a check has found. */
#ifndef FLOP_FS_COMMON_REPORT_H
#define FLOP_FS_COMMON_REPORT_H

#include "base/buf.h"

#define NO_SECTOR UINT32_MAX

enum verdict {
    VERDICT_NOTE, /* worth knowing, but no damage: a leak, a title card, a quirk of a stock system disk */
    VERDICT_FAULT,
    VERDICT_REPAIRED,
};

struct finding {
    enum verdict verdict;
    const char *kind; /* a constant such as "broken-chain"; scripts rely on it, so it never changes */
    uint32_t entry;   /* the id of the file, or ROOT_ID */
    uint32_t sector;  /* an index, or NO_SECTOR */
    unsigned remedy;  /* the `enum repair` that mends it, or 0 if none does */

    /* Plain words that name neither the file nor that sector, since those are printed before them. */
    char *text;

    char *file; /* the file's path on the mount, or NULL; filled in by the volume */
};

struct report {
    struct finding *items;
    size_t count;
};

/* Something that is wrong, and what mending it means. */
struct fault {
    const char *kind;
    uint32_t entry;
    uint32_t sector;
    unsigned remedy;
    const char *cure; /* follows the text of one that has been mended */
};

/* These add a finding with the formatted text. The third is for one that is neither plain fault nor note. */
void report_fault(struct report *report, struct fault fault, bool mended, const char *format, ...)
    PRINTF_LIKE(4, 5);
void report_note(struct report *report, const char *kind, uint32_t entry, uint32_t sector, const char *format,
                 ...) PRINTF_LIKE(5, 6);
void report_add(struct report *report, struct finding finding, const char *format, ...) PRINTF_LIKE(3, 4);

size_t report_count(const struct report *report, enum verdict verdict);
void report_free(struct report *report);

#endif
