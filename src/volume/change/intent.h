/* What the user has said or implied about a file, beyond what its entry holds. */
#ifndef FLOP_VOLUME_CHANGE_INTENT_H
#define FLOP_VOLUME_CHANGE_INTENT_H

#include "volume/tree/options.h"

struct intent {
    bool type_stated;      /* for the next write */
    bool temporary;        /* made on this mount under a name that tools use for a moment */
    bool fresh;            /* created in a view that converts, and not yet given a lasting name by a rename */
    bool named_as_program; /* when it was created there, or on the host */
    bool awaits_writer;    /* made empty, and not yet opened for writing */
    const char *basic;     /* as in put_options, while the file is being put */
};

struct intent *file_intent(struct file *file);

/* Whether the name carries a type suffix that the file does not need. What is written under such a name keeps
 * that type, so the name has to be given to node_reached_by() just before the file is opened for writing. */
bool node_name_states_type(const struct node *node, const char *name);
void node_reached_by(struct node *node, const char *name);

/* Takes the suffix, unless it is empty, as the type for the next write. */
void file_state_type(struct file *file, const char *suffix);

/* EEXIST if the suffix, which may be empty, is of another type than the file. */
int file_accepts_suffix(struct file *file, const char *suffix);

#endif
