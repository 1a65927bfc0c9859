#include "support/test.h"

#include "base/bytes.h"
#include "container/apple/gcr.h"

static const struct gcr *const codes[] = {&gcr_6and2, &gcr_5and3};

TEST_EACH(every_bit_of_a_sector_survives, COUNT_OF(codes))
{
    for (unsigned bit = 0; bit < 8 * 256; bit++) {
        uint8_t sector[256] = {0};
        uint8_t nibbles[GCR_MAX_NIBBLES];
        uint8_t back[256];
        sector[bit / 8] = (uint8_t)(1 << bit % 8);
        gcr_encode(codes[_i], sector, nibbles);
        ck_assert(gcr_decode(codes[_i], nibbles, back) && memcmp(sector, back, sizeof back) == 0);
    }
}

TEST_EACH(a_wrong_or_illegal_nibble_is_noticed, COUNT_OF(codes))
{
    uint8_t sector[256] = {0};
    uint8_t nibbles[GCR_MAX_NIBBLES];
    gcr_encode(codes[_i], sector, nibbles);
    nibbles[100] = 0xFF;
    ck_assert(!gcr_decode(codes[_i], nibbles, sector));
    nibbles[100] = 0xAA;
    ck_assert(!gcr_decode(codes[_i], nibbles, sector));
}

TEST(six_and_two_starts_with_the_swapped_low_bits_of_the_first_byte)
{
    const uint8_t sector[256] = {0x01};
    uint8_t nibbles[GCR_MAX_NIBBLES];
    gcr_encode(&gcr_6and2, sector, nibbles);
    ck_assert_mem_eq(nibbles, "\x9A\x9A", 2);
    ck_assert(all_bytes(nibbles + 2, 341, 0x96));
}

TEST(five_and_three_starts_with_the_low_bits_of_the_last_byte)
{
    const uint8_t sector[256] = {[255] = 0x07};
    uint8_t nibbles[GCR_MAX_NIBBLES];
    gcr_encode(&gcr_5and3, sector, nibbles);
    ck_assert_mem_eq(nibbles, "\xBA\xBA", 2);
    ck_assert(all_bytes(nibbles + 2, 409, 0xAB));
}
