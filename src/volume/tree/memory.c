#include "volume/tree/memory.h"

#include "image/host.h"
#include "volume/tree/dates.h"
#include "volume/tree/memo.h"
#include "volume/tree/recall.h"

enum {
    /* What may be read to give memos to files that have none: any floppy, but not a whole hard disk. */
    ADOPTED_BYTES = 1 << 20,
    ADOPTED_FILES = 256,

    /* A larger file that has a memo is not read just to prove it. */
    LARGEST_PROVEN = 256 << 10,

    /* Storing costs a good part of a commit. So in one run it is done at once only this often, and then left
     * to memory_poll(). A name that nothing else could tell is worth more than a time. */
    HURRIES = 8,
    HURRIES_FOR_NAMES = 128,

    LEAST_ROOM = 200,
};

static void recall(struct volume *volume, struct span own)
{
    struct memory *memory = &volume->memory;
    struct buf stored = {0};

    memory->loaded = true;
    memory->read_at = image_ctime(volume->image);
    image_read_xattr(volume->image, RECORDS_MAX_SIZE, &stored);
    if (own.size > 0 || stored.size > 0) {
        recall_records(volume, own, true);
        recall_records(volume, buf_span(&stored), !memory->unsettled);
        recall_names(volume);
    }
    buf_free(&stored);
}

void memory_load(struct volume *volume)
{
    if (!volume->memory.loaded && volume->fs) {
        recall(volume, volume->options.keepsake ? buf_span(volume->options.keepsake) : span_of_text(""));
    }
}

struct timespec memory_time(struct file *file)
{
    memory_load(file->volume);
    if (file_is_dirty(file)) {
        return file->memo.draft_time;
    }
    if (memo_prove(file) && file->memo.source != TIME_DIRECTORY) {
        return file->memo.time;
    }
    return file->attrs.date.year ? (struct timespec){.tv_sec = date_to_time(file->attrs.date)}
                                 : file->volume->mtime;
}

const char *memory_name(struct file *file)
{
    memory_load(file->volume);
    if (file->memo.given) {
        memo_prove(file);
    }
    return file->memo.given;
}

static void note_listing(struct file *folder)
{
    memo_set(folder, TIME_EXACT, time_now());
    folder->volume->memory.dirty = true;
}

void memory_note_write(struct file *file)
{
    file->memo.draft_time = time_now();
}

void memory_note_stored(struct file *file)
{
    struct memo *memo = &file->memo;

    /* Or memo_set() would read the file, for a print that file_update() is about to make. */
    memo->unproven = false;
    memo->source = TIME_EXACT;
    memo_set(file, TIME_EXACT, memo->draft_time);
    file->volume->memory.dirty = true;
}

void memory_note_time(struct file *file, struct timespec time)
{
    memory_begin(file->volume);
    if (file_is_dirty(file)) {
        file->memo.draft_time = time;
    } else {
        memo_prove(file);
        memo_set(file, TIME_EXACT, time);
        file->volume->memory.dirty = true;
    }
    file_changed(file);
}

void memory_note_name(struct file *file, const char *given)
{
    struct volume *volume = file->volume;

    memory_begin(volume);
    if (file->life == FILE_STORED && file->entry.is_folder && file->memo.source == TIME_UNKNOWN) {
        note_listing(file);
    } else if (file->life == FILE_STORED) {
        memo_adopt(file);
    }
    memo_name(file, given);
    if (!volume->options.typed && !memo_has_other_name(file)) {
        /* Saving MYGAME.BAS under its listed name must not part it from my_game.bas. */
        const char *other = aliases_typed(volume->aliases, file->parent->entry.id, file->bare);

        if (other) {
            memo_name(file, other);
        }
    }
    volume->memory.has_new_name |= memo_has_other_name(file) && !name_is_temporary(given);
    note_listing(file->parent);
}

void memory_note_leaving(struct file *file)
{
    note_listing(file->parent);
}

void memory_note_replacing(struct file *file, struct file *target)
{
    /* Many files share a time that is not their own, and with it the one could pass for the other. */
    if (memory_time(file).tv_sec == memory_time(target).tv_sec && file->memo.source != TIME_EXACT) {
        memo_set(file, TIME_EXACT, time_now());
    }
}

void memory_note_upheaval(struct volume *volume)
{
    volume->mtime = time_now();
    volume->memory.upheaval = true;
}

struct allowance {
    size_t files;
    size_t bytes;
};

static void adopt(struct file *file, struct allowance *left)
{
    bool known =
        file->memo.source != TIME_UNKNOWN && (!file->memo.unproven || file->entry.size > LARGEST_PROVEN);

    if (file->life == FILE_STORED && !known && left->files > 0 && file->entry.size <= left->bytes) {
        left->files--;
        left->bytes -= file->entry.size;
        memo_adopt(file);
    }
    for (size_t i = 0; i < file->live.count; i++) {
        adopt(file->live.items[i], left);
    }
}

void memory_begin(struct volume *volume)
{
    memory_load(volume);
    if (!volume->memory.adopted) {
        adopt(volume->root, &(struct allowance){ADOPTED_FILES, ADOPTED_BYTES});
    }
    volume->memory.adopted = volume->memory.written = true;
}

void memory_begin_batch(struct volume *volume)
{
    memory_begin(volume);
    recall_store(volume, span_of_text(""), 0, SIZE_MAX, &volume->memory.before_batch);
}

void memory_end_batch(struct volume *volume, bool kept)
{
    struct memory *memory = &volume->memory;

    buf_free(&memory->before_batch);
    memory->dirty &= kept;
}

static bool wants_less(int result)
{
    return result == -ENOSPC || result == -E2BIG || result == -ERANGE || result == -EDQUOT;
}

/* A failure loses only advice, and older records that stay behind still have their prints. */
static void store(struct volume *volume, bool unsettled)
{
    struct memory *memory = &volume->memory;
    const struct files *top = &volume->root->live;
    struct buf bytes = {0};
    int result = -ENOSPC;
    bool fits = false;

    for (size_t i = 0; i < top->count; i++) {
        if (top->items[i]->entry.structural) {
            memo_prove(top->items[i]);
        }
    }
    /* Other attributes may have taken some of the room. */
    for (size_t room = RECORDS_MAX_SIZE; wants_less(result) && room >= LEAST_ROOM; room = bytes.size / 2) {
        fits = recall_store(volume, buf_span(&memory->before_batch), unsettled ? RECORDS_UNSETTLED : 0, room,
                            &bytes);
        result = image_write_xattr(volume->image, buf_span(&bytes));
    }
    buf_free(&bytes);
    memory->host_has_all = result == 0 && fits;
    memory->unsettled = unsettled;
    memory->dirty = memory->has_new_name = false;
    memory->hurries++;
}

static bool may_hurry(const struct memory *memory)
{
    return memory->hurries < (memory->has_new_name ? HURRIES_FOR_NAMES : HURRIES);
}

void memory_before_commit(struct volume *volume)
{
    struct memory *memory = &volume->memory;

    memory->changed_at = time_now();
    if (!memory->unsettled || (memory->has_new_name && may_hurry(memory))) {
        store(volume, true);
    }
    memory->dirty = memory->busy = true;
}

void memory_rest(struct volume *volume)
{
    struct memory *memory = &volume->memory;

    memory->busy = true;
    if (memory->dirty && !volume->in_batch && may_hurry(memory)) {
        store(volume, memory->unsettled);
    }
}

void memory_flush(struct volume *volume)
{
    struct memory *memory = &volume->memory;

    if ((memory->dirty || memory->unsettled) && memory->written && volume->fs && !volume->in_batch) {
        store(volume, false);
    }
}

bool memory_poll(struct volume *volume)
{
    struct memory *memory = &volume->memory;

    if (!memory->written) {
        return memory->loaded && !host_same_time(memory->read_at, image_ctime(volume->image));
    }
    if (!memory->busy) {
        memory_flush(volume);
        memory->hurries = 0;
    } else if (memory->dirty && volume->fs) {
        store(volume, memory->unsettled);
    }
    memory->busy = false;
    return false;
}

void memory_across(struct volume *volume, void (*sync)(struct volume *volume))
{
    struct memory *memory = &volume->memory;
    struct buf own = memory->before_batch;
    unsigned flags = memory->upheaval ? RECORDS_UNSETTLED : 0;

    /* A batch that has been given up takes its memos with it, and one that goes on keeps its way back. */
    if (volume->in_batch || own.size == 0) {
        own = (struct buf){0};
        if (memory->written) {
            recall_store(volume, span_of_text(""), flags, SIZE_MAX, &own);
        }
    } else {
        memory->before_batch = (struct buf){0};
    }
    if (memory->loaded) {
        recall_nothing(volume);
    }
    sync(volume);
    memory->loaded = memory->adopted = memory->upheaval = false;
    if (memory->written && volume->fs) {
        recall(volume, buf_span(&own));
    }
    buf_free(&own);
}

void memory_close(struct volume *volume)
{
    struct memory *memory = &volume->memory;
    struct buf *keepsake = volume->options.keepsake;

    memory_flush(volume);
    if (keepsake && memory->written) {
        buf_free(keepsake);
        if (!memory->host_has_all) {
            recall_store(volume, span_of_text(""), 0, SIZE_MAX, keepsake);
        }
    }
    buf_free(&memory->before_batch);
}
