/* What a file on an Apple II is, under any DOS. On the host, types go by ProDOS's numbers. */
#ifndef FLOP_FS_COMMON_APPLE_H
#define FLOP_FS_COMMON_APPLE_H

#include "fs/common/backend.h"
#include "fs/common/loading.h"

enum {
    APPLE_TXT = 0x04,
    APPLE_BIN = 0x06,
    APPLE_INT = 0xFA,
    APPLE_BAS = 0xFC,
};

/* The one of those four that the bytes look like. */
uint8_t apple_implied_type(struct span content);

/* Sets or clears bit 7 of a text that has it the other way throughout, zeros apart. False, with nothing
 * changed, for any other bytes: those could not be changed back. */
bool apple_flip_text(struct buf *content, bool high);

/* NULL for a type that is never shown as text. */
const struct text_form *apple_form_of_type(uint8_t type);

/* The form of a file whose type calls for `usual`, which may be NULL; NULL if it is binary after all. */
const struct text_form *apple_form_of_content(const struct text_form *usual, struct span content);

/* Loads a BIN or SYS file, which starts at its first byte. */
int apple_load(const struct fs *fs, const struct attrs *attrs, struct span content, struct loading *loading,
               struct error *error);

/* "#ttaaaa": a type and an aux type, which for a program is its address. Reading gives the type. */
void apple_write_suffix(char suffix[SUFFIX_SIZE], uint8_t type, uint16_t aux);
uint8_t apple_read_suffix(const char *suffix, uint16_t *aux);

struct type_name {
    char text[4];
};

/* As CATALOG shows a type: "BIN", or "$F1". Reading takes those, any other number, and DOS 3.3's letters. */
struct type_name apple_type_name(uint8_t type);
bool apple_parse_type(const char *text, uint8_t *type);

/* Takes 0x0803, $803 or 2051, and nothing after it. Not 0803, which might be meant either way. */
bool apple_parse_address(const char *text, uint16_t *address);

#endif
