/* A file system under test: no write and no repair changes a file that was readable. */
#include <string.h>

#include "fuzz/exercise.h"
#include "fuzz/target.h"
#include "image/checksum.h"
#include "volume/internal.h"
#include "volume/survey.h"

enum {
    /* Enough to meet every kind of entry; a disk can have thousands that each lead through all of it. */
    MOST_FILES = 80,
    CHANGES = 3,
};

struct trial {
    struct image *image;
    struct volume *volume;
    uint64_t choices;

    /* The files that were readable before the change in hand. */
    struct entries files;
    uint64_t prints[MOST_FILES];
};

/* The input decides, so a finding can be repeated. */
static size_t choose(struct trial *trial, size_t limit)
{
    trial->choices = checksum(span_of_text(""), trial->choices);
    return (size_t)(trial->choices % limit);
}

static void require_printable(struct span text)
{
    for (size_t i = 0; i < text.size; i++) {
        REQUIRE(text.data[i] == '\n' || (text.data[i] >= ' ' && text.data[i] != 0x7f));
    }
}

static void read_file(struct node *node, const struct node_status *status)
{
    struct buf bytes = {0};
    struct facts facts = {0};

    if (node_read(node, &bytes) == 0) {
        REQUIRE(bytes.size == status->size);
    }
    bytes.size = 0;
    if (node_view(node) == VIEW_FILES) {
        survey_file(node, true, &facts);
        facts_print(&facts, &bytes);
        require_printable(buf_span(&bytes));
    }
    facts_free(&facts);
    buf_free(&bytes);
}

static void read_folder(struct node *folder, size_t *budget)
{
    uint64_t cursor = 0;

    for (struct node *node; *budget > 0 && (node = node_next(folder, &cursor, true));) {
        const char *name = node_name(node);
        struct node_status status;
        struct node *found = NULL;

        --*budget;
        node_status(node, &status);
        REQUIRE(name[0] && name[0] != '.' && !strpbrk(name, "/\n"));
        require_printable(span_of_text(name));
        REQUIRE(node_view(node) == VIEW_DELETED || (node_lookup(folder, name, &found) == 0 && found == node));
        if (status.is_folder) {
            read_folder(node, budget);
        } else {
            read_file(node, &status);
        }
    }
}

static void read_view(struct volume *volume, enum view view)
{
    struct buf text = {0};
    struct facts facts = {0};
    size_t budget = MOST_FILES;

    read_folder(volume_view(volume, view), &budget);
    survey_disk(volume, &facts);
    facts_print(&facts, &text);
    survey_catalog(volume, &text);
    require_printable(buf_span(&text));
    facts_free(&facts);
    buf_free(&text);
}

/* The file system that the next program to open the image would find. */
static struct fs *open_afresh(const struct trial *trial, struct entries *all)
{
    struct fs *fs = NULL;

    if (fs_open(trial->image, NULL, &fs, NULL) < 0) {
        return NULL;
    }
    fs_list_all(fs, all);
    return fs;
}

/* Asserts that the readable files are as they were, but for those named, and notes them again. */
static void review(struct trial *trial, uint32_t changed, uint32_t replaced)
{
    struct entries all = {0};
    struct fs *fs = open_afresh(trial, &all);
    uint64_t prints[MOST_FILES] = {0};

    for (size_t i = 0; i < MIN(all.count, MOST_FILES); i++) {
        prints[i] = fs_fingerprint(fs, &all.items[i]);
    }
    for (size_t i = 0; i < MIN(trial->files.count, MOST_FILES); i++) {
        uint32_t id = trial->files.items[i].id;
        size_t now = 0;
        while (now < all.count && all.items[now].id != id) {
            now++;
        }
        if (trial->prints[i] != 0 && id != changed && id != replaced) {
            REQUIRE(now < all.count);
            REQUIRE(trial->prints[i] ==
                    (now < MOST_FILES ? prints[now] : fs_fingerprint(fs, &all.items[now])));
        }
    }
    fs_close(fs);
    free(trial->files.items);
    trial->files = all;
    memcpy(trial->prints, prints, sizeof prints);
}

/* NULL if the view is empty. */
static struct node *choose_node(struct trial *trial, enum view view)
{
    struct node *chosen = NULL;
    uint64_t cursor = 0;
    size_t seen = 0;

    for (struct node *node; (node = node_next(volume_view(trial->volume, view), &cursor, false));) {
        chosen = choose(trial, ++seen) == 0 ? node : chosen;
    }
    return chosen;
}

static uint32_t id_of(const struct node *node)
{
    return node ? node->file->entry.id : ROOT_ID;
}

static void store(struct trial *trial, struct node *folder, const char *name)
{
    static const size_t sizes[] = {0, 1, 700, 5000, 40000};
    size_t size = sizes[choose(trial, COUNT_OF(sizes))];
    struct buf bytes = {0};
    struct buf back = {0};
    struct node *node;

    memset(buf_extend(&bytes, size), 'w', size);
    if (node_put(folder, name, buf_span(&bytes), &(struct put_options){0}, &node) == 0) {
        /* An overwritten file may keep a type that comes in whole sectors. */
        REQUIRE(node_read(node, &back) == 0 && back.size >= size);
        REQUIRE(span_equal(buf_span(&bytes), (struct span){buf_span(&back).data, size}));
    }
    buf_free(&bytes);
    buf_free(&back);
}

enum change {
    CREATE,
    MAKE_FOLDER,
    UNDELETE,
    OVERWRITE,
    RENAME,
    RENAME_OVER,
    REMOVE,
    LOCK,
    CHANGE_KINDS,
};

static void change_something(struct trial *trial)
{
    enum change change = (enum change)choose(trial, CHANGE_KINDS);
    struct node *root = volume_root(trial->volume);
    struct node *node = choose_node(trial, change == UNDELETE ? VIEW_DELETED : VIEW_FILES);
    struct node *other = change == RENAME_OVER ? choose_node(trial, VIEW_FILES) : NULL;
    uint32_t changed = change == OVERWRITE || change == RENAME || change == RENAME_OVER || change == REMOVE
                           ? id_of(node)
                           : ROOT_ID;
    uint32_t replaced = id_of(other);
    struct buf name = {0};

    if (node && (change == OVERWRITE || other)) {
        buf_add_text(&name, node_name(other ? other : node));
    } else {
        buf_printf(&name, "Q%zX", choose(trial, 1 << 24));
    }
    if (change == MAKE_FOLDER) {
        node_make_folder(root, buf_text(&name), &other);
    } else if (!node || change == CREATE || change == OVERWRITE) {
        store(trial, change == CREATE && node && node->file->entry.is_folder ? node : root, buf_text(&name));
    } else if (change == REMOVE) {
        node_remove(node);
    } else if (change == LOCK) {
        node_set_locked(node, !node->file->entry.attrs.locked);
    } else {
        node_rename(node, root, buf_text(&name), change == RENAME_OVER);
    }
    buf_free(&name);
    review(trial, changed, replaced);
}

static void repair_twice(struct trial *trial)
{
    unsigned repairs =
        REPAIR_SAFE | (choose(trial, 2) ? REPAIR_LEAKS : 0) | (choose(trial, 2) ? REPAIR_CHAINS : 0);
    struct report first = {0};
    struct report second = {0};

    if (survey_check(trial->volume, repairs, &first) == 0) {
        review(trial, ROOT_ID, ROOT_ID);
        REQUIRE(survey_check(trial->volume, repairs, &second) == 0);
        REQUIRE(report_count(&second, VERDICT_REPAIRED) == 0);
    }
    report_free(&first);
    report_free(&second);
}

bool exercise_volume(struct span bytes)
{
    struct trial trial = {.choices = checksum(bytes, 0)};

    if (image_from_memory("fuzz", bytes, 0, &trial.image, NULL) < 0 ||
        volume_adopt(trial.image, &(struct volume_options){.writer = "fuzz"}, &trial.volume, NULL) < 0) {
        return false;
    }
    read_view(trial.volume, (enum view)choose(&trial, VIEW_COUNT));
    review(&trial, ROOT_ID, ROOT_ID);
    size_t repair_at = choose(&trial, 2) ? 0 : CHANGES;
    for (size_t step = 0; step <= CHANGES; step++) {
        (step == repair_at ? repair_twice : change_something)(&trial);
    }
    free(trial.files.items);
    volume_close(trial.volume);
    return true;
}
