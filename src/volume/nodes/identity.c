#include "volume/nodes/identity.h"

#include "fs/common/assemblers.h"
#include "fs/common/basics.h"
#include "volume/tree/content.h"
#include "volume/tree/forks.h"

struct identity node_identity(const struct node *node)
{
    const struct file *file = node->file;
    const struct fs *fs = file->volume->fs;
    struct identity identity = {
        .bare = file->bare ? file->bare : "",
        .suffixed = file->suffixed,
        .structural = file->entry.structural,
        .typable = name_is_typable(fs->names, &file->entry.name),
    };

    if (fs->backend->typing && !file->entry.is_folder) {
        fs->backend->typing->suffix(&file->attrs, identity.suffix);
    }
    return identity;
}

struct node *node_fork(struct node *node)
{
    const struct file *file = node->file;
    const struct files *files = !file->parent         ? NULL
                                : file->entry.deleted ? &file->parent->deleted
                                                      : &file->parent->live;

    for (size_t i = 0; files && entry_has_fork(&file->entry) && i + 1 < files->count; i++) {
        if (files->items[i] == file) {
            return &files->items[i + 1]->nodes[node - file->nodes];
        }
    }
    return NULL;
}

const struct text_form *node_form(struct node *node)
{
    return file_form(node->file);
}

const char *node_dialect(struct node *node, const struct volume *on)
{
    const struct text_form *form = node_form(node);

    for (const struct basic *basic = NULL; (basic = basic_next(on->fs, basic));) {
        if (basic->form == form) {
            return basic->name;
        }
    }
    return form && form->is_program ? "" : NULL;
}

bool node_is_source_for(struct node *node, const struct volume *on)
{
    const struct text_form *form = node_form(node);
    const char *assembler = assembler_of_form(form);

    return assembler && assembler_choose(on->fs, assembler, &form, &(struct attrs){0}, NULL) == 0;
}
