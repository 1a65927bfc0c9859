/* What a script can do to a volume. Each action checks its own result; exercise_volume.c checks what must
 * hold for the rest of the disk. */
#ifndef FLOP_TESTS_FUZZ_ACTIONS_H
#define FLOP_TESTS_FUZZ_ACTIONS_H

#include "volume/volume.h"

enum {
    /* Enough to meet every kind of entry; a disk can have thousands that each lead through all of it. */
    MOST_FILES = 80,
};

/* One action on its way. */
struct act {
    struct volume *volume;
    const uint64_t *numbers; /* of its line */
    uint32_t touched[2];     /* the ids of the files that it may change, or ROOT_ID */
    uint32_t written;        /* the id of a file that the next program must find as it is now, or ROOT_ID */
};

enum effect {
    EFFECT_NONE,    /* it only reads */
    EFFECT_FILES,   /* it changes the files that it names */
    EFFECT_SECTORS, /* it may change anything */
    EFFECT_OPTION,  /* it says how the volume is opened, and has no `take` */
};

struct action {
    const char *word;
    enum effect effect;

    /* Negative if the change was refused. */
    int (*take)(struct act *act);
};

extern const struct action actions[];
extern const size_t action_count;

/* Prints the findings that have this verdict, and stops the program if there are any. */
void require_none(const struct report *report, enum verdict verdict);

/* The actions that only read, and a helper: the node of a view that a number picks, or NULL. */
int look_list(struct act *act);
int look_read(struct act *act);
int look_describe(struct act *act);
int look_catalog(struct act *act);
int look_map(struct act *act);
int look_check(struct act *act);
int look_format(struct act *act);
struct node *look_pick(struct volume *volume, enum view view, uint64_t number);

#endif
