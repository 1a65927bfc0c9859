/* Unit tests register themselves: TEST(says_the_behaviour) { ... } joins the Check suite that is named after
 * its file, so `CK_RUN_SUITE=fs/dos33/store tests/unit` runs tests/fs/dos33/store_test.c. */
#ifndef FLOP_TESTS_TEST_H
#define FLOP_TESTS_TEST_H

#include <check.h>

/* Check's deprecated macro has the name of ours, so tests include this header before any other. */
#undef fail

#include "base/buf.h"
#include "base/error.h"

void test_register(const TTest *test, int rounds);

/* Runs `rounds` times, with _i counting from 0. */
#define TEST_EACH(name, rounds)                                                                              \
    static void name##_body(int _i);                                                                         \
    START_TEST(name)                                                                                         \
    {                                                                                                        \
        name##_body(_i);                                                                                     \
    }                                                                                                        \
    END_TEST                                                                                                 \
    __attribute__((constructor)) static void name##_register(void)                                           \
    {                                                                                                        \
        test_register(name, (int)(rounds));                                                                  \
    }                                                                                                        \
    static void name##_body(int _i __attribute__((unused)))

#define TEST(name) TEST_EACH(name, 1)

/* A seeded generator: the next number after *seed. */
uint32_t test_random(uint64_t *seed);

/* Appends `size` bytes that depend on the seed alone, none of them zero. */
void test_fill(struct buf *out, size_t size, uint64_t seed);

/* A path in a folder of this test's own, which is removed when the run ends. Lasts as long as the test. */
const char *test_path(const char *name);

#endif
