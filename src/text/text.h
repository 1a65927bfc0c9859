/* Text and BASIC programs between a machine's own form and UTF-8, from buffer to buffer. */
#ifndef FLOP_TEXT_TEXT_H
#define FLOP_TEXT_TEXT_H

#include "base/buf.h"
#include "base/error.h"

/* One kind of file that can be shown as text. */
struct text_form {
    const char *name; /* "ATASCII text", "Applesoft BASIC" */
    bool is_program;

    /* Whether the bytes are of this form: text and not binary, or a well-formed program of just this dialect.
     */
    bool (*recognise)(struct span bytes);

    /* Appends the bytes as UTF-8 with LF line ends and no other control character but TAB. Safe on any bytes.
     */
    void (*decode)(struct span bytes, struct buf *out);

    /* Appends the machine's form of `text`, which has been through text_normalise(). `old` is the file that
     * is being edited, or empty: what its text does not show (machine code after a program's end, the exact
     * bytes of lines that have not changed) carries over. EINVAL names the line that cannot be converted. */
    int (*encode)(struct span text, struct span old, struct buf *out, struct error *error);

    /* How many bytes at the end `decode` does not show; 0 if they are only padding. NULL if they always are.
     */
    size_t (*unshown)(struct span bytes);

    const struct dialect *dialect;     /* of a program, for listing.h */
    const struct assembler *assembler; /* of a source, for source/source.h */
    uint8_t own_line_end;              /* of plain text, if no host uses that byte as one; else 0 */
};

extern const struct text_form apple_text, applesoft_basic, integer_basic;
extern const struct text_form pascal_text, prodos_text;
extern const struct text_form atari_text, atari_basic, turbo_basic;
extern const struct text_form trs80_text, level2_basic, model4_basic;
extern const struct text_form edtasm_source, mac65_source, sc_source;

/* Atari BASIC for a program that runs in it, else Turbo-BASIC XL, which takes those too, or NULL. */
const struct text_form *atari_program_form(struct span bytes);

/* Appends host text as UTF-8 with an LF after every line, however it was saved: LF, CRLF or CR, a byte-order
 * mark, UTF-16 or Windows-1252. EINVAL if it is not text. */
int text_normalise(struct span saved, struct buf *out, struct error *error);

/* The same, but also takes text that is still in the machine's own form, `plain`, such as raw ATASCII. */
int text_import(const struct text_form *plain, struct span saved, struct buf *out, struct error *error);

/* Whether the bytes are a well-formed Applesoft program whose links are those of one that loads at $0801. */
bool applesoft_is_at_default_address(struct span bytes);

/* A byte as the machine's screen shows it, for dumps. */
struct glyph {
    char text[5]; /* one printable character, one column wide, in UTF-8; "." if there is none */
    bool inverse;
};

struct glyph apple_glyph(uint8_t byte);
struct glyph atari_glyph(uint8_t byte);
struct glyph trs80_glyph(uint8_t byte);

#endif
