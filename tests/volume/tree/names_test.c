/* Names between the directory and the host. */
#include "support/test.h"

#include <string.h>

#include "volume/tree/names.h"

static const struct name_rules eight_three = {.stem_size = 8, .extension_size = 3, .letter_first = true};
static const struct name_rules thirty = {
    .stem_size = 30, .high_bit = 0x80, .mixed_case = true, .punctuation = " -."};

static struct stored_name stored(const struct name_rules *rules, const char *padded)
{
    struct stored_name name = {{0}};

    for (size_t i = 0; i < rules->stem_size + rules->extension_size; i++) {
        name.bytes[i] = (uint8_t)(i < strlen(padded) ? padded[i] : ' ') ^ rules->high_bit;
    }
    return name;
}

static const struct {
    const struct name_rules *rules;
    const char *stored;
    const char *listed;
} listings[] = {
    {&eight_three, "DOS     SYS", "DOS.SYS"},
    {&eight_three, "README", "README"},
    {&eight_three, "A.B     C.D", "A%2EB.C%2ED"},
    {&eight_three, "        EXT", "%20.EXT"},
    {&eight_three, "", "%20"},
    {&eight_three, " copyright", " %63opyrig.ht"},
    {&eight_three, "A/B%\x9B", "A%2FB%25%9B"},
    {&thirty, "Mixed Case", "Mixed Case"},
    {&thirty, "case test", "%63ase test"},
    {&thirty, ".A.B", "%2EA.B"},
    {&thirty, "X\x10\x88", "X%10%88"},
    {&thirty, "FID#060803", "FID%23060803"},
    {&thirty, "SLOT#", "SLOT#"},
};

TEST_EACH(a_listed_name_escapes_only_what_it_must, COUNT_OF(listings))
{
    struct stored_name name = stored(listings[_i].rules, listings[_i].stored);
    struct host_name shown = name_show(listings[_i].rules, &name);

    ck_assert_str_eq(shown.text, listings[_i].listed);
}

TEST_EACH(creating_any_listed_name_gives_the_same_entry, 2)
{
    static const char alphabet[] = " ..%/#~azAZ019\x01\x7F\x80\xE1";
    const struct name_rules *rules = _i ? &thirty : &eight_three;
    uint64_t seed = 7;

    for (int round = 0; round < 5000; round++) {
        struct stored_name name = stored(rules, "");
        struct stored_name again;

        for (size_t i = test_random(&seed) % (rules->stem_size + rules->extension_size + 1); i-- > 0;) {
            name.bytes[i] = (uint8_t)alphabet[test_random(&seed) % sizeof alphabet] ^ rules->high_bit;
        }
        struct host_name shown = name_show(rules, &name);
        if (shown.text[0] == '.' || strchr(shown.text, '/') || !name_is_kept(rules, shown.text, &again) ||
            memcmp(&name, &again, sizeof name) != 0) {
            ck_abort_msg("\"%s\" does not come back", shown.text);
        }
    }
}

static const struct {
    const struct name_rules *rules;
    const char *typed;
    unsigned attempt;
    const char *derived;
} derivations[] = {
    {&eight_three, "notes.txt", 0, "NOTES.TXT"},
    {&eight_three, "my-long-name.txt", 0, "MYLONGNA.TXT"},
    {&eight_three, "my-long-name.txt", 1, "MYLONGN2.TXT"},
    {&eight_three, "my-long-name.txt", 11, "MYLONG12.TXT"},
    {&eight_three, ".HELLO.BAS.swp", 0, "HELLOBAS.SWP"},
    {&eight_three, "2048.7z", 0, "X2048.X7Z"},
    {&eight_three, "\xC3\xA9", 0, "X"},
    {&thirty, "-a, b.txt", 0, "A B.TXT"},
    {&thirty, "a name that is much longer than thirty", 1, "A NAME THAT IS MUCH LONGER TH2"},
};

TEST_EACH(a_name_that_does_not_fit_becomes_one_that_the_dos_can_open, COUNT_OF(derivations))
{
    const struct name_rules *rules = derivations[_i].rules;
    struct stored_name name;

    ck_assert(!name_is_kept(rules, derivations[_i].typed, &name));
    name = name_derive(rules, derivations[_i].typed, derivations[_i].attempt);
    struct host_name shown = name_show(rules, &name);
    ck_assert_str_eq(shown.text, derivations[_i].derived);
}

TEST(temporary_and_backup_names_are_known)
{
    ck_assert(name_is_temporary("sedAb12Cd") && name_is_temporary(".GAME.Ab12Cd") &&
              name_is_temporary("XXAb12Cd"));
    ck_assert(!name_is_temporary("sedan.txt") && !name_is_temporary("GAME"));
    ck_assert(name_is_backup("game~", "GAME") && name_is_backup("GAME.bak", "GAME"));
    ck_assert(!name_is_backup("GAME2", "GAME") && !name_is_backup("GAME", "GAME"));
}
