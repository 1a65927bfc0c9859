/* The actions that only read: names can be used, sizes are true, and no text holds a control character. */
#include <string.h>

#include "fuzz/actions.h"
#include "fuzz/samples.h"
#include "fuzz/target.h"
#include "volume/tree/file.h"

struct nodes {
    struct node *items[MOST_FILES];
    size_t count;
};

static void require_printable(struct span text)
{
    for (size_t i = 0; i < text.size; i++) {
        REQUIRE(text.data[i] == '\n' || (text.data[i] >= ' ' && text.data[i] != 0x7f));
    }
}

/* Frees the text. */
static int finish_text(struct buf *text)
{
    require_printable(buf_span(text));
    buf_free(text);
    return 0;
}

static int finish_facts(struct facts *facts)
{
    struct buf text = {0};

    facts_print(facts, &text);
    facts_free(facts);
    return finish_text(&text);
}

static void check_name(struct node *folder, struct node *node)
{
    const char *name = node_name(node);
    struct node *found = NULL;

    REQUIRE(name[0] && name[0] != '.' && !strpbrk(name, "/\n"));
    require_printable(span_of_text(name));
    REQUIRE(node_view(node) == VIEW_DELETED || (node_lookup(folder, name, &found) == 0 && found == node));
}

static void gather(struct node *folder, bool check_names, struct nodes *nodes)
{
    uint64_t cursor = 0;

    for (struct node *node; nodes->count < MOST_FILES && (node = node_next(folder, &cursor, true));) {
        nodes->items[nodes->count++] = node;
        if (check_names) {
            check_name(folder, node);
        }
        if (node_is_folder(node)) {
            gather(node, check_names, nodes);
        }
    }
}

struct node *look_pick(struct volume *volume, enum view view, uint64_t number)
{
    struct nodes nodes = {0};

    gather(volume_view(volume, view), false, &nodes);
    return nodes.count > 0 ? nodes.items[number % nodes.count] : NULL;
}

int look_list(struct act *act)
{
    struct nodes nodes = {0};
    struct usage usage;

    gather(volume_view(act->volume, (enum view)(act->numbers[0] % view_count)), true, &nodes);
    volume_usage(volume_root(act->volume), &usage);
    return 0;
}

int look_read(struct act *act)
{
    /* The files of `.disk/` are slow to make, so they get one turn in many. */
    uint64_t view = act->numbers[1] % 16 == 0 ? VIEW_DISK : act->numbers[1] % VIEW_DISK;
    struct node *node = look_pick(act->volume, (enum view)view, act->numbers[0]);
    struct node_status status;
    struct buf bytes = {0};

    if (node && !node_is_folder(node)) {
        node_status(node, &status);
        REQUIRE(node_read(node, &bytes) < 0 || bytes.size == status.size);
        node_omission(node);
    }
    buf_free(&bytes);
    return 0;
}

int look_describe(struct act *act)
{
    struct node *node = act->numbers[1] % 4 ? look_pick(act->volume, VIEW_FILES, act->numbers[0]) : NULL;
    struct facts facts = {0};

    if (node) {
        survey_file(node, true, &facts);
    } else {
        survey_disk(act->volume, &facts);
    }
    return finish_facts(&facts);
}

int look_catalog(struct act *act)
{
    struct buf text = {0};

    survey_catalog(act->volume, &text);
    return finish_text(&text);
}

int look_map(struct act *act)
{
    struct map map;

    survey_map(act->volume, &map);
    for (uint32_t i = 0; i < map.geometry.sectors; i++) {
        REQUIRE(map.cells[i].use != USE_FILE || map.cells[i].file < map.file_count);
    }
    map_free(&map);
    return 0;
}

int look_check(struct act *act)
{
    struct report report = {0};
    struct buf text = {0};

    survey_check(act->volume, 0, &report);
    REQUIRE(report_count(&report, VERDICT_FAULT) == 0 || fs_shows_damage(act->volume->fs));
    for (size_t i = 0; i < MIN(report.count, MOST_FILES); i++) {
        survey_print_finding(act->volume, &report.items[i], &text);
    }
    report_free(&report);
    return finish_text(&text);
}

/* Formats another disk, with the DOS of this one if it has any. What is made must open. */
int look_format(struct act *act)
{
    static const char *const words[] = {NULL, NULL, "7", "HELLO", "NO WAY, THIS IS TOO LONG FOR ANY DOS"};
    struct fs *fs = act->volume->fs;
    size_t count = 1;
    struct buf bytes = {0};
    struct image *image;
    struct fs *made;

    while (shapes[count].name) {
        count++;
    }
    struct format_request request = shapes[act->numbers[0] % count].request;
    request.type = fs->type->name;
    request.date = date_now();
    request.label = words[act->numbers[1] % COUNT_OF(words)];
    request.system = act->numbers[1] % 8 ? fs : NULL;
    request.greeting = words[act->numbers[2] % COUNT_OF(words)];
    struct container_words path = container_words(fs->disk->container);
    if (fs_format(&request, path.path, &bytes, NULL) == 0) {
        REQUIRE(image_from_buffer(path.path, &bytes, 0, &image, NULL) == 0);
        REQUIRE(fs_open(image, NULL, &made, NULL) == 0);
        fs_close(made);
        image_close(image);
    }
    buf_free(&bytes);
    return 0;
}
