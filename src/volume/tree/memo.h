/* What is remembered of one file, and whether it still holds. A memo from outside counts only once the file's
 * bytes have been found to match its print. memory.h is the way in for the jobs above. */
#ifndef FLOP_VOLUME_TREE_MEMO_H
#define FLOP_VOLUME_TREE_MEMO_H

#include "volume/tree/file.h"

/* What a record calls the file, given what one calls its folder. The root is 0. */
uint32_t memo_key(const struct file *file, uint32_t folder_key);

/* Between a memo and a record, whose name is borrowed. One that is taken is unproven, and has no name yet. */
struct file_record memo_record(const struct file *file, uint32_t key);
void memo_take(struct file *file, const struct file_record *record);

/* Whether there is a memo and the file is as it says. Reads the file the first time. */
bool memo_matches(struct file *file);

/* Spares it that reading, for a caller that has the content. */
void memo_compare(struct file *file, struct span content);

/* As memo_matches(), and drops one that does not match. */
bool memo_prove(struct file *file);

/* Remembers a time for the file as it is now; with TIME_DIRECTORY, `time` is ignored. */
void memo_set(struct file *file, enum time_source source, struct timespec time);

/* Remembers the time that the file shows, unless it has a memo that holds. */
void memo_adopt(struct file *file);

/* Keeps a proven memo true after flopfs has changed the file. `content` is its content if known, or NULL. */
void memo_follow(struct file *file, const struct span *content);

/* `given` may be NULL. */
void memo_name(struct file *file, const char *given);
void memo_forget(struct file *file);

/* Whether it was given a name that differs from the listed one by more than its case. */
bool memo_has_other_name(const struct file *file);

#endif
