/* `.text/`: which form each file has, and what host text becomes when it is written there. */
#include <string.h>

#include "volume/internal.h"

static void copy_bytes(struct span bytes, struct buf *out)
{
    buf_add(out, bytes.data, bytes.size);
}

/* A new file whose name starts with a dot may be an editor's binary swap file, so it is stored as it is until
 * it gets a real name. */
static const struct text_form verbatim = {.name = "an editor's own file", .decode = copy_bytes};

const struct text_form *file_form(struct file *file)
{
    struct fs *fs = file->volume->fs;

    if (!file->form_known && !file->pending && !file->gone) {
        struct buf content = {0};
        bool readable = !file->entry.structural && !file->entry.damaged && !file->entry.is_folder &&
                        fs->backend->read(fs, &file->entry, CONTENT, &content, NULL) == 0;

        file->form = readable ? fs->backend->text_form(fs, &file->entry.attrs, buf_span(&content)) : NULL;
        file->form_known = true;
        buf_free(&content);
    }
    return file->form;
}

bool file_is_text(struct file *file)
{
    return file->pending ? file->made_as_text : file_form(file) != NULL;
}

/* Gives `attrs` the type of a file whose form is being taken over. */
static void take_type(struct attrs *attrs, const struct file *model)
{
    const struct typing *typing = model->volume->fs->backend->typing;
    char suffix[SUFFIX_SIZE];

    if (typing) {
        typing->suffix(&model->attrs, suffix);
        typing->apply_suffix(suffix, attrs);
    }
}

void text_start(struct file *file, const char *typed, struct file *model)
{
    file->made_as_text = true;
    file->named_as_program = name_is_program(typed);
    if (typed[0] == '.') {
        file->form = &verbatim;
    } else if (model && file_form(model) && file_read(model, CONTENT, &file->model) == 0) {
        file->form = model->form;
        take_type(&file->attrs, model);
    }
}

static bool shows_as(const struct text_form *form, struct span content, struct span text)
{
    struct buf decoded = {0};
    struct buf normal = {0};

    form->decode(content, &decoded);
    bool same = text_normalise(buf_span(&decoded), &normal, NULL) == 0 && span_equal(buf_span(&normal), text);
    buf_free(&decoded);
    buf_free(&normal);
    return same;
}

/* What host text is to become. */
struct target {
    const struct text_form *form; /* NULL for a new file */
    struct span old;
    bool named_as_program;
    bool typed;
};

static int convert(struct volume *volume, struct span saved, struct target *target, struct attrs *attrs,
                   struct buf *out)
{
    const struct fs *fs = volume->fs;
    struct buf text = {0};
    int result = text_normalise(saved, &text, &volume->error);

    if (result == 0 && !target->form) {
        bool program = target->named_as_program && text_is_numbered(buf_span(&text));

        target->form = fs->backend->new_text_form(fs, program, target->typed, attrs);
        result = target->form ? 0 : fail(&volume->error, EINVAL, "a file of this type cannot hold text");
    }
    if (result == 0 && target->old.size > 0 && shows_as(target->form, target->old, buf_span(&text))) {
        copy_bytes(target->old, out);
    } else if (result == 0) {
        result = target->form->encode(buf_span(&text), target->old, out, &volume->error);
    }
    buf_free(&text);
    return result;
}

int text_convert(struct file *file, struct span saved, struct attrs *attrs, const struct text_form **form,
                 struct buf *out)
{
    const struct typing *typing = file->volume->fs->backend->typing;
    struct target target = {file_form(file), buf_span(&file->model), file->named_as_program, file->pinned};
    struct buf old = {0};

    if (target.form == &verbatim) {
        *form = &verbatim;
        copy_bytes(saved, out);
        return typing && typing->infer(saved, attrs) < 0 ? fail(&file->volume->error, EFBIG, "too long") : 0;
    }
    if (!file->pending && file_read(file, CONTENT, &old) == 0) {
        target.old = buf_span(&old);
    }
    /* An empty file has nothing to say about its kind, and a stated type overrules the old one. */
    bool retyped = typing && file->pinned && !file->pending &&
                   memcmp(attrs->own, file->entry.attrs.own, sizeof attrs->own) != 0;
    if (retyped || (!file->pending && old.size == 0 && !file_keeps_type(file))) {
        target.form = NULL;
        target.old = span_of_text("");
        target.named_as_program |= name_is_program(file->bare);
    }
    int result = convert(file->volume, saved, &target, attrs, out);
    *form = target.form;
    buf_free(&old);
    return result;
}

bool text_rename_converts(struct file *source, struct file *model, const char *typed)
{
    const struct text_form *from = file_form(source);
    const struct text_form *to = model ? file_form(model) : NULL;

    if (!from || typed[0] == '.' || to == &verbatim) {
        return false;
    }
    if (!to) {
        return from == &verbatim || (source->made_as_text && !from->is_program && name_is_program(typed));
    }
    return to->is_program ? source->made_as_text || !from->is_program
                          : source->made_as_text && !from->is_program;
}

int text_reconvert(struct file *source, struct file *model, const char *typed, struct attrs *attrs,
                   const struct text_form **form, struct buf *out)
{
    struct target target = {.named_as_program = name_is_program(typed)};
    struct buf text = {0};
    struct buf old = {0};
    int result = node_read(&source->nodes[VIEW_TEXT], &text);

    if (result == 0 && model && file_form(model)) {
        target.form = model->form;
        take_type(attrs, model);
        result = file_read(model, CONTENT, &old);
    }
    target.old = buf_span(&old);
    result = result < 0 ? result : convert(source->volume, buf_span(&text), &target, attrs, out);
    *form = target.form;
    buf_free(&text);
    buf_free(&old);
    return result;
}
