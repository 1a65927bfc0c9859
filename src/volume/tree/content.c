#include "volume/tree/content.h"

#include <string.h>

#include "volume/tree/memo.h"

int file_read(struct file *file, enum extent extent, struct buf *out)
{
    struct volume *volume = file->volume;

    if (file->remains && extent == CONTENT) {
        buf_add(out, file->remains->data, file->remains->size);
        return 0;
    }
    if (file->life == FILE_GONE) {
        return fail(&volume->error, ESTALE, "the file is gone");
    }
    if (file->entry.is_folder) {
        return fail(&volume->error, EISDIR, "this is a folder");
    }
    if (file->life == FILE_PENDING) {
        return 0;
    }
    size_t start = out->size;
    int result = volume->fs->backend->read(volume->fs, &file->entry, extent, out, &volume->error);

    if (result == 0 && extent == CONTENT) {
        memo_compare(file, (struct span){buf_span(out).data + start, out->size - start});
    }
    return result;
}

const struct text_form *file_form(struct file *file)
{
    struct fs *fs = file->volume->fs;

    if (!file->form_known && file->life == FILE_STORED) {
        struct buf content = {0};
        bool readable = !file->entry.structural && !file->entry.damaged && !file->entry.is_folder &&
                        fs->backend->read(fs, &file->entry, CONTENT, &content, NULL) == 0;

        file->form = readable ? fs->backend->text_form(fs, &file->entry.attrs, buf_span(&content)) : NULL;
        file->form_known = true;
        buf_free(&content);
    }
    return file->form;
}

bool file_needs_suffix(struct file *file, const struct span *content)
{
    const struct typing *typing = file->volume->fs->backend->typing;
    struct attrs implied = {0};
    char suffixes[2][SUFFIX_SIZE];
    struct buf read = {0};

    if (!typing || file->entry.is_folder) {
        return false;
    }
    struct fs *fs = file->volume->fs;
    int implies = fs->backend->implies_type ? fs->backend->implies_type(fs, &file->entry) : -1;
    if (implies >= 0) {
        file->wrapper = false;
        return !implies;
    }
    if (!content) {
        file->volume->fs->backend->read(file->volume->fs, &file->entry, CONTENT, &read, NULL);
    }
    struct span bytes = content ? *content : buf_span(&read);
    int result = typing->infer(bytes, &implied);
    file->wrapper = typing->unwrap && typing->unwrap(&bytes, &(struct attrs){0}, NULL) != 0;
    buf_free(&read);
    typing->suffix(&implied, suffixes[0]);
    typing->suffix(&file->entry.attrs, suffixes[1]);
    return result < 0 || file->wrapper || strcmp(suffixes[0], suffixes[1]) != 0;
}
