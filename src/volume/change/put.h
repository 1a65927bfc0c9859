/* Storing a whole file in one call, from the host or from another volume. */
#ifndef FLOP_VOLUME_CHANGE_PUT_H
#define FLOP_VOLUME_CHANGE_PUT_H

#include "volume/tree/options.h"

struct put_options {
    bool locked;
    bool unwrap;      /* take the file out of a host-side wrapper, if it is in one */
    const char *type; /* values for the extended attributes of these names, or NULL */
    const char *address;
    const char
        *basic; /* in the text view: the dialect of the program, "" for any, or NULL if it may be text */
    const char *assembler; /* in the text view: the one whose source it is, or NULL */
    const char *origin;    /* its name on the host, which can mark it as a program too, or NULL */
};

/* Creates or overwrites a file with the bytes, as the folder's view takes them. `node` may be NULL. */
int node_put(struct node *folder, const char *name, struct span bytes, const struct put_options *options,
             struct node **node);

/* Makes an empty file. Even a locked one can be opened for writing once, which is how tar fills it. */
int node_make_file(struct node *folder, const char *name, bool locked, struct node **node);

/* Whether they are of one DOS, so that a copy keeps all of an entry, and any data past a file's length. */
bool volumes_are_kindred(const struct volume *a, const struct volume *b);

/* Copies a file to another volume, over any of that name, with as much of its entry as the DOS there can
 * hold. That volume has the reason for a failure. */
int node_copy(struct node *node, struct node *folder, const char *name, struct node **made);

/* Moves a file to another volume with all that its entry holds: first it is stored there, then deleted here.
 * EXDEV for what has to be copied instead: folders, open files, and anything outside the files view. */
int node_transfer(struct node *node, struct node *folder, const char *name, bool replace);

#endif
