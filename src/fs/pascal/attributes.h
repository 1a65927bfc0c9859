/* A file's kind and date, the volume's name and date, and which files are text. */
#ifndef FLOP_FS_PASCAL_ATTRIBUTES_H
#define FLOP_FS_PASCAL_ATTRIBUTES_H

#include "fs/pascal/directory.h"

extern const struct typing pascal_typing;
extern const struct file_attribute pascal_file_attributes[];
extern const struct disk_attribute pascal_disk_attributes[];

struct attrs pascal_attrs(const struct record *record);

/* Pascal has no locks, so `locked` is dropped. */
void pascal_apply_attrs(struct record *record, const struct attrs *attrs);

/* As the Filer prints it: "Textfile". */
const char *pascal_kind_title(unsigned kind);

/* Gives the header a volume name, in upper case. EINVAL says what one may be. */
int pascal_set_label(struct record *header, const char *label, struct error *error);

/* The members of `struct backend` of the same names. */
const struct text_form *pascal_text_form(const struct fs *fs, const struct attrs *attrs, struct span content);
const struct text_form *pascal_new_text_form(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs);

#endif
