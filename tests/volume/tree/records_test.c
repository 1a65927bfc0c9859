#include "support/test.h"

#include "volume/tree/records.h"

static const struct file_record samples[] = {
    {1, 2, TIME_EXACT, false, {486475200, 999999999}, {(const uint8_t *)"my_game.bas", 11}},
    {3, 4, TIME_ASSUMED, true, {486475200, 999999999}, {(const uint8_t *)"", 0}},
    {UINT32_MAX, 0, TIME_EXACT, false, {INT32_MIN, 0}, {(const uint8_t *)"", 0}},
    {5, 6, TIME_DIRECTORY, false, {INT32_MAX, 1}, {(const uint8_t *)"...", 3}},
};

static struct buf sealed_samples(void)
{
    struct buf bytes = {0};
    struct record_writer writer = records_begin(&bytes, RECORDS_MAX_SIZE);

    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        ck_assert(records_append(&writer, &samples[i]));
    }
    records_seal(&bytes, RECORDS_COMPLETE);
    return bytes;
}

/* How many records there are, each of which must be its sample. */
static size_t count_samples(struct span bytes)
{
    struct record_reader reader = records_open(bytes);
    struct file_record record;
    size_t count = 0;

    for (; records_next(&reader, &record); count++) {
        const struct file_record *sample = &samples[count];

        ck_assert(record.key == sample->key && record.print == sample->print &&
                  record.source == sample->source);
        ck_assert(record.time.tv_sec == sample->time.tv_sec && record.time.tv_nsec == sample->time.tv_nsec);
        ck_assert(record.lower_case == sample->lower_case && span_equal(record.name, sample->name));
    }
    return count;
}

TEST(records_read_back_as_they_were_written)
{
    struct buf bytes = sealed_samples();

    ck_assert_uint_eq(count_samples(buf_span(&bytes)), COUNT_OF(samples));
    ck_assert_uint_eq(records_open(buf_span(&bytes)).flags, RECORDS_COMPLETE);
    buf_free(&bytes);
}

TEST(a_changed_bit_or_another_version_leaves_no_record)
{
    struct buf bytes = sealed_samples();

    for (size_t bit = 0; bit < bytes.size * 8; bit++) {
        bytes.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
        ck_assert_uint_eq(count_samples(buf_span(&bytes)), 0);
        bytes.data[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    buf_free(&bytes);
}

TEST(a_record_that_is_cut_short_ends_the_list)
{
    struct buf bytes = sealed_samples();

    while (bytes.size > RECORDS_HEADER_SIZE) {
        buf_resize(&bytes, bytes.size - 1);
        records_seal(&bytes, 0);
        ck_assert_uint_lt(count_samples(buf_span(&bytes)), COUNT_OF(samples));
    }
    buf_free(&bytes);
}

TEST(no_name_leaves_its_folder_or_holds_a_control_character)
{
    static const char *const names[] = {"", ".", "..", "a/b", "a\033[2J", "a\177"};

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        ck_assert_msg(!record_takes_name(span_of_text(names[i])), "%zu", i);
    }
}
