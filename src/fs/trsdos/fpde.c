/* What an FPDE says of a file besides its name and size: flags, record length, passwords and date. */
#include "fs/trsdos/fpde.h"

#include "base/bytes.h"

/* A password in attrs.own is one of these, then the hash if it is any other. */
enum {
    PASSWORD_BLANK,
    PASSWORD_LOCK,
    PASSWORD_OTHER,
};

enum {
    PASSWORD_HASH = 1,
    OWN_FLAG_MASK = FLAG_SYSTEM | FLAG_INVISIBLE | FLAG_PROTECTION,

    /* DATING_DAY: the month is in FPDE_STATUS, day and year in FPDE_DATE, and FPDE_TIME has the high byte
     * first. */
    MONTH_MASK = 0x0F,
    DAY_SHIFT = 3,
    SHORT_YEAR_MASK = 0x07,
    HOUR_SHIFT = 11,
    MINUTE_SHIFT = 5,
    MINUTE_MASK = 0x3F,
    LONG_YEAR_MASK = 0x1F,
    DAY_EPOCH = 1980,

    /* DATING_MONTH: the year's last two digits, taken to lie in the hundred years from 1970. */
    CENTURY = 100,
    MONTH_EPOCH = 1900,
    FIRST_MONTH_YEAR = 1970,
};

uint16_t trsdos_password_hash(const struct design *design, const uint8_t *password)
{
    if (password[0] == PASSWORD_OTHER) {
        return get_le16(password + PASSWORD_HASH);
    }
    return password[0] == PASSWORD_LOCK ? design->lock_password : design->blank_password;
}

/* Returns whether the design knows the hash. */
static bool get_password(const struct design *design, uint16_t hash, uint8_t *password)
{
    bool known = hash == design->blank_password || hash == design->lock_password;

    password[0] = !known ? PASSWORD_OTHER : hash == design->lock_password ? PASSWORD_LOCK : PASSWORD_BLANK;
    put_le16(password + PASSWORD_HASH, known ? 0 : hash);
    return known;
}

void trsdos_take_password(uint8_t *password, uint16_t hash)
{
    for (size_t i = 0; i < DOS_COUNT; i++) {
        if (get_password(trsdos_doses[i].design, hash, password)) {
            return;
        }
    }
}

static bool is_real_day(struct date date)
{
    static const uint8_t days[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};

    return date.month >= 1 && date.month <= COUNT_OF(days) && date.day >= 1 &&
           date.day <= days[date.month - 1] && (date.month != 2 || date.day < 29 || date.year % 4 == 0);
}

static struct date get_date(const struct layout *layout, const uint8_t *fpde)
{
    struct date date = {0};

    if (layout->dos->dating == DATING_MONTH) {
        /* Some tools count on past 99. */
        unsigned year = MONTH_EPOCH + fpde[FPDE_DATE];

        date.year = (uint16_t)(year < FIRST_MONTH_YEAR ? year + CENTURY : year);
        date.month = fpde[FPDE_STATUS];
        date.day = 1;
    } else if (layout->dos->dating == DATING_DAY) {
        date.year = (uint16_t)(DAY_EPOCH + (fpde[FPDE_DATE] & SHORT_YEAR_MASK));
        date.month = fpde[FPDE_STATUS] & MONTH_MASK;
        date.day = fpde[FPDE_DATE] >> DAY_SHIFT;
    }
    if (layout->extended_dates) {
        unsigned time = get_be16(fpde + FPDE_TIME);
        unsigned hour = time >> HOUR_SHIFT;
        unsigned minute = time >> MINUTE_SHIFT & MINUTE_MASK;

        date.year = (uint16_t)(DAY_EPOCH + (time & LONG_YEAR_MASK));
        if (hour < 24 && minute < 60) {
            date.hour = (uint8_t)hour;
            date.minute = (uint8_t)minute;
        }
    }
    return is_real_day(date) ? date : (struct date){0};
}

/* A date out of range becomes none, as on a machine whose clock was never set, and not some other year. */
static void put_date(const struct layout *layout, uint8_t *fpde, struct date date)
{
    bool by_day = layout->dos->dating == DATING_DAY;
    unsigned last_year = !by_day ? CENTURY - 1 : layout->extended_dates ? LONG_YEAR_MASK : SHORT_YEAR_MASK;
    unsigned year = date.year - (unsigned)(by_day ? DAY_EPOCH : FIRST_MONTH_YEAR);

    if (year > last_year || !is_real_day(date)) {
        date = (struct date){0};
        year = 0;
    }
    fpde[FPDE_STATUS] = (uint8_t)((by_day ? fpde[FPDE_STATUS] & ~MONTH_MASK : 0) | date.month);
    fpde[FPDE_DATE] =
        (uint8_t)(by_day ? (unsigned)date.day << DAY_SHIFT | (year & SHORT_YEAR_MASK) : date.year % CENTURY);
    if (layout->extended_dates && date.year) {
        put_be16(fpde + FPDE_TIME,
                 (unsigned)date.hour << HOUR_SHIFT | (unsigned)date.minute << MINUTE_SHIFT | year);
    } else if (layout->extended_dates) {
        put_le16(fpde + FPDE_ACCESS_PASSWORD, layout->dos->design->blank_password);
    }
}

void trsdos_get_attrs(const struct layout *layout, const uint8_t *fpde, struct attrs *attrs)
{
    const struct design *design = layout->dos->design;

    memset(attrs, 0, sizeof *attrs);
    attrs->date = get_date(layout, fpde);
    attrs->locked = (fpde[ENTRY_FLAGS] & FLAG_PROTECTION) >= PROTECTION_READ;
    attrs->own[OWN_FLAGS] = fpde[ENTRY_FLAGS] & OWN_FLAG_MASK;
    attrs->own[OWN_LRL] = fpde[FPDE_LRL];
    get_password(design, get_le16(fpde + FPDE_UPDATE_PASSWORD), attrs->own + OWN_UPDATE_PASSWORD);
    if (!layout->extended_dates) {
        get_password(design, get_le16(fpde + FPDE_ACCESS_PASSWORD), attrs->own + OWN_ACCESS_PASSWORD);
    }
}

/* Makes the protection follow `locked`. The level binds only those who do not give the update password, and
 * everyone gives a blank one, so a lock needs a password too. */
static void follow_lock(struct attrs *attrs)
{
    uint8_t *flags = &attrs->own[OWN_FLAGS];
    uint8_t *password = &attrs->own[OWN_UPDATE_PASSWORD];

    if (attrs->locked == ((*flags & FLAG_PROTECTION) >= PROTECTION_READ)) {
        return;
    }
    *flags = (uint8_t)((*flags & ~FLAG_PROTECTION) | (attrs->locked ? PROTECTION_READ : 0));
    if (*password != PASSWORD_OTHER) {
        *password = attrs->locked ? PASSWORD_LOCK : PASSWORD_BLANK;
    }
}

static bool same_date(struct date a, struct date b)
{
    return a.year == b.year && a.month == b.month && a.day == b.day && a.hour == b.hour &&
           a.minute == b.minute;
}

void trsdos_put_attrs(const struct layout *layout, uint8_t *fpde, const struct attrs *attrs)
{
    const struct design *design = layout->dos->design;
    struct attrs wanted = *attrs;

    follow_lock(&wanted);
    fpde[ENTRY_FLAGS] =
        (uint8_t)((fpde[ENTRY_FLAGS] & ~OWN_FLAG_MASK) | (wanted.own[OWN_FLAGS] & OWN_FLAG_MASK));
    fpde[FPDE_LRL] = wanted.own[OWN_LRL];
    put_le16(fpde + FPDE_UPDATE_PASSWORD, trsdos_password_hash(design, wanted.own + OWN_UPDATE_PASSWORD));
    if (!layout->extended_dates) {
        put_le16(fpde + FPDE_ACCESS_PASSWORD, trsdos_password_hash(design, wanted.own + OWN_ACCESS_PASSWORD));
    }
    if (layout->dos->dating != DATING_NONE && !same_date(wanted.date, get_date(layout, fpde))) {
        put_date(layout, fpde, wanted.date);
    }
}
