#include "text/basic/model4_float.h"

enum {
    FAR_EXPONENT = 200,          /* beyond what can be stored, either way */
    LEAST_SERIES_EXPONENT = -63, /* below it, the terms of the series for a tenth would vanish */
    SERIES_TERMS = 15,
    SMALL_EXPONENT = 17, /* LIST first scales a double up to this by 1E10 at a time */
};

#define TOP_BIT (UINT64_C(1) << 63)

static const struct real tenth = {UINT64_C(0xCCCCCCCCCCCCCD00), -3, DOUBLE_SIZE};

int real_precision(size_t size)
{
    return size == SINGLE_SIZE ? 6 : 16;
}

static uint64_t last_bit(size_t size)
{
    return UINT64_C(1) << (64 - 8 * (size - 1));
}

static struct real halved(struct real real, int times)
{
    real.exponent -= times;
    return real;
}

/* Normalises, and rounds a half up. */
static struct real make(uint64_t mantissa, int exponent, size_t size)
{
    if (mantissa == 0) {
        return (struct real){0, 0, size};
    }
    for (; !(mantissa & TOP_BIT); exponent--) {
        mantissa <<= 1;
    }
    mantissa = (mantissa + last_bit(size) / 2) & ~(last_bit(size) - 1);
    return mantissa ? (struct real){mantissa, exponent, size} : (struct real){TOP_BIT, exponent + 1, size};
}

static struct real of_integer(uint64_t integer, size_t size)
{
    return make(integer, 64, size);
}

static bool is_less(struct real a, struct real b)
{
    if (a.mantissa == 0 || b.mantissa == 0 || a.exponent == b.exponent) {
        return a.mantissa < b.mantissa;
    }
    return a.exponent < b.exponent;
}

static struct real add(struct real a, struct real b)
{
    struct real large = is_less(a, b) ? b : a;
    struct real small = is_less(a, b) ? a : b;
    int shift = large.exponent - small.exponent + 1;

    if (small.mantissa == 0 || shift >= 64) {
        return large;
    }
    return make((large.mantissa >> 1) + (small.mantissa >> shift), large.exponent + 1, a.size);
}

static struct real multiply(struct real a, struct real b)
{
    uint64_t product = 0;

    for (uint64_t bits = a.mantissa; bits; bits >>= 1) {
        product = (product + (bits & 1 ? b.mantissa >> 1 : 0)) >> 1;
    }
    return make(product, a.exponent + b.exponent + 1, a.size);
}

static struct real times_ten(struct real real)
{
    return halved(add(halved(real, -2), real), -1);
}

/* Of a double, the machine sums the series 3/32 * (1 + 1/16 + 1/256 + ...). */
static struct real over_ten(struct real real)
{
    if (real.size == SINGLE_SIZE) {
        return make(real.mantissa / 10, real.exponent, real.size);
    }
    if (real.exponent < LEAST_SERIES_EXPONENT) {
        return multiply(real, tenth);
    }
    struct real first = add(halved(real, 1), halved(real, 2));
    struct real sum = first;
    for (int term = 1; term <= SERIES_TERMS; term++) {
        sum = add(sum, halved(first, 4 * term));
    }
    return halved(sum, 3);
}

struct real real_load(struct span bytes)
{
    uint8_t exponent = bytes.data[bytes.size - 1];
    uint64_t mantissa = 0;

    for (size_t i = 0; i + 1 < bytes.size; i++) {
        mantissa = mantissa >> 8 | (uint64_t)bytes.data[i] << 56;
    }
    return make(exponent ? mantissa | TOP_BIT : 0, exponent - REAL_EXCESS, bytes.size);
}

bool real_store(struct real real, struct buf *out)
{
    if (real.mantissa && (real.exponent <= -REAL_EXCESS || real.exponent >= REAL_EXCESS)) {
        return false;
    }
    for (size_t i = real.size - 1; i > 0; i--) {
        buf_add_byte(out, (uint8_t)((real.mantissa & ~TOP_BIT) >> (64 - 8 * i)));
    }
    buf_add_byte(out, (uint8_t)(real.mantissa ? real.exponent + REAL_EXCESS : 0));
    return true;
}

struct real real_resize(struct real real, size_t size)
{
    return make(real.mantissa, real.exponent, size);
}

struct real real_append_digit(struct real real, unsigned digit)
{
    if (!is_less(real, of_integer(100000, real.size))) {
        real.size = DOUBLE_SIZE;
    }
    return add(times_ten(real), of_integer(digit, real.size));
}

struct real real_scale(struct real real, long power_of_ten)
{
    for (; real.mantissa && power_of_ten > 0 && real.exponent < FAR_EXPONENT; power_of_ten--) {
        real = times_ten(real);
    }
    for (; real.mantissa && power_of_ten < 0 && real.exponent > -FAR_EXPONENT; power_of_ten++) {
        real = over_ten(real);
    }
    return real;
}

struct real real_step(struct real real, bool is_up)
{
    uint64_t half = real.mantissa >> 1;
    uint64_t step = last_bit(real.size) >> (!is_up && real.mantissa == TOP_BIT ? 2 : 1);

    return make(is_up ? half + step : half - step, real.exponent + 1, real.size);
}

struct rounded real_round(struct real real)
{
    /* The machine's own bounds: 99999.95 and 999999.5, and their like with sixteen digits. */
    static const struct real single_bounds[] = {{UINT64_C(0xC34FF9) << 40, 17, SINGLE_SIZE},
                                                {UINT64_C(0xF423F8) << 40, 20, SINGLE_SIZE}};
    static const struct real double_bounds[] = {{UINT64_C(0xE35FA9319FFFE1) << 8, 50, DOUBLE_SIZE},
                                                {UINT64_C(0x8E1BC9BF03FFFE) << 8, 54, DOUBLE_SIZE}};
    const struct real *bounds = real.size == SINGLE_SIZE ? single_bounds : double_bounds;
    int power = 0;

    if (real.mantissa == 0) {
        return (struct rounded){0, 0};
    }
    for (; real.size == DOUBLE_SIZE && real.exponent < SMALL_EXPONENT; power -= 10) {
        real = multiply(real, of_integer(UINT64_C(10000000000), DOUBLE_SIZE));
    }
    for (; is_less(real, bounds[0]); power--) {
        real = times_ten(real);
    }
    for (; !is_less(real, bounds[1]); power++) {
        real = over_ten(real);
    }
    real = add(real, halved(of_integer(1, real.size), 1));
    return (struct rounded){real.mantissa >> (64 - real.exponent), power};
}
