/* The memory that a file of machine code loads. */
#ifndef FLOP_FS_COMMON_LOADING_H
#define FLOP_FS_COMMON_LOADING_H

#include "base/facts.h"

/* Start one as {0} and end it with loading_free(). */
struct loading {
    struct buf memory; /* from address 0 to the highest that is loaded, with zeros where nothing is */
    struct buf marks;  /* for each of those bytes, whether it is loaded */
    size_t first;      /* the lowest address that is loaded */
    size_t loaded;     /* how many addresses are */
    bool has_entry;
    uint16_t entry;

    /* Bytes of the file that the memory lacks */
    size_t overwritten; /* by others that load later */
    size_t past_top;    /* they would go above $FFFF */
    size_t unloaded;    /* they follow the last part that loads, and are not just padding */
};

void loading_free(struct loading *loading);

void loading_add(struct loading *loading, size_t address, struct span bytes);
void loading_set_entry(struct loading *loading, uint16_t entry);

/* The memory from the lowest address to the highest. */
struct span loading_bytes(const struct loading *loading);

/* Adds "first_address", "last_address" and, unless it is there or unknown, "entry_point". */
void loading_describe(const struct loading *loading, struct facts *facts);

#endif
