/* DOS's eight file types, and how a file's type and load address are known on the host. */
#ifndef FLOP_FS_DOS33_ATTRIBUTES_H
#define FLOP_FS_DOS33_ATTRIBUTES_H

#include "fs/common/backend.h"

/* The type byte of a catalog entry, without its lock. */
enum {
    TYPE_TEXT = 0x00,
    TYPE_INTEGER = 0x01,
    TYPE_APPLESOFT = 0x02,
    TYPE_BINARY = 0x04,
    TYPE_S = 0x08,
    TYPE_RELOCATABLE = 0x10,
    TYPE_NEW_A = 0x20,
    TYPE_NEW_B = 0x40,
};

enum {
    LENGTH_SIZE = 2, /* a header ends with the length; a B file's starts with the address */
    MAX_HEADER_SIZE = 4,
    MAX_LENGTH = 0xFFFF,
    APPLESOFT_ADDRESS = 0x0801,
};

struct file_type {
    const char *title;
    size_t header_size; /* 0 if the file does not hold its length */
    char letter;
    uint8_t code;
    uint8_t prodos_type;
};

/* Where a type byte has several bits set, the highest counts. */
const struct file_type *dos33_type_of_code(uint8_t code);
const struct file_type *dos33_type_of(const struct attrs *attrs);

/* The attrs of an entry with this type byte. Only a B file keeps the address. */
struct attrs dos33_attrs_make(uint8_t type_byte, uint16_t address);
uint8_t dos33_attrs_type_byte(const struct attrs *attrs);
uint16_t dos33_attrs_address(const struct attrs *attrs);

/* Members of `struct backend`. */
extern const struct typing dos33_typing;
extern const struct file_attribute dos33_file_attributes[];
const struct text_form *dos33_text_form(const struct fs *fs, const struct attrs *attrs, struct span content);
const struct text_form *dos33_new_text_form(const struct fs *fs, bool program, bool typed,
                                            struct attrs *attrs);

#endif
