#include "expect.h"

#include "properties.h"

enum {
    ROUNDS = 300,
    PLAIN_FORMS = 3, /* the first of all_forms */
};

/* Valid in every dialect. */
static const char *const statements[] = {
    "PRINT \"A<$3C>$04> b\";X",
    "X=(Y+12)*Z",
    "FOR I=1 TO 9 STEP 2",
    "NEXT I",
    "GOSUB 100",
    "DIM A$(20)",
    "IF X<Y THEN X=PEEK(1)",
    "A$=\"<$04*5><$9B><$8D>\"",
    "POKE 1,2",
    "INPUT A$",
    "RETURN",
};

static void make_listing(struct buf *text, uint64_t *seed)
{
    for (unsigned line = 1 + test_random(seed) % 5; line > 0; line--) {
        buf_printf(text, "%u ", line * 100 + test_random(seed) % 2);
        for (unsigned left = 1 + test_random(seed) % 3; left > 0; left--) {
            buf_printf(text, "%s%s", statements[test_random(seed) % COUNT_OF(statements)],
                       left > 1 ? ":" : "\n");
        }
    }
}

static void expect_none_broken(const char *broken, int round)
{
    ck_assert_msg(!broken, "round %d: %s", round, broken);
}

/* Bytes with many look-alikes among them, and without the zeros and Ctrl-Zs that can close a file. */
TEST_EACH(any_line_of_bytes_comes_back_from_its_text, PLAIN_FORMS)
{
    static const char *const fragments[] = {"<", "$3C>", "$BC>", "$04>", "$C1>", "$9B*4>", ">"};
    static const uint8_t line_ends[PLAIN_FORMS] = {0x8D, 0x9B, 0x0D};
    const struct text_form *form = all_forms[_i].form;
    uint8_t high = form == &apple_text ? 0x80 : 0;
    uint64_t seed = 1;

    for (int round = 0; round < ROUNDS; round++) {
        struct buf file = {0};
        struct buf text = {0};

        buf_add_byte(&file, '1' | high);
        for (int piece = 0; piece < 40; piece++) {
            uint8_t byte = (uint8_t)test_random(&seed);

            for (const char *c = fragments[test_random(&seed) % COUNT_OF(fragments)]; *c; c++) {
                buf_add_byte(&file, (uint8_t)*c | high);
            }
            if (piece % 4 == 0 && byte != 0x00 && byte != 0x1A) {
                buf_add_byte(&file, byte);
            }
        }
        buf_add_byte(&file, line_ends[_i]);
        form->decode(buf_span(&file), &text);
        expect_stored(form, buf_text(&text), NO_FILE, buf_span(&file));
        expect_none_broken(check_file(&all_forms[_i], buf_span(&file)), round);
        buf_free(&file);
        buf_free(&text);
    }
}

TEST_EACH(listings_survive_edits_and_damage, COUNT_OF(all_forms))
{
    const struct form_pair *pair = &all_forms[_i];
    /* The statements hold control codes and high bytes, which these two rightly do not take for text. */
    bool wants_ascii = pair->form == &prodos_text || pair->form == &pascal_text;
    uint64_t seed = 2;

    for (int round = 0; round < ROUNDS; round++) {
        struct buf text = {0};

        make_listing(&text, &seed);
        struct buf file = stored(pair->form, buf_text(&text), NO_FILE);
        ck_assert(wants_ascii || pair->form->recognise(buf_span(&file)));
        expect_none_broken(check_file(pair, buf_span(&file)), round);

        file.data[test_random(&seed) % file.size] = (uint8_t)test_random(&seed);
        expect_none_broken(check_file(pair, buf_span(&file)), round);
        buf_add_text(&text, "9999 END\n");
        expect_none_broken(check_edit(pair, buf_span(&text), buf_span(&file)), round);
        buf_free(&file);
        buf_free(&text);
    }
}

TEST(noise_is_never_taken_for_an_apple_program)
{
    for (uint64_t seed = 1; seed <= 2000; seed++) {
        struct buf noise = {0};

        test_fill(&noise, 300, seed);
        ck_assert(!applesoft_is_at_default_address(buf_span(&noise)) &&
                  !integer_basic.recognise(buf_span(&noise)));
        buf_free(&noise);
    }
}
