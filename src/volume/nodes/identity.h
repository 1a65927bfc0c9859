/* What tells one file from another, apart from its bytes and whichever way its name is listed. */
#ifndef FLOP_VOLUME_NODES_IDENTITY_H
#define FLOP_VOLUME_NODES_IDENTITY_H

#include "volume/tree/options.h"

struct identity {
    const char *bare;         /* the listed name without a type suffix */
    char suffix[SUFFIX_SIZE]; /* its type and address; empty where files have none */
    bool suffixed;            /* its bytes do not imply them */
    bool structural;          /* it is the disk's own boot sector or directory */
    bool typable;             /* its name can be typed at the DOS */
};

struct identity node_identity(const struct node *node);

/* The kind of text or program that a file is, or NULL. */
const struct text_form *node_form(struct node *node);

/* For put_options.basic, to store a copy of its text on a volume: NULL for plain text, the name of its
 * dialect if that machine has it, and else "". */
const char *node_dialect(struct node *node, const struct volume *on);

/* Whether it is the source of an assembler that the volume's machine has. */
bool node_is_source_for(struct node *node, const struct volume *on);

/* The file's resource fork, in the same view, or NULL. */
struct node *node_fork(struct node *node);

#endif
