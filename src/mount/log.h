/* Messages: on stderr while there is a terminal to see them, and in syslog once flopfs is a daemon. */
#ifndef FLOP_MOUNT_LOG_H
#define FLOP_MOUNT_LOG_H

#include "base/mem.h"

void log_to_syslog(void);

/* One line. Control characters, which names from a folder or a zip file may hold, are shown as '?'. */
void log_line(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
