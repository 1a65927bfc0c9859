#include "text/basic/atari_number.h"

#include <stdio.h>
#include <string.h>

enum {
    DIGITS = 10,
    NEGATIVE = 0x80,
    EXCESS = 64,
    LEAST_POWER = -98,
    GREATEST_POWER = 97,
    LEAST_PLAIN_POWER = -2, /* outside these, LIST prints an exponent */
    GREATEST_PLAIN_POWER = 9,
    HEX_DIGITS = 4,
    GREATEST_WORD_POWER = 4,
};

/* The significant digits, and the power of ten of the first. */
struct decimal {
    char digits[DIGITS + 1];
    int count;
    long power;
};

static bool read_mantissa(struct scanner *in, struct decimal *decimal)
{
    bool has_point = false;
    bool has_digit = false;

    for (;; in->at++) {
        int next = scan_peek(in);

        if (next == '.' && !has_point) {
            has_point = true;
            continue;
        }
        if (!is_digit(next)) {
            return has_digit;
        }
        has_digit = true;
        if (next == '0' && decimal->count == 0) {
            decimal->power -= has_point;
            continue;
        }
        decimal->power += !has_point;
        if (decimal->count < DIGITS) {
            decimal->digits[decimal->count++] = (char)next;
        }
    }
}

static long read_exponent(struct scanner *in)
{
    struct scanner ahead = *in;

    if (!scan_accept(&ahead, 'E')) {
        return 0;
    }
    bool is_negative = !scan_accept(&ahead, '+') && scan_accept(&ahead, '-');
    long exponent = scan_number(&ahead);
    if (exponent < 0) {
        return 0;
    }
    *in = ahead;
    return is_negative ? -exponent : exponent;
}

static void store(const struct decimal *decimal, uint8_t number[ATARI_NUMBER_SIZE])
{
    long biased = decimal->power + 2L * EXCESS;

    number[0] = (uint8_t)(biased / 2);
    for (int i = 0, place = biased % 2 ? 0 : 1; i < decimal->count && place < DIGITS; i++, place++) {
        number[1 + place / 2] |= (uint8_t)((decimal->digits[i] - '0') << (place % 2 ? 0 : 4));
    }
}

int atari_number_read(struct scanner *in, uint8_t number[ATARI_NUMBER_SIZE])
{
    struct decimal decimal = {.power = -1};

    if (!read_mantissa(in, &decimal)) {
        return -EINVAL;
    }
    decimal.power += read_exponent(in);
    memset(number, 0, ATARI_NUMBER_SIZE);
    if (decimal.count == 0) {
        return 0;
    }
    if (decimal.power < LEAST_POWER || decimal.power > GREATEST_POWER) {
        return -ERANGE;
    }
    store(&decimal, number);
    return 0;
}

bool atari_number_negate(uint8_t number[ATARI_NUMBER_SIZE])
{
    bool is_positive = number[0] != 0 && !(number[0] & NEGATIVE);

    number[0] |= is_positive ? NEGATIVE : 0;
    return is_positive;
}

static struct decimal decimal_of(const uint8_t number[ATARI_NUMBER_SIZE])
{
    struct decimal decimal = {.power = 2 * ((number[0] & ~NEGATIVE) - EXCESS) + 1};

    for (int place = 0; place < DIGITS; place++) {
        int digit = number[1 + place / 2] >> (place % 2 ? 0 : 4) & 0xF;

        if (digit == 0 && decimal.count == 0) {
            decimal.power--;
        } else {
            decimal.digits[decimal.count++] = (char)('0' + digit);
        }
    }
    while (decimal.count > 0 && decimal.digits[decimal.count - 1] == '0') {
        decimal.digits[--decimal.count] = '\0';
    }
    return decimal;
}

static void list_plainly(const struct decimal *decimal, struct symbols *line)
{
    long last = MIN(decimal->power - decimal->count + 1, 0);

    for (long power = MAX(decimal->power, 0); power >= last; power--) {
        long index = decimal->power - power;

        if (power == -1) {
            symbols_add(line, '.');
        }
        symbols_add(line, index >= 0 && index < decimal->count ? (uint8_t)decimal->digits[index] : '0');
    }
}

/* The ROM prints both digits of the first byte, so that 0.001 is 1.0E-03 but 0.0001 is 1E-04. */
static void list_with_exponent(const struct decimal *decimal, struct symbols *line)
{
    const char *fraction = decimal->count == 1 && decimal->power % 2 != 0 ? "0" : decimal->digits + 1;
    char text[48];

    snprintf(text, sizeof text, "%c%s%sE%+03ld", decimal->digits[0], *fraction ? "." : "", fraction,
             decimal->power);
    symbols_add_ascii(line, &atascii_charset, text);
}

void atari_number_list(const uint8_t number[ATARI_NUMBER_SIZE], struct symbols *line)
{
    struct decimal decimal = decimal_of(number);

    if (decimal.count == 0) {
        symbols_add(line, '0');
        return;
    }
    if (number[0] & NEGATIVE) {
        symbols_add(line, '-');
    }
    if (decimal.power >= LEAST_PLAIN_POWER && decimal.power <= GREATEST_PLAIN_POWER) {
        list_plainly(&decimal, line);
    } else {
        list_with_exponent(&decimal, line);
    }
}

static void store_word(uint16_t word, uint8_t number[ATARI_NUMBER_SIZE])
{
    struct decimal decimal;

    decimal.count = snprintf(decimal.digits, sizeof decimal.digits, "%u", (unsigned)word);
    decimal.power = decimal.count - 1;
    memset(number, 0, ATARI_NUMBER_SIZE);
    if (word > 0) {
        store(&decimal, number);
    }
}

int atari_number_read_hex(struct scanner *in, uint8_t number[ATARI_NUMBER_SIZE])
{
    unsigned word = 0;
    int count = 0;

    if (!scan_accept(in, '$')) {
        return -EINVAL;
    }
    for (; count < HEX_DIGITS && hex_digit_value(scan_peek(in)) >= 0; count++, in->at++) {
        word = word * 16 + (unsigned)hex_digit_value(scan_peek(in));
    }
    store_word((uint16_t)word, number);
    return count > 0 ? 0 : -EINVAL;
}

bool atari_number_list_hex(const uint8_t number[ATARI_NUMBER_SIZE], struct symbols *line)
{
    struct decimal decimal = decimal_of(number);
    uint8_t again[ATARI_NUMBER_SIZE];
    unsigned word = 0;
    char text[16];

    for (long i = 0; i <= MIN(decimal.power, GREATEST_WORD_POWER); i++) {
        word = word * 10 + (i < decimal.count ? (unsigned)(decimal.digits[i] - '0') : 0);
    }
    store_word((uint16_t)word, again);
    if (decimal.count > 0 && memcmp(again, number, sizeof again) != 0) {
        return false;
    }
    snprintf(text, sizeof text, word > UINT8_MAX ? "$%04X" : "$%02X", word);
    symbols_add_ascii(line, &atascii_charset, text);
    return true;
}
