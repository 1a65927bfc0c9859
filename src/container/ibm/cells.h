/* A track as the ring of cells that passes the head, 1 for a pulse, and the FM and MFM sectors in it.
 *
 * Each bit is a clock cell and then a data cell. Where a track is sampled at the rate of MFM, a cell of FM
 * takes two: 0, then its value. The `id_at` and `data_at` of these records count cells, up to the ID's mark
 * and to the first byte of data. */
#ifndef FLOP_CONTAINER_IBM_CELLS_H
#define FLOP_CONTAINER_IBM_CELLS_H

#include "container/ibm/record.h"

enum {
    BYTE_CELLS = 16
};

/* Start as {0}. */
struct cells {
    struct buf bits; /* eight cells a byte, the first in its lowest bit */
    size_t count;
    size_t *weak; /* where each run of eight cells starts that reads differently every time */
    size_t weak_count;
};

/* Appends the lowest `count` bits, at most 32. */
void cells_add(struct cells *cells, uint32_t bits, unsigned count);
void cells_add_bytes(struct cells *cells, const uint8_t *bytes, size_t size);
void cells_add_weak(struct cells *cells);

/* Joins the end to the start, after the last addition and before any of the functions below. */
void cells_join(struct cells *cells);
void cells_free(struct cells *cells);

/* The eight cells from `at` on, which is below `count`. */
uint8_t cells_byte(const struct cells *cells, size_t at);

/* Adds a record for each ID field that has a good CRC. It has no data if the mark is lost, or if the field
 * has weak cells or runs into the next ID. FM is sought at its own rate too if `pulses_may_touch`. */
void cells_scan(const struct cells *cells, bool pulses_may_touch, struct records *out);

/* Decodes the data of a record into its `copy`. */
void cells_load(const struct cells *cells, struct record *record);

/* Changes the cells of a data field, and in MFM the clock after it. */
void cells_store(struct cells *cells, const struct record *record, const uint8_t *data, uint8_t mark);

/* Fills empty `cells` with a newly formatted track, at the rate of MFM. The gaps shrink to make it fit in
 * `room` bytes of double density, as far as is safe, and filler then brings it to at least `turn`. */
void cells_format(struct cells *cells, const struct records *track, size_t room, size_t turn);

#endif
