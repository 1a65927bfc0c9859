/* The memory of what the disk cannot hold: each file's exact time, and its name as it was typed. It is read
 * from the image's extended attribute when it is first needed, and only a writer puts it back.
 *
 * A record holds only for the bytes that it was made for, so no order of events makes an old one pass for a
 * new file. Before the first commit of a run the stored records are marked unsettled, so that after a crash
 * the next program knows a file that does not match for one that flopfs has changed. */
#ifndef FLOP_VOLUME_TREE_MEMORY_H
#define FLOP_VOLUME_TREE_MEMORY_H

#include "volume/tree/file.h"

/* Asking */

/* Makes sure that the names which files were given reach them. */
void memory_load(struct volume *volume);

/* The remembered time, or else the directory's date, or else the image's time. */
struct timespec memory_time(struct file *file);

/* The name as it was typed, with any suffix; NULL if that is not known. */
const char *memory_name(struct file *file);

/* Telling of a change to a file. memory_rest() follows, when the tree is up to date. */

/* Its draft has been written, and then stored. The second comes before file_update(). */
void memory_note_write(struct file *file);
void memory_note_stored(struct file *file);
void memory_note_time(struct file *file, struct timespec time);

/* It has been created or renamed as `given`. */
void memory_note_name(struct file *file, const char *given);

/* It is about to leave its folder, or to take the place of `target`. */
void memory_note_leaving(struct file *file);
void memory_note_replacing(struct file *file, struct file *target);

/* flopfs has changed the disk behind the tree's back, as a sector editor or a repair does. */
void memory_note_upheaval(struct volume *volume);

/* The course of a change */

/* Before the first edit. Files that have no memo get one, since the image's time is about to move. */
void memory_begin(struct volume *volume);

/* In a batch the tree runs ahead of the image. One that is not `kept` ends after the tree is rebuilt. */
void memory_begin_batch(struct volume *volume);
void memory_end_batch(struct volume *volume, bool kept);
void memory_before_commit(struct volume *volume);

/* Stores the memory now, unless changes are coming in a long run. */
void memory_rest(struct volume *volume);

/* For a caller that asks a few times a second: stores what memory_rest() has put off. True if the tree should
 * be synchronised, because another program may have stored the memory. */
bool memory_poll(struct volume *volume);

/* Stores all that is due, as settled. */
void memory_flush(struct volume *volume);

/* Has `sync` bring the tree in step with a disk that may have changed in any way. */
void memory_across(struct volume *volume, void (*sync)(struct volume *volume));

/* Flushes, and leaves what the host would not take in the options' keepsake. */
void memory_close(struct volume *volume);

#endif
