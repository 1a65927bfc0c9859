#include "volume/change/put.h"

#include <string.h>
#include <strings.h>

#include "fs/common/basics.h"
#include "volume/change/draft.h"
#include "volume/change/folders.h"
#include "volume/change/handle.h"
#include "volume/change/intent.h"
#include "volume/nodes/identity.h"
#include "volume/nodes/lookup.h"
#include "volume/survey/survey.h"
#include "volume/tree/access.h"
#include "volume/tree/content.h"
#include "volume/tree/find.h"
#include "volume/tree/logbook.h"
#include "volume/tree/memory.h"
#include "volume/views/views.h"

/* Opens `name` for writing from nothing, whether it is there or not. */
static int open_target(struct node *folder, const char *name, bool replace, struct handle **handle)
{
    struct typed_name typed;
    struct node *node;
    int result = node_lookup(folder, name, &node);

    if (result == -ENOENT) {
        return handle_create(folder, name, false, handle);
    }
    if (result < 0) {
        return result;
    }
    if (!replace) {
        return fail(&folder->file->volume->error, EEXIST, "%s has this name", node_name(node));
    }
    node_reached_by(node, name);
    result = handle_open(node, ACCESS_TRUNCATE, handle);
    if (result == 0 && node->file->parent && folder_prepare(folder, name, &typed) == 0) {
        file_remember_name(node->file, &typed);
    }
    return result;
}

/* Writes the bytes and commits them, unless `result` is already a failure. Closes the handle. */
static int fill(struct handle *handle, int result, struct span bytes, bool durable)
{
    result = result < 0 ? draft_drop(handle->node, result) : handle_write(handle, 0, bytes);
    result = result < 0 ? result : handle_flush(handle, durable);
    handle_close(handle);
    return result;
}

static int state_attribute(struct file *file, const char *word, const char *value)
{
    struct volume *volume = file->volume;
    const struct file_attribute *each = volume->fs->backend->file_attributes;

    for (; value && each && each->name; each++) {
        if (strcmp(attribute_word(each->name), word) == 0) {
            file_intent(file)->type_stated = true;
            return each->set(volume->fs, &file->attrs, value, &volume->error);
        }
    }
    return value ? fail(&volume->error, ENOTSUP, "files of %s have no %s", volume->fs->type->title, word) : 0;
}

/* The type comes last, since an address implies one. It must not undo the address. */
static int state_options(struct file *file, const struct put_options *options)
{
    struct volume *volume = file->volume;
    const struct typing *typing = volume->fs->backend->typing;
    char asked[SUFFIX_SIZE];
    char kept[SUFFIX_SIZE];

    int result = state_attribute(file, "address", options->address);
    struct attrs addressed = file->attrs;
    result = result < 0 ? result : state_attribute(file, "type", options->type);
    if (result < 0 || !typing || !options->address) {
        return result;
    }
    typing->suffix(&addressed, asked);
    typing->suffix(&file->attrs, kept);
    return strcmp(asked + SUFFIX_TYPE_SIZE, kept + SUFFIX_TYPE_SIZE) == 0
               ? 0
               : fail(&volume->error, EINVAL, "a file of this type has no place for a load address");
}

/* A wrapper that was itself a file on a disk has that file's suffix on the host, and not its own. */
static bool is_copied_out(const struct typing *typing, const char *origin, struct span bytes)
{
    const char *slash = origin ? strrchr(origin, '/') : NULL;
    struct attrs wrapped = {0};
    struct typed_name typed;
    char own[SUFFIX_SIZE];

    if (!origin || name_split(slash ? slash + 1 : origin, typing, &typed) < 0 || !typed.suffix[0]) {
        return false;
    }
    int result = typing->unwrap(&bytes, &wrapped, NULL);
    typing->suffix(&wrapped, own);
    return result < 0 || strcmp(own, typed.suffix) != 0;
}

/* Works out the type from, in rising rank: the bytes, the file or its name, a wrapper, and the options. */
static int state_type(struct node *node, const char *name, struct span *bytes,
                      const struct put_options *options)
{
    struct file *file = node->file;
    struct volume *volume = file->volume;
    const struct typing *typing = volume->fs->backend->typing;
    int result = 0;

    if (typing && node_view(node) == VIEW_FILES) {
        struct attrs wrapped = file->attrs;
        struct typed_name typed;
        bool unwrap = options->unwrap && typing->unwrap && !is_copied_out(typing, options->origin, *bytes);

        result = unwrap ? typing->unwrap(bytes, &wrapped, &volume->error) : 0;
        if (result > 0 && name_split(name, typing, &typed) == 0 && !typed.suffix[0]) {
            file->attrs = wrapped;
            file_intent(file)->type_stated = true;
        } else if (!file->suffixed && !file_intent(file)->type_stated) {
            typing->infer(*bytes, &file->attrs);
        }
    }
    result = result < 0 ? result : state_options(file, options);
    if (result == 0 && options->type && node_view(node) == VIEW_FILES &&
        basic_is_untokenised(volume->fs, file->attrs, *bytes)) {
        return fail(
            &volume->error, EINVAL,
            "this is plain text, which BASIC cannot load from a file of type %s; --text tokenises a listing",
            options->type);
    }
    return result;
}

static int put_fork(struct node *folder, const char *name, struct span bytes,
                    const struct put_options *options, struct node **node)
{
    struct handle *handle;
    int result = open_target(folder, name, true, &handle);

    if (result < 0) {
        return result;
    }
    if (node) {
        *node = handle->node;
    }
    file_intent(handle->node->file)->named_as_program |= options->origin && name_is_program(options->origin);
    struct file *file = handle->node->file;
    result = state_type(handle->node, name, &bytes, options);
    file->attrs.locked |= options->locked;
    file_intent(file)->basic = options->basic;
    file_intent(file)->assembler = options->assembler;
    result = fill(handle, result, bytes, false);
    file_intent(file)->basic = NULL;
    file_intent(file)->assembler = NULL;
    return result;
}

int node_put(struct node *folder, const char *name, struct span bytes, const struct put_options *options,
             struct node **node)
{
    const struct fs *fs = folder->file->volume->fs;
    const struct typing *typing = fs && options->unwrap ? fs->backend->typing : NULL;
    struct span data = bytes;
    struct span resource = {bytes.data, 0};
    struct attrs attrs = {0};

    if (!typing || !typing->unwrap_forks || typing->unwrap_forks(&data, &resource, &attrs, NULL) <= 0 ||
        resource.size == 0) {
        return put_fork(folder, name, bytes, options, node);
    }
    struct put_options plain = *options;
    struct buf typed = {0};
    char suffix[SUFFIX_SIZE];
    struct node *made = NULL;

    typing->suffix(&attrs, suffix);
    buf_printf(&typed, "%s%s", name, name_suffix(name) ? "" : suffix);
    plain.unwrap = false;
    plain.locked = false;
    int result = put_fork(folder, buf_text(&typed), data, &plain, &made);
    if (result == 0) {
        buf_resize(&typed, 0);
        buf_printf(&typed, "%s%sr", made->file->bare, node_identity(made).suffix);
        result = put_fork(folder, buf_text(&typed), resource,
                          &(struct put_options){.locked = options->locked || attrs.locked}, NULL);
    }
    if (node) {
        *node = made;
    }
    buf_free(&typed);
    return result;
}

int node_make_file(struct node *folder, const char *name, bool locked, struct node **node)
{
    struct handle *handle;
    int result = handle_create(folder, name, locked, &handle);

    if (result < 0) {
        return result;
    }
    *node = handle->node;
    file_intent((*node)->file)->awaits_writer = true;
    return handle_close(handle);
}

bool volumes_are_kindred(const struct volume *a, const struct volume *b)
{
    return a->fs && b->fs && a->fs->backend == b->fs->backend;
}

/* Gives a draft all that its DOS can hold of another disk's entry. */
static void take_entry(struct node *node, const struct file *source)
{
    struct file *file = node->file;
    const struct fs *fs = file->volume->fs;

    if (volumes_are_kindred(file->volume, source->volume)) {
        file->attrs = source->attrs;
        file_intent(file)->type_stated = true;
        node->draft->date_stated = true;
        return;
    }
    file->attrs.locked = source->attrs.locked;
    if (fs->has_dates && source->attrs.date.year != 0) {
        file->attrs.date = source->attrs.date;
        node->draft->date_stated = true;
    }
    file_state_type(file, fs->backend->typing ? node_identity(source->nodes).suffix : "");
}

static void adopt_text(struct file *file, const struct file *source, struct buf *bytes)
{
    struct volume *volume = file->volume;
    const struct typing *typing = volume->fs->backend->typing;

    if (typing && typing->adopt_text && source->volume->fs->backend->typing &&
        !volumes_are_kindred(volume, source->volume) && !name_is_fork(&source->entry.name) &&
        typing->adopt_text(&file->attrs, bytes)) {
        volume_warn(volume, file->bare, "its text has been converted to the form that %s uses",
                    volume->fs->type->title);
    }
}

/* How a file comes to another disk. */
enum passage {
    KEEPS_TARGET,
    REPLACES,
    REPLACES_AND_ADAPTS,
};

/* Leaves the reason for a failure with the target's volume. Durable, so that no power cut can leave a file
 * that is moved on neither disk. */
static int copy(struct file *source, struct node *folder, const char *name, enum passage passage,
                struct node **made)
{
    struct volume *to = folder->file->volume;
    const char *suffix = to->fs && to->fs->backend->typing ? name_suffix(name) : NULL;
    bool retyped = suffix && strcasecmp(suffix, node_identity(source->nodes).suffix) != 0;
    bool raw = volumes_are_kindred(source->volume, to) && to->fs->backend->raw_writable && !retyped;
    struct buf bytes = {0};
    struct handle *handle;
    int result = file_read(source, raw ? RAW : CONTENT, &bytes);

    to->error = source->volume->error;
    result = result < 0 ? result
                        : open_target(node_in_view(folder, raw ? VIEW_RAW : VIEW_FILES), name,
                                      passage != KEEPS_TARGET, &handle);
    if (result == 0) {
        *made = node_in_view(handle->node, VIEW_FILES);
        take_entry(handle->node, source);
        file_state_type(handle->node->file, retyped ? suffix : "");
        if (passage == REPLACES_AND_ADAPTS) {
            adopt_text(handle->node->file, source, &bytes);
        }
        result = fill(handle, 0, buf_span(&bytes), !to->in_batch);
    }
    buf_free(&bytes);
    return result;
}

int node_copy(struct node *node, struct node *folder, const char *name, struct node **made)
{
    if (node_view(node) == VIEW_DISK || node_view(folder) != VIEW_FILES) {
        return fail(&folder->file->volume->error, EINVAL,
                    "only a disk's own files can be copied, and only among the files");
    }
    return copy(node->file, folder, name, REPLACES_AND_ADAPTS, made);
}

int node_transfer(struct node *node, struct node *folder, const char *name, bool replace)
{
    struct file *source = node->file;
    struct volume *from = source->volume;
    struct node *target;
    int result = volume_writable(from);

    result = result < 0 ? result : file_removable(source);
    if (result < 0) {
        return result;
    }
    if (source->entry.is_folder || node_view(node) != VIEW_FILES || node_view(folder) != VIEW_FILES ||
        node->handles > 0 || (node_lookup(folder, name, &target) == 0 && target->handles > 0)) {
        return fail(&from->error, EXDEV, "this has to be copied");
    }
    result = copy(source, folder, name, replace ? REPLACES : KEEPS_TARGET, &target);
    if (result == 0) {
        memory_note_time(target->file, memory_time(source));
        memory_rest(target->file->volume);
    }
    from->error = folder->file->volume->error;
    return result < 0 ? result : node_remove(node);
}
