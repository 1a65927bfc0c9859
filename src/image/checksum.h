/* The journal's checksum: quick, and good against accidents only. It is part of the journal's format. */
#ifndef FLOP_IMAGE_CHECKSUM_H
#define FLOP_IMAGE_CHECKSUM_H

#include "base/buf.h"

uint64_t checksum(struct span bytes, uint64_t seed);

#endif
