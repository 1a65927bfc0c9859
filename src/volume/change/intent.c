#include "volume/change/intent.h"

#include <string.h>

#include "volume/tree/file.h"

struct intent *file_intent(struct file *file)
{
    if (!file->intent) {
        file->intent = mem_alloc(1, sizeof *file->intent);
    }
    return file->intent;
}

bool node_is_temporary(const struct node *node)
{
    return node->file->intent && node->file->intent->temporary;
}

bool node_name_states_type(const struct node *node, const char *name)
{
    const struct file *file = node->file;
    bool needless = !file->suffixed || file->wrapper || (file->intent && file->intent->awaits_writer);
    struct typed_name typed;

    return needless && file->volume->fs && strchr(name, '#') &&
           name_split(name, file->volume->fs->backend->typing, &typed) == 0 && typed.suffix[0];
}

void node_reached_by(struct node *node, const char *name)
{
    if (!file_is_dirty(node->file) && node->writers == 0) {
        file_intent(node->file)->type_stated = node_name_states_type(node, name);
    }
}

void file_state_type(struct file *file, const char *suffix)
{
    if (suffix[0]) {
        file->volume->fs->backend->typing->apply_suffix(suffix, &file->attrs);
        file_intent(file)->type_stated = true;
    }
}

int file_accepts_suffix(struct file *file, const char *suffix)
{
    char own[SUFFIX_SIZE];

    if (!suffix[0]) {
        return 0;
    }
    file->volume->fs->backend->typing->suffix(&file->attrs, own);
    if (strncmp(own, suffix, SUFFIX_TYPE_SIZE) != 0) {
        return fail(&file->volume->error, EEXIST, "%s has this name and another type; delete it first",
                    file->name);
    }
    return 0;
}

int node_accepts_time(struct node *node)
{
    struct file *file = node->file;

    if (!file->intent || node->writers > 0 || !caller_goes_on(file->volume, &file->intent->restored_for)) {
        return 0;
    }
    file->intent->restored_for = (struct caller){0};
    return fail(&file->volume->error, EPERM, "this is still the old file, so it keeps its time");
}
