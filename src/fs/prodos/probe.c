#include "fs/prodos/probe.h"

#include <stdlib.h>

#include "fs/prodos/directory.h"
#include "fs/prodos/evidence.h"
#include "fs/prodos/hazard.h"

static const struct name_rules name_rules = {
    .stem_size = NAME_SIZE,
    .mixed_case = true,
    .any_case = true,
    .letter_first = true,
    .punctuation = ".",
    .closed = true,
    .unique = true,
    .has_forks = true,
};

/* With its header ruined, the blocks and entries after it still show the volume directory. */
static bool has_ruins(const struct prodos *prodos)
{
    return prodos->blocks > ROOT_BLOCK && prodos_weigh(prodos).links > 1;
}

unsigned prodos_probe(struct disk *disk, const struct fs_type *type)
{
    struct prodos prodos = {.disk = disk};

    if (!prodos_read_layout(&prodos)) {
        return type && has_ruins(&prodos);
    }
    return prodos_weigh(&prodos).score + (type ? 2 : 0);
}

const char *prodos_identify(struct disk *disk)
{
    struct prodos prodos = {.disk = disk};
    bool headed = prodos_read_layout(&prodos);

    return (headed ? prodos_weigh(&prodos).shaped : has_ruins(&prodos))
               ? "a ProDOS disk with a ruined volume directory (give its type, prodos, to rescue the files)"
               : NULL;
}

int prodos_open(struct fs *fs, struct error *error)
{
    struct prodos *prodos = mem_alloc(1, sizeof *prodos);
    uint8_t scratch[BLOCK_SIZE];

    *prodos = (struct prodos){.fs = fs, .disk = fs->disk};
    fs->state = prodos;
    if ((!prodos_read_layout(prodos) && !has_ruins(prodos)) || !block_view(fs->disk, ROOT_BLOCK, scratch)) {
        return fail(error, EIO, "the disk has no ProDOS volume directory");
    }
    prodos_load_folders(prodos);
    block_set_units(fs);
    fs->type = prodos_types;
    fs->names = &name_rules;
    fs->has_folders = true;
    fs->has_dates = true;
    prodos_judge_hazard(fs);
    return 0;
}

void prodos_close(struct fs *fs)
{
    struct prodos *prodos = fs->state;

    prodos_free_folders(prodos);
    free(prodos->pool);
    free(prodos->visits);
    free(prodos);
}
