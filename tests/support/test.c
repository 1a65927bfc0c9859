#include "support/test.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    TIMEOUT_SECONDS = 120,
    PATHS_PER_TEST = 64,
    PATH_SIZE = 512,
};

struct registered {
    const TTest *test;
    int rounds;
};

static struct registered *tests;
static size_t test_count;
static char scratch[PATH_SIZE / 4];
static char folder[PATH_SIZE / 2];

void test_register(const TTest *test, int rounds)
{
    tests = mem_grow(tests, test_count, sizeof *tests);
    tests[test_count++] = (struct registered){test, rounds};
}

uint32_t test_random(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33);
}

void test_fill(struct buf *out, size_t size, uint64_t seed)
{
    for (size_t i = 0; i < size; i++) {
        buf_add_byte(out, (uint8_t)(1 + test_random(&seed) % 255));
    }
}

const char *test_path(const char *name)
{
    static char paths[PATHS_PER_TEST][PATH_SIZE];
    static size_t used;
    char path[PATH_SIZE];

    if (!folder[0]) {
        snprintf(folder, sizeof folder, "%s/XXXXXX", scratch);
        ck_assert_ptr_nonnull(mkdtemp(folder));
        used = 0;
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    for (size_t i = 0; i < used; i++) {
        if (strcmp(paths[i], path) == 0) {
            return paths[i];
        }
    }
    ck_assert_uint_lt(used, PATHS_PER_TEST);
    return memcpy(paths[used++], path, sizeof path);
}

static void start_test(void)
{
    folder[0] = 0;
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

/* "../tests/fs/dos33/store_test.c" gives "fs/dos33/store". */
static char *suite_name(const char *file)
{
    const char *start = file;

    for (const char *at = file; (at = strstr(at, "tests/")); at++) {
        start = at + strlen("tests/");
    }
    char *name = mem_string(start);
    char *end = strstr(name, "_test.c");
    if (end) {
        *end = 0;
    }
    return name;
}

int main(void)
{
    static char **names;
    const char *temporary = getenv("TMPDIR");
    SRunner *runner = srunner_create(NULL);
    TCase *group = NULL;

    snprintf(scratch, sizeof scratch, "%s/flopfs-test-XXXXXX", temporary ? temporary : "/tmp");
    if (!mkdtemp(scratch)) {
        perror(scratch);
        return EXIT_FAILURE;
    }
    names = mem_alloc(test_count, sizeof *names);
    for (size_t i = 0; i < test_count; i++) {
        if (i == 0 || strcmp(tests[i].test->file, tests[i - 1].test->file) != 0) {
            names[i] = suite_name(tests[i].test->file);
            Suite *suite = suite_create(names[i]);
            group = tcase_create(names[i]);
            tcase_set_timeout(group, TIMEOUT_SECONDS);
            tcase_add_checked_fixture(group, start_test, NULL);
            suite_add_tcase(suite, group);
            srunner_add_suite(runner, suite);
        }
        tcase_add_loop_test(group, tests[i].test, 0, tests[i].rounds);
    }
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    nftw(scratch, remove_one, PATHS_PER_TEST, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
