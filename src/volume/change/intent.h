/* What the user has said or implied about a file, beyond what its entry holds. */
#ifndef FLOP_VOLUME_CHANGE_INTENT_H
#define FLOP_VOLUME_CHANGE_INTENT_H

#include "volume/change/caller.h"
#include "volume/tree/options.h"

struct intent {
    bool type_stated;      /* for the next write */
    bool made_here;        /* created since the volume was opened */
    bool temporary;        /* made on this mount under a name that tools use for a moment */
    bool fresh;            /* created in a view that converts, and not yet given a lasting name by a rename */
    bool named_as_program; /* when it was created there, or on the host */
    bool from_nothing;     /* those who have it open for writing have created or emptied it */
    bool unwrapped;        /* its type is from the wrapper that it was last written in */
    bool awaits_writer;    /* made empty, and not yet opened for writing */
    const char *basic;     /* as in put_options, while the file is being put */
    const char *assembler; /* the same */

    struct caller restored_for; /* whose failure to replace it has brought it back */
};

struct intent *file_intent(struct file *file);

/* Whether it was made on this mount under a name that tools use for a moment. */
bool node_is_temporary(const struct node *node);

/* Whether the name carries a type suffix that says more than the bare name would. What is written under such
 * a name keeps that type, and any wrapper, so the name has to be given to node_reached_by() just before the
 * file is opened for writing. */
bool node_name_states_type(const struct node *node, const char *name);
void node_reached_by(struct node *node, const char *name);

/* Takes the suffix, unless it is empty, as the type for the next write. */
void file_state_type(struct file *file, const char *suffix);

/* EEXIST if the suffix, which may be empty, is of another type than the file. */
int file_accepts_suffix(struct file *file, const char *suffix);

/* unzip dates a file by its name even after failing to write it, and so would make the one that has come back
 * pass for the new. EPERM for that request. */
int node_accepts_time(struct node *node);

#endif
