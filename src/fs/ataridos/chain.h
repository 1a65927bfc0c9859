/* A file's sectors, each of which ends in a trailer that names the next. */
#ifndef FLOP_FS_ATARIDOS_CHAIN_H
#define FLOP_FS_ATARIDOS_CHAIN_H

#include "fs/ataridos/directory.h"

enum chain_fault {
    CHAIN_SOUND,
    CHAIN_OUTSIDE,
    CHAIN_SYSTEM,
    CHAIN_LOOP,
    CHAIN_UNREADABLE,
    CHAIN_FILE_NUMBER,
    CHAIN_BYTE_COUNT,
    CHAIN_TANGLED,
};

/* A walk along a chain. Starting one ends any other. */
struct chain {
    struct dos *dos;
    struct slot slot;
    uint32_t limit; /* on `length` */
    bool reads;     /* the caller wants `data`, and not only the links */

    uint32_t sector; /* the last that was reached */
    const uint8_t *data;
    uint8_t last_byte;
    unsigned used; /* of its bytes */
    uint32_t next; /* after a fault, the sector that could not be taken */

    uint32_t length;
    uint32_t size;
    bool high;       /* a sector is past those that DOS 2.0S knows */
    bool unnumbered; /* its sectors have file number 0 in place of the slot's */
    enum chain_fault fault;
};

/* Starts a walk that ends after at most `limit` sectors. */
struct chain ataridos_chain(struct dos *dos, struct slot slot, uint32_t limit);

/* Goes on to the next sector; false at the end or at a fault. */
bool ataridos_step(struct chain *chain);

/* Walks to the end, or to the fault. */
void ataridos_finish(struct chain *chain);

/* The same for an entry that is being listed, and so has no length yet to limit the walk. Once a great many
 * files have run through other files' sectors, further ones that do so are broken there. */
void ataridos_measure(struct chain *chain);

/* The same for a live file. A long one is not walked again while the disk stays as it is: ataridos_route()
 * gives what was found, or else NULL. */
void ataridos_measure_live(struct chain *chain);
const struct route *ataridos_route(const struct dos *dos, uint32_t id);

/* Whether the entry only shows a name: it counts no sectors, and none is where it says. */
bool ataridos_is_label(const struct chain *chain);

/* Whether the last sector that was reached is marked as the last of a DOS 1 file. */
bool ataridos_has_dos1_end(const struct chain *chain);

/* Says why the chain is broken, to follow the name of sector `next`. */
const char *ataridos_fault_text(const struct chain *chain);

/* Writes the trailer of the sector at `index` in the slot's chain; a `next` of 0 ends it. */
void ataridos_put_trailer(const struct dos *dos, uint8_t *data, const struct slot *slot, uint32_t index,
                          uint32_t next, size_t used);

/* Gives the sectors of a sound chain the file number of another slot. False, with nothing changed, if one has
 * more than `claims` claims on it. */
bool ataridos_renumber(struct dos *dos, struct slot slot, uint32_t length, uint32_t id, uint32_t claims);

#endif
