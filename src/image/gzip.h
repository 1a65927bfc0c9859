/* The gzip wrapper around an image. */
#ifndef FLOP_IMAGE_GZIP_H
#define FLOP_IMAGE_GZIP_H

#include "base/buf.h"
#include "base/error.h"

/* What a gzip file holds besides its content, and a rewrite keeps. All zeros describes a new file. */
struct gzip_frame {
    size_t header_size;  /* the first member's header, with its name, date and comment */
    size_t padding_size; /* whatever follows the last member */
    bool truncated;
};

bool gzip_detect(struct span bytes);

/* Unpacks all members into an empty buffer, or as much as a truncated file still holds. */
int gzip_unpack(struct span packed, struct buf *content, struct gzip_frame *frame, struct error *error);

/* Appends the content as one member, in the frame of the file `old`. The same input gives the same bytes. */
int gzip_pack(struct span content, struct span old, const struct gzip_frame *frame, struct buf *packed,
              struct error *error);

#endif
