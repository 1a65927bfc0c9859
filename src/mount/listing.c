#include "mount/listing.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "mount/log.h"

enum {
    KEPT = 8
};

struct listing {
    const struct place *folder;
    char **names;
    size_t count;
};

struct open_archive {
    struct stamp stamp;
    struct archive *archive;
};

/* In both arrays the most recently used comes first. */
struct listings {
    struct listing folders[KEPT];
    struct open_archive archives[KEPT];
};

struct listings *listings_new(void)
{
    return mem_alloc(1, sizeof(struct listings));
}

static void clear(struct listing *listing)
{
    for (size_t i = 0; i < listing->count; i++) {
        free(listing->names[i]);
    }
    free(listing->names);
    *listing = (struct listing){0};
}

void listings_free(struct listings *listings)
{
    for (size_t i = 0; i < KEPT; i++) {
        clear(&listings->folders[i]);
        archive_close(listings->archives[i].archive);
    }
    free(listings);
}

void listing_forget(struct mount *mount, const struct place *folder)
{
    for (size_t i = 0; i < KEPT; i++) {
        if (mount->listings->folders[i].folder == folder) {
            clear(&mount->listings->folders[i]);
        }
    }
}

struct archive *listing_archive(struct mount *mount, const struct place *place, struct error *error)
{
    struct open_archive *archives = mount->listings->archives;
    size_t at = 0;

    while (at < KEPT - 1 && !stamps_agree(&archives[at].stamp, &place->stamp)) {
        at++;
    }
    struct open_archive chosen = archives[at];
    memmove(&archives[1], &archives[0], at * sizeof *archives);
    if (!chosen.archive || !stamps_agree(&chosen.stamp, &place->stamp)) {
        archive_close(chosen.archive);
        chosen = (struct open_archive){place->stamp, NULL};
        archive_open(place->path, &chosen.archive, error);
    }
    archives[0] = chosen;
    return chosen.archive;
}

bool listing_find_member(const struct archive *archive, const char *name, size_t *index)
{
    size_t length = strlen(name);
    size_t low = 0;

    for (size_t high = archive_count(archive); low < high;) {
        size_t middle = low + (high - low) / 2;

        if (strcmp(archive_name(archive, middle), name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *index = low;
    bool folder = length == 0 || name[length - 1] == '/';
    return low < archive_count(archive) && strncmp(archive_name(archive, low), name, length + !folder) == 0;
}

static void add_name(struct listing *listing, const char *name, size_t length)
{
    listing->names = mem_grow(listing->names, listing->count, sizeof *listing->names);
    listing->names[listing->count++] = memcpy(mem_alloc(length + 1, 1), name, length);
}

static void read_zip(struct mount *mount, const struct place *folder, struct listing *listing)
{
    struct archive *archive = listing_archive(mount, folder, NULL);
    size_t skip = strlen(folder->member);
    size_t index;

    if (!archive || !listing_find_member(archive, folder->member, &index)) {
        return;
    }
    for (; index < archive_count(archive) && strncmp(archive_name(archive, index), folder->member, skip) == 0;
         index++) {
        const char *name = archive_name(archive, index) + skip;
        size_t length = strcspn(name, "/");
        const char *last = listing->count > 0 ? listing->names[listing->count - 1] : "";

        if (length <= NAME_MAX && (strncmp(last, name, length) != 0 || last[length])) {
            add_name(listing, name, length);
        }
    }
}

static int compare_strings(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static void read_folder(const struct place *folder, struct listing *listing)
{
    DIR *stream = opendir(folder->path);

    if (!stream) {
        log_line("%s: shown as empty: %s", folder->path, strerror(errno));
        return;
    }
    for (const struct dirent *entry; (entry = readdir(stream));) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            add_name(listing, entry->d_name, strlen(entry->d_name));
        }
    }
    closedir(stream);
    if (listing->names) {
        qsort(listing->names, listing->count, sizeof *listing->names, compare_strings);
    }
}

const char *listing_name(struct mount *mount, struct place *folder, size_t index)
{
    struct listing *folders = mount->listings->folders;
    size_t at = 0;

    while (at < KEPT - 1 && folders[at].folder != folder) {
        at++;
    }
    struct listing chosen = folders[at];
    memmove(&folders[1], &folders[0], at * sizeof *folders);
    if (chosen.folder != folder || index == 0) {
        clear(&chosen);
        chosen.folder = folder;
        if (folder->kind == PLACE_ZIP) {
            read_zip(mount, folder, &chosen);
        } else {
            read_folder(folder, &chosen);
        }
    }
    folders[0] = chosen;
    return index < chosen.count ? chosen.names[index] : NULL;
}
