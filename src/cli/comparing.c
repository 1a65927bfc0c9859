/* flop diff. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/hostfs.h"
#include "cli/quoting.h"
#include "cli/side.h"

struct comparison {
    struct buf *out;
    struct buf path;
    unsigned depth;
    bool differs;
};

/* Whether a host file of this name would be stored as the disk's file. */
static bool reaches(const struct item *folder, const struct item *on_disk, const struct item *on_host)
{
    struct node *node;

    /* By its whole name too: that of a resource fork is an ordinary one where the DOS has no forks. */
    return folder->node && !on_host->node &&
           (node_lookup(folder->node, on_host->bare, &node) == 0 ||
            node_lookup(folder->node, on_host->name, &node) == 0) &&
           node == on_disk->node;
}

static bool is_partner(const struct item *folders[2], const struct item *a, const struct item *b,
                       bool exactly)
{
    if (b->paired || a->is_folder != b->is_folder) {
        return false;
    }
    return exactly ? strcmp(a->bare, b->bare) == 0
                   : !a->node != !b->node && (reaches(folders[0], a, b) || reaches(folders[1], b, a));
}

/* Gives each of the first side's items its partner, or NULL. Exact names go first. */
static struct item **pair_up(const struct item *folders[2], struct items sides[2])
{
    struct item **partners = mem_alloc(sides[0].count, sizeof(struct item *));

    for (int exactly = 1; exactly >= 0; exactly--) {
        for (size_t a = 0; a < sides[0].count; a++) {
            for (size_t b = 0; b < sides[1].count && !partners[a]; b++) {
                if (is_partner(folders, &sides[0].items[a], &sides[1].items[b], exactly)) {
                    partners[a] = &sides[1].items[b];
                    partners[a]->paired = true;
                }
            }
        }
    }
    return partners;
}

static void report(struct comparison *comparison, const char *verdict, bool is_folder, const char *details)
{
    buf_printf(comparison->out, "%-9s", verdict);
    quote_for_terminal(comparison->out, buf_text(&comparison->path));
    buf_printf(comparison->out, "%s%s\n", is_folder ? "/" : "", details);
    comparison->differs = true;
}

/* A side that states no type has the one that the bytes imply. */
static bool types_differ(const struct item *a, const struct item *b)
{
    if (!a->node != !b->node && strcmp(a->name, b->name) == 0) {
        return false;
    }
    return a->suffix[0] && b->suffix[0] ? strcasecmp(a->suffix, b->suffix) != 0 : a->suffixed || b->suffixed;
}

static void add_detail(struct buf *details, bool differs, const char *word)
{
    if (differs) {
        buf_printf(details, "%s %s", details->size > 0 ? "," : ":", word);
    }
}

static void compare_files(struct comparison *comparison, const struct item *a, const struct item *b)
{
    struct buf bytes[2] = {{0}, {0}};
    struct buf details = {0};
    bool locked[2] = {false, false};
    bool read = side_read(a, buf_text(&comparison->path), &bytes[0], &locked[0]);

    if (side_read(b, buf_text(&comparison->path), &bytes[1], &locked[1]) && read) {
        add_detail(&details, !span_equal(buf_span(&bytes[0]), buf_span(&bytes[1])), "bytes");
        add_detail(&details, types_differ(a, b), "type");
        add_detail(&details, locked[0] != locked[1], "lock");
    }
    if (details.size > 0) {
        report(comparison, "changed", false, buf_text(&details));
    }
    buf_free(&bytes[0]);
    buf_free(&bytes[1]);
    buf_free(&details);
}

static void compare_folders(struct comparison *comparison, const struct item *a, const struct item *b);

/* Either may be NULL. A boot sector or a directory follows the order and the dates, so it is passed over. */
static void compare(struct comparison *comparison, const struct item *a, const struct item *b)
{
    const struct item *item = a ? a : b;

    if (item->structural || (b && b->structural)) {
        return;
    }
    size_t size = path_push(&comparison->path, item->name);
    if (!a || !b) {
        report(comparison, a ? "removed" : "added", item->is_folder, "");
    } else if (!item->is_folder) {
        compare_files(comparison, a, b);
    } else if (comparison->depth == FOLDER_MAX_DEPTH) {
        job_fail(a->job, buf_text(&comparison->path), "lies more than %d folders deep", FOLDER_MAX_DEPTH);
    } else {
        comparison->depth++;
        compare_folders(comparison, a, b);
        comparison->depth--;
    }
    comparison->path.size = size;
}

static void compare_folders(struct comparison *comparison, const struct item *a, const struct item *b)
{
    struct items sides[2] = {{0}, {0}};
    bool listed = side_list(a, buf_text(&comparison->path), &sides[0]);

    if (side_list(b, buf_text(&comparison->path), &sides[1]) && listed) {
        struct item **partners = pair_up((const struct item *[]){a, b}, sides);

        for (size_t i = 0; i < sides[0].count; i++) {
            compare(comparison, &sides[0].items[i], partners[i]);
        }
        for (size_t i = 0; i < sides[1].count; i++) {
            if (!sides[1].items[i].paired) {
                compare(comparison, NULL, &sides[1].items[i]);
            }
        }
        free(partners);
    }
    items_free(&sides[0]);
    items_free(&sides[1]);
}

int run_diff(const struct arguments *arguments)
{
    struct job a = job_start(arguments);
    struct job b = {.arguments = arguments, .image = arguments->operands[1]};
    struct comparison comparison = {.out = &a.out};
    struct item tops[2];
    bool opened = side_open(&a, &tops[0]);

    if (side_open(&b, &tops[1]) && opened) {
        compare_folders(&comparison, &tops[0], &tops[1]);
    }
    buf_free(&comparison.path);
    int trouble = job_finish(&a);
    trouble |= job_finish(&b);
    return trouble ? trouble : comparison.differs * STATUS_DIFFERENT;
}
