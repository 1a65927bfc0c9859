/* The root: each file's content as it is. */
#include <string.h>

#include "fs/common/basics.h"
#include "volume/tree/content.h"
#include "volume/tree/logbook.h"
#include "volume/views/view.h"

/* Answers as the backend's function does. A wrapper can lock a file, but does not unlock it. */
static int unwrap(struct volume *volume, struct writing *writing)
{
    const struct typing *typing = volume->fs->backend->typing;
    bool locked = writing->attrs.locked;
    int result = writing->may_unwrap && typing && typing->unwrap
                     ? typing->unwrap(&writing->bytes, &writing->attrs, &volume->error)
                     : 0;

    writing->attrs.locked = locked || (writing->attrs.locked && !writing->is_trial);
    writing->unwrapped = result > 0;
    return result;
}

/* Text and programs show what they are, unless the model looked the same and was something else. */
static bool leaves_type_open(const struct fs *fs, const struct writing *writing)
{
    const struct typing *typing = fs->backend->typing;
    struct attrs implied = writing->attrs;
    struct buf old = {0};

    if (writing->bytes.size == 0 || !fs->backend->text_form(fs, &writing->attrs, writing->bytes)) {
        return true;
    }
    file_read(writing->model, CONTENT, &old);
    typing->infer(buf_span(&old), &implied);
    buf_free(&old);
    return memcmp(implied.own, writing->attrs.own, sizeof implied.own) == 0;
}

static int infer(struct volume *volume, struct writing *writing)
{
    const struct file *model = writing->model;
    int result = volume->fs->backend->typing->infer(writing->bytes, &writing->attrs);

    if (model && model->suffixed && (result < 0 || leaves_type_open(volume->fs, writing))) {
        memcpy(writing->attrs.own, model->attrs.own, sizeof model->attrs.own);
        return 0;
    }
    return result < 0
               ? fail(&volume->error, EFBIG, "too long for a binary file, and text cannot end in a zero byte")
               : 0;
}

/* Says where the type that a file keeps may not be what the user wants for these bytes. */
static void warn_of_type(struct file *file, const struct writing *writing)
{
    struct volume *volume = file->volume;
    const struct typing *typing = volume->fs->backend->typing;
    struct span bytes = writing->bytes;

    if (basic_is_untokenised(volume->fs, writing->attrs, bytes)) {
        volume_warn(volume, file->bare,
                    "this is plain text in a program's file, which BASIC cannot load; .text/ or --text "
                    "tokenises a listing");
    }
    if (volume->options.unwrap && writing->type_stated && typing->unwrap &&
        typing->unwrap(&bytes, &(struct attrs){0}, NULL) > 0) {
        volume_warn(volume, file->bare,
                    "stored with its AppleSingle header, since its type was stated; under a name with no "
                    "suffix the header is taken off");
    }
}

/* The type comes from a wrapper; else the file keeps its own, or it comes from the bytes. */
static int encode(struct file *file, struct writing *writing)
{
    if (!file->volume->fs->backend->typing) {
        return 0;
    }
    int result = unwrap(file->volume, writing);
    if (result != 0) {
        return MIN(result, 0);
    }
    if (!file->suffixed && !writing->type_stated) {
        return infer(file->volume, writing);
    }
    if (!writing->is_trial) {
        warn_of_type(file, writing);
    }
    return 0;
}

/* A temporary file keeps its wrapper until its lasting name says whether that is wanted. */
static int recode(struct node *source, struct file *model, const char *typed, struct writing *writing)
{
    (void)model;
    (void)typed;
    if (!writing->may_unwrap || !source->file->wrapper) {
        return 0;
    }
    int result = file_read(source->file, CONTENT, &writing->made);
    writing->bytes = buf_span(&writing->made);
    return result < 0 ? result : unwrap(source->file->volume, writing);
}

const struct view_type files_view = {.name = "", .encode = encode, .recode = recode};
