/* `.pictures/`: each picture as a PNG file. */
#include <string.h>
#include <strings.h>

#include "fs/common/pictures.h"
#include "picture/formats.h"
#include "picture/png.h"
#include "volume/tree/content.h"
#include "volume/views/view.h"

/* The files that hold one picture. */
struct parts {
    struct file *first; /* NULL unless there are two */
    struct file *named; /* the one that it is listed under; NULL for a first half on its own */
    size_t first_size;
};

static bool is_sound(const struct file *file)
{
    return (file->life == FILE_STORED || file->remains) && !file->entry.is_folder && !file->entry.damaged &&
           !file->entry.structural;
}

static bool is_half(const struct file *file, const struct picture_halves *halves)
{
    return file && is_sound(file) && file->entry.size >= halves->least && file->entry.size <= halves->size;
}

static bool has_ending(const struct file *file, const char *ending)
{
    size_t length = strlen(file->bare);

    return length > strlen(ending) && strcasecmp(file->bare + length - strlen(ending), ending) == 0;
}

/* The file beside this one whose name has `other` in the place of `ending`, if it can be a half. */
static struct file *other_half(const struct file *file, const char *ending, const char *other,
                               const struct picture_halves *halves)
{
    struct buf name = {0};

    if (!file->parent || !has_ending(file, ending)) {
        return NULL;
    }
    buf_add(&name, file->bare, strlen(file->bare) - strlen(ending));
    buf_add_text(&name, other);
    struct file *found = files_find(&file->parent->live, buf_text(&name), true);

    buf_free(&name);
    return is_half(found, halves) ? found : NULL;
}

static struct parts parts_of(struct file *file)
{
    struct parts parts = {.named = file};

    for (const struct picture_halves *each = fs_picture_halves(file->volume->fs); each->first; each++) {
        if (!is_half(file, each)) {
            continue;
        }
        bool is_first = has_ending(file, each->first);
        struct file *other = is_first ? other_half(file, each->first, each->second, each)
                                      : other_half(file, each->second, each->first, each);
        if (other) {
            return (struct parts){is_first ? file : other, is_first ? other : file, each->size};
        }
        parts.named = is_first ? NULL : file;
    }
    return parts;
}

static int read_parts(struct parts parts, struct buf *content)
{
    int result = parts.first ? file_read(parts.first, CONTENT, content) : 0;

    buf_resize(content, parts.first_size);
    return result < 0 ? result : file_read(parts.named, CONTENT, content);
}

/* The format that a file is in, and the bytes to draw; or NULL. Nothing is kept, since most files are turned
 * away by their size alone. */
static const struct picture_format *recognise(struct file *file, struct buf *content)
{
    struct fs *fs = file->volume->fs;

    if (!is_sound(file) || !fs_may_be_picture(fs, &file->entry)) {
        return NULL;
    }
    struct parts parts = parts_of(file);

    return parts.named && read_parts(parts, content) == 0
               ? fs_picture_format(fs, &parts.named->entry, parts.named->bare, buf_span(content))
               : NULL;
}

static void drop(struct node *node)
{
    node_unload(node);
    node->holding = HOLDS_NOTHING;
    node->outdated = false;
    node_changed(node);
}

static bool shows(struct node *node, bool everything)
{
    struct file *file = node->file;
    struct buf content = {0};

    file->volume->views[VIEW_PICTURES].listed = true;
    if (node->outdated) {
        drop(node);
    }
    if (file->entry.is_folder) {
        for (size_t i = 0; i < file->live.count; i++) {
            if (shows(&file->live.items[i]->nodes[VIEW_PICTURES], everything)) {
                return true;
            }
        }
        return false;
    }
    if (file->volume->options.picture_format) {
        return true;
    }
    bool is_picture = recognise(file, &content) != NULL;

    buf_free(&content);
    return is_picture && (everything || parts_of(file).named == file);
}

static int draw(struct file *file, struct picture *picture)
{
    const struct picture_format *format = file->volume->options.picture_format;
    struct error *error = &file->volume->error;
    struct buf content = {0};
    int result = 0;

    if (format) {
        struct parts parts = parts_of(file);

        result = parts.first && file->entry.size < format->least ? read_parts(parts, &content)
                                                                 : file_read(file, CONTENT, &content);
    } else if (!(format = recognise(file, &content))) {
        result = fail(error, ESTALE, "the file is no longer a picture");
    }
    result = result < 0 ? result : picture_draw(format, buf_span(&content), picture, error);
    buf_free(&content);
    return result;
}

static int convert(struct file *file, struct buf *out)
{
    struct picture picture = {0};
    int result = draw(file, &picture);

    result = result < 0 ? result : picture_to_png(&picture, out, &file->volume->error);
    buf_free(&picture.pixels);
    return result;
}

static const char *flaw(struct file *file)
{
    struct picture picture = {0};

    draw(file, &picture);
    buf_free(&picture.pixels);
    return picture.cut_short ? "the picture is cut short; what is missing is chequered" : NULL;
}

static void forget_below(struct file *file)
{
    struct node *node = &file->nodes[VIEW_PICTURES];

    /* The change may be the deletion of an open picture, which could not be drawn again. */
    if (node->handles > 0) {
        node->outdated = true;
    } else if (file->entry.is_folder || node->holding != HOLDS_NOTHING) {
        drop(node);
    }
    for (size_t i = 0; i < file->live.count; i++) {
        forget_below(file->live.items[i]);
    }
}

/* A picture depends on its name and on its other half, and a folder on all that is below it. */
static void forget(struct volume *volume)
{
    if (volume->views[VIEW_PICTURES].listed) {
        forget_below(volume->root);
    }
}

const struct view_type pictures_view = {
    .name = ".pictures",
    .read_only = true,
    .ending = ".png",
    .forget = forget,
    .shows = shows,
    .unshown = "not a picture that flopfs can tell by itself",
    .convert = convert,
    .flaw = flaw,
};
