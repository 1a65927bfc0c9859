#include "volume/views/conversion.h"

#include "fs/common/assemblers.h"
#include "fs/common/basics.h"
#include "text/source/source.h"
#include "text/utf8.h"
#include "volume/tree/logbook.h"

struct conversion {
    struct volume *volume;
    const struct fs *fs;
    const char *name;
    struct writing *writing;
    struct span text;
    struct notes notes;
};

static const struct text_form *plain_form(const struct fs *fs)
{
    return fs->backend->new_text_form(fs, false, false, &(struct attrs){0});
}

static bool shows_as(const struct text_form *form, struct span content, struct span text)
{
    struct buf decoded = {0};
    struct buf normal = {0};

    form->decode(content, &decoded);
    bool same = text_normalise(buf_span(&decoded), &normal, NULL) == 0 && span_equal(buf_span(&normal), text);
    buf_free(&decoded);
    buf_free(&normal);
    return same;
}

static int encode(struct conversion *job)
{
    const struct text_form *form = job->writing->form;
    struct span old = job->writing->base;
    struct buf *out = &job->writing->made;
    struct error *error = &job->volume->error;

    if (form->assembler) {
        return source_encode(form->assembler, job->name, job->text, old, out, &job->notes, error);
    }
    return form->is_program ? listing_encode(form, job->text, old, out, &job->notes, error)
                            : form->encode(job->text, old, out, error);
}

/* The dialect that the file's name states, if it is one of the disk's machine. */
static const struct text_form *named_form(const struct fs *fs, const char *name)
{
    const struct basic *basic = basic_of_file_name(name);

    return basic && basic->family == fs->backend->family ? basic->form : NULL;
}

/* The extension of another machine's dialect says nothing. */
static bool is_misnamed(const struct fs *fs, const char *name)
{
    return basic_of_file_name(name) && !named_form(fs, name);
}

/* The next dialect of the disk's machine that is not `form`. */
static const struct basic *next_rival(const struct fs *fs, const struct text_form *form,
                                      const struct basic *basic)
{
    do {
        basic = basic_next(fs, basic);
    } while (basic && basic->form == form);
    return basic;
}

static bool adopt(struct conversion *job, const struct basic *basic)
{
    struct attrs attrs = job->writing->attrs;

    if (basic_choose(job->fs, basic->name, &job->writing->form, &attrs, NULL) < 0) {
        return false;
    }
    job->writing->attrs = attrs;
    return true;
}

static void note_likeness(struct conversion *job, const struct basic *rival, long number)
{
    notes_add(&job->notes, "stored as %s, but BASIC line %ld looks like %s; for that, use --basic=%s%s%s",
              job->writing->form->name, number, rival->form->name, rival->name,
              rival->suffix ? " or a name that ends in " : "", rival->suffix ? rival->suffix : "");
}

/* An edit stays in its dialect. But what another dialect's LIST prints is a copy of some other program, which
 * takes this one's place unless that would lose machine code. */
static void doubt_dialect(struct conversion *job)
{
    struct writing *writing = job->writing;
    const struct text_form *form = writing->form;
    long number = 0;

    for (const struct basic *rival = NULL; (rival = next_rival(job->fs, form, rival));) {
        bool is_copy = rival->suffix && listing_is_as_listed(rival->form, job->text) &&
                       !listing_is_as_listed(form, job->text);

        if (is_copy && form->unshown(writing->base) == 0 && adopt(job, rival)) {
            notes_add(&job->notes, "was %s and is now %s, whose LIST prints just this", form->name,
                      rival->form->name);
            writing->base = span_of_text("");
            return;
        }
        if (is_copy) {
            notes_add(&job->notes,
                      "stays %s, though this is what %s lists; delete the file first to change that",
                      form->name, rival->form->name);
        } else if (listing_likeness(rival->form, job->text, &number) == LIKENESS_CERTAIN) {
            note_likeness(job, rival, number);
        }
    }
}

/* A new program is in the disk's usual dialect, unless the listing shows that it is in another. */
static void choose_dialect(struct conversion *job)
{
    const struct text_form *usual = job->writing->form;
    long number = 0;

    for (const struct basic *rival = NULL; (rival = next_rival(job->fs, usual, rival));) {
        enum likeness likeness = listing_likeness(rival->form, job->text, &number);
        bool is_as_listed = rival->suffix && listing_is_as_listed(rival->form, job->text);

        if ((is_as_listed || likeness == LIKENESS_CERTAIN) && !listing_is_as_listed(usual, job->text) &&
            adopt(job, rival)) {
            if (is_as_listed) {
                notes_add(&job->notes,
                          "stored as %s, whose LIST prints just this; --basic=DIALECT overrules that",
                          rival->form->name);
            } else {
                notes_add(
                    &job->notes,
                    "stored as %s, since BASIC line %ld cannot run in %s; --basic=DIALECT overrules that",
                    rival->form->name, number, usual->name);
            }
            return;
        }
        if (likeness != LIKENESS_NONE) {
            note_likeness(job, rival, number);
        }
    }
}

/* Programs on a disk with file types have no ending that marks them, so a copy is known by LIST's layout.
 * Elsewhere, such a text is as likely to be what LIST wrote to a file, and has to stay one. */
static void recognise_copy(struct conversion *job)
{
    if (name_is_text(job->name) || job->writing->is_temporary) {
        return;
    }
    for (const struct basic *basic = NULL; (basic = basic_next(job->fs, basic));) {
        if (!listing_is_as_listed(basic->form, job->text)) {
            continue;
        }
        if (!basic->suffix) {
            notes_add(&job->notes,
                      "stored as text; a name that ends in .bas, or --basic, makes this listing a program");
        }
        if (!basic->suffix || adopt(job, basic)) {
            return;
        }
    }
}

/* Whether the name is that of an assembler's source. Plain text has such names too, so a text that the
 * assembler would refuse stays text. */
static bool recognise_source(struct conversion *job)
{
    const char *assembler = assembler_of_file_name(job->name);
    struct attrs attrs = job->writing->attrs;
    const struct text_form *form;
    struct buf file = {0};
    struct error cause;

    if (!assembler || assembler_choose(job->fs, assembler, &form, &attrs, NULL) < 0) {
        return false;
    }
    if (form->encode(job->text, span_of_text(""), &file, &cause) == 0) {
        job->writing->form = form;
        job->writing->attrs = attrs;
    } else {
        notes_add(&job->notes, "stored as text, not as %s: %s", form->name, cause.text);
    }
    buf_free(&file);
    return true;
}

static bool holds_programs(const struct fs *fs)
{
    const struct text_form *form;

    for (const struct basic *basic = NULL; (basic = basic_next(fs, basic));) {
        if (basic_choose(fs, basic->name, &form, &(struct attrs){0}, NULL) == 0) {
            return true;
        }
    }
    return false;
}

static int choose_new_form(struct conversion *job, bool is_program)
{
    struct writing *writing = job->writing;

    writing->base = span_of_text("");
    writing->form =
        job->fs->backend->new_text_form(job->fs, is_program, writing->type_stated, &writing->attrs);
    if (!writing->form) {
        return fail(&job->volume->error, EINVAL, "a file of this type cannot hold text");
    }
    if (writing->basic && !writing->form->is_program && !holds_programs(job->fs)) {
        return fail(&job->volume->error, EINVAL, "%s has no BASIC; --text stores the listing as text",
                    job->fs->type->title);
    }
    if (writing->basic && !writing->form->is_program) {
        return fail(&job->volume->error, EINVAL,
                    "the disk does not tell which BASIC is meant; say it with --basic=DIALECT");
    }
    if (writing->type_stated || job->text.size == 0) {
        return 0;
    }
    if (writing->form->is_program && named_form(job->fs, job->name)) {
        writing->form = named_form(job->fs, job->name);
    } else if (writing->form->is_program) {
        choose_dialect(job);
    } else if (is_program && !holds_programs(job->fs)) {
        notes_add(&job->notes, "stored as text, since %s has no BASIC", job->fs->type->title);
    } else if (is_program) {
        notes_add(&job->notes, "stored as text, since the disk does not tell which BASIC is meant; "
                               "--basic=DIALECT makes a program");
    } else if (writing->named_as_program) {
        notes_add(&job->notes, "stored as text, since no line starts with a line number");
    } else if (!recognise_source(job)) {
        recognise_copy(job);
    }
    return 0;
}

bool conversion_expects_program(const struct writing *writing)
{
    return writing->basic || (writing->form && (writing->form->is_program || writing->form->assembler)) ||
           (writing->named_as_program && !writing->type_stated) || (!writing->form && writing->type_stated);
}

/* Settles the form and the type. 1 if the text is just what the old file shows, which then stays. */
static int choose_form(struct conversion *job)
{
    struct writing *writing = job->writing;
    const struct text_form *old = writing->form;
    bool is_program = writing->basic || (writing->named_as_program && listing_is_numbered(job->text));

    if (writing->assembler) {
        int result = assembler_choose(job->fs, writing->assembler, &writing->form, &writing->attrs,
                                      &job->volume->error);

        writing->base = writing->form == old ? writing->base : span_of_text("");
        return result;
    }
    if (old && old->assembler && !writing->basic) {
        return 0;
    }
    if (writing->basic && writing->basic[0]) {
        int result =
            basic_choose(job->fs, writing->basic, &writing->form, &writing->attrs, &job->volume->error);

        if (result < 0 || writing->form != old) {
            bool carries_over = result == 0 && old && writing->form->recognise(writing->base);

            writing->base = carries_over ? writing->base : span_of_text("");
            return result;
        }
    }
    if (!old || (!old->is_program && writing->basic)) {
        return choose_new_form(job, is_program);
    }
    bool is_unedited = writing->base.size > 0 && shows_as(old, writing->base, job->text);
    if (old->is_program || writing->type_stated || !writing->named_as_program) {
        const struct text_form *named = named_form(job->fs, job->name);

        /* A program that has so far kept to its parent dialect need not go on so. */
        if (old->is_program && !is_unedited && named && !(writing->basic && writing->basic[0])) {
            writing->form = named;
        } else if (old->is_program && !is_unedited && !writing->basic && !writing->type_stated) {
            doubt_dialect(job);
        }
        return is_unedited;
    }
    if (is_program && !is_unedited) {
        int result = choose_new_form(job, true);

        if (result == 0 && writing->form->is_program) {
            notes_add(&job->notes, "was a text file, and is now a program in %s", writing->form->name);
        }
        return result;
    }
    notes_add(&job->notes, is_program ? "is unchanged, and so stays a text file; --basic makes it a program"
                                      : "stored as text, since no line starts with a line number");
    return is_unedited;
}

static void pass_on_notes(struct conversion *job)
{
    struct span rest = buf_span(&job->notes.lines);

    for (struct span note; utf8_next_line(&rest, &note);) {
        volume_warn(job->volume, job->name, "%.*s", (int)note.size, (const char *)note.data);
    }
    if (job->notes.left_out > 0) {
        volume_warn(job->volume, job->name, "and %zu more such notes", job->notes.left_out);
    }
}

int conversion_run(struct volume *volume, const char *name, struct writing *writing)
{
    struct conversion job = {.volume = volume, .fs = volume->fs, .name = name, .writing = writing};
    struct buf text = {0};
    int result = text_import(plain_form(job.fs), writing->bytes, &text, &volume->error);

    if (result == 0 && writing->assembler && source_number_lines(&text)) {
        notes_add(&job.notes, "its lines had no numbers, and have been given some");
    }
    job.text = buf_span(&text);
    writing->named_as_program &= !is_misnamed(job.fs, name);
    result = result < 0 ? result : choose_form(&job);
    if (result > 0) {
        buf_add(&writing->made, writing->base.data, writing->base.size);
    } else if (result == 0) {
        result = encode(&job);
    }
    if (result >= 0 && !writing->is_trial) {
        pass_on_notes(&job);
    }
    writing->bytes = buf_span(&writing->made);
    buf_free(&job.notes.lines);
    buf_free(&text);
    return MIN(result, 0);
}

static int vet_as(const struct text_form *form, struct span text, struct span old, struct vetting *vetting,
                  struct error *error)
{
    struct buf file = {0};
    int result = form->is_program ? listing_vet(form, text, old, vetting, error)
                                  : form->encode(text, old, &file, error);

    buf_free(&file);
    return result;
}

/* Where files have types, a new program's dialect is still open, so it is enough that one takes it. */
static int vet_new(struct volume *volume, const char *name, const struct writing *writing, struct span text,
                   struct vetting *vetting)
{
    const struct fs *fs = volume->fs;
    struct attrs attrs = writing->attrs;
    bool is_program = conversion_expects_program(writing);
    const struct text_form *form = fs->backend->new_text_form(fs, is_program, writing->type_stated, &attrs);

    if (!form || (is_program && !listing_is_numbered(text))) {
        return 0;
    }
    form = form->is_program && named_form(fs, name) ? named_form(fs, name) : form;
    int result = vet_as(form, text, span_of_text(""), vetting, &volume->error);
    for (const struct basic *rival = NULL;
         result < 0 && form->is_program && !writing->type_stated && (rival = next_rival(fs, form, rival));) {
        result = rival->suffix && listing_vet(rival->form, text, span_of_text(""), vetting, NULL) == 0
                     ? 0
                     : result;
    }
    return result;
}

int conversion_vet(struct volume *volume, const char *name, const struct writing *writing,
                   struct vetting *vetting)
{
    const struct text_form *form = writing->form;
    struct buf text = {0};

    /* Such a text comes all at once, and may have yet to be numbered. */
    if (writing->assembler) {
        return 0;
    }
    int result = text_normalise(writing->bytes, &text, &volume->error);
    if (result == 0 && form &&
        (form->is_program || (form->assembler && !writing->basic) || !conversion_expects_program(writing))) {
        const struct text_form *named = form->is_program ? named_form(volume->fs, name) : NULL;

        result = vet_as(named ? named : form, buf_span(&text), writing->base, vetting, &volume->error);
    } else if (result == 0 && !is_misnamed(volume->fs, name)) {
        result = vet_new(volume, name, writing, buf_span(&text), vetting);
    }
    /* It may be a copy that brings its own dialect. */
    for (const struct basic *rival = NULL;
         result < 0 && form && form->is_program && (rival = next_rival(volume->fs, form, rival));) {
        result = rival->suffix && listing_starts_as_listed(rival->form, buf_span(&text)) ? 0 : result;
    }
    /* What a file shows can always be written back, whatever it holds. */
    if (result < 0 && form && writing->base.size > 0) {
        struct buf shown = {0};

        form->decode(writing->base, &shown);
        shown.size = MIN(shown.size, text.size);
        result = span_equal(buf_span(&shown), buf_span(&text)) ? 0 : result;
        buf_free(&shown);
    }
    buf_free(&text);
    return result;
}
