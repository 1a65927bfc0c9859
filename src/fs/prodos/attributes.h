/* An entry's type, aux type, access and dates: in attrs, in name suffixes and in extended attributes. */
#ifndef FLOP_FS_PRODOS_ATTRIBUTES_H
#define FLOP_FS_PRODOS_ATTRIBUTES_H

#include "fs/prodos/layout.h"

enum {
    TYPED_HEAD = 0x10000 /* of a longer file, only this much and the last byte decide the type */
};

struct attrs prodos_get_attrs(const struct record *record);

/* Fields that would read back the same keep their bytes. A folder keeps its type. */
void prodos_put_attrs(struct record *record, const struct attrs *attrs);

uint8_t prodos_type(const struct attrs *attrs);
uint16_t prodos_aux(const struct attrs *attrs);

/* Whether any bytes imply this type and aux type. */
bool prodos_could_be_implied(const struct attrs *attrs);

extern const struct typing prodos_typing;
extern const struct file_attribute prodos_file_attributes[];
extern const struct disk_attribute prodos_disk_attributes[];

/* A volume's name. EINVAL says what one is. */
int prodos_parse_label(const char *text, struct stored_name *name, struct error *error);

/* The members of `struct backend` of the same names. */
const struct text_form *prodos_text_form(const struct fs *fs, const struct attrs *attrs, struct span content);
const struct text_form *prodos_new_text_form(const struct fs *fs, bool program, bool typed,
                                             struct attrs *attrs);

#endif
