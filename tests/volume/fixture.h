/* Volumes in memory, one of each family. */
#ifndef FLOP_TESTS_VOLUME_FIXTURE_H
#define FLOP_TESTS_VOLUME_FIXTURE_H

#include "support/test.h"

#include "volume/volume.h"

enum {
    FAMILY_COUNT = 3
};

struct drive {
    struct volume *volume;
    struct image *image;
    struct node *root;
    struct buf remembered;
};

/* A new, empty disk of a family, or of a type in the container that `path` names. */
struct drive drive_of_family(int family);
struct drive drive_of_type(const char *type, const char *path);
void drive_close(struct drive *drive);

/* Opens a copy of the image afresh, so that only what has been committed is left. */
void drive_reopen(struct drive *drive);

void drive_remember(struct drive *drive);
bool drive_is_as_remembered(struct drive *drive);
uint32_t drive_free_units(struct drive *drive);
size_t drive_faults(struct drive *drive);

struct node *must_find(struct node *folder, const char *path);
struct node *must_put(struct node *folder, const char *name, const char *text);
void assert_holds(struct node *folder, const char *path, const char *text);

/* The names in a folder, with a blank between them. */
void assert_lists(struct node *folder, const char *names);

#endif
