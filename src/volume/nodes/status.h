/* The bytes and the status of a node, in any view. */
#ifndef FLOP_VOLUME_NODES_STATUS_H
#define FLOP_VOLUME_NODES_STATUS_H

#include "volume/tree/options.h"

struct node_status {
    bool is_folder;
    bool writable; /* not locked, and in a view that can be written; a read-only volume does not count */
    bool locked;
    bool damaged; /* a deleted file is damaged if it cannot be undeleted */
    bool gone;    /* deleted or replaced since it was looked up */
    bool dated;   /* the directory has a `date` */
    uint64_t size;
    uint32_t units;     /* sectors or granules owned */
    uint64_t allocated; /* the same in bytes */
    struct date date;
};

void node_status(struct node *node, struct node_status *status);

/* The remembered time, or else the directory's date, or else the image's time. It may have to read the file.
 */
struct timespec node_time(struct node *node);

/* Appends a whole file, with any draft. EIO for a damaged one, after appending what can be reached of it. */
int node_read(struct node *node, struct buf *out);

/* Data that the raw view has and node_read() does not give, in bytes. Slack and padding do not count. */
struct omission {
    size_t past_length;  /* after the length that the file states */
    size_t past_program; /* within that length, after the last line of a listing */
    const char *flaw;    /* what the file itself lacks, in words; or NULL */
};

struct omission node_omission(struct node *node);

/* Finds out whether a deleted file, or any other that only its view has, is still there. */
void node_refresh(struct node *node);

/* Why the node's bytes cannot be written, leaving aside a read-only volume; 0 if they can. */
int node_write_refusal(struct node *node, struct error *error);

#define refuse_read_only_view(error) fail((error), EACCES, "this view of the disk can only be read")

#define refuse_structural(error, code)                                                                       \
    fail((error), code, "the file is the disk's own boot sector or directory, and is never changed")

#endif
