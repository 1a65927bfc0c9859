/* Disks with files on them, made by the library itself, for the fuzzers to damage.
 *
 * A recipe is four words: a type as in `flop format -t`, a shape, a filling and a container. Saved findings
 * name recipes, so add shapes and fillings rather than change them. */
#ifndef FLOP_TESTS_FUZZ_SAMPLES_H
#define FLOP_TESTS_FUZZ_SAMPLES_H

#include "container/container.h"
#include "fs/fs.h"
#include "fuzz/script.h"

struct shape {
    const char *name; /* NULL ends the table */
    struct format_request request;
};

struct node;

struct filling {
    const char *name; /* NULL ends the table */
    void (*fill)(struct node *root);
};

/* The smallest first. A backend takes those that its DOS can have. */
extern const struct shape shapes[];

/* The quickest first. */
extern const struct filling fillings[];

struct sample {
    char recipe[RECIPE_SIZE];
    const struct filling *filling;
    const struct container *container;
    struct geometry geometry;
    struct buf bytes;

    /* Where to aim, as offsets in the image. Files hold one byte over and over, so as to be passed by. */
    struct sector_list edges;      /* wherever the bytes vary */
    struct sector_list structures; /* those of the edges that lie in directories, bitmaps and the like */
    struct sector_list sectors;    /* the sectors in use, if the image holds them as they are */

    struct image *image; /* the bench's, which it keeps between inputs */
    struct sample *next;
};

/* Makes the sample when it is first asked for, and keeps it. NULL if there is no such disk. */
struct sample *sample_find(const char *recipe);

/* Makes an empty disk in the first of the library's containers that can hold it. NULL if none can. */
const struct container *format_plainly(const struct format_request *request, struct buf *out);

struct container_words {
    char word[40]; /* its name, for recipes and targets */
    char path[40]; /* a file name that suits it */
};

struct container_words container_words(const struct container *container);

#endif
