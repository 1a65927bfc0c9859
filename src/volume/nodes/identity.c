#include "volume/nodes/identity.h"

#include "fs/common/assemblers.h"
#include "fs/common/basics.h"
#include "volume/tree/content.h"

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
