/* A NAME that no file has, and that holds `*`, `?` or `[`, is a shell pattern. Like a name it ignores case,
 * and need not spell a type suffix. */
#ifndef FLOP_CLI_PATTERN_H
#define FLOP_CLI_PATTERN_H

#include "cli/job.h"

/* What a pattern may match. A plain name is never passed over. */
enum matching {
    MATCH_FILES = 1,
    MATCH_FOLDERS = 2,
    MATCH_STRUCTURAL = 4, /* the boot sector and the directory, where they are files */
    MATCH_ANY = MATCH_FILES | MATCH_FOLDERS | MATCH_STRUCTURAL,
};

/* Start one as {0}. */
struct paths {
    char **items;
    size_t count;
};

/* Adds the paths below `top` that a word stands for, in catalog order and but for those that are there
 * already. A pattern that matches nothing fails the job. */
bool paths_expand(struct job *job, struct node *top, const char *word, unsigned matching,
                  struct paths *paths);

/* Does that for the operands from `first` up to `end`, going on after a failure. With --as, more than one
 * path fails the job too, and leaves none. */
bool paths_of_operands(struct job *job, struct node *top, size_t first, size_t end, unsigned matching,
                       struct paths *paths);

/* What a path is to another of the list. */
enum pairing {
    UNPAIRED,
    PAIRED_FILE, /* its resource fork is named too */
    PAIRED_FORK,
};

/* One for each path. The caller frees the result. */
enum pairing *paths_pair(const struct paths *paths, struct node *top);

void paths_free(struct paths *paths);

#endif
