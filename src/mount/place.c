#include "mount/place.h"

#include <string.h>

#include "mount/index.h"
#include "mount/log.h"
#include "mount/numbers.h"

void place_log(const struct mount *mount, const struct place *place, const char *file, const char *why)
{
    log_line("%s%s%s: %s%s%s", mount->collection ? place->path : mount->options.source,
             place->member ? "/" : "", place->member ? place->member : "", file ? file : "", file ? ": " : "",
             why);
}

/* An inode number that is the same each time the place is met, with room after it for what an image holds. */
static uint64_t number_for(const struct place *folder, const char *name)
{
    uint64_t hash = folder->inode->number;

    for (; *name; name++) {
        hash = (hash ^ (uint8_t)*name) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    return (hash >> 1) / NUMBERS_PER_RUN * NUMBERS_PER_RUN;
}

struct place *place_new(struct place *folder, const char *name, const struct place *model)
{
    struct place *place = mem_alloc(1, sizeof *place + strlen(name) + 1);

    *place = *model;
    place->name = memcpy(place + 1, name, strlen(name) + 1);
    place->first_number = folder ? number_for(folder, name) : FUSE_ROOT_ID;
    place->inode = inode_for_place(folder ? folder->inode : NULL, place, place->first_number++);
    if (folder) {
        index_add(&folder->children, place);
    }
    return place;
}

struct inode *place_root(enum place_kind kind, const char *path, const struct stamp *stamp)
{
    struct place model = {.kind = kind, .path = mem_string(path), .stamp = *stamp};

    model.member = kind == PLACE_ZIP ? mem_string("") : NULL;
    return place_new(NULL, "", &model)->inode;
}

void place_disown(struct place *place)
{
    struct place *folder = place->inode->parent ? place->inode->parent->place : NULL;

    if (folder && index_find(&folder->children, place->name) == place) {
        index_remove(&folder->children, place);
    }
}
