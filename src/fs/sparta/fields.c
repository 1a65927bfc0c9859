#include "fs/sparta/fields.h"

enum {
    FIRST_YEAR = 1980, /* the DOS keeps two digits */
    CENTURY = 100,
    KEPT_FLAGS = FLAG_HIDDEN | FLAG_ARCHIVED,
};

static bool is_possible(struct date date)
{
    static const uint8_t days[] = {0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

    return date.year >= FIRST_YEAR && date.year < FIRST_YEAR + CENTURY && date.month < COUNT_OF(days) &&
           date.day >= 1 && date.day <= days[date.month] + (date.month == 2 && date.year % 4 == 0) &&
           date.hour < 24 && date.minute < 60 && date.second < 60;
}

static struct date date_of(const uint8_t *record)
{
    unsigned year = record[RECORD_YEAR];
    struct date date = {
        .year = (uint16_t)(year % CENTURY + (year >= FIRST_YEAR % CENTURY && year < CENTURY ? 1900 : 2000)),
        .month = record[RECORD_MONTH],
        .day = record[RECORD_DAY],
        .hour = record[RECORD_HOUR],
        .minute = record[RECORD_MINUTE],
        .second = record[RECORD_SECOND]};

    return is_possible(date) ? date : (struct date){0};
}

struct attrs sparta_attrs(const uint8_t *record)
{
    return (struct attrs){.date = date_of(record),
                          .locked = record[RECORD_FLAGS] & FLAG_LOCKED,
                          .own[OWN_FLAGS] = record[RECORD_FLAGS] & KEPT_FLAGS};
}

void sparta_put_attrs(uint8_t *record, const struct attrs *attrs)
{
    struct date shown = date_of(record);
    struct date date = is_possible(attrs->date) ? attrs->date : (struct date){0};

    record[RECORD_FLAGS] =
        (uint8_t)((record[RECORD_FLAGS] & ~(KEPT_FLAGS | FLAG_LOCKED)) |
                  (attrs->own[OWN_FLAGS] & KEPT_FLAGS) | (attrs->locked ? FLAG_LOCKED : 0));
    if (memcmp(&shown, &date, sizeof date) != 0) {
        record[RECORD_DAY] = date.day;
        record[RECORD_MONTH] = date.month;
        record[RECORD_YEAR] = (uint8_t)(date.year % CENTURY);
        record[RECORD_HOUR] = date.hour;
        record[RECORD_MINUTE] = date.minute;
        record[RECORD_SECOND] = (uint8_t)date.second;
    }
}
