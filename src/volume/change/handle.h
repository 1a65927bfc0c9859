/* Open files. What a handle truncates and writes is a draft in memory, which everyone who reads the node
 * sees, and which becomes one change to the image when the handle is flushed.
 *
 * Room is reserved as the draft grows, so the write that does not fit is the one that fails. Any failure
 * drops the whole draft, and from then on every call on the handles that were writing it gives that error. */
#ifndef FLOP_VOLUME_CHANGE_HANDLE_H
#define FLOP_VOLUME_CHANGE_HANDLE_H

#include "volume/tree/options.h"

struct handle;

enum access {
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_TRUNCATE, /* write, starting from nothing */
};

int handle_open(struct node *node, enum access access, struct handle **handle);

/* Makes an empty file and opens it for writing. A name whose suffix differs from an existing file's only in
 * the address truncates that file instead. */
int handle_create(struct node *folder, const char *name, bool locked, struct handle **handle);

struct node *handle_node(const struct handle *handle);

/* Whether any file of the volume is open. */
bool volume_has_handles(const struct volume *volume);

int handle_write(struct handle *handle, uint64_t offset, struct span bytes);
int handle_truncate(struct handle *handle, uint64_t size);

enum draft_state {
    DRAFT_NONE,
    DRAFT_BLANK, /* the file has only been created or truncated on opening */
    DRAFT_WRITTEN,
};

/* What a flush would commit. */
enum draft_state handle_draft(const struct handle *handle);

/* Commits the draft; with `durable`, so that it and all before it survive a power cut. */
int handle_flush(struct handle *handle, bool durable);

/* Frees the handle. The last one that writes commits what is left of the draft. */
int handle_close(struct handle *handle);

/* The same, but what is left of the draft is dropped. */
void handle_abandon(struct handle *handle);

#endif
