#include "volume/tree/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "fs/common/basics.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"

/* Not <ctype.h>: names must not depend on the locale. */
static bool is_lower(unsigned c)
{
    return c >= 'a' && c <= 'z';
}

static bool is_upper(unsigned c)
{
    return c >= 'A' && c <= 'Z';
}

static bool is_digit(unsigned c)
{
    return c >= '0' && c <= '9';
}

static bool is_printable(unsigned c)
{
    return c >= ' ' && c <= '~';
}

const char *name_suffix(const char *name)
{
    const char *mark = strrchr(name, '#');

    if (!mark || mark == name || strlen(mark) != SUFFIX_SIZE - 1) {
        return NULL;
    }
    return strspn(mark + 1, HEX_DIGITS) == SUFFIX_SIZE - 2 ? mark : NULL;
}

size_t name_without_fork(const struct name_rules *rules, const char *bare)
{
    size_t length = strlen(bare);
    size_t ending = strlen(FORK_ENDING);

    return rules->has_forks && length > ending && strcmp(bare + length - ending, FORK_ENDING) == 0
               ? length - ending
               : length;
}

static int split_suffix(const char *name, const struct typing *typing, struct typed_name *typed)
{
    const char *suffix = typing ? name_suffix(name) : NULL;
    size_t length = suffix ? (size_t)(suffix - name) : strlen(name);

    if (length >= sizeof typed->bare) {
        return -ENAMETOOLONG;
    }
    memcpy(typed->bare, name, length);
    typed->bare[length] = 0;
    typed->suffix[0] = typed->spelt[0] = 0;
    if (suffix) {
        /* Through the backend and back, so that each type has one spelling. */
        struct attrs attrs = {0};

        memcpy(typed->spelt, suffix, SUFFIX_SIZE);
        typing->apply_suffix(suffix, &attrs);
        typing->suffix(&attrs, typed->suffix);
    }
    return length == 0 || strchr(name, '/') || strcmp(name, ".") == 0 || strcmp(name, "..") == 0 ? -EINVAL
                                                                                                 : 0;
}

int name_split(const char *name, const struct typing *typing, struct typed_name *typed)
{
    size_t length = strlen(name);
    char stem[HOST_NAME_SIZE] = "";

    if (typing && typing->unwrap_forks && length > 0 && length < sizeof stem && name[length - 1] == 'r') {
        memcpy(stem, name, length - 1);
    }
    if (!name_suffix(stem)) {
        return split_suffix(name, typing, typed);
    }
    int result = split_suffix(stem, typing, typed);
    memcpy(typed->bare + strlen(typed->bare), FORK_ENDING, sizeof FORK_ENDING);
    return result;
}

/* Whether creating these characters, typed plainly, would change their case. */
static bool would_fold(const struct name_rules *rules, const uint8_t *characters, size_t count)
{
    bool lower = false;
    bool upper = false;

    for (size_t i = 0; i < count; i++) {
        lower |= is_lower(characters[i]);
        upper |= is_upper(characters[i]);
    }
    return lower && !rules->any_case && !(upper && rules->mixed_case);
}

static size_t plain_characters(const struct name_rules *rules, const struct stored_name *stored,
                               uint8_t plain[STORED_NAME_MAX])
{
    size_t size = rules->stem_size + rules->extension_size;

    for (size_t i = 0; i < size; i++) {
        plain[i] = stored->bytes[i] ^ rules->high_bit;
    }
    return size;
}

static size_t trimmed(const uint8_t *field, size_t size)
{
    while (size > 0 && field[size - 1] == ' ') {
        size--;
    }
    return size;
}

static char *escape(char *out, uint8_t c)
{
    static const char digits[] = "0123456789ABCDEF";

    *out++ = '%';
    *out++ = digits[c >> 4];
    *out++ = digits[c & 0xF];
    return out;
}

struct host_name name_show(const struct name_rules *rules, const struct stored_name *stored)
{
    uint8_t plain[STORED_NAME_MAX] = {0};
    size_t size = plain_characters(rules, stored, plain);
    size_t stem = MAX(trimmed(plain, rules->stem_size), 1);
    size_t end = rules->stem_size + trimmed(plain + rules->stem_size, rules->extension_size);
    bool protect_case = would_fold(rules, plain, size);
    struct host_name name;
    char *out = name.text;

    for (size_t i = 0; i < end; i++) {
        uint8_t c = plain[i];

        if (i >= stem && i < rules->stem_size) {
            continue;
        }
        if (i == rules->stem_size) {
            *out++ = '.';
        }
        bool special = c == '/' || c == '%' || (c == '.' && (i == 0 || rules->extension_size > 0));
        if (!is_printable(c) || special || (c == ' ' && stem == 1 && i == 0) ||
            (protect_case && is_lower(c))) {
            /* One escaped letter is enough to say that the case is meant. */
            protect_case &= !is_lower(c);
            out = escape(out, c);
        } else {
            *out++ = (char)c;
        }
    }
    *out = 0;

    const char *suffix = name_suffix(name.text);
    if (suffix) {
        char *mark = name.text + (suffix - name.text);

        memmove(mark + 3, mark + 1, SUFFIX_SIZE - 1);
        escape(mark, '#');
    }
    if (rules->has_forks && name_is_fork(stored)) {
        memcpy(name.text + strlen(name.text), FORK_ENDING, sizeof FORK_ENDING);
    }
    return name;
}

/* The next character of a name, with %XX decoded. */
static uint8_t next_character(const char **name, bool *escaped)
{
    const char *at = *name;

    *escaped = at[0] == '%' && strspn(at + 1, HEX_DIGITS) >= 2;
    *name += *escaped ? 3 : 1;
    return *escaped ? (uint8_t)strtoul((char[]){at[1], at[2], 0}, NULL, 16) : (uint8_t)at[0];
}

static struct stored_name blank_name(const struct name_rules *rules)
{
    struct stored_name stored = {{0}};

    memset(stored.bytes, ' ' | rules->high_bit, rules->stem_size + rules->extension_size);
    return stored;
}

bool name_parse(const struct name_rules *rules, const char *name, struct stored_name *stored)
{
    size_t at = 0;
    size_t end = rules->stem_size;
    const char *stop = name + name_without_fork(rules, name);

    *stored = blank_name(rules);
    if (*stop) {
        name_set_fork(stored, true);
    }
    if (name[0] == '.') {
        return false;
    }
    while (name < stop) {
        bool escaped;
        uint8_t c = next_character(&name, &escaped);

        if (c == '.' && !escaped && rules->extension_size > 0) {
            if (end > rules->stem_size) {
                return false;
            }
            at = end;
            end += rules->extension_size;
        } else if (at < end && (escaped || is_printable(c))) {
            stored->bytes[at++] = c ^ rules->high_bit;
        } else {
            return false;
        }
    }
    return true;
}

bool name_is_kept(const struct name_rules *rules, const char *name, struct stored_name *stored)
{
    uint8_t plain[STORED_NAME_MAX];

    if (!name_parse(rules, name, stored)) {
        return false;
    }
    if (rules->closed) {
        return name_is_typable(rules, stored) && strcmp(name_show(rules, stored).text, name) == 0;
    }
    return !would_fold(rules, plain, plain_characters(rules, stored, plain)) ||
           strcmp(name_show(rules, stored).text, name) == 0;
}

static uint8_t to_upper(uint8_t c)
{
    return is_lower(c) ? (uint8_t)(c - 'a' + 'A') : c;
}

bool name_same_letter(const struct name_rules *rules, uint8_t a, uint8_t b)
{
    return to_upper(a ^ rules->high_bit) == to_upper(b ^ rules->high_bit);
}

/* Copies what the DOS accepts of the text up to `end`, in upper case. Returns how much. */
static size_t keep_typable(const struct name_rules *rules, const char *text, const char *end,
                           bool letter_first, uint8_t *out, size_t room)
{
    size_t count = 0;

    while (text < end && count < room) {
        bool escaped;
        uint8_t c = to_upper(next_character(&text, &escaped));
        bool punctuation = c && rules->punctuation && strchr(rules->punctuation, c);
        if (count == 0 && is_digit(c) && letter_first) {
            out[count++] = 'X';
        }
        if (count < room && (is_upper(c) || is_digit(c) || (punctuation && count > 0))) {
            out[count++] = c;
        }
    }
    return trimmed(out, count);
}

/* Whether the DOS takes all of a stem or an extension. */
static bool is_typable(const struct name_rules *rules, const uint8_t *field, size_t size, bool letter_first)
{
    size = trimmed(field, size);
    for (size_t i = 0; i < size; i++) {
        uint8_t c = rules->mixed_case ? to_upper(field[i]) : field[i];
        bool punctuation = c && rules->punctuation && strchr(rules->punctuation, c);

        /* Where a letter must come first, the DOS tests only that the character is from '@' up. */
        if (!(is_upper(c) || is_digit(c) || punctuation) || (i == 0 && letter_first && c < '@')) {
            return false;
        }
    }
    return true;
}

bool name_is_typable(const struct name_rules *rules, const struct stored_name *stored)
{
    uint8_t plain[STORED_NAME_MAX] = {0};

    plain_characters(rules, stored, plain);
    return plain[0] != ' ' && is_typable(rules, plain, rules->stem_size, !rules->any_first) &&
           is_typable(rules, plain + rules->stem_size, rules->extension_size, rules->letter_first);
}

struct stored_name name_derive(const struct name_rules *rules, const char *name, unsigned attempt)
{
    struct stored_name stored = blank_name(rules);
    uint8_t stem[STORED_NAME_MAX] = {'X'};
    uint8_t extension[STORED_NAME_MAX];
    char number[16] = "";

    name += strspn(name, ".");
    const char *end = name + strlen(name);
    const char *dot = rules->extension_size > 0 ? strrchr(name, '.') : NULL;
    size_t digits = attempt > 0 ? (size_t)snprintf(number, sizeof number, "%u", attempt + 1) : 0;
    size_t stem_size =
        keep_typable(rules, name, dot ? dot : end, !rules->any_first, stem, rules->stem_size - digits);
    size_t extension_size =
        dot ? keep_typable(rules, dot + 1, end, rules->letter_first, extension, rules->extension_size) : 0;

    stem_size = MAX(stem_size, 1);
    memcpy(stem + stem_size, number, digits);
    for (size_t i = 0; i < stem_size + digits; i++) {
        stored.bytes[i] = stem[i] | rules->high_bit;
    }
    for (size_t i = 0; i < extension_size; i++) {
        stored.bytes[rules->stem_size + i] = extension[i] | rules->high_bit;
    }
    return stored;
}

/* Whether the name is `prefix` and six random characters, as mkstemp() makes them. */
static bool is_mkstemp(const char *name, const char *prefix)
{
    size_t length = strlen(prefix);

    return strncmp(name, prefix, length) == 0 && strlen(name) == length + strlen("XXXXXX") &&
           !strchr(name, '.');
}

bool name_is_temporary(const char *name)
{
    /* Vim tries whether it may create files by making one called 4913. */
    return name[0] == '.' || is_mkstemp(name, "sed") || is_mkstemp(name, "XX") || strcmp(name, "4913") == 0;
}

bool name_is_backup(const char *name, const char *original)
{
    size_t length = strlen(original);

    return name[strlen(name) - 1] == '~' ||
           (strncasecmp(name, original, length) == 0 && name[length] && strchr(".~", name[length]));
}

bool name_is_text(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot && (strcasecmp(dot, ".txt") == 0 || strcasecmp(dot, ".lst") == 0);
}

bool name_is_set_aside(const char *name)
{
    static const char *const words[] = {"bak", "backup", "old", "orig", "tmp", "temp"};
    bool found = name[0] == '~' || name[strlen(name) - 1] == '~' || strncmp(name, "tmp", strlen("tmp")) == 0;

    for (const char *word = name; *word && !found;) {
        size_t length = 0;

        while (is_upper(to_upper((uint8_t)word[length]))) {
            length++;
        }
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            found |= length == strlen(words[i]) && strncasecmp(word, words[i], length) == 0;
        }
        word += MAX(length, 1);
    }
    return found;
}

bool name_is_program(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot && (strcasecmp(dot, ".bas") == 0 || basic_of_file_name(name));
}
