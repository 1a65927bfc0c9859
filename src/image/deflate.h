/* libdeflate, which unpacks a whole stream three times as fast as zlib, and sums it ten times as fast. It is
 * loaded when it is first needed, and is only a short cut: zlib does the same without it. */
#ifndef FLOP_IMAGE_DEFLATE_H
#define FLOP_IMAGE_DEFLATE_H

#include "base/buf.h"

/* Unpacks into an empty buffer, if `packed` is exactly one deflate stream and its content has this size and
 * CRC. Else the buffer stays empty, and zlib is left to find out what the bytes are. */
bool deflate_unpack(struct span packed, size_t size, uint32_t crc, struct buf *content);

/* The CRC-32 of gzip, zip and WOZ. */
uint32_t deflate_crc(struct span bytes);

#endif
