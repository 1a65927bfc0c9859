#include "mount/search.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "image/litter.h"
#include "mount/index.h"
#include "mount/lifetime.h"
#include "mount/listing.h"
#include "mount/log.h"
#include "mount/scouts.h"
#include "mount/shelf.h"
#include "mount/watch.h"

enum {
    /* A file that is no image and is younger than this may be one that is still being written. */
    SETTLING_SECONDS = 60,

    NAMES_FORESEEN = 30,
};

/* A link to a folder is followed unless it leads to a folder that it lies in, or lies behind such a link
 * itself. That ends every loop, and a web of links cannot multiply the tree. */
static bool may_enter(const struct place *folder, const struct place *candidate)
{
    unsigned depth = 0;

    for (const struct inode *above = folder->inode; above; above = above->parent) {
        if (path_is_within(above->place->path, candidate->path) || ++depth > FOLDER_MAX_DEPTH) {
            return false;
        }
    }
    return !(folder->linked && candidate->linked);
}

/* Describes what a folder of the host has under a name. A file counts as an image until it is looked into. */
static int find_on_host(struct mount *mount, const struct place *folder, const char *name,
                        struct place *found)
{
    found->path = path_resolve(folder->path, name, mount->device, &found->stamp);
    if (!found->path ||
        (S_ISDIR(found->stamp.mode) ? strcmp(name, LITTER_FOLDER) == 0 : litter_detect(found->path))) {
        return -ENOENT;
    }
    const char *last = strrchr(found->path, '/');
    found->linked = !path_is_within(found->path, folder->path) || strcmp(last + 1, name) != 0 ||
                    (size_t)(last - found->path) > strlen(folder->path);
    if (!S_ISDIR(found->stamp.mode)) {
        found->kind = PLACE_IMAGE;
        return S_ISREG(found->stamp.mode) && found->stamp.size > 0 ? 0 : -ENOENT;
    }
    found->kind = PLACE_FOLDER;
    if (!may_enter(folder, found)) {
        log_line("%s/%s: left out: it leads back into itself, or lies too deep", folder->path, name);
        return -ENOENT;
    }
    found->linked |= folder->linked;
    return 0;
}

static int find_in_zip(struct mount *mount, struct place *folder, const char *name, struct place *found)
{
    struct buf member = {0};
    size_t index;

    buf_printf(&member, "%s%s", folder->member, name);
    found->path = mem_string(folder->path);
    found->stamp = folder->stamp;
    found->kind = PLACE_IMAGE;

    struct archive *archive = listing_archive(mount, folder, NULL);
    bool exists = archive && listing_find_member(archive, buf_text(&member), &index);
    if (archive && !exists) {
        buf_add_byte(&member, '/');
        found->kind = PLACE_ZIP;
        exists = listing_find_member(archive, buf_text(&member), &index);
    }
    found->member = mem_string(buf_text(&member));
    buf_free(&member);
    return exists ? 0 : -ENOENT;
}

/* Finds out whether a new place that may be an image is one, or is a zip file. */
static int look_into(struct mount *mount, struct place *folder, struct place *place)
{
    struct error error;
    int result;

    if (!scouts_answer(mount, place, &result, &error)) {
        result = shelf_probe(mount, place, &error);
    }
    if (result < 0 && !place->member && archive_detect(place->path)) {
        watch_end(mount, place);
        place->kind = PLACE_ZIP;
        place->member = mem_string("");
        result = listing_archive(mount, place, &error) ? 0 : -EIO;
    }
    if (result < 0) {
        error_set(&error, "left out: %s", error.text);
        place_log(mount, place, NULL, error.text);
        folder->unsettled |= place->stamp.modified.tv_sec > time(NULL) - SETTLING_SECONDS;
    }
    return result;
}

static bool is_same(const struct place *known, const struct place *found)
{
    if (strcmp(known->path, found->path) != 0) {
        return false;
    }
    if (known->kind == PLACE_ZIP && !found->member) {
        return stamps_agree(&known->stamp, &found->stamp);
    }
    return known->kind == found->kind;
}

int place_lookup(struct mount *mount, struct place *folder, const char *name, struct place **place)
{
    struct place *known = index_find(&folder->children, name);
    struct place found = {0};
    int result = (folder->kind == PLACE_FOLDER ? find_on_host(mount, folder, name, &found)
                                               : find_in_zip(mount, folder, name, &found));

    if (known && (result < 0 || !is_same(known, &found))) {
        place_disown(known);
        known = NULL;
    }
    if (result < 0 || known) {
        if (known) {
            shelf_take_stamp(mount, known, &found.stamp);
            shelf_watch(mount, known);
        }
        free(found.path);
        free(found.member);
        *place = known;
        return result;
    }
    *place = place_new(folder, name, &found);
    if (found.kind == PLACE_IMAGE && look_into(mount, folder, *place) < 0) {
        inode_forget(mount, (*place)->inode, 0);
        return -ENOENT;
    }
    shelf_watch(mount, *place);
    return 0;
}

void place_foresee(struct mount *mount, struct place *folder, size_t index, size_t *foreseen)
{
    /* Half of them at a time, so that a scout is not woken for each. */
    if (folder->kind != PLACE_FOLDER || *foreseen > index + NAMES_FORESEEN / 2) {
        return;
    }
    for (const char *name;
         *foreseen < index + NAMES_FORESEEN && (name = listing_name(mount, folder, *foreseen)); ++*foreseen) {
        if (!index_find(&folder->children, name)) {
            scouts_ask(mount, folder, name);
        }
    }
}
