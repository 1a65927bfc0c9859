/* The actions that change a volume, and the table of all. Numbers pick from these lists, so new items go
 * into the spare places. */
#include "fuzz/actions.h"

#include <string.h>

#include "fuzz/target.h"
#include "volume/tree/file.h"

enum {
    CHOICES = 32,
    LARGEST = 200000,
};

static const char *const names[CHOICES] = {
    "A",
    "b.c",
    "DATA",
    "GONE",
    "DOS.SYS",
    "SYS0.SYS",
    "X.BAS",
    "X.CMD",
    "X.TXT",
    "9 %2F,?",
    "X#040000",
    "X#060803",
    "X#fc0801",
    "X#fa0000",
    "X#f20000",
    "X#fe0000",
    "DATA~",
    "DATA#060300",
    "A name that is longer than any DOS allows.text",
    "SYS1.SYS",
};

static const char *const values[CHOICES] = {
    "",         "0",
    "1",        "7",
    "255",      "256",
    "$2000",    "0x803",
    "65536",    "T",
    "I",        "A",
    "B",        "S",
    "R",        "yes",
    "no",       "read",
    "PASSWORD", "1984-01-24",
    "12/31/87", "full",
    "$",        "-1",
    "a\tb",     "A value that is longer than any DOS has room for in any field",
};

static const size_t sizes[] = {0,   1,   2,   124,  125,  126,  252,  253,
                               256, 257, 700, 1280, 1281, 2000, 5000, 40000};

#define BYTES(text)                                                                                          \
    {                                                                                                        \
        (const uint8_t *)(text), sizeof(text) - 1                                                            \
    }

/* What a backend looks into, to choose a type or to say what loads where. */
static const struct span contents[] = {
    BYTES("10 PRINT \"HI\"\n20 GOTO 10\n"),
    BYTES("A\nB\n"),
    BYTES("\xc1\x8d\xc2\x8d"),
    BYTES("\x07\x08\x0a\0\x80\0\0\0"),
    BYTES("\x05\x0a\0\x51\x01"),
    BYTES("\xff\xff\0\x20\0\x20\x60\xe0\x02\xe3\x02\0\x20\0\x20"),
    BYTES("\0\x05\x16\0\0\x02\0\0"
          "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
          "\0\x02"
          "\0\0\0\x0b\0\0\0\x32\0\0\0\x08"
          "\0\0\0\x01\0\0\0\x3a\0\0\0\x01"
          "\0\xc3\0\x06\0\0\x08\x03"
          "\x60"),
    BYTES("\x05\x01N\x07\x01P\x1f\x01R\x01\x03\0\x52\xc9\x01\x03\1\x52\xc9\x02\x02\0\x52"),
};

static const char *choose(const char *const list[CHOICES], uint64_t number)
{
    return list[number % CHOICES] ? list[number % CHOICES] : "Q";
}

static struct span filler(uint64_t number)
{
    static uint8_t bytes[LARGEST];

    if (!bytes[0]) {
        memset(bytes, 'w', sizeof bytes);
    }
    return (struct span){bytes, number == UINT8_MAX ? LARGEST : sizes[number % COUNT_OF(sizes)]};
}

static uint32_t id_of(const struct node *node)
{
    return node && !node->file->entry.deleted ? node->file->entry.id : ROOT_ID;
}

static struct node *pick(struct act *act, enum view view)
{
    return look_pick(act->volume, view, act->numbers[0]);
}

/* The node that the number picks if that is a folder, and else the root. */
static struct node *pick_folder(struct act *act, enum view view, uint64_t number)
{
    struct node *node = act->volume->fs->has_folders ? look_pick(act->volume, view, number) : NULL;

    return node && node_is_folder(node) ? node : volume_view(act->volume, view);
}

/* The file that a name would replace, whatever type its suffix states. */
static uint32_t id_by_name(struct node *folder, const char *name)
{
    char *bare = mem_string(name);
    struct node *node = NULL;

    if (node_lookup(&folder->file->nodes[VIEW_FILES], name, &node) < 0) {
        bare[strcspn(bare, "#")] = 0;
        node = node_lookup(&folder->file->nodes[VIEW_FILES], bare, &node) == 0 ? node : NULL;
    }
    free(bare);
    return id_of(node);
}

/* A file may be of a type that comes in whole sectors, so more may follow the bytes; or of one that ends at
 * its last byte that is not zero. */
static void require_start(struct node *node, struct span bytes)
{
    struct buf back = {0};

    REQUIRE(node_read(node, &back) == 0);
    if (node_volume(node)->fs->backend->typing && back.size < bytes.size) {
        buf_resize(&back, bytes.size);
    }
    REQUIRE(back.size >= bytes.size);
    REQUIRE(span_equal(bytes, (struct span){buf_span(&back).data, bytes.size}));
    buf_free(&back);
}

static int store(struct act *act, struct node *folder, const char *name, struct span bytes, bool unwrap)
{
    struct node *node;

    act->touched[0] = id_by_name(folder, name);
    int result = node_put(folder, name, bytes, &(struct put_options){.unwrap = unwrap}, &node);
    if (result == 0) {
        act->written = id_of(node);
        if (node_view(node) == VIEW_FILES && !unwrap) {
            require_start(node, bytes);
        }
    }
    return result;
}

static int create(struct act *act)
{
    return store(act, pick_folder(act, VIEW_FILES, act->numbers[0]), choose(names, act->numbers[1]),
                 filler(act->numbers[2]), false);
}

/* One of the contents, perhaps cut short, in the files view or the text view. */
static int import(struct act *act)
{
    struct span bytes = contents[act->numbers[0] % COUNT_OF(contents)];
    uint64_t way = act->numbers[2];

    bytes.size -= way & 4 ? (size_t)(way / 8 % bytes.size) : 0;
    return store(act, volume_view(act->volume, way % 4 == 0 ? VIEW_TEXT : VIEW_FILES),
                 choose(names, act->numbers[1]), bytes, way % 4 == 1);
}

static int overwrite(struct act *act)
{
    static const enum view views[] = {VIEW_FILES, VIEW_FILES, VIEW_RAW, VIEW_TEXT};
    enum view view = views[act->numbers[1] % COUNT_OF(views)];
    struct node *node = pick(act, view);

    if (!node) {
        return -ENOENT;
    }
    char *name = mem_string(node_name(node));
    int result = store(act, &node->file->parent->nodes[view], name, filler(act->numbers[2]), false);
    free(name);
    return result;
}

/* Writes into a file at an offset, or with no bytes to write, truncates it there. */
static int write_at(struct node *node, uint64_t offset, struct span bytes)
{
    struct handle *handle;
    int result = node ? handle_open(node, ACCESS_WRITE, &handle) : -ENOENT;

    if (result < 0) {
        return result;
    }
    result = bytes.size > 0 ? handle_write(handle, offset, bytes) : handle_truncate(handle, offset);
    result = result < 0 ? result : handle_flush(handle, false);
    handle_close(handle);
    return result;
}

static int edit(struct act *act)
{
    struct node *node = pick(act, act->numbers[0] & 0x80 ? VIEW_RAW : VIEW_FILES);

    act->touched[0] = id_of(node);
    return write_at(node, filler(act->numbers[1]).size, filler(act->numbers[2] % 12));
}

static int edit_disk(struct act *act)
{
    return write_at(pick(act, VIEW_DISK), act->numbers[1] * 256, filler(act->numbers[2] % 12));
}

static int make_folder(struct act *act)
{
    struct node *made;

    return node_make_folder(pick_folder(act, VIEW_FILES, act->numbers[0]), choose(names, act->numbers[1]),
                            &made);
}

/* The file keeps its bytes, unless the name states a type or it takes after a file that it replaces. */
static int move(struct act *act, struct node *node, struct node *folder, const char *name)
{
    struct buf bytes = {0};

    if (!node) {
        return -ENOENT;
    }
    act->touched[0] = id_of(node);
    act->touched[1] = id_by_name(folder, name);
    bool kept = !node_is_folder(node) &&
                (node_view(node) == VIEW_DELETED || !fs_is_shared(act->volume->fs, &node->file->entry)) &&
                !strchr(name, '#') && act->touched[1] == ROOT_ID && node_read(node, &bytes) == 0;
    int result = node_rename(node, folder, name, true);
    if (result == 0 && kept) {
        REQUIRE(node_lookup(folder, name, &node) == 0);
        require_start(node, buf_span(&bytes));
        act->written = id_of(node);
    }
    buf_free(&bytes);
    return result;
}

static int rename_file(struct act *act)
{
    return move(act, pick(act, VIEW_FILES), pick_folder(act, VIEW_FILES, act->numbers[2]),
                choose(names, act->numbers[1]));
}

static int replace(struct act *act)
{
    struct node *other = look_pick(act->volume, VIEW_FILES, act->numbers[1]);

    if (!other) {
        return -ENOENT;
    }
    char *name = mem_string(node_name(other));
    int result = move(act, pick(act, VIEW_FILES), &other->file->parent->nodes[VIEW_FILES], name);
    free(name);
    return result;
}

static int undelete(struct act *act)
{
    return move(act, pick(act, VIEW_DELETED), volume_root(act->volume), choose(names, act->numbers[1]));
}

static int remove_file(struct act *act)
{
    struct node *node = pick(act, VIEW_FILES);

    act->touched[0] = id_of(node);
    return node ? node_remove(node) : -ENOENT;
}

/* For a change to the entry alone, which shows in the file only if that lies over the directory. */
static struct node *pick_entry(struct act *act)
{
    struct node *node = pick(act, VIEW_FILES);

    act->touched[0] = node && fs_is_shared(act->volume->fs, &node->file->entry) ? id_of(node) : ROOT_ID;
    return node;
}

static int lock(struct act *act)
{
    struct node *node = pick_entry(act);

    return node ? node_set_locked(node, !node->file->entry.attrs.locked) : -ENOENT;
}

static int set_date(struct act *act)
{
    struct node *node = pick_entry(act);
    struct date date = {(uint16_t)(1900 + act->numbers[1] % 256),
                        (uint8_t)(1 + act->numbers[2] % 12),
                        (uint8_t)(1 + act->numbers[2] % 28),
                        (uint8_t)(act->numbers[2] % 24),
                        0,
                        0};

    return node ? node_set_date(node, date) : -ENOENT;
}

/* Any of those that a file has, or the disk. */
static int set_attribute(struct act *act)
{
    struct node *node = act->numbers[0] % 3 ? pick(act, VIEW_FILES) : volume_root(act->volume);
    struct buf list = {0};
    size_t at = 0;
    int result = -ENODATA;

    if (node) {
        node_list_attributes(node, &list);
    }
    if (list.size > 0) {
        for (uint64_t i = 0; i < act->numbers[1] % 16; i++) {
            at = (at + strlen((char *)list.data + at) + 1) % list.size;
        }
        act->touched[0] = id_of(node); /* another type shows other bytes */
        result =
            node_set_attribute(node, (char *)list.data + at, span_of_text(choose(values, act->numbers[2])));
    }
    buf_free(&list);
    return result;
}

void require_none(const struct report *report, enum verdict verdict)
{
    for (size_t i = 0; i < report->count; i++) {
        if (report->items[i].verdict == verdict) {
            fprintf(stderr, "entry %u has %s: %s\n", report->items[i].entry, report->items[i].kind,
                    report->items[i].text);
        }
    }
    REQUIRE(report_count(report, verdict) == 0);
}

/* A second repair finds nothing left to do. */
static int repair(struct act *act)
{
    unsigned repairs = REPAIR_SAFE | (act->numbers[0] & (REPAIR_LEAKS | REPAIR_CHAINS));
    struct report first = {0};
    struct report second = {0};
    int result = survey_check(act->volume, repairs, &first);

    if (result == 0 && report_count(&first, VERDICT_REPAIRED) > 0) {
        survey_check(act->volume, repairs, &second);
        require_none(&second, VERDICT_REPAIRED);
    }
    report_free(&first);
    report_free(&second);
    return result;
}

const struct action actions[] = {
    {"list", EFFECT_NONE, look_list},
    {"read", EFFECT_NONE, look_read},
    {"describe", EFFECT_NONE, look_describe},
    {"catalog", EFFECT_NONE, look_catalog},
    {"map", EFFECT_NONE, look_map},
    {"check", EFFECT_NONE, look_check},
    {"format", EFFECT_NONE, look_format},
    {"create", EFFECT_FILES, create},
    {"import", EFFECT_FILES, import},
    {"overwrite", EFFECT_FILES, overwrite},
    {"edit", EFFECT_FILES, edit},
    {"mkdir", EFFECT_FILES, make_folder},
    {"rename", EFFECT_FILES, rename_file},
    {"replace", EFFECT_FILES, replace},
    {"undelete", EFFECT_FILES, undelete},
    {"remove", EFFECT_FILES, remove_file},
    {"lock", EFFECT_FILES, lock},
    {"date", EFFECT_FILES, set_date},
    {"attribute", EFFECT_FILES, set_attribute},
    {"repair", EFFECT_FILES, repair},
    {"sectors", EFFECT_SECTORS, edit_disk},
    {"option", EFFECT_OPTION, NULL},
};

const size_t action_count = COUNT_OF(actions);
