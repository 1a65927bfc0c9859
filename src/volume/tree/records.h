/* The memory as it is stored: a record for each file. docs/formats/memory.md has the layout. Whoever can
 * write the image's attributes can write these bytes, so nothing in them is trusted. */
#ifndef FLOP_VOLUME_TREE_RECORDS_H
#define FLOP_VOLUME_TREE_RECORDS_H

#include <time.h>

#include "base/buf.h"

enum {
    RECORDS_MAX_SIZE = 3900, /* ext4 has one block for all of a file's attributes */
    RECORDS_HEADER_SIZE = 6,
};

/* What holds for all the records. */
enum {
    RECORDS_UNSETTLED = 1, /* flopfs was at work, and may have changed files since */
    RECORDS_COMPLETE = 2,  /* every file had one */
};

/* Where a file's time comes from. */
enum time_source {
    TIME_UNKNOWN,   /* nothing is remembered */
    TIME_EXACT,     /* a write or a touch */
    TIME_ASSUMED,   /* the image's, when flopfs first met the file as it is */
    TIME_DIRECTORY, /* the entry's date, of which `time` is only a token */
};

struct file_record {
    uint32_t key;   /* of its path */
    uint32_t print; /* of its bytes and its entry */
    enum time_source source;
    bool lower_case; /* it was typed as it is listed, but in lower case */
    struct timespec time;
    struct span name; /* as it was typed otherwise, unless it is empty */
};

struct record_writer {
    struct buf *bytes;
    size_t limit;
    struct timespec time; /* of the last record */
};

/* Empties `bytes`, which will grow to at most `limit`. */
struct record_writer records_begin(struct buf *bytes, size_t limit);

/* False if the record does not fit, or has a name that no record may have. */
bool records_append(struct record_writer *writer, const struct file_record *record);
void records_seal(struct buf *bytes, unsigned flags);

struct record_reader {
    struct span rest;
    unsigned flags;
    struct timespec time;
};

/* Bytes that are damaged, or of another version, have no records and no flags. */
struct record_reader records_open(struct span bytes);

/* False at the end, and from a malformed record on. The name points into the bytes. */
bool records_next(struct record_reader *reader, struct file_record *record);

/* Whether a record may have the name: one part of a path, with no control character. */
bool record_takes_name(struct span name);

#endif
