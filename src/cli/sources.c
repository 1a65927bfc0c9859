#include "cli/sources.h"

#include <dirent.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "cli/hostfs.h"
#include "image/archive.h"
#include "image/host.h"
#include "image/litter.h"
#include "volume/media.h"

enum {
    MOST_DEPTH = 32
};

struct walk {
    const struct stat *avoided;
    bool (*found)(const struct source *source, void *context);
    void *context;
    bool going;
    struct buf path;
    struct buf place;
    bool can_collide;
    void *top_places; /* a tsearch() tree of those that are taken */
};

static void walk_path(struct walk *walk, const char *name, unsigned depth);

static int compare_texts(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* Different operands can give the same name; the later ones get "~2" and so on, as on a disk. */
static size_t push_place(struct walk *walk, const char *name)
{
    size_t size = path_push(&walk->place, name);

    if (size == 0 && walk->can_collide) {
        for (unsigned copy = 2; tfind(buf_text(&walk->place), &walk->top_places, compare_texts); copy++) {
            walk->place.size = 0;
            buf_printf(&walk->place, "%s~%u", name, copy);
        }
        tsearch(mem_string(buf_text(&walk->place)), &walk->top_places, compare_texts);
    }
    return size;
}

static void report(struct walk *walk, struct source source)
{
    source.path = buf_text(&walk->path);
    source.place = buf_text(&walk->place);
    source.is_expected =
        source.is_operand || (media_has_extension(source.path) && !litter_by_name(source.path));
    walk->going = walk->found(&source, walk->context);
}

static void walk_zip(struct walk *walk, bool is_operand)
{
    struct archive *archive;
    struct error error;

    if (archive_open(buf_text(&walk->path), &archive, &error) < 0) {
        report(walk, (struct source){.problem = error.text, .is_operand = is_operand});
        return;
    }
    for (size_t member = 0; walk->going && member < archive_count(archive); member++) {
        size_t path_size = path_push(&walk->path, archive_name(archive, member));
        size_t place_size = path_push(&walk->place, archive_name(archive, member));

        report(walk, (struct source){.zip_size = path_size, .member = member});
        walk->path.size = path_size;
        walk->place.size = place_size;
    }
    archive_close(archive);
}

static int is_child(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

/* flop never sets a locale, so alphasort() goes by bytes. */
static void walk_folder(struct walk *walk, unsigned depth)
{
    struct dirent **entries;

    if (depth > MOST_DEPTH) {
        report(walk, (struct source){.problem = "lies more than 32 folders deep; name it on its own"});
        return;
    }
    int count = scandir(buf_text(&walk->path), &entries, is_child, alphasort);

    if (count < 0) {
        report(walk, (struct source){.problem = strerror(errno), .is_operand = depth == 0});
        return;
    }
    for (int i = 0; i < count; i++) {
        if (walk->going) {
            size_t size = path_push(&walk->path, entries[i]->d_name);

            walk_path(walk, entries[i]->d_name, depth + 1);
            walk->path.size = size;
        }
        free(entries[i]);
    }
    free(entries);
}

/* What is at the path, seen through a link unless that leads from within a folder to another or nowhere. */
static int examine(const char *path, bool is_operand, struct stat *about)
{
    struct stat target;

    if (is_operand) {
        return stat(path, about);
    }
    int status = lstat(path, about);

    if (status == 0 && S_ISLNK(about->st_mode) && stat(path, &target) == 0 && S_ISREG(target.st_mode)) {
        *about = target;
    }
    return status;
}

static void walk_path(struct walk *walk, const char *name, unsigned depth)
{
    const char *path = buf_text(&walk->path);
    bool is_operand = depth == 0;
    struct stat about;

    if (examine(path, is_operand, &about) < 0) {
        report(walk, (struct source){.problem = strerror(errno), .is_operand = is_operand});
        return;
    }
    if (!is_operand && walk->avoided && host_same_file(&about, walk->avoided)) {
        return;
    }
    size_t size = is_operand && S_ISDIR(about.st_mode) ? 0 : push_place(walk, name);

    if (S_ISDIR(about.st_mode)) {
        walk_folder(walk, depth);
    } else if (S_ISREG(about.st_mode) && !media_has_extension(path) && archive_detect(path)) {
        walk_zip(walk, is_operand);
    } else {
        report(walk,
               (struct source){.is_operand = is_operand,
                               .is_passed = !is_operand && (!S_ISREG(about.st_mode) || litter_detect(path))});
    }
    walk->place.size = size;
}

void sources_walk(const struct arguments *arguments, const struct stat *avoided,
                  bool (*found)(const struct source *source, void *context), void *context)
{
    struct walk walk = {avoided, found, context, .going = true, .can_collide = arguments->count > 1};

    for (size_t i = 0; walk.going && i < arguments->count; i++) {
        walk.path.size = 0;
        buf_add_text(&walk.path, arguments->operands[i]);
        walk_path(&walk, path_last(arguments->operands[i]), 0);
    }
    while (walk.top_places) {
        char *place = *(char **)walk.top_places;

        tdelete(place, &walk.top_places, compare_texts);
        free(place);
    }
    buf_free(&walk.path);
    buf_free(&walk.place);
}
