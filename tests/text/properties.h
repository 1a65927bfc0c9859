/* What must hold of the text forms for any input, for the property tests and the fuzzer alike.
 * Each function gives the property that is broken, or NULL. */
#ifndef FLOP_TESTS_TEXT_PROPERTIES_H
#define FLOP_TESTS_TEXT_PROPERTIES_H

#include <strings.h>

#include "text/listing.h"

struct form_pair {
    const struct text_form *form;
    const struct text_form *plain; /* of the same family */
};

static const struct form_pair all_forms[] = {
    {&apple_text, &apple_text},      {&atari_text, &atari_text},    {&trs80_text, &trs80_text},
    {&applesoft_basic, &apple_text}, {&integer_basic, &apple_text}, {&atari_basic, &atari_text},
    {&level2_basic, &trs80_text},    {&turbo_basic, &atari_text},   {&model4_basic, &trs80_text},
    {&prodos_text, &prodos_text},    {&pascal_text, &pascal_text},
};

static const struct form_pair source_forms[] = {
    {&edtasm_source, &trs80_text}, {&mac65_source, &atari_text}, {&sc_source, &apple_text}};

/* Turbo-BASIC lists the lower-case names of a cross-compiler, but makes capitals of those that are typed. */
static inline bool reads_the_same(const struct text_form *form, struct span a, struct span b)
{
    return span_equal(a, b) || (form == &turbo_basic && a.size == b.size &&
                                strncasecmp((const char *)a.data, (const char *)b.data, a.size) == 0);
}

/* Whether the text can be stored as a new file, which is recognised and reads the same. */
static inline bool survives_as(const struct text_form *form, struct span text)
{
    struct buf file = {0};
    struct buf again = {0};
    bool is_stored = form->encode(text, span_of_text(""), &file, NULL) == 0;

    form->decode(buf_span(&file), &again);
    bool survives = is_stored && (text.size == 0 || form->recognise(buf_span(&file))) &&
                    reads_the_same(form, buf_span(&again), text);
    buf_free(&file);
    buf_free(&again);
    return survives;
}

static inline bool has_control_codes(struct span text)
{
    for (size_t i = 0; i < text.size; i++) {
        if ((text.data[i] < ' ' && text.data[i] != '\n' && text.data[i] != '\t') || text.data[i] == 0x7F) {
            return true;
        }
    }
    return false;
}

static inline const char *check_file(const struct form_pair *pair, struct span file)
{
    const struct text_form *form = pair->form;
    bool is_known = form->recognise(file);
    const char *broken = NULL;
    struct buf shown = {0};
    struct buf text = {0};
    struct buf stored = {0};

    form->decode(file, &shown);
    int result = text_normalise(buf_span(&shown), &text, NULL);
    if (shown.size > 0 && shown.data[shown.size - 1] != '\n') {
        buf_add_byte(&shown, '\n');
    }
    if (result < 0 || !span_equal(buf_span(&shown), buf_span(&text)) || has_control_codes(buf_span(&text))) {
        broken = "what a file shows is normalised text";
    } else if (is_known && (form->encode(buf_span(&text), file, &stored, NULL) < 0 ||
                            !span_equal(buf_span(&stored), file))) {
        broken = "writing back what was read changes nothing";
    } else if (form->is_program && !survives_as(pair->plain, buf_span(&text))) {
        broken = "a listing can be stored as text";
    } else if (form->is_program && !survives_as(form, buf_span(&text))) {
        broken = "a listing can be typed in again";
    }
    buf_free(&shown);
    buf_free(&text);
    buf_free(&stored);
    return broken;
}

static inline const char *check_edit(const struct form_pair *pair, struct span saved, struct span old)
{
    const char *broken = NULL;
    struct error error = {""};
    struct buf text = {0};
    struct buf file = {0};

    int result = text_normalise(saved, &text, &error);
    if (result == 0) {
        result = pair->form->is_program
                     ? listing_encode(pair->form, buf_span(&text), old, &file, NULL, &error)
                     : pair->form->encode(buf_span(&text), old, &file, &error);
    }
    if (result < 0) {
        broken = file.size > 0 || !error.text[0] ? "a refusal stores nothing and says why" : NULL;
    } else if ((pair->form->is_program || pair->form->assembler) && file.size > 0 &&
               !pair->form->recognise(buf_span(&file))) {
        broken = "a program stays a program";
    } else {
        broken = check_file(pair, buf_span(&file));
    }
    buf_free(&text);
    buf_free(&file);
    return broken;
}

#endif
