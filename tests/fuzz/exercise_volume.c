/* A file system under test: no change touches a readable file that it does not name, a refused one touches
 * nothing, and a sound disk stays sound. */
#include <string.h>

#include "fuzz/actions.h"
#include "fuzz/bench.h"
#include "fuzz/exercise.h"
#include "fuzz/target.h"
#include "volume/tree/file.h"

/* The first files of a disk, and what each held if it was readable. */
struct census {
    const char *type;
    struct entries files;
    uint64_t prints[MOST_FILES];
};

static void take_census(struct fs *fs, struct census *census)
{
    census->type = fs->type->name;
    fs_list_all(fs, &census->files);
    for (size_t i = 0; i < MIN(census->files.count, MOST_FILES); i++) {
        census->prints[i] = fs_fingerprint(fs, &census->files.items[i]);
    }
}

/* 0 if the file is lost or unreadable. */
static uint64_t print_by_id(struct fs *fs, const struct entries *files, uint32_t id)
{
    for (size_t i = 0; i < files->count; i++) {
        if (files->items[i].id == id) {
            return fs_fingerprint(fs, &files->items[i]);
        }
    }
    return 0;
}

/* A resource fork goes where its file goes. */
static bool is_fork_of_touched(const struct act *act, const struct entries *files, const struct entry *entry)
{
    struct stored_name name = entry->name;

    name_set_fork(&name, false);
    for (size_t i = 0; entry->forked && i < files->count; i++) {
        const struct entry *file = &files->items[i];

        if ((file->id == act->touched[0] || file->id == act->touched[1]) && file->folder == entry->folder &&
            memcmp(&file->name, &name, sizeof name) == 0) {
            return true;
        }
    }
    return false;
}

/* Looks at the disk as the next program to open the image would. */
static void review(const struct act *act, const struct census *before)
{
    struct volume *volume = act->volume;
    struct entries after = {0};
    struct fs *fs = NULL;

    if (fs_open(volume->image, volume->options.type, &fs, NULL) == 0) {
        fs_list_all(fs, &after);
    }
    for (size_t i = 0; i < MIN(before->files.count, MOST_FILES); i++) {
        uint32_t id = before->files.items[i].id;

        if (before->prints[i] != 0 && id != act->touched[0] && id != act->touched[1] &&
            !is_fork_of_touched(act, &before->files, &before->files.items[i])) {
            uint64_t now = print_by_id(fs, &after, id);

            /* Where ids are made from names, a file gets a new one when its namesake goes. */
            for (size_t k = 0; now == 0 && k < after.count; k++) {
                const struct entry *each = &after.items[k];

                if (memcmp(&each->name, &before->files.items[i].name, sizeof each->name) == 0 &&
                    fs_fingerprint(fs, each) == before->prints[i]) {
                    now = before->prints[i];
                }
            }

            /* Garbage in a catalog can pass for an empty file that owns nothing. It has no byte to lose. */
            if (now == 0 && before->files.items[i].size == 0 && before->files.items[i].units == 0) {
                continue;
            }
            if (now != before->prints[i]) {
                fprintf(stderr, "entry %zu is %s; the disk was %s and is %s\n", i, now ? "changed" : "lost",
                        before->type, fs ? fs->type->name : "unknown");
            }
            REQUIRE(now == before->prints[i]);
        }
    }
    REQUIRE(act->written == ROOT_ID || print_by_id(fs, &after, act->written) != 0);
    free(after.items);
    fs_close(fs);
}

static struct span bytes_of(struct image *image)
{
    return (struct span){image_at(image, 0, image_size(image)), image_size(image)};
}

static void change(const struct action *action, struct act *act)
{
    static struct buf old;
    struct volume *volume = act->volume;
    struct census before = {0};

    /* Whoever forces a change or edits sectors has given up these promises. */
    bool promised = action->effect == EFFECT_FILES && !volume->options.force;
    if (promised) {
        take_census(volume->fs, &before);
    }
    old.size = 0;
    buf_add(&old, bytes_of(volume->image).data, image_size(volume->image));
    bool refused = action->take(act) < 0;
    if (!span_equal(buf_span(&old), bytes_of(volume->image))) {
        REQUIRE(!refused);
        if (promised) {
            review(act, &before);
        }
    }
    free(before.files.items);
}

static void require_sound(struct volume *volume)
{
    struct report report = {0};

    REQUIRE(survey_check(volume, 0, &report) == 0);
    require_none(&report, VERDICT_FAULT);
    report_free(&report);
}

/* The line `option WHICH TYPE NAMING`: the first number's bits ask for a type, force and strict names. */
static void set_options(const struct script *script, const uint64_t *numbers, struct volume_options *options)
{
    char word[RECIPE_SIZE];
    const struct backend *backend;
    const struct fs_type *type;
    size_t count = 1;

    REQUIRE(sscanf(script->recipe, "%s", word) == 1 && fs_find_type(word, &backend, &type, NULL) == 0);
    while (backend->types[count].name) {
        count++;
    }
    options->type = numbers[0] & 1 ? backend->types[numbers[1] % count].name : NULL;
    options->force = numbers[0] & 2;
    options->strict = numbers[0] & 4;
    options->naming = (enum naming)(numbers[2] % (NAMING_PLAIN + 1));
}

static const struct action *find_action(const struct script_line *line)
{
    for (size_t i = 0; i < action_count; i++) {
        if (line_is(line, actions[i].word)) {
            return &actions[i];
        }
    }
    REQUIRE(line_is_damage(line));
    return NULL;
}

void exercise_volume(struct image *image, const struct script *script)
{
    struct volume_options options = {.writer = "fuzz"};
    struct volume *volume;
    bool sound = true;

    for (size_t i = 0; i < script->count; i++) {
        const struct action *action = find_action(&script->lines[i]);

        if (action && action->effect == EFFECT_OPTION) {
            set_options(script, script->lines[i].numbers, &options);
        }
        sound = sound && action && action->effect != EFFECT_SECTORS && !options.type;
    }
    bool evident = !options.type && fs_is_evident(image);
    if (volume_adopt(image, &options, &volume, NULL) < 0) {
        REQUIRE(!sound && !evident);
        return;
    }
    for (size_t i = 0; i < script->count && !volume_trouble(volume); i++) {
        const struct action *action = find_action(&script->lines[i]);
        struct act act = {.volume = volume, .numbers = script->lines[i].numbers};

        if (action && action->effect == EFFECT_NONE) {
            action->take(&act);
        } else if (action && action->take) {
            change(action, &act);
        }
    }
    if (sound) {
        require_sound(volume);
    }
    volume_close(volume);
}
