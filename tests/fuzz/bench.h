/* The damaged image that a script describes. The sample's own image serves over and over, since copying a
 * whole disk would take longer than all the rest. */
#ifndef FLOP_TESTS_FUZZ_BENCH_H
#define FLOP_TESTS_FUZZ_BENCH_H

#include "fuzz/samples.h"

/* Whether the line is one of these, which come into force before any action:
 *
 *     poke OFFSET COUNT BYTES     up to 8 bytes
 *     fill OFFSET COUNT BYTE
 *     copy OFFSET COUNT FROM      bytes of the undamaged image
 *     fault OFFSET STATE 0        the sector that starts there gets this `enum sector_state`
 *     size SIZE 0 0               cuts the image short, or adds zeros */
bool line_is_damage(const struct script_line *line);

/* NULL if no image is left. image_close() leaves the result alone; it lasts until the next call. A copy
 * goes to the file that FLOPFS_FUZZ_IMAGE names, if it is set. */
struct image *bench_prepare(struct sample *sample, const struct script *script);

/* Parses an input and finds its sample, which must exist. NULL if the input names none. */
struct sample *bench_read(struct span input, struct script *script);

#endif
