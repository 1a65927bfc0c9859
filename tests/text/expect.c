#include "expect.h"

#include <string.h>

struct buf stored(const struct text_form *form, const char *text, struct span old)
{
    struct buf file = {0};
    struct error error = {""};
    int result = form->encode(span_of_text(text), old, &file, &error);

    ck_assert_msg(result == 0, "%s: %s", text, error.text);
    return file;
}

void expect_shown(const struct text_form *form, struct span file, const char *text)
{
    struct buf shown = {0};

    form->decode(file, &shown);
    ck_assert_str_eq(buf_text(&shown), text);
    ck_assert(form->recognise(file));
    buf_free(&shown);
}

void expect_stored(const struct text_form *form, const char *text, struct span old, struct span file)
{
    struct buf made = stored(form, text, old);

    ck_assert_mem_eq(buf_span(&made).data, file.data, MIN(made.size, file.size));
    ck_assert_uint_eq(made.size, file.size);
    buf_free(&made);
}

void expect_both_ways(const struct text_form *form, const char *text, struct span file)
{
    expect_shown(form, file, text);
    expect_stored(form, text, NO_FILE, file);
}

void expect_relisted(const struct text_form *form, const char *typed, const char *shown)
{
    struct buf file = stored(form, typed, NO_FILE);

    expect_shown(form, buf_span(&file), shown);
    buf_free(&file);
}

void expect_refused(const struct text_form *form, const char *text, struct span old, const char *words)
{
    struct buf file = {0};
    struct error error = {""};

    ck_assert_int_eq(form->encode(span_of_text(text), old, &file, &error), -EINVAL);
    ck_assert_msg(strstr(error.text, words), "'%s' lacks '%s'", error.text, words);
    ck_assert_uint_eq(file.size, 0);
}
