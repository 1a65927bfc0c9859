/* Drafts: the bytes of a file that is being written, in memory, and the handles that write them. */
#ifndef FLOP_VOLUME_CHANGE_DRAFT_H
#define FLOP_VOLUME_CHANGE_DRAFT_H

#include "volume/views/view.h"

struct draft {
    struct buf base;      /* what it is an edit of, where the disk does not say */
    uint32_t held;        /* the units that the file had for itself when the draft began */
    uint32_t owed;        /* those that stay reserved in any case, for the file that it replaces */
    struct cost reserved; /* what the draft needs beyond them */
    size_t shrinkage;     /* how much shorter its bytes were once converted, when that was last tried */
    struct buf cost_memo; /* for the backend's draft_cost */
    size_t changed_from, changed_to; /* since that was last called; equal if nothing has */
    bool written;                    /* it is more than a creation or a truncation on opening */
    bool date_stated;
    struct progress progress;
};

struct handle {
    struct node *node;
    struct handle *next;
    struct handle **link; /* the pointer that points here */
    bool writes;
    int failure;
    char *reason;
};

/* Makes the node's bytes a draft, unless they are one, and back. The first moves the file's time. */
void draft_begin(struct node *node);
void draft_end(struct node *node);

/* Drops the draft and fails its handles with `failure` and the volume's error text. Returns `failure`. */
int draft_drop(struct node *node, int failure);

#endif
