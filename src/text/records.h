/* Random-access text: records at fixed offsets, with zeros between them. */
#ifndef FLOP_TEXT_RECORDS_H
#define FLOP_TEXT_RECORDS_H

#include "base/buf.h"
#include "base/error.h"

/* If `edited` has the same runs of zeros as `old`, stretches or shrinks each so that every record starts
 * where it did. EINVAL names the line, counted by `line_end`, of a record that has outgrown its place. */
int records_realign(struct buf *edited, struct span old, uint8_t line_end, struct error *error);

#endif
