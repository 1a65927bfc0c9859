/* Directory dates are the clock on the wall, so they are read and written as local time. */
#ifndef FLOP_VOLUME_TREE_DATES_H
#define FLOP_VOLUME_TREE_DATES_H

#include "fs/common/backend.h"

/* The time to put on new files and disks: SOURCE_DATE_EPOCH in UTC if that is set, else the local time. */
struct date date_now(void);
struct date date_from_time(time_t time);
time_t date_to_time(struct date date);

/* Whether SOURCE_DATE_EPOCH is set. */
bool date_is_fixed(void);

/* The host's clock, whatever SOURCE_DATE_EPOCH says: it is for times that never enter an image. */
struct timespec time_now(void);

/* For a program to call before it starts threads. Unless TZ is set, glibc looks at /etc/localtime again for
 * every date. */
void dates_hold_zone(void);

#endif
