#include "text/basic/model4_number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "text/basic/model4_float.h"

enum kind {
    OCTAL = 0x0B,
    HEX = 0x0C,
    LINE_POINTER = 0x0D, /* only in a running program */
    LINE_NUMBER = 0x0E,
    BYTE = 0x0F,
    ZERO = 0x11,
    NINE = 0x1A,
    INTEGER = 0x1C,
    SINGLE = 0x1D,
    DOUBLE = 0x1F,
};

enum {
    LEAST_PLAIN_POWER = -15,
    FURTHEST_DRIFT = 512, /* in steps of the last bit, between typing a number and listing it */
};

/* A number as far as it has been read. */
struct typed {
    struct real real;
    uint64_t digits; /* of the first sixteen that count */
    long power;
    bool is_integer;
};

size_t model4_constant_size(uint8_t first)
{
    static const uint8_t operands[] = {
        [OCTAL] = 2, [HEX] = 2,     [LINE_POINTER] = 2,     [LINE_NUMBER] = 2,
        [BYTE] = 1,  [INTEGER] = 2, [SINGLE] = SINGLE_SIZE, [DOUBLE] = DOUBLE_SIZE,
    };

    return 1 + (first < sizeof operands ? (size_t)operands[first] : 0);
}

bool model4_is_constant(uint8_t first)
{
    return (first >= ZERO && first <= NINE) || (first != LINE_POINTER && model4_constant_size(first) > 1);
}

static void spell_real(struct rounded number, size_t size, char text[CONSTANT_TEXT_SIZE])
{
    static const char zeros[] = "0000000000000000";
    int precision = real_precision(size);
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%" PRIu64, number.digits);
    int whole = count + number.power; /* the digits before the point */
    const char *mark = size == DOUBLE_SIZE ? "#" : "";

    while (count > 1 && digits[count - 1] == '0') {
        digits[--count] = '\0';
    }
    bool is_plain = whole >= -1
                        ? whole <= precision
                        : whole > LEAST_PLAIN_POWER && count - whole <= (size == SINGLE_SIZE ? 7 : precision);
    if (!is_plain) {
        snprintf(text, CONSTANT_TEXT_SIZE, "%c%s%s%c%+03d", digits[0], count > 1 ? "." : "", digits + 1,
                 size == DOUBLE_SIZE ? 'D' : 'E', whole - 1);
    } else if (whole >= count) {
        snprintf(text, CONSTANT_TEXT_SIZE, "%s%.*s%s", digits, whole - count, zeros, *mark ? mark : "!");
    } else if (whole > 0) {
        snprintf(text, CONSTANT_TEXT_SIZE, "%.*s.%s%s", whole, digits, digits + whole, mark);
    } else {
        snprintf(text, CONSTANT_TEXT_SIZE, ".%.*s%s%s", -whole, zeros, digits, mark);
    }
}

void model4_spell_constant(struct span constant, char text[CONSTANT_TEXT_SIZE])
{
    uint8_t kind = constant.data[0];
    struct span operand = {constant.data + 1, constant.size - 1};

    if (kind == SINGLE || kind == DOUBLE) {
        spell_real(real_round(real_load(operand)), operand.size, text);
    } else if (kind == OCTAL || kind == HEX) {
        snprintf(text, CONSTANT_TEXT_SIZE, kind == HEX ? "&H%X" : "&O%o", (unsigned)get_le16(operand.data));
    } else if (operand.size == 2) {
        snprintf(text, CONSTANT_TEXT_SIZE, "%d", get_le16(operand.data));
    } else {
        snprintf(text, CONSTANT_TEXT_SIZE, "%d", kind == BYTE ? operand.data[0] : kind - ZERO);
    }
}

static void add_word(struct buf *out, enum kind kind, size_t word)
{
    buf_add_byte(out, (uint8_t)kind);
    put_le16(buf_extend(out, 2), word);
}

/* The machine reads a number across blanks, but leaves those after it. */
static int peek_past_blanks(struct scanner in)
{
    return scan_skip_blanks(&in);
}

static int take_past_blanks(struct scanner *in)
{
    int next = scan_skip_blanks(in);

    in->at++;
    return next;
}

static bool accept_past_blanks(struct scanner *in, int character)
{
    return peek_past_blanks(*in) == character && take_past_blanks(in);
}

/* Stops growing once it is past a word. */
static size_t read_digits(struct scanner *in, int radix)
{
    size_t value = 0;

    while (is_digit(peek_past_blanks(*in)) && peek_past_blanks(*in) - '0' < radix) {
        value = value * (size_t)radix + (size_t)(take_past_blanks(in) - '0');
        value = MIN(value, UINT16_MAX + 1);
    }
    return value;
}

int model4_read_line_number(struct scanner *in, struct buf *out, struct error *error)
{
    size_t number = read_digits(in, 10);

    add_word(out, LINE_NUMBER, number);
    return number <= MODEL4_LAST_LINE ? 0 : fail(error, EINVAL, "line numbers end at %d", MODEL4_LAST_LINE);
}

int model4_read_radix(struct scanner *in, struct buf *out, struct error *error)
{
    size_t value = 0;

    in->at++;
    if (accept_past_blanks(in, 'H')) {
        for (; hex_digit_value(scan_peek(in)) >= 0 && value <= UINT16_MAX; in->at++) {
            value = value * 16 + (size_t)hex_digit_value(scan_peek(in));
        }
        add_word(out, HEX, value);
    } else {
        accept_past_blanks(in, 'O');
        value = read_digits(in, 8);
        add_word(out, OCTAL, value);
        if (is_digit(peek_past_blanks(*in))) {
            return fail(error, EINVAL, "an octal number has no 8 or 9");
        }
    }
    return value <= UINT16_MAX ? 0 : fail(error, EINVAL, "hex and octal numbers end at &HFFFF");
}

static void read_mantissa(struct scanner *in, struct typed *typed)
{
    for (;;) {
        if (typed->is_integer && accept_past_blanks(in, '.')) {
            typed->is_integer = false;
        }
        if (!is_digit(peek_past_blanks(*in))) {
            return;
        }
        unsigned digit = (unsigned)(take_past_blanks(in) - '0');
        typed->real = real_append_digit(typed->real, digit);
        typed->digits = typed->digits <= UINT64_MAX / 100 ? typed->digits * 10 + digit : typed->digits;
        typed->power -= !typed->is_integer;
    }
}

/* The machine takes the E of 1 END for an exponent's too, and so wrecks the line. */
static bool read_exponent(struct scanner *in, int letter, struct typed *typed)
{
    struct scanner ahead = *in;

    if (!accept_past_blanks(&ahead, letter) || is_capital(scan_peek(&ahead))) {
        return false;
    }
    bool is_negative = !accept_past_blanks(&ahead, '+') && accept_past_blanks(&ahead, '-');
    long exponent = (long)read_digits(&ahead, 10);
    typed->power += is_negative ? -exponent : exponent;
    *in = ahead;
    return true;
}

static void read_ending(struct scanner *in, struct typed *typed)
{
    size_t size = typed->real.size;

    if (accept_past_blanks(in, '#') || read_exponent(in, 'D', typed)) {
        size = DOUBLE_SIZE;
    } else if (accept_past_blanks(in, '!')) {
        size = SINGLE_SIZE;
    } else if (!read_exponent(in, 'E', typed)) {
        accept_past_blanks(in, '%');
        return;
    }
    typed->real = real_resize(typed->real, size);
    typed->is_integer = false;
}

static int compare(struct rounded a, struct rounded b)
{
    return a.power != b.power ? (a.power > b.power) - (a.power < b.power)
                              : (a.digits > b.digits) - (a.digits < b.digits);
}

/* On the machine, a number can drift in its last digit each time that its line is edited. Here, one that is
 * typed just as LIST spells numbers is given the nearest value that lists that way again. */
static struct real undo_drift(struct real real, const struct typed *typed, struct scanner text, size_t end)
{
    struct rounded listed = real_round(real);
    struct rounded wanted = {typed->digits, (int)typed->power};
    char spelling[CONSTANT_TEXT_SIZE];
    uint64_t least = 1;

    for (int i = 1; i < real_precision(real.size); i++) {
        least *= 10;
    }
    for (; wanted.digits < least; wanted.power--) {
        wanted.digits *= 10;
    }
    if (wanted.digits / 10 >= least) {
        return real;
    }
    spell_real(wanted, real.size, spelling);
    if (!scan_word(&text, spelling) || text.at != end) {
        return real;
    }
    struct real near = real;
    int side = compare(listed, wanted);
    for (int step = 0; side != 0 && compare(listed, wanted) == side && step < FURTHEST_DRIFT; step++) {
        near = real_step(near, side < 0);
        listed = real_round(near);
    }
    return compare(listed, wanted) == 0 ? near : real;
}

static void add_integer(struct buf *out, size_t value)
{
    if (value <= NINE - ZERO) {
        buf_add_byte(out, (uint8_t)(ZERO + value));
    } else if (value <= UINT8_MAX) {
        buf_add(out, (uint8_t[]){BYTE, (uint8_t)value}, 2);
    } else {
        add_word(out, INTEGER, value);
    }
}

int model4_read_number(struct scanner *in, struct buf *out, struct error *error)
{
    struct typed typed = {.real = {.size = SINGLE_SIZE}, .is_integer = true};
    struct scanner start = *in;

    read_mantissa(in, &typed);
    read_ending(in, &typed);
    if (typed.is_integer && typed.digits <= INT16_MAX) {
        add_integer(out, (size_t)typed.digits);
        return 0;
    }
    struct real real = real_scale(typed.real, typed.power);
    if (typed.digits > 0 && abs(real.exponent) <= REAL_EXCESS) {
        real = undo_drift(real, &typed, start, in->at);
    }
    buf_add_byte(out, real.size == DOUBLE_SIZE ? DOUBLE : SINGLE);
    return real_store(real, out) ? 0 : fail(error, EINVAL, "numbers lie between 2.94E-39 and 1.70E+38");
}
