#include "volume/tree/dates.h"

#include <stdlib.h>

enum {
    TM_BASE_YEAR = 1900,
    LAST_YEAR = 9999,
};

static struct date date_from(const struct tm *parts)
{
    if (!parts || parts->tm_year < 0 || parts->tm_year > LAST_YEAR - TM_BASE_YEAR) {
        return (struct date){0};
    }
    return (struct date){(uint16_t)(parts->tm_year + TM_BASE_YEAR),
                         (uint8_t)(parts->tm_mon + 1),
                         (uint8_t)parts->tm_mday,
                         (uint8_t)parts->tm_hour,
                         (uint8_t)parts->tm_min,
                         (uint16_t)MIN(parts->tm_sec, 59)};
}

struct date date_from_time(time_t time)
{
    struct tm parts;

    return date_from(localtime_r(&time, &parts));
}

void dates_hold_zone(void)
{
    setenv("TZ", ":/etc/localtime", 0);
}

time_t date_to_time(struct date date)
{
    struct tm parts = {.tm_year = date.year - TM_BASE_YEAR,
                       .tm_mon = date.month - 1,
                       .tm_mday = MAX(date.day, 1),
                       .tm_hour = date.hour,
                       .tm_min = date.minute,
                       .tm_sec = date.second,
                       .tm_isdst = -1};

    return mktime(&parts);
}

static const char *fixed_time(void)
{
    const char *fixed = getenv("SOURCE_DATE_EPOCH");

    return fixed && *fixed ? fixed : NULL;
}

bool date_is_fixed(void)
{
    return fixed_time() != NULL;
}

struct timespec time_now(void)
{
    struct timespec now = {0};

    clock_gettime(CLOCK_REALTIME, &now);
    return now;
}

struct date date_now(void)
{
    const char *fixed = fixed_time();
    struct tm parts;

    if (fixed) {
        return date_from(gmtime_r(&(time_t){(time_t)strtoll(fixed, NULL, 10)}, &parts));
    }
    return date_from_time(time(NULL));
}
