/* The fields of FM and MFM sectors. */
#include "support/test.h"

#include "base/bytes.h"
#include "container/ibm/record.h"

/* As the controller's shift register works it out. In MFM it has seen three syncs first. */
static unsigned crc_by_bits(unsigned crc, struct span bytes)
{
    for (size_t bit = 0; bit < 8 * bytes.size; bit++) {
        unsigned top = (crc >> 15 ^ (unsigned)bytes.data[bit / 8] >> (7 - bit % 8)) & 1;

        crc = (crc << 1 ^ top * 0x1021) & 0xFFFF;
    }
    return crc;
}

TEST_EACH(a_data_field_of_any_size_has_the_controllers_crc, 2 * SIZE_CODES)
{
    struct record record = {.size_code = (uint8_t)(_i / 2), .double_density = _i % 2, .mark = MARK_DATA};
    uint8_t field[MAX_FIELD_SIZE];
    struct buf data = {0};

    test_fill(&data, record_size(&record), 1);
    record.data = data.data;
    size_t end = record_make_data(&record, field) - FIELD_CRC_SIZE;
    unsigned preset = crc_by_bits(0xFFFF, span_of_text(record.double_density ? "\xA1\xA1\xA1" : ""));
    ck_assert_uint_eq(get_be16(field + end), crc_by_bits(preset, (struct span){field, end}));
    record_read_data(&record, field);
    ck_assert(!record.bad_data);
    field[end / 2] ^= 1;
    record_read_data(&record, field);
    ck_assert(record.bad_data);
    buf_free(&data);
}
