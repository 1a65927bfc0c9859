#include "cli/pattern.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "cli/hostfs.h"

struct search {
    unsigned matching;
    struct buf path;
    struct paths *paths;
    size_t known; /* the paths of earlier words */
    bool found;
};

static void paths_add(struct paths *paths, const char *path)
{
    paths->items = mem_grow(paths->items, paths->count, sizeof *paths->items);
    paths->items[paths->count++] = mem_string(path);
}

static char *lowered(const char *text)
{
    char *copy = mem_string(text);

    for (char *at = copy; *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    return copy;
}

/* FNM_CASEFOLD is not in POSIX. */
static bool matches(const char *pattern, const char *name)
{
    char *words[] = {lowered(pattern), lowered(name)};
    bool same = fnmatch(words[0], words[1], 0) == 0;

    free(words[0]);
    free(words[1]);
    return same;
}

static void take(struct search *search, const struct node *node)
{
    unsigned kind = node_identity(node).structural ? MATCH_STRUCTURAL : MATCH_FILES;

    if (!(search->matching & (node_is_folder(node) ? MATCH_FOLDERS : kind))) {
        return;
    }
    search->found = true;
    for (size_t i = 0; i < search->known; i++) {
        if (strcmp(search->paths->items[i], buf_text(&search->path)) == 0) {
            return;
        }
    }
    paths_add(search->paths, buf_text(&search->path));
}

/* Follows what is left of the pattern from a node. */
static void descend(struct search *search, struct node *node, const char *rest)
{
    struct buf part = {0};
    struct node *named = NULL;
    uint64_t cursor = 0;

    rest += strspn(rest, "/");
    if (!*rest) {
        take(search, node);
        return;
    }
    buf_add(&part, rest, strcspn(rest, "/"));
    rest += part.size;
    if (strcmp(buf_text(&part), ".") == 0) {
        descend(search, node, rest);
    } else if (node_lookup(node, buf_text(&part), &named) == 0) {
        size_t size = path_push(&search->path, node_name(named));

        descend(search, named, rest);
        search->path.size = size;
    }
    for (struct node *child; !named && node_is_folder(node) && (child = node_next(node, &cursor, false));) {
        if (matches(buf_text(&part), node_name(child)) ||
            matches(buf_text(&part), node_identity(child).bare)) {
            size_t size = path_push(&search->path, node_name(child));

            descend(search, child, rest);
            search->path.size = size;
        }
    }
    buf_free(&part);
}

bool paths_expand(struct job *job, struct node *top, const char *word, unsigned matching, struct paths *paths)
{
    struct search search = {.matching = matching, .paths = paths, .known = paths->count};
    struct node *node;

    if (!strpbrk(word, "*?[") || node_walk(top, word, &node) == 0) {
        paths_add(paths, word);
        return true;
    }
    descend(&search, top, word);
    buf_free(&search.path);
    return search.found ||
           job_fail(job, word, "nothing matches this pattern; `flop ls%s` lists what is there",
                    node_view(top) == VIEW_DELETED ? " --deleted" : "");
}

bool paths_of_operands(struct job *job, struct node *top, size_t first, size_t end, unsigned matching,
                       struct paths *paths)
{
    bool all = true;

    for (size_t i = first; i < end; i++) {
        all &= paths_expand(job, top, job->arguments->operands[i], matching, paths);
    }
    if (job_has(job, OPTION_AS) && paths->count > 1) {
        all = job_fail(job, job->arguments->operands[first], "--as names one file, but this matches %zu",
                       paths->count);
        paths_free(paths);
    }
    return all;
}

enum pairing *paths_pair(const struct paths *paths, struct node *top)
{
    enum pairing *pairing = mem_alloc(paths->count, sizeof *pairing);
    struct node **nodes = mem_alloc(paths->count, sizeof(struct node *));

    for (size_t i = 0; i < paths->count; i++) {
        nodes[i] = node_walk(top, paths->items[i], &nodes[i]) == 0 ? nodes[i] : NULL;
    }
    for (size_t i = 0; i < paths->count; i++) {
        const struct node *fork = nodes[i] ? node_fork(nodes[i]) : NULL;

        for (size_t j = 0; fork && j < paths->count; j++) {
            if (nodes[j] == fork) {
                pairing[i] = PAIRED_FILE;
                pairing[j] = PAIRED_FORK;
            }
        }
    }
    free(nodes);
    return pairing;
}

void paths_free(struct paths *paths)
{
    for (size_t i = 0; i < paths->count; i++) {
        free(paths->items[i]);
    }
    free(paths->items);
    *paths = (struct paths){0};
}
