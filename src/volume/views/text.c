/* `.text/`: text files and programs as UTF-8, and what host text becomes when it is written there. */
#include <string.h>

#include "fs/common/assemblers.h"
#include "volume/tree/content.h"
#include "volume/views/conversion.h"
#include "volume/views/vetting.h"

static void copy_bytes(struct span bytes, struct buf *out)
{
    buf_add(out, bytes.data, bytes.size);
}

/* A new file whose name starts with a dot may be an editor's binary swap file, so it is stored as it is until
 * it gets a real name. */
static const struct text_form verbatim = {.name = "an editor's own file", .decode = copy_bytes};

static bool shows(struct node *node, bool everything)
{
    struct file *file = node->file;

    (void)everything;
    return file->entry.is_folder ||
           (file->life == FILE_PENDING ? node->draft != NULL : file_form(file) != NULL);
}

static int decode(struct file *file, struct buf *out)
{
    struct buf content = {0};
    int result = file_read(file, CONTENT, &content);

    if (result == 0 && file_form(file)) {
        file->form->decode(buf_span(&content), out);
    } else if (result == 0 && file->life != FILE_PENDING) {
        result = fail(&file->volume->error, ESTALE, "the file is no longer text");
    }
    buf_free(&content);
    return result;
}

/* Takes over the form and the type of another file, and appends its content. */
static int take_after(struct file *model, const struct text_form **form, struct attrs *attrs, struct buf *old)
{
    const struct typing *typing = model->volume->fs->backend->typing;
    char suffix[SUFFIX_SIZE];
    int result = file_read(model, CONTENT, old);

    if (result < 0) {
        return result;
    }
    *form = model->form;
    if (typing) {
        typing->suffix(&model->attrs, suffix);
        typing->apply_suffix(suffix, attrs);
    }
    return 0;
}

static void start(struct file *file, const char *typed, struct file *model, struct buf *base)
{
    if (typed[0] == '.') {
        file->form = &verbatim;
    } else if (model && file_form(model)) {
        take_after(model, &file->form, &file->attrs, base);
    }
}

/* Says what the text is an edit of, if of anything. */
static void find_form(struct file *file, struct writing *writing)
{
    const struct typing *typing = file->volume->fs->backend->typing;

    bool is_stated = writing->basic || writing->assembler;

    writing->form = is_stated && file_form(file) == &verbatim ? NULL : file_form(file);
    if (file->life == FILE_PENDING || writing->form == &verbatim) {
        return;
    }
    writing->named_as_program =
        name_is_program(file->bare) || (writing->named_as_program && !name_is_text(file->bare));

    /* An empty file has nothing to say about its kind, and a stated type overrules the old one. */
    bool retyped = typing && writing->type_stated &&
                   memcmp(writing->attrs.own, file->entry.attrs.own, sizeof writing->attrs.own) != 0;
    if (retyped || (file->entry.size == 0 && !file->suffixed && !writing->type_stated)) {
        writing->form = NULL;
    }
}

static int encode(struct file *file, struct writing *writing)
{
    const struct typing *typing = file->volume->fs->backend->typing;
    struct buf old = {0};

    find_form(file, writing);
    if (writing->form == &verbatim) {
        bool held = !typing || typing->infer(writing->bytes, &writing->attrs) == 0;

        return held ? 0 : fail(&file->volume->error, EFBIG, "too long");
    }
    if (writing->form && file->life != FILE_PENDING && file_read(file, CONTENT, &old) == 0) {
        writing->base = buf_span(&old);
    }
    int result = conversion_run(file->volume, file->bare, writing);
    buf_free(&old);
    return result;
}

static int vet(struct file *file, struct writing *writing, size_t added, struct progress *progress)
{
    find_form(file, writing);
    return writing->form == &verbatim ? 0 : vet_text(file, writing, added, progress);
}

static bool is_listed(const struct text_form *form)
{
    return form->is_program || form->assembler;
}

/* Whether a rename has to convert the text: to the form of `model`, or to what its new name calls for. */
static bool rename_converts(struct file *source, struct file *model, const char *typed, bool fresh)
{
    const struct text_form *from = file_form(source);
    const struct text_form *to = model ? file_form(model) : NULL;

    if (!from || typed[0] == '.' || to == &verbatim) {
        return false;
    }
    if (!to) {
        return from == &verbatim ||
               (fresh && !is_listed(from) && (name_is_program(typed) || assembler_of_file_name(typed)));
    }
    return is_listed(to) ? fresh || !is_listed(from) : fresh && !is_listed(from);
}

static int recode(struct node *source, struct file *model, const char *typed, struct writing *writing)
{
    struct buf text = {0};
    struct buf old = {0};

    if (!rename_converts(source->file, model, typed, writing->fresh)) {
        return 0;
    }
    bool loaded = source->holding >= HOLDS_VIEW;
    int result = loaded ? 0 : decode(source->file, &text);
    if (result == 0 && model && file_form(model)) {
        result = take_after(model, &writing->form, &writing->attrs, &old);
    }
    writing->bytes = buf_span(loaded ? &source->bytes : &text);
    writing->base = buf_span(&old);
    writing->named_as_program = name_is_program(typed);
    writing->is_temporary = name_is_temporary(typed);
    result = result < 0 ? result : conversion_run(source->file->volume, typed, writing);
    buf_free(&text);
    buf_free(&old);
    return result < 0 ? result : 1;
}

const struct view_type text_view = {
    .name = ".text",
    .shows = shows,
    .unshown = "neither text nor a BASIC program that flopfs can list",
    .convert = decode,
    .start = start,
    .encode = encode,
    .vet = vet,
    .recode = recode,
};
